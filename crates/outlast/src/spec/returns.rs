use std::collections::BTreeMap;
use std::sync::Arc;

use outlast_returns::{
    Blocks, Bootstrap, Hierarchical, History, Lognormal, Moments, Normal, Regimes, ReturnModel,
    Rolling, StudentT,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::choice::{choice, spelling};
use super::history::{Countries, DATA_KEYS, Gaps, Units};
use super::stress::Stress;
use super::values::{Named, Number, Ratio, Whole, shown, value};
use super::{keys_of, section};
use crate::Error;
use crate::error::At;
use crate::notes::Notes;
use crate::sources::Sources;
use crate::words::{count, decimal, list, percent};

section! {
    /// Where returns come from. All are yearly and real.
    Returns {
        /// The model. Default "history".
        model: Model,
        /// A bundled history ("us", the default, or "us-assets"), "jst" once fetched, or a file.
        data: String,
        /// The country to take from a file of several. A bootstrap pools a list of them, or "all".
        country: Countries,
        /// The first year of history to use.
        from: Whole<i32>,
        /// The last year of history to use.
        to: Whole<i32>,
        /// What to do about years without returns. Default "refuse".
        gaps: Gaps,
        /// Whether the file's returns are already real. By default its headers and columns decide.
        real: bool,
        /// Whether the file's returns are percentages or fractions, where it leaves doubt.
        units: Units,
        /// The sheet to read, if the file is a workbook.
        sheet: String,
        /// The file's header for `year`, `inflation` or an asset, where it is not recognised.
        columns: BTreeMap<String, String>,
        /// A file of consumer prices with which to make nominal returns real.
        deflator: String,
        /// lognormal, normal, student-t: each asset's moments. By default they are fitted to `data`.
        assets: Vec<Asset>,
        /// With `assets`: one correlation for every pair, or a matrix. Default 0.
        correlation: Correlation,
        /// What to add to each asset's mean return, under any model.
        shift: Named<Ratio>,
        /// Inflation, wherever the model has none of its own. Default 2.5%.
        inflation: Ratio,
        /// bootstrap: years in a block, default 1. regimes, hierarchical: years between changes, default 15.
        block: Whole<u32>,
        /// bootstrap: the mean length of blocks of random length, in place of `block`.
        mean_block: Number,
        /// student-t: the degrees of freedom. Default 5.
        dof: Number,
        /// regimes: whether any years in a row may be a block. Default false.
        overlap: bool,
        /// hierarchical: the years of data that the parameters are as uncertain as. Default 30.
        strength: Number,
        /// Chosen returns for the first years of retirement, on every path.
        stress: Stress,
    }
}

/// An asset of a parametric model.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table with name, mean and sd")]
pub(crate) struct Asset {
    /// Its name. `stocks` in an allocation means the assets "stocks" and "bonds".
    name: String,
    /// The arithmetic mean of its simple real returns.
    mean: Ratio,
    /// Their standard deviation, which may be zero.
    sd: Ratio,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Coefficients {
    One(f64),
    Matrix(Vec<Vec<f64>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Correlation(Coefficients);

impl Correlation {
    fn read(value: &Value) -> Result<Self, String> {
        let fix = |_| {
            format!(
                "{} is not a correlation; write a number such as 0.2, or a matrix such as [[1, 0.2], [0.2, 1]]",
                shown(value)
            )
        };
        Coefficients::deserialize(value).map(Self).map_err(fix)
    }

    fn write(&self) -> &Coefficients {
        &self.0
    }
}
value!(Correlation, { "anyOf": [{ "type": "number" }, { "type": "array", "items": { "type": "array", "items": { "type": "number" } } }] });

choice! {
    #[derive(Default)]
    Model {
        #[default]
        History,
        Bootstrap,
        Lognormal,
        Normal,
        StudentT,
        Regimes,
        Hierarchical,
    }
}

impl Model {
    fn takes(self, key: &str) -> bool {
        let own: &[&str] = match self {
            Self::History => &[],
            Self::Bootstrap => &["block", "mean_block"],
            Self::Lognormal | Self::Normal => &["assets", "correlation"],
            Self::StudentT => &["assets", "correlation", "dof"],
            Self::Regimes => &["block", "overlap"],
            Self::Hierarchical => &["block", "strength"],
        };
        [own, DATA_KEYS, &["model", "shift", "inflation", "stress"]].concat().contains(&key)
    }

    /// Whether its years are those of a history, with their inflation and CAPE.
    pub fn replays(self) -> bool {
        matches!(self, Self::History | Self::Bootstrap)
    }
}

/// Whether the model that a plan names so takes `key`.
pub(crate) fn model_takes(model: &Value, key: &str) -> bool {
    Model::deserialize(model).unwrap_or_default().takes(key)
}

/// What the rest of a plan asks of its returns.
pub(crate) struct Demand {
    /// The assets that some strategy holds, with the key of the first that does.
    pub assets: Vec<(String, String)>,
    pub saving_years: u32,
    pub planning_years: u32,
    pub is_mortal: bool,
    pub needs_inflation: bool,
    /// The key of a spending rule that needs CAPE.
    pub needs_cape: Option<String>,
}

impl Demand {
    pub(super) fn check_assets(&self, known: &[String]) -> Result<(), Error> {
        match self.assets.iter().find(|(asset, _)| !known.contains(asset)) {
            Some((asset, key)) => Err(Error::at(
                key,
                format!(
                    "this holds {asset:?}, but the returns have only {}; hold those with `weights`, or use other returns",
                    list(known)
                ),
            )),
            None => Ok(()),
        }
    }
}

impl Returns {
    pub fn resolve(
        &mut self,
        demand: &Demand,
        sources: &mut Sources<'_>,
        notes: &mut Notes,
    ) -> Result<Arc<dyn ReturnModel>, Error> {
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
                "Inflation",
                format!("{} a year", percent(self.inflation.map_or(0.0, |rate| rate.0))),
            );
        }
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
                notes.assume("Returns", text);
                model
            }
        };
        for (asset, shift) in self.shifts() {
            let direction = if shift < 0.0 { "lower" } else { "higher" };
            notes.assume(
                "Returns",
                format!(
                    "{asset} then earn {} points a year {direction}",
                    decimal(shift.abs() * 100.0, 4)
                ),
            );
        }
        self.stressed(model, demand, sources, notes)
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
        notes
            .assume("Returns", format!("independent years, {shape}{origin}: {}", parts.join(", ")));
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
            return rolling(history, source, demand, notes);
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
    notes: &mut Notes,
) -> Result<(Arc<dyn ReturnModel>, String), Error> {
    let years = demand.saving_years + demand.planning_years;
    let saving = if demand.saving_years > 0 { ", saving included" } else { "" };
    let length = if demand.is_mortal {
        format!("{} (to age 100{saving})", count(years.into(), "year"))
    } else {
        count(years.into(), "year") + saving
    };
    let model = Rolling::new(history, years).map_err(|error| {
        Error::at("returns", format!("the plan lasts {length}, which {source} cannot replay: {error}, or set model = \"bootstrap\""))
    })?;
    let starts: Vec<i32> =
        model.periods().unwrap_or_default().iter().map(|period| period.first_year).collect();
    let spans = starts.chunk_by(|year, next| year + 1 == *next).map(|run| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    });
    let periods = count(starts.len() as u64, "period");
    if starts.len() < 20 {
        notes.warn(format!("only {periods} of {years} years fit in {source}, which says little; a longer history or model = \"bootstrap\" says more"));
    }
    Ok((
        Arc::new(model),
        format!(
            "{source}, replayed: {periods} of {length}, starting {}",
            list(&spans.collect::<Vec<_>>())
        ),
    ))
}
