use outlast::data::Table;
use outlast_report::Page;
use serde::Serialize;

use crate::messages;

/// Where a table comes from, and how it was read.
#[derive(Serialize)]
pub struct Origin {
    format: u32,
    pub reading: String,
    credit: Option<String>,
    warnings: Vec<String>,
}

impl Origin {
    pub fn new(reading: &str, credit: Option<&str>, warnings: &[String]) -> Self {
        messages::warn(warnings);
        let (reading, credit) = (reading.into(), credit.map(String::from));
        Self { format: outlast::FORMAT, reading, credit, warnings: warnings.into() }
    }

    pub fn bundled(table: &Table) -> Self {
        Self::new(&format!("{}: {}", table.name(), table.description()), Some(table.credit()), &[])
    }

    pub fn page(&self) -> Page {
        let credit = self.credit.iter().map(|credit| ("Credit".into(), credit.clone()));
        let mut page = Page::default();
        page.facts([("Data".into(), self.reading.clone())].into_iter().chain(credit));
        page
    }
}
