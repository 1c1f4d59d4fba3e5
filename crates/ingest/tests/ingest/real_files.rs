//! The publishers' own files, which may not be bundled. `OUTLAST_OUTSIDE_DATA` names their folder,
//! and the sources of the bundled tables are in `open` beside it. The expected figures are the
//! bundled tables, or were worked out with pandas.

use std::path::PathBuf;

use outlast_household::Sex::{Female, Male};
use outlast_ingest::{HistoryOptions, Markets, read_histories, read_life_tables};
use outlast_returns::History;

fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("OUTLAST_OUTSIDE_DATA").expect("OUTLAST_OUTSIDE_DATA"))
        .join(name)
}

fn markets(name: &str) -> Markets {
    read_histories(&path(name), &HistoryOptions::default()).unwrap()
}

fn stocks_mean_and_sd(history: &History) -> String {
    let statistics = history.statistics(0).unwrap();
    format!("{:.2} {:.2}", 100.0 * statistics.mean, 100.0 * statistics.sd)
}

#[track_caller]
fn assert_within(found: &History, bundled: &str, tolerance: f64) {
    let (first, last) = found.years().into_inner();
    let bundled = outlast_data::history(bundled).unwrap().between(first, last).unwrap();
    let found = found.select(bundled.assets()).unwrap();
    let columns = |history: &History| {
        let assets = (0..history.assets().len()).map(|asset| history.returns(asset));
        assets.chain(history.inflation()).collect::<Vec<_>>().concat()
    };
    for (found, bundled) in columns(&found).iter().zip(columns(&bundled)) {
        assert!((found.unwrap() - bundled.unwrap()).abs() < tolerance, "{found:?} {bundled:?}");
    }
}

#[test]
#[ignore = "needs OUTLAST_OUTSIDE_DATA"]
fn macrohistory() {
    let markets = markets("JSTdatasetR6.xlsx");
    let span = |history: &History| {
        history.select(&["stocks", "bonds"]).unwrap().between(1900, 2014).unwrap()
    };
    let gaps =
        markets.histories().iter().map(|history| (history.name(), span(history).describe_gaps()));
    let gaps: Vec<String> =
        gaps.filter(|it| !it.1.is_empty()).map(|(name, gaps)| format!("{name} {gaps}")).collect();
    assert_eq!(markets.histories().len(), 16);
    assert_eq!(
        gaps,
        [
            "Belgium bonds in 1914–1919",
            "Switzerland bonds in 1915",
            "Germany bonds in 1944–1948",
            "Denmark bonds in 1915",
            "Spain bonds in 1937–1940",
            "Japan stocks in 1946–1947",
        ]
    );
    for (country, expected) in
        [("US", "8.48 19.66"), ("Germany", "9.85 35.61"), ("Britain", "6.79 19.71")]
    {
        assert_eq!(stocks_mean_and_sd(&span(markets.country(Some(country)).unwrap())), expected);
    }
}

#[test]
#[ignore = "needs OUTLAST_OUTSIDE_DATA"]
fn shiller() {
    let markets = markets("../open/shiller-ie_data.xls");
    let history = markets.country(None).unwrap();
    assert_eq!(history.years(), 1872..=2022);
    assert_within(&history.between(1872, 1927).unwrap(), "us", 1e-8);
    let us = outlast_data::history("us").unwrap();
    let rounded = |cape: &Option<f64>| cape.map(|cape| format!("{cape:.4}"));
    assert!(
        history
            .cape()
            .unwrap()
            .iter()
            .map(rounded)
            .eq(us.cape().unwrap()[..151].iter().map(rounded))
    );
}

#[test]
#[ignore = "needs OUTLAST_OUTSIDE_DATA"]
fn damodaran() {
    // The bundled table comes from figures rounded to a hundredth of a percent.
    for (name, tolerance) in [("histretSP.xls", 2e-4), ("../open/damodaran-nominal.csv", 1e-8)] {
        let markets = markets(name);
        assert_eq!(stocks_mean_and_sd(&markets.histories()[0]), "8.61 19.30");
        assert_within(&markets.histories()[0], "us-assets", tolerance);
    }
}

#[test]
#[ignore = "needs OUTLAST_OUTSIDE_DATA"]
fn fred() {
    let mut options = HistoryOptions::default();
    options.deflator = Some(path("CPIAUCNS.csv"));
    let markets = read_histories(&path("../open/damodaran-nominal.csv"), &options).unwrap();
    assert_eq!(markets.histories()[0].years(), 1928..=2024);
    assert_eq!(stocks_mean_and_sd(&markets.histories()[0]), "8.55 19.39");
}

