//! Made-up files in the layouts that people bring, and four rules that hold for all of them.

use std::path::{Path, PathBuf};

use outlast_household::Sex::{self, Female, Male};
use outlast_ingest::{Error, HistoryOptions, LifeTableOptions, Units, read_histories};

use crate::support::*;

#[derive(Clone, Copy, Debug)]
enum Wanted {
    /// In 2001.
    Stocks,
    Inflation,
    /// At the table's first age, for somebody born in 1960.
    Rate(Sex),
}
use Wanted::*;

/// A file, the settings that it needs, and a right figure from it.
type Case = (&'static str, &'static str, Wanted, f64);

const CASES: &[Case] = &[
    ("qx-qy.csv", "", Rate(Female), 0.2),
    ("qx-qy.csv", "", Rate(Male), 0.3),
    ("central-rates.txt", "", Rate(Male), 0.4 / 1.2),
    ("wrong-sheet.xlsx", "sheet=Adults", Rate(Male), 0.3),
    ("two-tables.xml", "sheet=Pensioners", Rate(Male), 0.3),
    ("genesis.csv", "", Rate(Female), 0.2),
    ("soa-export.csv", "", Rate(Female), 0.2),
    ("ragged-end.csv", "", Rate(Female), 0.2),
    ("ragged-end.csv", "", Rate(Male), 0.3),
    ("hmd-war-year.txt", "", Rate(Male), 0.3),
    ("statcan-form.csv", "", Rate(Male), 0.3),
    ("percent-cells.xls", "", Stocks, 0.1),
    ("percent-cells.ods", "", Stocks, 0.1),
    ("percent-cells.xlsx", "", Stocks, 0.1),
    ("directory-order.xls", "", Stocks, 0.1),
    ("fund-levels.csv", "", Stocks, 0.1),
    ("real-in-summary.csv", "", Stocks, 1.1 / 1.03 - 1.0),
    ("excess-named.csv", "real=true", Stocks, 0.11286),
    ("factors-monthly.csv", "real=true", Stocks, 0.11286),
    ("year-by-letter.csv", "year=A stocks=B", Stocks, 0.105),
    ("price-dividend.csv", "", Stocks, 0.0772),
    ("daily.csv", "real=true", Stocks, 0.1),
    ("closed-months.csv", "", Stocks, 0.0617),
    ("nominal.csv", "deflator=cpi-monthly-change.csv units=percent", Inflation, 0.01608),
    ("nominal.csv", "deflator=cpi-monthly-change.csv units=percent", Stocks, 1.1 / 1.01608 - 1.0),
    ("nominal.csv", "deflator=cpi-months-across.csv", Inflation, 104.7 / 102.2 - 1.0),
    ("nominal.csv", "deflator=cpi-ons-form.csv", Inflation, 0.024),
    ("nominal.csv", "deflator=cpi-yoy.csv", Inflation, 0.022),
    ("nominal.csv", "deflator=cpi-yearly-average.csv", Inflation, 0.03),
    // The Bureau of Labor Statistics gives 1.6% from December to December.
    ("nominal.csv", "deflator=us", Inflation, 0.0155),
];

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files/brought")
}

/// The figure, and all that was said of the file.
fn read_in(folder: &Path, (name, settings, wanted, _): Case) -> Result<(f64, String), Error> {
    let (mut history, mut life) = (HistoryOptions::default(), LifeTableOptions::default());
    for (key, value) in settings.split_whitespace().filter_map(|setting| setting.split_once('=')) {
        match key {
            "sheet" => (history.sheet, life.sheet) = (Some(value.into()), Some(value.into())),
            "real" => history.real = value.parse().ok(),
            "units" => {
                history.units =
                    Some(if value == "percent" { Units::Percent } else { Units::Fraction })
            }
            "deflator" => {
                history.deflator =
                    Some(if value == "us" { value.into() } else { folder.join(value) })
            }
            role => drop(history.columns.insert(role.into(), value.into())),
        }
    }
    if let Rate(sex) = wanted {
        life.columns = history.columns;
        let tables = life.read(&folder.join(name))?;
        let rate = tables.cohort(Some(sex), Some(1960))?.death_rates()[0];
        return Ok((rate, format!("{} {:?}", tables.reading(), tables.notices())));
    }
    let markets = read_histories(&folder.join(name), &history)?;
    let year = markets.country(None)?.between(2001, 2001).unwrap();
    let figure =
        if matches!(wanted, Stocks) { year.returns(0)[0] } else { year.inflation().unwrap()[0] };
    Ok((figure.unwrap(), format!("{} {:?}", markets.reading(), markets.notices())))
}

#[track_caller]
fn assert_right(found: Result<(f64, String), Error>, case: Case) {
    let (figure, _) = found.unwrap_or_else(|error| panic!("{case:?}: {error}"));
    assert!((figure - case.3).abs() < 3e-4, "{case:?}: {figure}");
}

