//! History replayed: which periods there are, and which are left out.

use std::collections::BTreeSet;
use std::sync::Arc;

use outlast_returns::{History, Period, ReturnModel, Rolling};

use super::demand::Demand;
use crate::Error;
use crate::english::notes::Notes;
use crate::english::words::{count, list, start};
use crate::language::keys::returns::{CapeRange, LateStarts, Returns};

impl Returns {
    fn wraps(&self) -> bool {
        self.late_starts == Some(LateStarts::Wrap)
    }

    /// The starts that the plan would keep if they had a whole period.
    pub(super) fn left_out(&self, readings: &[History], demand: &Demand) -> Option<Rolling> {
        let late = Rolling::left_out(readings, demand.years()).filter(|_| !self.wraps())?;
        match self.cape {
            Some(cape) => late.at_cape(cape.range()),
            None => Some(late),
        }
    }

    /// The model, and what it does in plain words.
    pub(super) fn rolling(
        &self,
        readings: &[History],
        source: &str,
        demand: &Demand,
        notes: &mut Notes,
    ) -> Result<(Arc<dyn ReturnModel>, String), Error> {
        let (years, wraps, history) = (demand.years(), self.wraps(), &readings[0]);
        let saving = if demand.saving_years > 0 { ", saving included" } else { "" };
        let length = if demand.is_mortal {
            format!("{} (to age 100{saving})", count(years.into(), "year"))
        } else {
            count(years.into(), "year") + saving
        };
        let mut model = Rolling::of_readings(readings, years, wraps).map_err(|error| {
            Error::at("returns", format!("the plan lasts {length}, which {source} cannot replay: {error}, or set model = \"bootstrap\""))
        })?;
        let whole = (history.year_count() + 1).saturating_sub(years as usize);
        if wraps && whole < 20 {
            notes.warn(format!("{source} is short for a plan of {years} years, so most periods wrap round and repeat the same years, which says little; a longer history or model = \"bootstrap\" says more"));
        } else if start_years(&model).len() < 20 {
            notes.warn(format!("only {} of {years} years fit in {source}, which says little; a longer history or model = \"bootstrap\" says more", periods(&model)));
        }
        let mut chosen = String::new();
        if let Some(cape) = self.cape {
            model = at_cape(model, cape, source, notes)?;
            chosen = format!(" at a CAPE of {}:", in_words(cape));
        }
        let (all, name) = (model.periods().unwrap_or_default(), |period: &Period| {
            start(period.first_year, period.first_month)
        });
        let starts = match all {
            [first, .., last] if first.first_month.is_some() && self.cape.is_none() => {
                format!("in any month from {} to {}", name(first), name(last))
            }
            _ => {
                let years = start_years(&model);
                let spans = years.chunk_by(|year, next| year + 1 == *next).map(|run| match run {
                    [first, .., last] => format!("{first}–{last}"),
                    _ => run[0].to_string(),
                });
                let months = if history.first_month().is_some() { "in months of " } else { "" };
                format!("{months}{}", list(&Vec::from_iter(spans)))
            }
        };
        let wrapped = if wraps {
            format!("; late ones go on from {}", history.years().start())
        } else {
            String::new()
        };
        let text = format!(
            "{source}, replayed: {} of {length}, starting{chosen} {starts}{wrapped}",
            periods(&model)
        );
        Ok((Arc::new(model), text))
    }
}

fn at_cape(
    model: Rolling,
    cape: CapeRange,
    source: &str,
    notes: &mut Notes,
) -> Result<Rolling, Error> {
    let (all, words) = (periods(&model), in_words(cape));
    let message = match model.clone().at_cape(0.0..=f64::INFINITY) {
        Some(_) => format!(
            "none of the {all} of {source} starts at a CAPE of {words}; widen the range, or use model = \"autoregressive\" with `start`"
        ),
        None => format!(
            "{source} has no CAPE to choose its starts by; remove `cape`, or use \"us\" or \"us-monthly\""
        ),
    };
    let model = model.at_cape(cape.range()).ok_or(Error::at("returns.cape", message))?;
    // Starts within ten years of each other live through much the same markets.
    let spells = start_years(&model).chunk_by(|year, next| next - year <= 10).count();
    notes.warn(format!(
        "returns.cape keeps only {} of {all}, from {} of history, so the scores say little about the odds",
        crate::english::words::thousands(model.periods().unwrap_or_default().len() as u64),
        count(spells as u64, "spell")
    ));
    Ok(model)
}

fn in_words(cape: CapeRange) -> String {
    match cape.0 {
        [Some(least), Some(most)] => format!("{least} to {most}"),
        [Some(least), None] => format!("{least} or more"),
        [None, _] => format!("{} or less", cape.range().end()),
    }
}

fn periods(model: &Rolling) -> String {
    count(model.periods().unwrap_or_default().len() as u64, "period")
}

fn start_years(model: &Rolling) -> Vec<i32> {
    Vec::from_iter(BTreeSet::from_iter(
        model.periods().unwrap_or_default().iter().map(|period| period.first_year),
    ))
}
