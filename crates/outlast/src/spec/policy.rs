//! A policy as it is saved, and as a plan names it.

use outlast_engine::{Alive, Policy};
use outlast_household::Household;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::values::{shown, value};
use crate::notes::Notes;
use crate::sources::Sources;
use crate::words::count;

/// The version of a saved policy.
const FORMAT: u64 = 1;

/// Each row is the multiple of wealth at retirement from which a mix holds, and then its shares.
type Rows = Vec<Vec<f64>>;

/// The stored form of a [`Policy`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SavedPolicy {
    policy_format: u64,
    assets: Vec<String>,
    years: Vec<SavedYear>,
}

/// Only a couple's policy has rows for the first or the second alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedYear {
    everybody: Rows,
    #[serde(skip_serializing_if = "Option::is_none")]
    first: Option<Rows>,
    #[serde(skip_serializing_if = "Option::is_none")]
    second: Option<Rows>,
}

impl SavedPolicy {
    pub fn new(policy: &Policy, household: &Household) -> Self {
        let is_couple = household.people().len() == 2;
        let year = |year: u32| {
            let rows = |alive| {
                policy.steps(year, alive).map(|(from, mix)| [&[from], mix].concat()).collect()
            };
            let [everybody, first, second] = Alive::ALL.map(rows);
            SavedYear {
                everybody,
                first: is_couple.then_some(first),
                second: is_couple.then_some(second),
            }
        };
        let years = (1..=policy.years()).map(year).collect();
        Self { policy_format: FORMAT, assets: policy.assets().to_vec(), years }
    }

    /// Reads a saved policy, or the results of solving for one.
    pub fn read(value: &Value) -> Result<Self, String> {
        let value = match value["solutions"].as_array().map(Vec::as_slice) {
            Some([only]) => &only["policy"],
            _ => value,
        };
        match value["policy_format"].as_u64() {
            Some(FORMAT) => serde_path_to_error::deserialize(value).map_err(|error| {
                format!("the policy is damaged at {}: {}", error.path(), error.inner())
            }),
            Some(other) => Err(format!(
                "the policy has format {other}, and this version reads format {FORMAT}; update Outlast, or solve for it again"
            )),
            None => {
                Err("this is not a policy; make one with `outlast solve policy --save FILE`".into())
            }
        }
    }

    pub fn policy(&self) -> Result<Policy, String> {
        let steps = |rows: &Rows| {
            let step = |row: &Vec<f64>| row.split_first().map(|(from, mix)| (*from, mix.to_vec()));
            rows.iter().map(|row| step(row).unwrap_or_default()).collect()
        };
        let year = |year: &SavedYear| {
            [&None, &year.first, &year.second]
                .map(|rows| steps(rows.as_ref().unwrap_or(&year.everybody)))
        };
        Policy::new(&self.assets, self.years.iter().map(year).collect())
            .map_err(|error| error.to_string())
    }
}

/// The path of a saved policy, or the policy itself. A plan echoes the policy, so that it runs the
/// same without the file.
#[derive(Clone, Debug)]
pub(crate) struct PolicySource(Value);

impl PolicySource {
    fn read(value: &Value) -> Result<Self, String> {
        let fix =
            || format!("{} is not a policy; give the path of a saved one, in quotes", shown(value));
        (value.is_string() || value.is_object()).then(|| Self(value.clone())).ok_or_else(fix)
    }

    fn write(&self) -> &Value {
        &self.0
    }

    pub fn resolve(
        &mut self,
        household: &Household,
        sources: &mut Sources<'_>,
        notes: &mut Notes,
    ) -> Result<Policy, String> {
        let saved = match &self.0 {
            Value::String(path) => SavedPolicy::read(&sources.json(path)?)?,
            contents => SavedPolicy::read(contents)?,
        };
        let policy = saved.policy()?;
        let is_for_couple =
            saved.years.iter().any(|year| year.first.is_some() || year.second.is_some());
        if is_for_couple != (household.people().len() == 2) {
            let whom = if is_for_couple { "a couple" } else { "one person or a fixed horizon" };
            notes.warn(format!("the policy was made for {whom}, which this plan is not; solve for it again to get the best"));
        }
        let years = count(policy.years().into(), "year");
        notes.assume("Policy", format!("the mix follows wealth, who is alive and the year, for {years}; the last then holds"));
        self.0 = serde_json::to_value(saved).map_err(|error| error.to_string())?;
        Ok(policy)
    }
}
value!(PolicySource, { "type": ["string", "object"] });
