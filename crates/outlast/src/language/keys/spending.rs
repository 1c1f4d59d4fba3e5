//! The keys of `[spending]`: each rule's parameters, their defaults and its words.

use outlast_spending::{self as rules, Start};
use serde::Deserialize;
use serde_json::Value;

use crate::Error;
use crate::english::assumptions::{AMOUNT_FOUND, SHARE_FOUND};
use crate::english::words::{decimal, money, percent};
use crate::language::section::{choice, keys_of, section, spelling};
use crate::language::values::{Amount, Bound, Number, Ratio, Whole};

section! {
    /// A rule for each year's spending. Each parameter belongs to the rules that it names.
    Spending {
        /// The rule. Default "fixed".
        rule: Rule,
        /// Its label. By default the rule and its rate, such as "fixed 4%".
        name: String,
        /// The first year's spending, or each year's draw, as a share of wealth. Default 4%.
        rate: Ratio,
        /// fixed, elastic, guardrails, ratchet: the first year's spending, in place of `rate`.
        amount: Amount,
        /// The least to spend: an amount, or a percentage of the first year's.
        floor: Bound,
        /// The most to spend: an amount, or a percentage of the first year's.
        ceiling: Bound,
        /// How much less a couple's survivor spends. Default 25%.
        survivor_drop: Ratio,
        /// elastic: the share of a change in wealth that spending follows. Default 50%.
        elasticity: Ratio,
        /// guardrails: cut above this multiple of the first year's rate. Default 1.2.
        upper: Number,
        /// guardrails: raise below this multiple of the first year's rate. Default 0.8.
        lower: Number,
        /// guardrails: the size of a cut, default 10%. vanguard: the largest fall in a year, default 2.5%.
        cut: Ratio,
        /// guardrails, ratchet: the size of a raise, default 10%. vanguard: the largest rise in a year, default 5%.
        raise: Ratio,
        /// guardrails: no cuts in this many last years. Default 15.
        final_years: Whole<u32>,
        /// ratchet: raise when wealth is above this multiple of wealth at retirement. Default 1.5.
        threshold: Number,
        /// ratchet: the fewest years between raises. Default 3.
        every: Whole<u32>,
        /// clyatt: the share of last year's nominal draw that is kept. Default 95%.
        keep: Ratio,
        /// endowment: the weight of last year's draw. Default 70%.
        smoothing: Ratio,
        /// cape: the share drawn at any price. Default 1%.
        base: Ratio,
        /// cape: the share of the earnings yield that is added. Default 0.5.
        weight: Number,
        /// vpw: the real return expected of the whole portfolio, in place of the next two.
        expected_return: Ratio,
        /// vpw: the real return expected of stocks. Default 5%.
        stock_return: Ratio,
        /// vpw: the real return expected of the rest. Default 1.9%.
        bond_return: Ratio,
        /// life-expectancy: wealth is divided by at least this. Default 2.
        minimum_years: Number,
    }
}

choice! {
    #[derive(Default)]
    #[schemars(rename = "SpendingRule")]
    Rule {
        #[default]
        Fixed,
        Elastic,
        Guardrails,
        Ratchet,
        Percent,
        Vanguard,
        Clyatt,
        Endowment,
        Cape,
        OneOverN,
        Vpw,
        LifeExpectancy,
    }
}

impl Rule {
    pub fn parameters(self) -> &'static [&'static str] {
        match self {
            Self::Fixed => &["rate", "amount"],
            Self::Elastic => &["rate", "amount", "elasticity"],
            Self::Guardrails => {
                &["rate", "amount", "upper", "lower", "cut", "raise", "final_years"]
            }
            Self::Ratchet => &["rate", "amount", "threshold", "raise", "every"],
            Self::Percent => &["rate"],
            Self::Vanguard => &["rate", "cut", "raise"],
            Self::Clyatt => &["rate", "keep"],
            Self::Endowment => &["rate", "smoothing"],
            Self::Cape => &["base", "weight"],
            Self::OneOverN => &[],
            Self::Vpw => &["expected_return", "stock_return", "bond_return"],
            Self::LifeExpectancy => &["minimum_years"],
        }
    }

    fn keys(self) -> Vec<&'static str> {
        [self.parameters(), &["rule", "name", "floor", "ceiling", "survivor_drop"]].concat()
    }
}

/// Whether the rule that a plan names so takes `key`.
pub(crate) fn rule_takes(rule: &Value, key: &str) -> bool {
    Rule::deserialize(rule).unwrap_or_default().keys().contains(&key)
}

/// Gives a parameter the plan's value, or the plan the parameter's default.
macro_rules! exchange {
    ($section:expr, $rule:expr; $($key:ident: $kind:ident),*) => {{
        let mut rule = $rule;
        $(rule.$key = $section.$key.get_or_insert($kind(rule.$key)).0;)*
        rule
    }};
}

