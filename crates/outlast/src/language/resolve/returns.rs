//! The model of returns.

use std::sync::Arc;

use outlast_returns::{
    Blocks, Bootstrap, Hierarchical, History, Lognormal, Moments, Normal, Regimes, ReturnModel,
    Rolling, StudentT,
};

use super::demand::Demand;
use crate::Error;
use crate::english::notes::{Notes, Topic};
use crate::english::words::{count, decimal, list, percent};
use crate::error::At;
use crate::language::keys::returns::{
    Coefficients, Correlation, DATA_KEYS, LateStarts, Model, Returns,
};
use crate::language::section::{keys_of, spelling};
use crate::language::sources::Sources;
use crate::language::values::{Number, Whole};

/// A plan's model, and any starts of history that it leaves out.
pub(crate) struct Models {
    pub model: Arc<dyn ReturnModel>,
    pub left_out: Option<LeftOut>,
}

/// A model whose periods are the starts that lack a whole period, and the years that each has.
#[derive(Clone)]
pub(crate) struct LeftOut {
    pub model: Arc<dyn ReturnModel>,
    pub known_years: Vec<u32>,
}

impl std::fmt::Debug for LeftOut {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.known_years.fmt(formatter)
    }
}

impl Returns {
    pub fn resolve(
        &mut self,
        demand: &Demand,
        sources: &mut Sources<'_>,
        notes: &mut Notes,
    ) -> Result<Models, Error> {
        let kind = *self.model.get_or_insert_default();
        self.check_keys(kind)?;
        if let Some(key) = demand.needs_cape.as_ref().filter(|_| !kind.replays()) {
            let message = format!(
                "this rule needs CAPE, which the model {:?} does not draw; use the model \"history\" or \"bootstrap\"",
                spelling(&kind)
            );
            return Err(Error::at(key, message));
        }
        if demand.needs_inflation && !kind.replays() {
            notes.assume(
                Topic::Inflation,
                format!("{} a year", percent(self.inflation.map_or(0.0, |rate| rate.0))),
            );
        }
        let mut left_out = None;
        let model = match kind {
            Model::Lognormal | Model::Normal | Model::StudentT => {
                self.parametric(kind, demand, sources, notes)?
            }
            _ => {
                let (mut histories, source) = self.histories(demand, sources, notes)?;
                for (asset, shift) in self.shifts() {
                    let shifted =
                        histories.into_iter().map(|history| history.shifted(asset, shift));
                    histories = shifted.collect::<Result<_, _>>().at("returns.shift")?;
                }
                let (model, text) = self.empirical(kind, &histories, &source, demand, notes)?;
                notes.assume(Topic::Returns, text);
                if kind == Model::History && !self.wraps() {
                    left_out = Rolling::left_out(&histories[0], demand.years());
                }
                model
            }
        };
        for (asset, shift) in self.shifts() {
            let direction = if shift < 0.0 { "lower" } else { "higher" };
            notes.assume(
                Topic::Returns,
                format!(
                    "{asset} then earn {} points a year {direction}",
                    decimal(shift.abs() * 100.0, 4)
                ),
            );
        }
        let model = self.stressed(model, demand, sources, notes)?;
        let Some((late, known_years)) = left_out else {
            return Ok(Models { model, left_out: None });
        };
        let late = self.stressed(Arc::new(late), demand, sources, notes)?;
        Ok(Models { model, left_out: Some(LeftOut { model: late, known_years }) })
    }

    fn wraps(&self) -> bool {
        self.late_starts == Some(LateStarts::Wrap)
    }

    fn shifts(&self) -> impl Iterator<Item = (&str, f64)> {
        self.shift
            .iter()
            .flat_map(|shifts| &shifts.0)
            .map(|(asset, shift)| (asset.as_str(), shift.0))
    }

    fn check_keys(&self, kind: Model) -> Result<(), Error> {
        let stress_reads_data = self.stress.as_ref().is_some_and(|stress| stress.start.is_some());
        for key in keys_of(self) {
            let message = if !kind.takes(&key) {
                let owners: Vec<String> = Model::ALL
                    .iter()
                    .filter(|model| model.takes(&key))
                    .map(|model| format!("{:?}", spelling(model)))
                    .collect();
                format!(
                    "the model {:?} has no `{key}`; remove it, or set model = {}",
                    spelling(&kind),
                    owners.join(" or ")
                )
            } else if self.assets.is_some()
                && DATA_KEYS.contains(&key.as_str())
                && !stress_reads_data
            {
                format!(
                    "`assets` gives the returns, so `{key}` would not be used; remove one of them"
                )
            } else if key == "correlation" && self.assets.is_none() {
                "this goes with `assets`; without them, correlations are fitted to `data`"
                    .to_owned()
            } else if key == "mean_block" && self.block.is_some() {
                "`block` and `mean_block` are both given; keep one".to_owned()
            } else {
                continue;
            };
            return Err(Error::at(format!("returns.{key}"), message));
        }
        Ok(())
    }