/// Reads a case after changing the text of the file that its figure comes from. A workbook gives nothing.
fn read_changed(
    case: Case,
    change: impl Fn(&str) -> Vec<u8>,
) -> Option<Result<(f64, String), Error>> {
    let deflator = case.1.split_whitespace().find_map(|setting| setting.strip_prefix("deflator="));
    let (name, copy) = (deflator.unwrap_or(case.0), tempfile::tempdir().unwrap());
    let text = std::fs::read_to_string(folder().join(name)).ok()?;
    std::fs::copy(folder().join(case.0), copy.path().join(case.0)).unwrap();
    std::fs::write(copy.path().join(name), change(&text)).unwrap();
    Some(read_in(copy.path(), case))
}

fn is_csv(case: &&Case) -> bool {
    case.0.ends_with(".csv") && case.0 != "genesis.csv"
}

#[test]
fn each_file_gives_its_right_figure() {
    CASES.iter().for_each(|case| assert_right(read_in(&folder(), *case), *case));
    for name in ["percent-cells.xls", "percent-cells.ods", "percent-cells.xlsx"] {
        let case = (name, "units=percent", Stocks, 0.1);
        assert_right(read_in(&folder(), case), case);
    }
    let named = ("excess-named.csv", "stocks=Mkt-RF real=true", Stocks, 0.11286);
    assert_right(read_in(&folder(), named), named);
}

#[test]
fn so_it_does_however_it_was_saved() {
    let outside_quotes = |text: &str, separator: &str| {
        let parts = text.split('"').enumerate().map(|(index, part)| {
            if index % 2 == 0 { part.replace(',', separator) } else { part.into() }
        });
        Vec::from_iter(parts).join("\"")
    };
    let day_first = |text: &str| {
        let turned = text.lines().map(|line| match line.as_bytes() {
            [_, _, _, _, b'-', _, _, b'-', ..] => {
                format!("{}.{}.{}{}\n", &line[8..10], &line[5..7], &line[..4], &line[10..])
            }
            _ => format!("{line}\n"),
        });
        String::from_iter(turned).into_bytes()
    };
    type Way<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let ways: [Way; 5] = [
        &|text| outside_quotes(text, ";").replace('.', ",").into(),
        &|text| outside_quotes(text, "\t").replace('\n', "\r\n").into(),
        &|text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|text| {
            xlsx(&[(
                "Sheet1",
                &text
                    .replace("Row, Column", "Row Column")
                    .replace('"', "")
                    .replace('>', "&gt;")
                    .replace(' ', "\u{a0}"),
            )])
        },
        &day_first,
    ];
    for case in CASES.iter().filter(is_csv) {
        ways.iter()
            .filter_map(|way| read_changed(*case, way))
            .for_each(|found| assert_right(found, *case));
    }
    let genesis = ("genesis.csv", "", Rate(Female), 0.2);
    assert_right(
        read_changed(genesis, |text| encoding_rs::WINDOWS_1252.encode(text).0.into()).unwrap(),
        genesis,
    );
}

#[test]
fn no_column_or_sheet_is_passed_over_without_a_word() {
    let said = |found: Result<(f64, String), Error>| {
        found.map_or_else(|error| error.to_string(), |(_, said)| said)
    };
    for case in CASES.iter().filter(is_csv).filter(|case| case.1 != "deflator=us") {
        let as_sheet = |text: &str| {
            text.replace("Row, Column", "Row Column").replace('"', "").replace('>', "&gt;")
        };
        let beside =
            |text: &str| xlsx(&[("Sheet1", &as_sheet(text)), ("Maple", "a,b\n1,0.3\n2,0.4")]);
        let words = said(read_changed(*case, beside).unwrap());
        assert!(words.contains("Maple"), "{case:?}: {words}");
    }
    // These have one header, on their first line.
    for name in [
        "qx-qy.csv",
        "ragged-end.csv",
        "fund-levels.csv",
        "excess-named.csv",
        "price-dividend.csv",
        "daily.csv",
        "closed-months.csv",
    ] {
        let case = CASES.iter().find(|case| case.0 == name).unwrap();
        let wider = |text: &str| {
            String::from_iter(text.lines().enumerate().map(|(index, line)| {
                format!("{line},{}\n", if index == 0 { "Maple" } else { "0.3" })
            }))
            .into()
        };
        let words = said(read_changed(*case, wider).unwrap());
        assert!(words.contains("Maple"), "{case:?}: {words}");
    }
}

