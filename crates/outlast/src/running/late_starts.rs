//! The starts that are too late for a whole period, run as far as the data goes.

use std::collections::BTreeSet;

use outlast_engine::{Allocation, Control, Settings, Spending, Study};

use crate::english::words::{list, start};
use crate::{Error, Prepared};

/// More strategies than this are counted, not named.
const MOST_NAMED: usize = 4;

/// The starts that the plan leaves out and that have already failed, and under which strategies.
#[derive(Default)]
pub(crate) struct LateFailures {
    /// Their years, and any months.
    starts: BTreeSet<(i32, Option<u32>)>,
    labels: Vec<String>,
}

impl LateFailures {
    /// Adds those of a study of the plan's household, whose strategies have these labels.
    pub fn add(
        &mut self,
        prepared: &Prepared,
        study: &Study,
        labels: &[&str],
        control: &Control,
    ) -> Result<(), Error> {
        let Some(left_out) = &prepared.left_out else { return Ok(()) };
        let late = study.without_early_deaths(left_out.model.clone())?;
        let (periods, saving_years) =
            (late.model().periods().unwrap_or_default(), late.settings().saving_years());
        let mut failures = Vec::new();
        for block in 0..late.blocks() {
            late.visit_outcomes(block, control, |strategy, path, outcome| {
                failures.extend(outcome.failure_year.map(|year| (strategy, path, year)));
            })?;
        }
        failures.sort_unstable();
        for (strategy, path, year) in failures {
            let known = left_out.known_years[path as usize] as usize;
            let is_known = match year {
                0 if known < saving_years => {
                    late.trace(strategy, path)?.saving_years[..known].iter().any(|year| year.unpaid)
                }
                year => saving_years + year as usize <= known,
            };
            if is_known {
                let period = periods[path as usize];
                self.starts.insert((period.first_year, period.first_month));
                if self.labels.last().is_none_or(|last| last != labels[strategy]) {
                    self.labels.push(labels[strategy].into());
                }
            }
        }
        Ok(())
    }

    /// As [`add`](Self::add), for one strategy with these settings.
    pub fn add_one(
        &mut self,
        prepared: &Prepared,
        (spending, allocation, settings): (Spending, Allocation, Settings),
        label: &str,
        control: &Control,
    ) -> Result<(), Error> {
        if prepared.left_out.is_none() {
            return Ok(());
        }
        let alone = prepared.study().varied(vec![spending], vec![allocation], settings)?;
        self.add(prepared, &alone, &[label], control)
    }

    pub fn warning(&self, prepared: &Prepared) -> Option<String> {
        let under = match self.labels.len() {
            0 => return None,
            1..=MOST_NAMED => list(&self.labels),
            count => format!("some of {count} strategies"),
        };
        let starts = Vec::from_iter(&self.starts);
        let names = starts.chunk_by(|a, b| a.0 == b.0).map(|of_year| match of_year {
            [(year, month)] => start(*year, *month),
            months => format!("{} months of {}", months.len(), months[0].0),
        });
        let what = if prepared.study().settings().saving_years() > 0 {
            "saving from"
        } else {
            "starting in"
        };
        Some(format!(
            "the results leave out the starts that are too late for a whole period, but {what} {} has already failed under {under}; set returns.late_starts = \"wrap\" to count them",
            list(&Vec::from_iter(names))
        ))
    }
}
