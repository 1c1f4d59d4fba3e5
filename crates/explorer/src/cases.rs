//! A typical and a bad case, year by year.

use outlast::Funding;
use outlast::engine::Ledger;
use outlast::metrics::Outcome;
use outlast_report::Table;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{Household, Question, Refusal};

/// Everybody lives to the end in both, so that an early death hides no risk.
#[derive(Serialize)]
pub struct Cases {
    typical: Case,
    /// One case in 20 is this bad or worse.
    bad: Case,
    /// Ages of the first person at which something begins.
    marks: Vec<(u32, String)>,
}

#[derive(Serialize)]
struct Case {
    /// The year of history in which it retires.
    retires: Option<i32>,
    years: Vec<Year>,
}

#[derive(Serialize)]
struct Year {
    #[serde(flatten)]
    funding: Funding,
    spending: f64,
    wealth: f64,
    unpaid: bool,
}

impl Cases {
    pub fn of(household: &Household) -> Result<Self, Refusal> {
        let study = household.study().without_early_deaths(household.study().shared_model())?;
        let outcomes = study.outcomes(0, household.runner.control())?.remove(0);
        let worth = |own: &Outcome| {
            own.bequest + own.spending.map_or(0.0, |spent| spent.mean * f64::from(own.years))
        };
        let mut ranked = Vec::from_iter(outcomes.iter().zip(0..));
        ranked.sort_by(|(a, _), (b, _)| {
            b.unpaid_years.total_cmp(&a.unpaid_years).then(worth(a).total_cmp(&worth(b)))
        });
        let case = |rank: usize| {
            let ledger = study.trace(0, ranked[rank].1)?;
            let retires = study.model().calendar_year(ledger.path, ledger.saving_years.len());
            Ok::<_, Refusal>(Case { retires, years: years(&ledger, household.age()) })
        };
        Ok(Self {
            typical: case(ranked.len() / 2)?,
            bad: case(ranked.len() / 20)?,
            marks: marks(household),
        })
    }
}

fn years(ledger: &Ledger, age: u32) -> Vec<Year> {
    let years = ledger.years.iter().zip(i64::from(age)..);
    years
        .map(|(year, age)| Year {
            funding: Funding::of(year, age),
            spending: year.spending,
            wealth: year.wealth_start,
            unpaid: year.unpaid,
        })
        .collect()
}

fn marks(household: &Household) -> Vec<(u32, String)> {
    let (age, study) = (household.age(), household.study());
    let mut marks =
        Vec::from_iter((household.saving_years() > 0).then(|| (age, "Retiring".to_owned())));
    let claims = study.settings().social_security.claims.iter().zip(study.household().people());
    for (person, (claim, own)) in claims.enumerate() {
        if let Some(wait) = claim.and_then(|claim| claim.claim_age().checked_sub(own.age())) {
            marks.push((age + wait, format!("Social Security for {}", household.name(person))));
        }
    }
    for income in household.items("income") {
        let owner =
            study.household().people().get(usize::from(household.is_second(&income["person"])));
        let first =
            income["first_age"].as_u64().or(income["age"].as_u64()).map(|first| first as u32);
        if let Some(wait) =
            first.and_then(|first| first.checked_sub(owner.map_or(age, |own| own.age())))
        {
            marks.push((
                age + wait,
                income["name"]
                    .as_str()
                    .unwrap_or(if income["age"].is_null() { "An income" } else { "A lump sum" })
                    .into(),
            ));
        }
    }
    marks.sort();
    marks
}

pub fn csv(household: &Household, _: &Question) -> Result<Value, Refusal> {
    let cases = Cases::of(household)?;
    let headings = "case age wealth spending social_security other_income taxable deferred tax_free tax conversion unpaid";
    let mut table = Table::new(headings.split(' '));
    for (name, case) in [("typical", cases.typical), ("bad", cases.bad)] {
        for Year { funding: own, spending, wealth, unpaid } in case.years {
            let amounts = [
                wealth,
                spending,
                own.social_security,
                own.other_income,
                own.taxable,
                own.deferred,
                own.tax_free,
                own.tax,
                own.conversion,
            ];
            let amounts = amounts.map(|amount| format!("{amount:.2}"));
            table.push(
                [name.into(), own.age.to_string()]
                    .into_iter()
                    .chain(amounts)
                    .chain([unpaid.to_string()]),
            );
        }
    }
    Ok(json!({ "text": table.to_csv() }))
}
