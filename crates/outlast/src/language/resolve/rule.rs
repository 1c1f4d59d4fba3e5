//! Making a spending rule from its declaration and a plan's keys.

use outlast_engine::RULES;
use outlast_spending::Start;
use outlast_spending::declaration::{Declaration, Opening};

use crate::Error;
use crate::english::assumptions::{AMOUNT_FOUND, SHARE_FOUND};
use crate::english::words::{money, percent};
use crate::language::keys::rule::{PARAMETERS, in_words};
use crate::language::keys::spending::{Spending, keys_of_rule};
use crate::language::section::keys_of;
use crate::language::values::{Amount, Ratio};

impl Spending {
    /// The rule, and what it does in plain words. The words leave out a level that `is_sought`.
    pub fn rule(
        &mut self,
        key: &str,
        is_sought: bool,
    ) -> Result<(outlast_engine::Spending, String), Error> {
        let kind = *self.rule.get_or_insert_default();
        let Declaration { name, opening, words, usual_rate, shorthand, keys, .. } =
            kind.declaration();
        let (given, known) = (keys_of(self), keys_of_rule(kind));
        if let Some(other) = given.iter().find(|other| !known.contains(&other.as_str())) {
            let message =
                format!("the rule {name:?} has no `{other}`; its keys are: {}", known.join(", "));
            return Err(Error::at(format!("{key}.{other}"), message));
        }
        let returns = keys.iter().map(|key| key.name).filter(|name| name.ends_with("_return"));
        let shortened = returns.filter_map(|long| Some((shorthand?.name, long)));
        let is_given = |name: &str| given.iter().any(|other| other == name);
        let mut rivals = [("rate", "amount")].into_iter().chain(shortened.clone());
        if let Some((first, second)) = rivals.find(|(a, b)| is_given(a) && is_given(b)) {
            let message = format!("`{first}` and `{second}` are both given; keep one");
            return Err(Error::at(format!("{key}.{second}"), message));
        }

        if self.amount.is_none() && opening != Opening::Own {
            self.rate.get_or_insert(Ratio(usual_rate));
        }
        let rate = self.rate.map_or(0.0, |rate| rate.0);
        let share = if is_sought { SHARE_FOUND.into() } else { percent(rate) };
        let (start, first) = match self.amount {
            Some(Amount(amount)) if is_sought => (Start::Amount(amount), AMOUNT_FOUND.into()),
            Some(Amount(amount)) => (Start::Amount(amount), money(amount)),
            None => (Start::Rate(rate), format!("{share} of wealth at retirement")),
        };
        let mut text = words.replace("{start}", &first).replace("{rate}", &share);
        let index = |name: &str| PARAMETERS.iter().take_while(|key| key.name != name).count();
        let rule = (RULES[kind.0].with)(start, &mut |key, default| {
            let short = shortened.clone().find(|(_, long)| *long == key.name);
            let value = short.and_then(|(short, _)| self.parameters.get(&index(short)).copied());
            let value =
                value.unwrap_or_else(|| *self.parameters.entry(index(key.name)).or_insert(default));
            text = text.replace(&format!("{{{}}}", key.name), &in_words(key, value));
            value
        });
        Ok((rule, text))
    }
}
