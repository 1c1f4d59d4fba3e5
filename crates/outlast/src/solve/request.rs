use std::collections::BTreeMap;

use outlast_metrics::Metric;
use outlast_solve::{Goal, Limit};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::wording::is_probability;
use crate::Error;
use crate::error::nearest;
use crate::spec::{Amount, Ratio};

/// What to solve for. See [`Request`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Question {
    /// For each strategy, the highest spending that meets the limits.
    #[default]
    Withdrawal,
    /// For each strategy, the least yearly saving that meets the limits or reaches a wealth.
    Saving,
    /// For each spending rule, the best fixed mix.
    Allocation,
    /// For each spending rule, the best mix for each year.
    Glide,
    /// For each spending rule, the best mix for each year, wealth and survivor.
    Policy,
}

/// A question, with its objective, limits and bounds. In JSON a ratio is `"5%"` or `0.05`.
///
/// ```
/// let request = outlast::solve::Request::from_json(r#"{
///     "solve": "allocation",
///     "objective": "median_bequest",
///     "max": { "shortfall_probability": "15%" },
///     "bounds": { "stocks": ["20%", "80%"] }
/// }"#)?;
/// assert_eq!(request.bounds["stocks"], [0.2, 0.8]);
/// # Ok::<(), outlast::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table of keys")]
#[non_exhaustive]
pub struct Request {
    /// The question.
    pub solve: Question,
    /// The metric to do best by: by default utility, or shortfall probability for a policy. For
    /// withdrawal and saving it is the metric that is reported, by default the first with a limit.
    #[serde(default, deserialize_with = "objective")]
    pub objective: Option<Metric>,
    /// The most that each of these metrics may be. Without any limit, withdrawal and saving hold
    /// the failure rate to 5%.
    #[serde(default, deserialize_with = "limits")]
    pub max: BTreeMap<Metric, f64>,
    /// The least that each of these metrics may be.
    #[serde(default, deserialize_with = "limits")]
    pub min: BTreeMap<Metric, f64>,
    /// The assets that a mix may hold. By default, all that the returns have.
    #[serde(default)]
    pub assets: Vec<String>,
    /// The least and the greatest share of some assets.
    #[serde(default, deserialize_with = "bounds")]
    pub bounds: BTreeMap<String, [f64; 2]>,
    /// For saving, in place of limits: the wealth to reach by retirement, in today's money.
    #[serde(default, deserialize_with = "amount")]
    pub target_wealth: Option<f64>,
    /// The chance with which to reach that wealth; 90% by default.
    #[serde(default, deserialize_with = "ratio")]
    pub probability: Option<f64>,
}

impl Request {
    /// The question, with the default for everything else.
    pub fn new(solve: Question) -> Self {
        Self { solve, ..Self::default() }
    }

