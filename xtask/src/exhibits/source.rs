//! Where the historical exhibits get their returns.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use outlast::returns::{Gaps, History, Statistics};
use outlast_ingest::{DOWNLOADS, HistoryOptions};

pub const PAPERS_YEARS: RangeInclusive<i32> = 1900..=2014;

const ASSETS: [&str; 2] = ["stocks", "bonds"];
const MACROHISTORY_COUNTRIES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bundled,
    Macrohistory,
    /// Any other file, which may be licensed.
    Own,
}

impl Kind {
    /// Where its pages go, within the folder of exhibits.
    pub fn folder(self) -> &'static str {
        match self {
            Self::Bundled => "",
            Self::Macrohistory => "macrohistory",
            Self::Own => "own-data",
        }
    }

    /// What a plan calls it.
    pub fn data(self) -> &'static str {
        match self {
            Self::Bundled => "us",
            Self::Macrohistory => "jst",
            Self::Own => "your-file.csv",
        }
    }
}

pub struct Source {
    pub kind: Kind,
    /// The markets that span the papers' years, under the papers' names.
    pub histories: Vec<History>,
    /// A paragraph of credit and licence.
    pub credit: String,
    /// Markets that were left out or filled in, and why.
    pub notices: Vec<String>,
}

impl Source {
    pub fn bundled() -> Result<Self> {
        let kind = Kind::Bundled;
        let table = outlast::data::HISTORIES.iter().find(|table| table.name() == kind.data());
        let (table, history) = table.zip(outlast::data::history(kind.data())).context("no `us`")?;
        let credit = format!("Open US returns: {}.", table.credit());
        Ok(Self { kind, histories: vec![within_papers(&history)?], credit, notices: Vec::new() })
    }

    /// Those of `markets` that a file, or a download of that name, holds.
    pub fn read(file: &Path, markets: &[String]) -> Result<Self> {
        let path = file.to_str().and_then(outlast_ingest::cached).unwrap_or(Ok(file.into()))?;
        let found = outlast_ingest::read_histories(&path, &HistoryOptions::default())?;
        found.notices().iter().for_each(|notice| eprintln!("note: {notice}"));
        let (mut histories, mut notices, mut filled, mut absent) = (vec![], vec![], vec![], vec![]);
        for market in markets {
            match found.country(Some(market)).map(within_papers) {
                Ok(Ok(history)) => {
                    let gaps = history.describe_gaps();
                    filled.extend((!gaps.is_empty()).then(|| format!("{market} ({gaps})")));
                    histories.push(history.named(market));
                }
                Ok(Err(reason)) => notices.push(format!("{market} is left out: {reason}")),
                Err(_) => absent.push(market.as_str()),
            }
        }
        notices
            .extend((!absent.is_empty()).then(|| format!("The file has no {}", absent.join(", "))));
        ensure!(
            !histories.is_empty(),
            "{}: none of the papers' markets can be run. Each needs its name in a `country` column, \
            and stocks and bonds for 1900–2014. {}",
            path.display(),
            notices.join(". "),
        );
        let gaps = format!("Missing years get a zero nominal return: {}", filled.join(", "));
        notices.extend((!filled.is_empty()).then_some(gaps));

        // Known by what the file holds, never by its name, since these pages are committed.
        let macrohistory = DOWNLOADS.iter().find(|download| {
            download.name() == Kind::Macrohistory.data()
                && found.credit() == Some(download.credit())
                && histories.len() == MACROHISTORY_COUNTRIES
        });
        let (kind, credit) = match macrohistory {
            Some(download) => (
                Kind::Macrohistory,
                format!(
                    "Returns: {}. What is computed from them here has that licence, not \
                    Outlast's: it is for non-commercial use, with credit, on the same terms.",
                    download.credit().trim_end_matches('.'),
                ),
            ),
            None => {
                let owner = found.credit().unwrap_or("your own file").trim_end_matches('.');
                (
                    Kind::Own,
                    format!("Returns: {owner}. Check its licence before you share this page."),
                )
            }
        };
        Ok(Self { kind, histories, credit, notices })
    }

    fn history(&self, market: &str) -> Option<&History> {
        self.histories.iter().find(|history| history.name() == market)
    }

    /// The `[returns]` table of a plan for a market, if it has data.
    pub fn returns(&self, market: &str, model: &str, years: RangeInclusive<i32>) -> Option<String> {
        let has_gaps = !self.history(market)?.gap_years().is_empty();
        let (data, (from, to)) = (self.kind.data(), years.into_inner());
        let mut table = format!("[returns]\nmodel = \"{model}\"\ndata = \"{data}\"\n");
        if self.kind != Kind::Bundled {
            table += &format!("country = \"{market}\"\n");
        }
        table += &format!("from = {from}\nto = {to}\n");
        Some(table + if has_gaps { "gaps = \"flat\"\n" } else { "" })
    }

    /// The statistics of an asset over the papers' years, with gaps filled as in the plans.
    pub fn statistics(&self, market: &str, asset: &str) -> Option<Statistics> {
        let history = self.history(market)?.clone().treat_gaps(Gaps::Flat).ok()?;
        history.statistics(ASSETS.iter().position(|name| *name == asset)?)
    }
}

/// Stocks and bonds over the papers' years. Gaps may lie between known years, not at either end.
fn within_papers(history: &History) -> Result<History> {
    let (from, to) = PAPERS_YEARS.into_inner();
    let history = history.select(&ASSETS)?.trimmed()?.between(from, to)?;
    history.clone().treat_gaps(Gaps::Flat)?;
    Ok(history)
}
