//! Reads the metrics, limits and bounds of requests and options, written as in a plan.

use std::collections::BTreeMap;

use outlast_metrics::{Metric, Unit};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::values::{Amount, Ratio};
use crate::Error;
use crate::error::nearest;

pub fn read<T: DeserializeOwned>(value: Value) -> Result<T, Error> {
    serde_path_to_error::deserialize(value)
        .map_err(|error| Error::at(error.path().to_string().trim_matches('.'), error.inner()))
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
    let is_probability = metric.unit() == Unit::Probability;
    match value.as_f64() {
        Some(number) if !is_probability => Ok(number),
        _ if is_probability || metric == Metric::Coverage => Ok(Ratio::read(value)?.0),
        _ => Err(format!("{metric} takes a plain number, without commas or signs, not {value}")),
    }
}

pub fn objective<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Metric>, D::Error> {
    Option::<String>::deserialize(from)?
        .map(|key| metric(&key))
        .transpose()
        .map_err(D::Error::custom)
}

pub fn limits<'de, D: Deserializer<'de>>(from: D) -> Result<BTreeMap<Metric, f64>, D::Error> {
    let read = |(key, value): (String, Value)| {
        let metric = metric(&key)?;
        Ok((metric, value_of(metric, &value)?))
    };
    let limits = BTreeMap::deserialize(from)?.into_iter().map(read);
    limits.collect::<Result<_, String>>().map_err(D::Error::custom)
}

pub fn bounds<'de, D: Deserializer<'de>>(from: D) -> Result<BTreeMap<String, [f64; 2]>, D::Error> {
    let bounds = BTreeMap::<String, [Ratio; 2]>::deserialize(from)?;
    Ok(bounds.into_iter().map(|(asset, ends)| (asset, ends.map(|end| end.0))).collect())
}

pub fn amount<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    Ok(Option::<Amount>::deserialize(from)?.map(|amount| amount.0))
}

pub fn ratio<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    Ok(Option::<Ratio>::deserialize(from)?.map(|ratio| ratio.0))
}