impl Spending {
    /// The rule, and what it does in plain words. Those leave out its rate or amount if a solver
    /// seeks that.
    pub fn rule(
        &mut self,
        key: &str,
        is_sought: bool,
    ) -> Result<(outlast_engine::Spending, String), Error> {
        let kind = *self.rule.get_or_insert_default();
        if let Some(other) =
            keys_of(self).into_iter().find(|other| !kind.keys().contains(&other.as_str()))
        {
            let message = format!(
                "the rule {:?} has no `{other}`; its keys are: {}",
                spelling(&kind),
                kind.keys().join(", ")
            );
            return Err(Error::at(format!("{key}.{other}"), message));
        }
        let rivals = [
            ("rate", "amount"),
            ("expected_return", "stock_return"),
            ("expected_return", "bond_return"),
        ];
        let given = keys_of(self);
        if let Some((first, second)) = rivals
            .iter()
            .find(|(a, b)| given.iter().filter(|key| key == a || key == b).count() == 2)
        {
            return Err(Error::at(
                format!("{key}.{second}"),
                format!("`{first}` and `{second}` are both given; keep one"),
            ));
        }
        if self.amount.is_none() && kind.parameters().contains(&"rate") {
            self.rate.get_or_insert(Ratio(0.04));
        }
        let rate = self.rate.map_or(0.0, |rate| rate.0);
        let share = if is_sought { SHARE_FOUND.into() } else { percent(rate) };
        let (start, first) = match self.amount {
            Some(Amount(amount)) if is_sought => (Start::Amount(amount), AMOUNT_FOUND.into()),
            Some(Amount(amount)) => (Start::Amount(amount), money(amount)),
            None => (Start::Rate(rate), format!("{share} of wealth at retirement")),
        };
        let (draws, times) =
            (format!("draws {share} of wealth each year"), |multiple| decimal(multiple, 4));
        Ok(match kind {
            Rule::Fixed => (rules::Fixed::new(start).into(), format!("spends {first}, every year")),
            Rule::Elastic => {
                let rule = exchange!(self, rules::Elastic::new(start); elasticity: Ratio);
                (
                    rule.into(),
                    format!(
                        "spends {first}, and follows {} of any change in wealth",
                        percent(rule.elasticity)
                    ),
                )
            }
            Rule::Guardrails => {
                let rule = exchange!(self, rules::Guardrails::new(start); upper: Number, lower: Number, cut: Ratio, raise: Ratio, final_years: Whole);
                let (cut, raise, upper, lower) =
                    (percent(rule.cut), percent(rule.raise), times(rule.upper), times(rule.lower));
                let changes = format!(
                    "cuts {cut} when its share of wealth passes {upper} times the first, raises {raise} under {lower} times"
                );
                (
                    rule.into(),
                    format!(
                        "starts at {first}; {changes}, and may skip inflation after a loss (which asset is sold first is not modelled)"
                    ),
                )
            }
            Rule::Ratchet => {
                let rule = exchange!(self, rules::Ratchet::new(start); threshold: Number, raise: Ratio, every: Whole);
                let (raise, threshold) = (percent(rule.raise), times(rule.threshold));
                (
                    rule.into(),
                    format!(
                        "starts at {first}; raises {raise} when wealth passes {threshold} times its start, at most every {} years",
                        rule.every
                    ),
                )
            }
            Rule::Percent => (rules::Percent::new(rate).into(), draws),
            Rule::Vanguard => {
                let rule = exchange!(self, rules::Vanguard::new(rate); cut: Ratio, raise: Ratio);
                (
                    rule.into(),
                    format!(
                        "{draws}, but at most {} less or {} more than the year before",
                        percent(rule.cut),
                        percent(rule.raise)
                    ),
                )
            }
            Rule::Clyatt => {
                let rule = exchange!(self, rules::Clyatt::new(rate); keep: Ratio);
                (
                    rule.into(),
                    format!(
                        "{draws}, but at least {} of the year before's nominal draw",
                        percent(rule.keep)
                    ),
                )
            }
            Rule::Endowment => {
                let rule = exchange!(self, rules::Endowment::new(rate); smoothing: Ratio);
                (
                    rule.into(),
                    format!(
                        "{draws}, blended with {} of the year before's draw",
                        percent(rule.smoothing)
                    ),
                )
            }
            Rule::Cape => {
                let rule = exchange!(self, rules::Cape::default(); base: Ratio, weight: Number);
                (
                    rule.into(),
                    format!(
                        "draws {} of wealth plus {} times the earnings yield (1 / CAPE)",
                        percent(rule.base),
                        times(rule.weight)
                    ),
                )
            }
            Rule::OneOverN => {
                (rules::OneOverN::default().into(), "draws wealth divided by the years left".into())
            }
            Rule::Vpw => {
                let mut rule = rules::Vpw::default();
                match self.expected_return {
                    Some(Ratio(expected)) => {
                        (rule.stock_return, rule.bond_return) = (expected, expected)
                    }
                    None => rule = exchange!(self, rule; stock_return: Ratio, bond_return: Ratio),
                }
                let (stocks, bonds) = (percent(rule.stock_return), percent(rule.bond_return));
                (
                    rule.into(),
                    format!(
                        "draws what would use up wealth over the years left, if stocks earn {stocks} and the rest {bonds}"
                    ),
                )
            }
            Rule::LifeExpectancy => {
                let rule = exchange!(self, rules::LifeExpectancy::default(); minimum_years: Number);
                (rule.into(), "draws wealth divided by life expectancy".into())
            }
        })
    }
}