    /// Reads JSON, with errors that name the key.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let invalid = |error| Error::new(format!("the request is not valid JSON: {error}"));
        Self::from_value(serde_json::from_str(text).map_err(invalid)?)
    }

    /// As [`from_json`](Self::from_json), from a value.
    pub fn from_value(value: Value) -> Result<Self, Error> {
        read(value)
    }

    /// Every limit: those of `max`, then those of `min`.
    pub(crate) fn limits(&self) -> Vec<Limit> {
        let most = self.max.iter().map(|(metric, value)| Limit::at_most(*metric, *value));
        most.chain(self.min.iter().map(|(metric, value)| Limit::at_least(*metric, *value)))
            .collect()
    }

    pub(crate) fn goal(&self) -> Goal {
        Goal::new(self.objective.unwrap_or(Metric::Utility)).within(self.limits())
    }

    pub(crate) fn chooses_mixes(&self) -> bool {
        !matches!(self.solve, Question::Withdrawal | Question::Saving)
    }

    /// The request with its defaults filled in, unless a part of it would go unused.
    pub(crate) fn completed(&self) -> Result<Self, Error> {
        let has_limits = !self.limits().is_empty();
        let refusal = match self.solve {
            _ if self.limits().iter().any(|limit| !is_possible(limit)) => {
                "a limit on a probability is from 0% to 100%, and any other is a finite number"
            }
            _ if !self.chooses_mixes() && self.assets.len() + self.bounds.len() > 0 => {
                "assets and bounds are for solving for a mix; this question uses the plan's allocations"
            }
            _ if self.target_wealth.is_none() && self.probability.is_some() => {
                "a probability goes with a target wealth; give one, or limit the failure rate instead"
            }
            Question::Saving
                if self.target_wealth.is_some() && (has_limits || self.objective.is_some()) =>
            {
                "a target wealth stands in place of limits and an objective; keep one or the other"
            }
            question if question != Question::Saving && self.target_wealth.is_some() => {
                "a target wealth is only for solving for the saving"
            }
            _ if !self.chooses_mixes()
                && !has_limits
                && self.objective.is_some_and(|metric| metric != Metric::FailureRate) =>
            {
                "this question finds an amount within a limit, so an objective is not enough; give the most or the least that the metric may be"
            }
            Question::Policy if has_limits => {
                "a policy takes one objective and no limits; for limits, solve for an allocation or a glide"
            }
            _ => "",
        };
        if !refusal.is_empty() {
            return Err(Error::new(refusal));
        }
        let mut request = self.clone();
        if request.target_wealth.is_some() {
            request.probability.get_or_insert(0.9);
            return Ok(request);
        }
        if !request.chooses_mixes() && !has_limits {
            request.max.insert(Metric::FailureRate, 0.05);
        }
        request.objective = request.objective.or(Some(match request.solve {
            Question::Withdrawal | Question::Saving => request.limits()[0].metric,
            Question::Policy => Metric::ShortfallProbability,
            _ => Metric::Utility,
        }));
        Ok(request)
    }
}

pub(super) fn read<T: DeserializeOwned>(value: Value) -> Result<T, Error> {
    serde_path_to_error::deserialize(value)
        .map_err(|error| Error::at(error.path().to_string().trim_matches('.'), error.inner()))
}

fn is_possible(limit: &Limit) -> bool {
    limit.value.is_finite() && (!is_probability(limit.metric) || (0.0..=1.0).contains(&limit.value))
}

fn metric(key: &str) -> Result<Metric, String> {
    key.parse().map_err(|_| {
        let keys = || Metric::ALL.iter().map(|metric| metric.key());
        let (near, all) =
            (nearest(key, keys()).unwrap_or_default(), Vec::from_iter(keys()).join(", "));
        format!("{key:?} is not a metric; the nearest is {near}, and all are: {all}")
    })
}

/// A value of a metric: a ratio for a probability, and otherwise a number or a percentage.
fn value_of(metric: Metric, value: &Value) -> Result<f64, String> {
    match value.as_f64() {
        Some(number) if !is_probability(metric) => Ok(number),
        _ if is_probability(metric) || metric == Metric::Coverage => Ok(Ratio::read(value)?.0),
        _ => Err(format!("{metric} takes a plain number, without commas or signs, not {value}")),
    }
}

fn objective<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Metric>, D::Error> {
    Option::<String>::deserialize(from)?
        .map(|key| metric(&key))
        .transpose()
        .map_err(D::Error::custom)
}

pub(super) fn limits<'de, D: Deserializer<'de>>(
    from: D,
) -> Result<BTreeMap<Metric, f64>, D::Error> {
    let read = |(key, value): (String, Value)| {
        let metric = metric(&key)?;
        Ok((metric, value_of(metric, &value)?))
    };
    let limits = BTreeMap::deserialize(from)?.into_iter().map(read);
    limits.collect::<Result<_, String>>().map_err(D::Error::custom)
}

fn bounds<'de, D: Deserializer<'de>>(from: D) -> Result<BTreeMap<String, [f64; 2]>, D::Error> {
    let bounds = BTreeMap::<String, [Ratio; 2]>::deserialize(from)?;
    Ok(bounds.into_iter().map(|(asset, ends)| (asset, ends.map(|end| end.0))).collect())
}

fn amount<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    Ok(Option::<Amount>::deserialize(from)?.map(|amount| amount.0))
}

fn ratio<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    Ok(Option::<Ratio>::deserialize(from)?.map(|ratio| ratio.0))
}
