//! The keys of `[allocation]`.

use serde::Deserialize;
use serde_json::Value;

use crate::language::section::{choice, section};
use crate::language::values::{Named, Ratio, Ratios, Whole, shown, value};

section! {
    /// How the portfolio is mixed. It is rebalanced every year.
    Allocation {
        /// How the mix changes with time. Default "fixed".
        rule: Rule,
        /// Its label. By default the mix, such as "60/40".
        name: String,
        /// fixed: the share in stocks, with the rest in bonds. One share, a list, or a range. Default "0%..100%:10%".
        stocks: Ratios,
        /// fixed: the share in each asset, in place of `stocks`.
        weights: Named<Ratio>,
        /// age-in-bonds: the percentage in bonds is the first person's age less this. Default 0.
        offset: Whole<i32>,
        /// glide: the share in stocks in the first year.
        from: Ratio,
        /// glide: the share in stocks from year `years` on.
        to: Ratio,
        /// glide: the year in which it arrives. By default, the last that is planned for.
        years: Whole<u32>,
        /// glide: the mixes to pass through, in place of `from`, `to` and `years`.
        points: Vec<Point>,
        /// policy: a file that `outlast solve policy --save` wrote, or its contents.
        policy: PolicySource,
    }
}

choice! {
    #[derive(Default)]
    #[schemars(rename = "AllocationRule")]
    Rule {
        #[default]
        Fixed,
        AgeInBonds,
        Glide,
        Policy,
    }
}

impl Rule {
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Fixed => &["rule", "name", "stocks", "weights"],
            Self::AgeInBonds => &["rule", "name", "offset"],
            Self::Glide => &["rule", "name", "from", "to", "years", "points"],
            Self::Policy => &["rule", "name", "policy"],
        }
    }
}

/// Whether the rule that a plan names so takes `key`.
pub(crate) fn rule_takes(rule: &Value, key: &str) -> bool {
    Rule::deserialize(rule).unwrap_or_default().keys().contains(&key)
}

section! {
    /// A mix that a glide passes through, at a year or an age.
    Point {
        /// The year of retirement, from 1.
        year: Whole<u32>,
        /// The first person's age, in place of `year`.
        age: Whole<u32>,
        /// The share in stocks, with the rest in bonds.
        stocks: Ratio,
        /// The share in each asset, in place of `stocks`.
        weights: Named<Ratio>,
    }
}

/// The path of a saved policy, or the policy itself. A plan echoes the policy, so that it runs the
/// same without the file.
#[derive(Clone, Debug)]
pub(crate) struct PolicySource(pub Value);

impl PolicySource {
    fn read(value: &Value) -> Result<Self, String> {
        let fix =
            || format!("{} is not a policy; give the path of a saved one, in quotes", shown(value));
        (value.is_string() || value.is_object()).then(|| Self(value.clone())).ok_or_else(fix)
    }

    fn write(&self) -> &Value {
        &self.0
    }
}
value!(PolicySource, { "type": ["string", "object"] });
