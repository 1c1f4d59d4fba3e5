//! The keys of a plan. Each section's module reads its keys, fills in their defaults, and resolves
//! them to the engine's types.

mod allocation;
mod cash_flows;
mod choice;
mod given_paths;
mod glide;
mod history;
mod keys;
mod people;
mod policy;
mod returns;
mod settings;
mod spending;
mod stress;
mod values;

use serde::Serialize;
use serde_json::Value;

use choice::choice;
pub use given_paths::GivenPaths;
pub(crate) use people::with_life_expectancy;
pub(crate) use policy::SavedPolicy;
pub(crate) use returns::Demand;
pub(crate) use spending::rule_takes;
pub(crate) use values::{Amount, Ratio, range};
use values::{List, Whole};

use crate::Error;

/// The sections that may be written once or as a list.
pub(crate) const LISTS: &[&str] = &["people", "spending", "income", "expense", "allocation"];

/// Declares a table of a plan, whose keys are all optional and left out of an echo when unset.
macro_rules! section {
    ($(#[$doc:meta])* $name:ident { $($(#[$key_doc:meta])* $key:ident: $type:ty,)* }) => {
        #[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        $(#[$doc])*
        #[serde(deny_unknown_fields, expecting = "a table of keys")]
        pub(crate) struct $name {
            $($(#[$key_doc])* #[serde(skip_serializing_if = "Option::is_none")] pub $key: Option<$type>,)*
        }
    };
}
use section;

section! {
    /// A plan for Outlast: a household, its strategies and a model of returns. Amounts are yearly and in today's money.
    #[schemars(title = "Outlast plan")]
    Spec {
        /// Wealth at retirement or, with [saving], today. Default 1,000,000.
        wealth: Amount,
        /// A fixed length of retirement, in place of [[people]]. Default 30.
        years: Whole<u32>,
        /// Age at retirement, only with `years`, for rules that need an age. Default 65.
        age: Whole<u32>,
        /// Whether cash flows come before or after each year's return. Default "start".
        timing: Timing,
        /// The share of wealth that is charged each year. Default 0%.
        fee: Ratio,
        /// A flat rate of tax on withdrawals. Default 0%.
        tax: Ratio,
        /// One person or a couple, whose lives decide how long retirement lasts.
        people: List<people::Person>,
        /// Years of saving before retirement.
        saving: settings::Saving,
        /// One spending rule, or several to compare.
        spending: List<spending::Spending>,
        /// Pensions and other income, after tax.
        income: List<cash_flows::CashFlow>,
        /// Costs beyond ordinary spending.
        expense: List<cash_flows::CashFlow>,
        /// The mixes of assets to compare.
        allocation: List<allocation::Allocation>,
        /// Where returns come from.
        returns: returns::Returns,
        /// How much luck is drawn, and which.
        simulation: settings::Simulation,
        /// How outcomes are scored.
        metrics: settings::Metrics,
    }
}

choice! {
    #[derive(Default)]
    Timing {
        #[default]
        Start,
        End,
    }
}

impl Spec {
    pub fn read(document: &Value) -> Result<Self, Error> {
        keys::refuse_bare_lists(document)?;
        serde_path_to_error::deserialize(document).map_err(keys::explain)
    }

    pub fn schema() -> Value {
        schemars::schema_for!(Self).to_value()
    }
}

/// Whether setting `key` to `value` in a section removes its key `other`.
pub(crate) fn displaces(section: &str, key: &str, value: &Value, other: &str) -> bool {
    match (section, key, other) {
        ("spending", "rate", "amount") | ("spending", "amount", "rate") => true,
        ("spending", "rule", _) => !rule_takes(value, other),
        ("allocation", "rule", _) => !allocation::rule_takes(value, other),
        ("returns", "block", "mean_block") | ("returns", "mean_block", "block") => true,
        ("returns", "model", _) => !returns::model_takes(value, other),
        _ => false,
    }
}

/// The keys that are set in a section.
fn keys_of(section: &impl Serialize) -> Vec<String> {
    let table = serde_json::to_value(section).unwrap_or_default();
    table.as_object().into_iter().flat_map(|table| table.keys().cloned()).collect()
}

/// Makes names unique. A name that the user chose, at `key`, may not repeat; a default one is
/// numbered.
fn unique(
    taken: &[String],
    chosen: Option<&String>,
    default: String,
    key: &str,
) -> Result<String, Error> {
    match chosen {
        Some(name) if name.trim().is_empty() || name.chars().count() > 200 => {
            Err(Error::at(format!("{key}.name"), "a name must have 1 to 200 characters"))
        }
        Some(name) if taken.contains(name) => Err(Error::at(
            format!("{key}.name"),
            format!("{name:?} is taken; give each its own name"),
        )),
        Some(name) => Ok(name.clone()),
        None => {
            let mut names = std::iter::once(default.clone())
                .chain((2..).map(|number| format!("{default} ({number})")));
            Ok(names.find(|name| !taken.contains(name)).unwrap_or_default())
        }
    }
}
