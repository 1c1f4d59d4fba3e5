//! What helps most: small changes, ranked by the risk that each takes away.

use outlast::tax::Claim;
use outlast::words::{in_100, percent};
use serde::Serialize;
use serde_json::{Value, json};

use crate::household::{Changes, change};
use crate::{Household, Question, Refusal};

/// What an index fund costs.
const LOW_FEE: f64 = 0.001;
/// A smaller fall in the failure rate is not worth a change.
const LEAST_GAIN: f64 = 0.001;

#[derive(Serialize)]
pub struct Lever {
    pub name: String,
    pub failure_rate: f64,
    /// That rate in words.
    pub risk: String,
    changes: Changes,
}

pub fn answer(household: &Household, _: &Question) -> Result<Value, Refusal> {
    let own = household.failure_rate()?;
    Ok(json!({ "failure_rate": own, "levers": ranked(household, own)? }))
}

/// Those that lower the household's `own` failure rate, the best first.
pub fn ranked(household: &Household, own: f64) -> Result<Vec<Lever>, Refusal> {
    let mut levers = Vec::new();
    for (name, changes) in candidates(household).into_iter().filter(|_| own >= LEAST_GAIN) {
        // One that the plan's other keys rule out is no choice.
        let Ok(changed) = household.with(&changes) else { continue };
        let failure_rate = changed.failure_rate()?;
        if own - failure_rate >= LEAST_GAIN {
            levers.push(Lever { name, failure_rate, risk: in_100(failure_rate), changes });
        }
    }
    levers.sort_by(|a, b| a.failure_rate.total_cmp(&b.failure_rate));
    Ok(levers)
}

fn candidates(household: &Household) -> Vec<(String, Changes)> {
    let (mut all, settings) = (Vec::new(), household.study().settings());
    if household.saving_years() > 0 && household.value("/age_now").is_number() {
        let age = household.age() + 1;
        all.push((format!("Work one more year, until {age}"), household.retiring_at(age)));
    }
    if let Some(amount) = household.amount().map(|amount| (amount * 0.95).round()) {
        all.push((
            format!("Spend 5% less: {} a year", household.money(amount)),
            Household::spending(amount),
        ));
    }
    if let Some(floor) =
        household.value("/spending/0/floor").as_f64().map(|floor| (floor * 0.95).round())
    {
        all.push((
            format!("Get by on 5% less in bad years: {}", household.money(floor)),
            vec![change("spending.floor", floor)],
        ));
    }
    let last = *Claim::AGES.end();
    for (person, own) in household.items("people").iter().enumerate() {
        let claim = &own["social_security"];
        if claim["benefit"].is_number() && claim["claim_age"] != last {
            let key = format!("people[{}].social_security.claim_age", person + 1);
            all.push((
                format!("Claim Social Security at {last} for {}", household.name(person)),
                vec![change(key, last)],
            ));
        }
    }
    if settings.fee > 2.0 * LOW_FEE {
        all.push((
            format!("Cut fees from {} to {}", percent(settings.fee), percent(LOW_FEE)),
            vec![change("fee", LOW_FEE)],
        ));
    }
    if let Some(own) = household.value("/allocation/0/stocks/0").as_f64() {
        for (word, points) in [("more", 10.0), ("less", -10.0)] {
            let share = ((own * 100.0).round() + points) / 100.0;
            let name = format!("Hold {word} in stocks: {}", percent(share));
            all.extend(
                (0.0..=1.0)
                    .contains(&share)
                    .then(|| (name, vec![change("allocation.stocks", share)])),
            );
        }
    }
    all
}
