//! Whatever is typed, a plan is prepared or refused.

use outlast::{Plan, Runner, Sweep};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const CASES: [&str; 3] = [
    include_str!("worked/household.toml"),
    include_str!("worked/accounts.toml"),
    include_str!("worked/strategies.toml"),
];
const VALUES: &str = "0|-1|1|4294967295|2147483647|-2147483648|1e308|1e-320|18446744073709551615|119|150|'0%'|'100%'|'1e9%'|''|[]|{}|[[]]|true|'never'|'1..0:0'|'0%..1%:1e-300%'|'20..'|'İ'";

fn plans() -> Vec<&'static str> {
    CASES.iter().flat_map(|cases| cases.split("\'\'\'").skip(1).step_by(2)).collect()
}

/// Every key of the schema, under each heading.
fn keys() -> Vec<String> {
    let schema = Plan::schema();
    let names = |table: &serde_json::Value| {
        Vec::from_iter(
            table["properties"].as_object().into_iter().flat_map(|keys| keys.keys().cloned()),
        )
    };
    let tables = "people:Person saving:Saving spending:Spending income:CashFlow annuity:Annuity allocation:Allocation returns:Returns metrics:Metrics accounts:Account tax:Taxes withdrawals:Withdrawals people.social_security:Claim";
    let nested = tables.split(' ').filter_map(|pair| pair.split_once(':'));
    let nested = nested.flat_map(|(heading, table)| {
        names(&schema["$defs"][table]).into_iter().map(move |key| format!("{heading}.{key}"))
    });
    nested.chain(names(&schema)).collect()
}

fn prepare(plan: &Plan) -> Result<(), TestCaseError> {
    match Runner::new().without_files().prepare(plan).and_then(|prepared| prepared.trace(0, 1)) {
        Ok(trace) => {
            prop_assert!(trace.years.iter().all(|year| year.spending.is_finite()), "{trace:?}")
        }
        Err(error) => prop_assert!(!error.message().is_empty()),
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_text(text in select(plans()), changes in prop::collection::vec((any::<Index>(), "[ -~\n]{0,3}"), 1..3)) {
        let mut pieces = Vec::from_iter(text.chars().map(String::from));
        changes.into_iter().for_each(|(place, piece)| *place.get_mut(&mut pieces) = piece);
        Plan::from_text(&pieces.concat()).iter().try_for_each(prepare)?;
    }

    #[test]
    fn extreme_values(text in select(plans()), changes in prop::collection::vec((select(keys()), select(Vec::from_iter(VALUES.split('|')))), 1..4)) {
        let mut plan = Plan::from_toml(text).unwrap();
        for (key, value) in changes {
            if plan.set(&key, value).is_ok() {
                prepare(&plan)?;
            }
        }
    }

    #[test]
    fn ranges_and_amounts(text in "[-$]?[0-9_,e.]{0,7}[%km]?(\\.\\.[-0-9e.]{0,6}%?(:[-0-9e.]{0,6}%?)?)?") {
        drop(Sweep::new().vary("wealth", &text));
        for key in ["wealth", "allocation.stocks", "returns.cape"] {
            drop(Plan::default().set(key, &text));
        }
    }
}
