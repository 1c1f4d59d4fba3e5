//! A policy as it is saved.

use outlast_engine::{Alive, Policy};
use outlast_household::Household;
use serde::{Deserialize, Serialize};
use serde_json::Value;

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

    /// The text of its file, with a line for each year.
    pub fn to_file(&self) -> serde_json::Result<String> {
        let years = self.years.iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>()?;
        let (assets, years) = (serde_json::to_string(&self.assets)?, years.join(",\n"));
        Ok(format!("{{\"policy_format\":{FORMAT},\"assets\":{assets},\"years\":[\n{years}\n]}}\n"))
    }

    pub fn is_for_couple(&self) -> bool {
        self.years.iter().any(|year| year.first.is_some() || year.second.is_some())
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
