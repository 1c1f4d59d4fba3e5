use outlast_engine::{MAX_STRATEGIES, Mix};
use outlast_household::Household;
use serde::Deserialize;
use serde_json::Value;

use super::choice::{choice, spelling};
use super::glide::Point;
use super::policy::PolicySource;
use super::values::{List, Named, Ratio, Ratios, Whole};
use super::{Spec, keys_of, section, unique};
use crate::Error;
use crate::error::At;
use crate::notes::Notes;
use crate::sources::Sources;
use crate::words::{decimal, list, percent};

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
    fn keys(self) -> &'static [&'static str] {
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

/// An allocation of the plan, resolved.
pub(crate) struct NamedAllocation {
    pub key: String,
    pub name: String,
    pub allocation: outlast_engine::Allocation,
}

impl Spec {
    pub fn allocations(
        &mut self,
        household: &Household,
        sources: &mut Sources<'_>,
        notes: &mut Notes,
    ) -> Result<Vec<NamedAllocation>, Error> {
        let sections = self.allocation.get_or_insert_with(|| List::of(Allocation::default()));
        // Labels such as 60/30/10 give every share in one order.
        let mut order = vec!["stocks".to_owned(), "bonds".to_owned()];
        for (asset, _) in sections
            .items
            .iter()
            .filter_map(|section| section.weights.as_ref())
            .flat_map(|weights| &weights.0)
        {
            if !order.contains(asset) && order.len() <= outlast_returns::MAX_ASSETS + 2 {
                order.push(asset.clone());
            }
        }
        let (mut resolved, mut names) = (Vec::new(), Vec::new());
        for (key, section) in sections.keyed("allocation") {
            let allocations = section.resolve(&key, &order, household, sources, notes)?;
            if resolved.len() + allocations.len() > MAX_STRATEGIES {
                return Err(Error::at(
                    key,
                    outlast_engine::Error::StrategyCount(resolved.len() + allocations.len()),
                ));
            }
            let is_one = allocations.len() == 1;
            for (label, allocation) in allocations {
                let chosen = section
                    .name
                    .as_ref()
                    .map(|name| if is_one { name.clone() } else { format!("{name} {label}") });
                names.push(unique(&names, chosen.as_ref(), label, &key)?);
                resolved.push(NamedAllocation {
                    key: key.clone(),
                    name: names[names.len() - 1].clone(),
                    allocation,
                });
            }
        }
        let has_shares = sections.items.iter().any(|section| section.rule == Some(Rule::Fixed));
        let shares = if has_shares {
            format!("shown as percent {}, and ", order.join("/"))
        } else {
            String::new()
        };
        notes.assume("Mixes", format!("{shares}rebalanced every year"));
        Ok(resolved)
    }
}

impl Allocation {
    /// Each allocation that the section stands for, with its default label.
    fn resolve(
        &mut self,
        key: &str,
        order: &[String],
        household: &Household,
        sources: &mut Sources<'_>,
        notes: &mut Notes,
    ) -> Result<Vec<(String, outlast_engine::Allocation)>, Error> {
        let usual = if self.policy.is_some() { Rule::Policy } else { Rule::Fixed };
        let rule = *self.rule.get_or_insert(usual);
        if let Some(other) =
            keys_of(self).into_iter().find(|other| !rule.keys().contains(&other.as_str()))
        {
            let owner = Rule::ALL.iter().find(|rule| rule.keys().contains(&other.as_str()));
            let message = format!(
                "the rule {:?} has no `{other}`; remove it, or set rule = {:?}",
                spelling(&rule),
                spelling(&owner)
            );
            return Err(Error::at(format!("{key}.{other}"), message));
        }
        let fixed = |mix: Mix, assets: &[String]| {
            let shares: Vec<String> =
                assets.iter().map(|asset| decimal(mix.share(asset) * 100.0, 4)).collect();
            (shares.join("/"), outlast_engine::Allocation::fixed(mix))
        };
        match rule {
            Rule::Fixed if self.weights.is_some() => {
                let mix =
                    mix_of(key, self.stocks.as_ref().map(|_| Ratio(0.0)), self.weights.as_ref())?;
                Ok(mix.into_iter().map(|mix| fixed(mix, order)).collect())
            }
            Rule::Fixed => {
                let shares = self.stocks.get_or_insert_with(|| {
                    Ratios((0..=10).map(|tenths| f64::from(tenths) / 10.0).collect())
                });
                shares
                    .0
                    .iter()
                    .map(|share| {
                        Ok(fixed(Mix::stocks(*share).at(format!("{key}.stocks"))?, &order[..2]))
                    })
                    .collect()
            }
            Rule::AgeInBonds => {
                let offset = self.offset.get_or_insert(Whole(0)).0;
                outlast_spending::Error::check_number("offset", offset.into(), -100.0, 130.0)
                    .at(format!("{key}.offset"))?;
                let label = if offset == 0 {
                    "age in bonds".into()
                } else {
                    format!("age{:+} in bonds", -offset)
                };
                Ok(vec![(label, outlast_engine::Allocation::age_in_bonds(household.age(), offset))])
            }
            Rule::Policy => {
                let missing =
                    "`policy` is missing; name the file that `outlast solve policy --save` wrote";
                let source = self.policy.as_mut().ok_or_else(|| Error::at(key, missing))?;
                let policy =
                    source.resolve(household, sources, notes).at(format!("{key}.policy"))?;
                Ok(vec![("policy".into(), outlast_engine::Allocation::from_policy(policy))])
            }
            Rule::Glide => Ok(vec![self.glide(key, household, notes)?]),
        }
    }
}

/// The mix of a table that may have `stocks` or `weights`.
pub(super) fn mix_of(
    key: &str,
    stocks: Option<Ratio>,
    weights: Option<&Named<Ratio>>,
) -> Result<Option<Mix>, Error> {
    match (stocks, weights) {
        (Some(_), Some(_)) => Err(Error::at(
            format!("{key}.weights"),
            "`stocks` and `weights` are both given; keep one",
        )),
        (Some(Ratio(share)), None) => Mix::stocks(share).map(Some).at(format!("{key}.stocks")),
        (None, Some(weights)) => Mix::new(weights.0.iter().map(|(asset, share)| (asset, share.0)))
            .map(Some)
            .at(format!("{key}.weights")),
        (None, None) => Ok(None),
    }
}

pub(super) fn describe_mix(mix: &Mix) -> String {
    list(
        &mix.assets()
            .map(|asset| format!("{} {asset}", percent(mix.share(asset))))
            .collect::<Vec<_>>(),
    )
}
