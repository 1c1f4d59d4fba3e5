//! The tables that a plan can name.

use outlast::data::{HISTORIES, LIFE_TABLES};
use outlast_ingest::{DOWNLOADS, cached};
use outlast_report::{Page, Printable, Table};
use serde::Serialize;

const HISTORY: &str = "history";
const LIFE_TABLE: &str = "life table";
const BUNDLED: &str = "bundled";
const NOT_FETCHED: &str = "not fetched";

#[derive(Serialize)]
pub struct List {
    format: u32,
    tables: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    name: &'static str,
    kind: &'static str,
    status: &'static str,
    description: &'static str,
    credit: &'static str,
}

impl List {
    pub fn new() -> Self {
        let bundled = |kind| {
            move |table: &outlast::data::Table| Entry {
                name: table.name(),
                kind,
                status: BUNDLED,
                description: table.description(),
                credit: table.credit(),
            }
        };
        let downloads = DOWNLOADS.iter().map(|download| Entry {
            name: download.name(),
            kind: HISTORY,
            status: if matches!(cached(download.name()), Some(Ok(_))) {
                "fetched"
            } else {
                NOT_FETCHED
            },
            description: download.description(),
            credit: download.credit(),
        });
        let histories = HISTORIES.iter().map(bundled(HISTORY)).chain(downloads);
        let tables = histories.chain(LIFE_TABLES.iter().map(bundled(LIFE_TABLE))).collect();
        Self { format: outlast::FORMAT, tables }
    }
}

impl Printable for List {
    fn page(&self) -> Page {
        let fact = |Entry { name, status, description, credit, .. }: &Entry| {
            let advice = match *status {
                NOT_FETCHED => format!(" First run `outlast data fetch {name}`."),
                _ => String::new(),
            };
            (name.to_string(), format!("{description}. {credit}.{advice}"))
        };
        let mut page = Page::default();
        for (kind, heading) in
            [(HISTORY, "Histories, for `data`"), (LIFE_TABLE, "Life tables, for `life_table`")]
        {
            page.heading(heading)
                .facts(self.tables.iter().filter(|entry| entry.kind == kind).map(fact));
        }
        page.paragraph(
            "Either may also be a file of your own. `outlast data show` says how it is read.",
        );
        page
    }

    fn rows(&self) -> Table {
        let mut table = Table::new(["name", "kind", "status", "description", "credit"]);
        for entry in &self.tables {
            table.push([entry.name, entry.kind, entry.status, entry.description, entry.credit]);
        }
        table
    }
}
