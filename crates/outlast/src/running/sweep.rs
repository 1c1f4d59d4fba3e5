use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::english::warnings::{DIFFERENT_STARTS, UNMOVING_SAVING};
use crate::language::values::range;
use crate::language::{overrides, time_line};
use crate::{Error, FORMAT, Plan, Prepared, Results, Runner};

/// The most plans in a sweep.
const MAX_PLANS: usize = 10_000;
/// The most strategies in all the plans of a sweep.
const MAX_STRATEGIES: usize = 200_000;
/// Progress counts each plan as this many steps, so that it moves within one.
const STEPS: u64 = 1_000;

/// A grid over keys of a plan: at most 10,000 plans, with 200,000 strategies in all.
///
/// ```
/// use outlast::{Plan, Runner, Sweep};
///
/// let sweep = Sweep::new().vary("spending.rate", "3%..5%:1%")?.vary("years", "30,40")?;
/// let results = Runner::new().sweep(&Plan::default(), &sweep)?;
/// assert_eq!(results.runs.len(), 6);
/// assert_eq!(results.runs[1].values["years"], 40);
/// # Ok::<(), outlast::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    axes: Vec<(String, Vec<Value>)>,
}

/// Each point of a [`Sweep`]. This is the JSON of `outlast sweep`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SweepResults {
    /// The version of this JSON: [`FORMAT`].
    pub format: u32,
    /// The keys that vary, slowest first.
    pub keys: Vec<String>,
    /// The warnings of all runs, each once.
    pub warnings: Vec<String>,
    /// Each point, with the last key changing fastest.
    pub runs: Vec<SweepRun>,
    /// The files that were read, which no output may overwrite.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    #[serde(skip)]
    pub files: Vec<std::path::PathBuf>,
}

/// One point of a [`Sweep`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepRun {
    /// Each varied key's value, as a plan would write it.
    pub values: Map<String, Value>,
    /// What `outlast run` gives for it, which JSON gives beside the values.
    #[serde(flatten)]
    pub results: Results,
}

impl Sweep {
    /// A grid of one point: the plan as it is.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a key with its values: `3%,4%`, a range such as `3%..5%:0.5%`, or a TOML list.
    pub fn vary(self, key: &str, values: &str) -> Result<Self, Error> {
        let mut parsed = Vec::new();
        let items: Vec<&str> = if values.trim_start().starts_with('[') {
            vec![values]
        } else {
            values.split(',').collect()
        };
        for item in items.into_iter().map(str::trim) {
            let is_range = item.contains("..")
                && item.starts_with(|first: char| first.is_ascii_digit() || first == '-');
            match overrides::parse(item).map_err(|error| Error::at(key, error.message()))? {
                _ if is_range => {
                    parsed.extend(range(item).map_err(|message| Error::at(key, message))?)
                }
                Value::Array(items) => parsed.extend(items),
                // What is left of 1,000,000 once it is split at its commas.
                Value::String(text)
                    if text.is_empty() || text.bytes().all(|byte| byte.is_ascii_digit()) =>
                {
                    return Err(Error::at(
                        key,
                        format!(
                            "cannot read the values {values:?}; separate them with commas, and write thousands as 40_000"
                        ),
                    ));
                }
                value => parsed.push(value),
            }
        }
        self.vary_values(key, parsed)
    }

    /// As [`vary`](Self::vary), from values.
    pub fn vary_values(mut self, key: &str, values: Vec<Value>) -> Result<Self, Error> {
        if self.axes.iter().any(|(other, _)| other == key) {
            return Err(Error::at(key, "this key is varied twice; give all its values at once"));
        }
        let plans = self.plans().saturating_mul(values.len());
        if !(1..=MAX_PLANS).contains(&plans) {
            return Err(Error::at(
                key,
                format!("the sweep would have {plans} plans; give values for 1 to {MAX_PLANS}"),
            ));
        }
        self.axes.push((key.into(), values));
        Ok(self)
    }

    fn plans(&self) -> usize {
        self.axes.iter().map(|(_, values)| values.len()).product()
    }

    fn point(&self, number: usize) -> Map<String, Value> {
        let mut stride = self.plans();
        let value = |(key, values): &(String, Vec<Value>)| {
            stride /= values.len();
            (key.clone(), values[number / stride % values.len()].clone())
        };
        self.axes.iter().map(value).collect()
    }
}

impl Runner {
    /// Runs a plan at every point of a grid. Every point is checked before any is run.
    pub fn sweep(&self, plan: &Plan, sweep: &Sweep) -> Result<SweepResults, Error> {
        let mut sources = self.sources(plan);
        let mut prepare = |number| {
            if self.control().is_stopped() {
                return Err(outlast_engine::Error::Stopped.into());
            }
            let mut plan = plan.clone();
            sweep
                .point(number)
                .into_iter()
                .try_for_each(|(key, value)| plan.set_value(&key, value))?;
            Prepared::new(&plan, &mut sources)
        };
        // Points are prepared twice, since holding them all would take far more memory than time.
        let (plans, mut strategies) = (sweep.plans(), 0);
        for number in 0..plans {
            strategies += prepare(number)?.labels().len();
            if strategies > MAX_STRATEGIES {
                return Err(Error::new(format!(
                    "the sweep has more than {MAX_STRATEGIES} strategies in all; use fewer values or mixes"
                )));
            }
        }
        let mut all = SweepResults {
            format: FORMAT,
            keys: sweep.point(0).keys().cloned().collect(),
            ..SweepResults::default()
        };
        for number in 0..plans {
            let whole = self.control().clone();
            let part = whole.clone().on_progress(move |part| {
                whole.report(
                    number as u64 * STEPS + part.done * STEPS / part.total,
                    plans as u64 * STEPS,
                )
            });
            let prepared = prepare(number)?;
            all.files.extend_from_slice(prepared.files());
            let results = prepared.run(&part)?;
            let varies = |is_such: fn(&str) -> bool| all.keys.iter().any(|key| is_such(key));
            let starts = all.runs.first().and_then(|first| first.results.periods.as_ref());
            let has_other_starts =
                starts.zip(results.periods.as_ref()).is_some_and(|(first, own)| first != own);
            let of_sweep = [
                (UNMOVING_SAVING, varies(time_line::is_age) && prepared.spec.has_unmoving_saving()),
                (DIFFERENT_STARTS, varies(time_line::is_length) && has_other_starts),
            ];
            let of_sweep =
                of_sweep.into_iter().filter(|(_, applies)| *applies).map(|(warning, _)| warning);
            for warning in results.warnings.iter().map(String::as_str).chain(of_sweep) {
                if !all.warnings.iter().any(|other| other == warning) {
                    all.warnings.push(warning.into());
                }
            }
            all.runs.push(SweepRun { values: sweep.point(number), results });
        }
        all.files.sort();
        all.files.dedup();
        Ok(all)
    }
}
