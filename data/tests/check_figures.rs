//! The bundled tables against figures worked out from their sources apart from this code.

use outlast_data::{HISTORIES, LIFE_TABLES, history, mortality};
use outlast_household::Sex;
use outlast_returns::History;

fn mean_and_sd(history: &History, asset: usize) -> String {
    let statistics = history.statistics(asset).unwrap();
    format!("{:.2} {:.2}", 100.0 * statistics.mean, 100.0 * statistics.sd)
}

#[test]
fn us_returns_have_the_sources_moments() {
    let us = history("us").unwrap();
    assert_eq!(us.years(), 1872..=2025);
    let span = us.between(1900, 2014).unwrap();
    assert_eq!(mean_and_sd(&span, 0), "8.31 19.69");
    assert_eq!(mean_and_sd(&span, 1), "2.05 8.63");
}

#[test]
fn a_years_cape_is_that_of_the_december_before() {
    let us = history("us").unwrap().years_with_cape().unwrap();
    assert_eq!(us.years(), 1882..=2023);
    // Shiller's series peaks at 44.2, in December 1999.
    assert_eq!(format!("{:.1}", us.cape().unwrap()[2000 - 1882].unwrap()), "44.2");
}

#[test]
fn us_assets_add_two_assets_to_us() {
    let assets = history("us-assets").unwrap();
    assert_eq!(assets.assets(), ["stocks", "bonds", "corporate_bonds", "bills"]);
    assert_eq!(mean_and_sd(&assets, 0), "8.61 19.30");
    let us = history("us").unwrap().between(1928, 2025).unwrap();
    assert_eq!((us.returns(0), us.returns(1)), (assets.returns(0), assets.returns(1)));
}

#[test]
fn life_expectancy_at_65_is_the_sources() {
    for (name, born, expected) in [
        ("ssa-2020", 1940, ["17.91", "20.51"]),
        ("ssa-2020", 1955, ["18.96", "21.51"]),
        ("ssa-cohort", 1940, ["16.95", "19.66"]),
    ] {
        let found = [Sex::Male, Sex::Female].map(|sex| {
            let table = mortality(name, sex).unwrap().cohort(born).unwrap();
            format!("{:.2}", table.life_expectancy(65).unwrap())
        });
        assert_eq!(found, expected, "{name}, born {born}");
    }
}

#[test]
fn every_listed_table_loads_whole_and_no_other() {
    for table in HISTORIES {
        let history = history(table.name()).unwrap();
        assert!(history.gap_years().is_empty());
        assert!(history.inflation().unwrap().iter().all(Option::is_some));
        assert!(mortality(table.name(), Sex::Male).is_none());
    }
    for table in LIFE_TABLES {
        for sex in [Sex::Female, Sex::Male] {
            assert_eq!(mortality(table.name(), sex).unwrap().cohort(1960).unwrap().last_age(), 119);
        }
        assert!(history(table.name()).is_none());
    }
}
