//! The papers' printed figures, from `data/published`.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::cell::Printed;

pub struct Published {
    pub four_strategies: Rows,
    pub market_picks: Rows,
    pub market_results: Rows,
    pub market_statistics: Rows,
    pub market_utility_picks: Rows,
    pub quoted: Rows,
    pub shortfall_probabilities: Rows,
    pub simulated_picks: Rows,
    pub us_utility_picks: Rows,
    pub us_world_moments: Rows,
}

impl Published {
    pub fn read() -> Result<Self> {
        let rows =
            |file| Rows::parse(&text(file)?).with_context(|| format!("data/published/{file}"));
        Ok(Self {
            four_strategies: rows("four-strategies.csv")?,
            market_picks: rows("market-picks.csv")?,
            market_results: rows("market-results.csv")?,
            market_statistics: rows("market-statistics.csv")?,
            market_utility_picks: rows("market-utility-picks.csv")?,
            quoted: rows("quoted.csv")?,
            shortfall_probabilities: rows("shortfall-probabilities.csv")?,
            simulated_picks: rows("simulated-picks.csv")?,
            us_utility_picks: rows("us-utility-picks.csv")?,
            us_world_moments: rows("us-world-moments.csv")?,
        })
    }

    /// The 22 markets, in the papers' order.
    pub fn markets(&self) -> Vec<String> {
        self.market_picks.texts("market")
    }
}

/// One of the files. They are outside this package, so it cannot include them as it is built.
fn text(file: &str) -> Result<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../data/published").join(file);
    std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
}

/// Rows of a CSV file, in their order.
#[derive(Clone)]
pub struct Rows(Vec<BTreeMap<String, String>>);

impl Rows {
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self(csv::Reader::from_reader(text.as_bytes()).deserialize().collect::<Result<_, _>>()?))
    }

    /// The rows that hold this value in a column.
    pub fn with(&self, column: &str, value: impl Display) -> Self {
        let value = value.to_string();
        Self(self.0.iter().filter(|row| row.get(column) == Some(&value)).cloned().collect())
    }

    /// The first and second half of the rows.
    pub fn halves(&self) -> [Self; 2] {
        let (first, second) = self.0.split_at(self.0.len() / 2);
        [first, second].map(|rows| Self(rows.to_vec()))
    }

    pub fn texts(&self, column: &str) -> Vec<String> {
        self.0.iter().filter_map(|row| row.get(column)).cloned().collect()
    }

    /// A column's figures, of which there must be some.
    pub fn printed(&self, column: &str) -> Result<Vec<Printed>> {
        let texts = self.texts(column);
        ensure!(!texts.is_empty(), "data/published has no `{column}` for this table");
        texts.iter().map(|text| text.parse()).collect()
    }

    /// A column in which every row has a number.
    pub fn numbers(&self, column: &str) -> Result<Vec<f64>> {
        let numbers: Option<_> = self.printed(column)?.iter().map(Printed::value).collect();
        numbers.with_context(|| format!("data/published has an empty `{column}`"))
    }
}