    fn parametric(
        &mut self,
        kind: Model,
        demand: &Demand,
        sources: &mut Sources<'_>,
        notes: &mut Notes,
    ) -> Result<Arc<dyn ReturnModel>, Error> {
        let (mut moments, origin) = match &self.assets {
            Some(assets) => {
                let moments = Moments::new(
                    assets.iter().map(|asset| (&asset.name, asset.mean.0, asset.sd.0)),
                )
                .at("returns.assets")?;
                demand.check_assets(moments.assets())?;
                let moments =
                    match &self.correlation.get_or_insert(Correlation(Coefficients::One(0.0))).0 {
                        Coefficients::One(correlation) => moments.correlated(*correlation),
                        Coefficients::Matrix(rows) => moments.with_correlations(rows),
                    };
                (moments.at("returns.correlation")?, String::new())
            }
            None => {
                let (histories, source) = self.histories(demand, sources, notes)?;
                (Moments::fit(&histories[0]).at("returns.data")?, format!(", fitted to {source}"))
            }
        };
        let mut parts = Vec::new();
        for ((asset, mean), sd) in moments.assets().iter().zip(moments.means()).zip(moments.sds()) {
            parts.push(format!(
                "{asset} {}% (SD {}%)",
                decimal(mean * 100.0, 2),
                decimal(sd * 100.0, 2)
            ));
            if *mean > 0.15 || *sd > 0.6 {
                notes.warn(format!("{asset} have a mean of {} and an SD of {}, far above long histories; returns are yearly and after inflation", percent(*mean), percent(*sd)));
            }
        }
        if let [first, _] = moments.correlations().as_slice() {
            parts.push(format!("correlation {}", decimal(first[1], 2)));
        }
        for (asset, shift) in self.shifts() {
            moments = moments.shifted(asset, shift).at("returns.shift")?;
        }
        let (model, shape): (Arc<dyn ReturnModel>, _) = match kind {
            Model::Lognormal => (
                Arc::new(Lognormal::new(&moments).at("returns.correlation")?),
                "lognormal".to_owned(),
            ),
            Model::Normal => (Arc::new(Normal::new(&moments)), "normal".to_owned()),
            _ => {
                let dof = self.dof.get_or_insert(Number(5.0)).0;
                (
                    Arc::new(StudentT::new(&moments, dof).at("returns.dof")?),
                    format!("Student-t with {dof} degrees of freedom"),
                )
            }
        };
        notes.assume(
            Topic::Returns,
            format!("independent years, {shape}{origin}: {}", parts.join(", ")),
        );
        Ok(model)
    }

    /// A model that draws on the years of `histories`, and what it does in plain words.
    fn empirical(
        &mut self,
        kind: Model,
        histories: &[History],
        source: &str,
        demand: &Demand,
        notes: &mut Notes,
    ) -> Result<(Arc<dyn ReturnModel>, String), Error> {
        let history = &histories[0];
        if let Some(Number(mean)) = self.mean_block {
            let model =
                Bootstrap::new(histories, Blocks::Stationary(mean)).at("returns.mean_block")?;
            return Ok((
                Arc::new(model),
                format!("runs of {mean} years on average, drawn at random from {source}"),
            ));
        }
        if kind == Model::History {
            return rolling(history, source, demand, self.wraps(), notes);
        }
        let block =
            self.block.get_or_insert(Whole(if kind == Model::Bootstrap { 1 } else { 15 })).0;
        Ok(match kind {
            Model::Regimes => {
                let overlap = *self.overlap.get_or_insert(false);
                let model = if overlap {
                    Regimes::overlapping(history, block)
                } else {
                    Regimes::disjoint(history, block)
                };
                let blocks = if overlap { "overlapping" } else { "separate" };
                (
                    Arc::new(model.at("returns.block")?),
                    format!(
                        "lognormal, with means and risks redrawn every {block} years from {blocks} blocks of {source}"
                    ),
                )
            }
            Model::Hierarchical => {
                let strength = self.strength.get_or_insert(Number(30.0)).0;
                let model = Hierarchical::new(history, block, strength).at("returns")?;
                (
                    Arc::new(model),
                    format!(
                        "lognormal, with means and risks redrawn every {block} years around {source}, as unsure as {strength} years of data"
                    ),
                )
            }
            _ => {
                let pieces = if block == 1 {
                    "single years".into()
                } else {
                    format!("runs of {block} years")
                };
                (
                    Arc::new(Bootstrap::new(histories, Blocks::Fixed(block)).at("returns.block")?),
                    format!("{pieces} drawn at random from {source}"),
                )
            }
        })
    }
}

fn rolling(
    history: &History,
    source: &str,
    demand: &Demand,
    wraps: bool,
    notes: &mut Notes,
) -> Result<(Arc<dyn ReturnModel>, String), Error> {
    let years = demand.years();
    let saving = if demand.saving_years > 0 { ", saving included" } else { "" };
    let length = if demand.is_mortal {
        format!("{} (to age 100{saving})", count(years.into(), "year"))
    } else {
        count(years.into(), "year") + saving
    };
    let model =
        if wraps { Rolling::wrapping(history, years) } else { Rolling::new(history, years) };
    let model = model.map_err(|error| {
        Error::at("returns", format!("the plan lasts {length}, which {source} cannot replay: {error}, or set model = \"bootstrap\""))
    })?;
    let starts: Vec<i32> =
        model.periods().unwrap_or_default().iter().map(|period| period.first_year).collect();
    let spans = starts.chunk_by(|year, next| year + 1 == *next).map(|run| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    });
    let periods = count(starts.len() as u64, "period");
    let whole = (history.year_count() + 1).saturating_sub(years as usize);
    let wrapped = if wraps {
        format!("; late ones go on from {}", history.years().start())
    } else {
        String::new()
    };
    if wraps && whole < 20 {
        notes.warn(format!("{source} is short for a plan of {years} years, so most periods wrap round and repeat the same years, which says little; a longer history or model = \"bootstrap\" says more"));
    } else if starts.len() < 20 {
        notes.warn(format!("only {periods} of {years} years fit in {source}, which says little; a longer history or model = \"bootstrap\" says more"));
    }
    Ok((
        Arc::new(model),
        format!(
            "{source}, replayed: {periods} of {length}, starting {}{wrapped}",
            list(&spans.collect::<Vec<_>>())
        ),
    ))
}