#[test]
#[ignore = "needs OUTLAST_OUTSIDE_DATA"]
fn life_expectancy_at_65() {
    for (name, sex, born, expected) in [
        ("DeathProbsE_F_Alt2_TR2025.csv", Female, 1960, "21.84"),
        ("mltper_1x1.txt", Male, 1900, "13.32"),
        ("mltper_1x1.txt", Male, 1960, "17.10"),
        ("t2024.xml", Male, 1960, "16.10"),
        ("t1501.xml", Male, 1900, "13.46"),
        ("../open/PerLifeTables_M_Alt2_TR2020.csv", Male, 1955, "18.96"),
        ("../open/PerLifeTables_F_Alt2_TR2020.csv", Female, 1955, "21.51"),
        ("../open/PerLifeTables_M_Hist_TR2020.csv", Male, 1900, "13.46"),
        ("../open/ssa-cohort-tables.csv", Male, 1940, "16.95"),
        ("../open/ssa-cohort-tables.csv", Female, 1940, "19.66"),
    ] {
        let table =
            read_life_tables(&path(name), None).unwrap().cohort(Some(sex), Some(born)).unwrap();
        assert_eq!(format!("{:.2}", table.life_expectancy(65).unwrap()), expected, "{name}");
    }
}

#[test]
#[ignore = "needs OUTLAST_OUTSIDE_DATA"]
fn downloads_agree_with_the_bundled_market() {
    // Each is a broad US index, so its mean over 1995–2019 is near that of `us`.
    let mean = |history: &History| {
        history.between(1995, 2019).unwrap().statistics(0).unwrap().geometric_mean
    };
    let bundled = mean(&outlast_data::history("us").unwrap());
    for (name, deflator) in [
        ("FF_raw.CSV", "bls_cpi.csv"),
        ("yahoo_VFINX.csv", "CPIAUCNS.csv"),
        ("curvo_sp500.csv", "us"),
        ("datasets_sp500.csv", ""),
    ] {
        let mut options = HistoryOptions::default();
        options.deflator = (!deflator.is_empty())
            .then(|| if deflator == "us" { deflator.into() } else { path(deflator) });
        options.units = (deflator == "bls_cpi.csv").then_some(outlast_ingest::Units::Percent);
        let found = mean(&read_histories(&path(name), &options).unwrap().histories()[0]);
        assert!((found - bundled).abs() < 0.004, "{name}: {found} against {bundled}");
    }
    for (name, words) in [
        ("msci_3.xls", "price index"),
        ("msci_4.xls", "price index"),
        ("stooq_spx_m.csv", "leave out dividends"),
        ("yahoo_VFINX.csv", "`deflator`"),
    ] {
        crate::support::assert_refused(
            read_histories(&path(name), &HistoryOptions::default()),
            &[words],
        );
    }
}

#[test]
#[ignore = "needs OUTLAST_OUTSIDE_DATA"]
fn actuaries_and_statistical_offices() {
    let expectancy = |name: &str, sheet: Option<&str>, column: Option<&str>, sex, age| {
        let mut options = outlast_ingest::LifeTableOptions::default();
        options.sheet = sheet.map(String::from);
        options.columns.extend(column.map(|heading| ("qx".into(), heading.into())));
        options
            .read(&path(name))
            .map(|tables| tables.cohort(Some(sex), None).unwrap().life_expectancy(age).unwrap())
    };
    // The last three are the publishers' own figures.
    for (name, sheet, age, right) in [
        ("dav1994r.csv", None, 65, 24.39),
        ("destatis_2022-2024.csv", None, 0, 83.19),
        ("statistik_austria.ods", Some("2020-2022"), 0, 83.75),
        ("../open/ons-national-life-tables-uk.xlsx", Some("2017-2019"), 0, 83.06),
    ] {
        assert!(
            (expectancy(name, sheet, None, Female, age).unwrap() - right).abs() < 0.08,
            "{name}"
        );
    }
    let annuitant = Some("Healthy Annuitant");
    assert_eq!(
        expectancy("t3123.xml", annuitant, None, Male, 65),
        expectancy("soa_rp2014.xlsx", Some("Total Dataset"), annuitant, Male, 65)
    );
    assert!(expectancy("soa_t17.csv", None, None, Female, 65).unwrap() > 18.0);
    for (name, words) in [
        ("t3139.xml", "not death rates"),
        ("t3123.xml", "Healthy Annuitant"),
        ("soa_rp2014.xlsx", "Blue Collar"),
    ] {
        crate::support::assert_refused(expectancy(name, None, None, Male, 65), &[words]);
    }
}