#[test]
fn impossible_numbers_are_refused_whatever_they_are_called() {
    for case in CASES.iter().filter(|case| matches!(case.2, Rate(_))) {
        let tiny = |text: &str| {
            text.replace("0.", "0.000")
                .replace("0,", if text.contains(';') { "0,000" } else { "0," })
                .into()
        };
        if let Some(found) = read_changed(*case, tiny) {
            assert_refused(found, &["not death rates"]);
        }
    }
    assert_refused(
        read_in(&folder(), ("factors.xml", "", Rate(Male), 0.0)),
        &["0.85 of dying at 65", "not death rates"],
    );
    assert_refused(
        read_in(&folder(), ("index-says-price.csv", "stocks=WORLD", Stocks, 0.0)),
        &["price index"],
    );
    assert_refused(
        read_in(
            &folder(),
            ("nominal.csv", "deflator=cpi-monthly-change.csv units=fraction", Stocks, 0.0),
        ),
        &["check its `units`"],
    );
    let scale = String::from_iter((20..=95).map(|age| format!("{age},0.01\n")));
    assert_refused(
        LifeTableOptions::default().read_from("file", format!("age,qx\n{scale}").as_bytes()),
        &["not death rates"],
    );
    for (text, units) in
        [("1.05\n2002,1.1\n2003,0.95", Units::Fraction), ("900\n2002,-5\n2003,7", Units::Percent)]
    {
        assert_refused(
            read_with(format!("year,stocks_real\n2001,{text}"), |options| {
                options.units = Some(units)
            }),
            &["`units`"],
        );
    }
    assert_refused(
        read("year,stocks,cpi index\n2000,,300\n2001,5%,100\n2002,7%,103"),
        &["one base"],
    );
}

#[test]
fn following_the_advice_of_each_error_gives_the_right_figure() {
    for case in CASES.iter().filter(|case| !case.1.is_empty()) {
        let (settings, mut given) = (Vec::from_iter(case.1.split(' ')), 0);
        while given < settings.len() {
            let so_far = settings[..given].join(" ").leak();
            let error =
                read_in(&folder(), (case.0, so_far, case.2, case.3)).expect_err(so_far).to_string();
            let is_advised = |setting: &&&str| {
                error.contains(**setting)
                    || error.contains(&format!("`{}`", setting.split('=').next().unwrap()))
            };
            let advised = settings[given..].iter().take_while(is_advised).count();
            assert!(advised > 0, "{case:?}: {error}");
            given += advised;
        }
    }
    let table = "age,Working,Retired\n100,0.2,0.3\n101,0.3,0.4";
    let mut options = LifeTableOptions::default();
    assert_refused(options.read_from("file", table.as_bytes()), &["`columns`, as qx"]);
    options.columns.insert("qx".into(), "C".into());
    assert_eq!(
        options
            .read_from("file", table.as_bytes())
            .unwrap()
            .cohort(None, None)
            .unwrap()
            .death_rates(),
        [0.3, 0.4]
    );
    let bare = "2001,10.5\n2002,-5.1\n2003,700%";
    assert_refused(read(bare), &["year=A and stocks=B"]);
    let found = read_with(bare, |options| {
        options.columns = [("year".into(), "A".into()), ("stocks".into(), "B".into())].into();
        options.units = Some(Units::Percent);
    });
    assert_close(found.unwrap().histories()[0].returns(0), &[0.105, -0.051, 7.0]);
}

#[test]
fn what_the_first_release_read_rightly_is_read_the_same() {
    // Its output for each of these.
    let unchanged = [
        (
            ("percent-cells.xlsx", "", Stocks, 0.1),
            "stocks (\"Real stocks (%)\") and bonds (\"Real bonds (%)\") as real returns in percent",
        ),
        (
            ("fund-levels.csv", "real=true", Stocks, 0.1),
            "stocks (\"S&P 500\") as real index levels",
        ),
        (
            ("nominal.csv", "deflator=cpi-yearly-average.csv", Inflation, 0.03),
            "a level dated January",
        ),
        (("wrong-sheet.xlsx", "sheet=Children", Rate(Male), 0.002), "ends at age 3"),
        (("qx-qy.csv", "", Rate(Male), 0.3), "chances of dying"),
    ];
    for (case, words) in unchanged {
        let (figure, said) = read_in(&folder(), case).unwrap();
        assert!(
            (figure - case.3).abs() < 1e-15 && said.contains(words),
            "{case:?}: {figure}, {said}"
        );
    }
    assert_refused(
        read_in(&folder(), ("hmd-old-cohorts.txt", "", Rate(Male), 0.0)),
        &["1929 to 1930"],
    );
}

#[test]
fn a_gap_matters_only_to_somebody_who_meets_it() {
    let tables = LifeTableOptions::default().read(&folder().join("hmd-war-year.txt")).unwrap();
    assert_refused(tables.cohort(Some(Male), Some(1815)), &["at 99 in 1914"]);
    let ragged = LifeTableOptions::default().read(&folder().join("ragged-end.csv")).unwrap();
    assert_eq!(
        [Male, Female].map(|sex| ragged.cohort(Some(sex), None).unwrap().last_age()),
        [101, 102]
    );
}

#[test]
fn a_year_of_quotes_counts_only_if_they_reach_its_end() {
    let quotes = |rest: &str| {
        read_with(
            format!(
                "Date,Adj Close\n2000-12-28,99\n2000-12-29,100\n2001-12-28,110\n2001-12-31,null\n{rest}"
            ),
            |options| options.real = Some(true),
        )
    };
    assert_close(
        quotes("2002-12-02,120\n2002-12-23,121").unwrap().histories()[0].returns(0),
        &[0.1],
    );
    assert_close(
        quotes("2002-12-02,120\n2003-12-31,130\n2004-12-31,143").unwrap().histories()[0].returns(0),
        &[0.1, f64::NAN, f64::NAN, 0.1],
    );
}
