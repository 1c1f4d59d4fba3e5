//! The most that one rule can safely spend, as a change to its plan.

use serde::Serialize;
use serde_json::{Value, json};

use super::{Request, Solution};
use crate::english::words::{money, percent};
use crate::language::document::item_key;
use crate::language::values::List;
use crate::{Error, Plan, Prepared, Runner};

/// A change to a plan, and what to say of it. No part of the stable interface.
#[derive(Clone, Debug, Serialize)]
pub struct SafeSpending {
    /// The key to set, and its value.
    pub change: (String, Value),
    /// The answer in words.
    pub message: String,
}

impl Runner {
    /// The most that the rule at this place spends with a failure rate within `risk`, a ratio as a
    /// plan writes it. That is with the allocation at `mix`, or else whichever allows the most.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn safe_spending(
        &self,
        (plan, prepared): (&Plan, &Prepared),
        rule: usize,
        mix: Option<usize>,
        risk: &Value,
    ) -> Result<SafeSpending, Error> {
        let request = json!({ "solve": "withdrawal", "max": { "failure_rate": risk } });
        let request = Request::from_value(request)?;
        // The other rules would only cost time, and some have no level to solve for.
        let section = List::items(&prepared.spec.spending).get(rule);
        let section = section.ok_or_else(|| Error::new("the plan has no such spending rule"))?;
        let mut alone = plan.clone();
        alone.set_value("spending", json!(section))?;
        let solved = self.solve(&alone, &request)?;

        let is_amount = section.amount.is_some();
        let level =
            |own: &Solution| if is_amount { own.amount } else { own.rate }.filter(|_| own.met);
        let tied = solved.best(None);
        let best = match mix {
            Some(mix) => solved.solutions.get(mix),
            None => tied.first().copied().or(solved.solutions.last()),
        };
        let Some((best, level)) = best.and_then(|best| Some((best, level(best)?))) else {
            let message = best.and_then(|best| best.message.as_deref());
            return Err(Error::new(message.unwrap_or("no spending stays within this risk")));
        };
        // Rounding down stays within the limit.
        let (key, value, shown) = if is_amount {
            ("amount", json!(level.floor() as u64), money(level.floor()))
        } else {
            let rate = percent((level * 1e4).floor() / 1e4);
            ("rate", json!(rate), rate)
        };
        let caveat = match prepared.study().model().periods() {
            Some(_) => "It is fitted to this one history, so leave a margin.",
            None => "It is only as good as the assumptions.",
        };
        let ties = match tied.len() {
            count @ 2.. if mix.is_none() => format!(" ({count} mixes tie)"),
            _ => String::new(),
        };
        let caution = best
            .caution
            .as_ref()
            .map_or(String::new(), |caution| format!(" Take care: {caution}."));
        Ok(SafeSpending {
            change: (format!("{}.{key}", item_key("spending", rule)), value),
            message: format!("The most is {shown}, at {}{ties}. {caveat}{caution}", best.label),
        })
    }
}
