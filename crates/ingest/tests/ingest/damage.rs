//! Whatever the bytes, a reader ends with a table or with a one-line message.

use outlast_ingest::read_life_tables_from;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::*;

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

fn read_both_ways(bytes: &[u8]) -> Result<(), TestCaseError> {
    let history = read_with(bytes, |options| {
        options.deflator = (bytes.len().is_multiple_of(2)).then(|| "us".into())
    })
    .map(|markets| markets.reading().to_owned());
    let life = read_life_tables_from("file", bytes, None)
        .and_then(|tables| tables.cohort(None, Some(1900)).map(|_| tables.reading().to_owned()));
    for line in [history, life].map(|result| result.unwrap_or_else(|error| error.to_string())) {
        prop_assert!(line.starts_with("file") && !line.contains(char::is_control), "{line}");
    }
    Ok(())
}

fn samples() -> Vec<Vec<u8>> {
    let files = ["history.xlsx", "history.xls", "history.ods", "history.parquet", "zoned.parquet"];
    let texts = [CLEAN, MACROHISTORY, XTBML, "Females\nyear,age,qx\n2000,100,0.3\n2000,101+,1\n"];
    let brought =
        std::fs::read_dir(format!("{}/tests/files/brought", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let brought = std::collections::BTreeSet::from_iter(
        brought.map(|entry| std::fs::read(entry.unwrap().path()).unwrap()),
    );
    files.map(file).into_iter().chain(texts.map(Vec::from)).chain(brought).collect()
}

fn cell() -> impl Strategy<Value = &'static str> {
    let cells = "|||year|date|month|age|qx|lx|sex|F|born|country|asset|Japan|US stocks|UK stocks|stocks|\
                 bonds_real|stock index|cpi|inflation|cape|eq_tr|1|2|0|-1|0.1|-0.2|5%|1,234|1e308|1e-320|\
                 100|2001|2002|2003|2001-12|2002-01|2001Q4|31/12/2001|110+|NA|qy|mx|male|98 Jahre|Mkt-RF|RF|Dividend|Price|Adj Close|2001-12-30|2001-12-31|Jan|CDID|Title|Index Level|Table Name|Row\\Column|\"|İ";
    select(cells.split('|').collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn arbitrary_bytes(
        start in select(vec![&b""[..], b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"<XTbML>"]),
        rest in prop::collection::vec(any::<u8>(), 0..300),
    ) {
        read_both_ways(&[start, &rest].concat())?;
    }

    #[test]
    fn damaged_files(
        sample in any::<Index>(),
        changes in prop::collection::vec(any::<(Index, u8)>(), 1..4),
        cut in prop::option::weighted(0.2, any::<Index>()),
    ) {
        let mut bytes = sample.get(&samples()).clone();
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        read_both_ways(&bytes)?;
    }

    /// Random bytes seldom make a number or a date, and never a short line.
    #[test]
    fn files_with_other_cells_and_lines(sample in any::<Index>(), changes in prop::collection::vec((any::<Index>(), cell(), "[-+(]?[0-9.,eE/:% ]{0,12}[)%]?", 0..4), 1..5)) {
        let bytes: Vec<u8> = sample.get(&samples()).clone();
        let text = String::from_utf8_lossy(&bytes);
        let mut pieces = Vec::from_iter(text.split_inclusive([',', ';', '\n', '>', ' ']).map(String::from));
        for (place, word, digits, how) in changes {
            let piece = place.get_mut(&mut pieces);
            let end = piece.pop().unwrap_or(',');
            *piece = match how {
                0 => format!("{word}{end}"),
                1 => format!("{digits}{end}"),
                2 => format!("{piece}\n"),
                _ => String::new(),
            };
        }
        read_both_ways(pieces.concat().as_bytes())?;
    }

    #[test]
    fn tables_of_likely_cells(
        key in select(&["year", "age"][..]),
        header in prop::collection::vec(cell(), 1..4),
        rows in prop::collection::vec(prop::collection::vec(cell(), 3), 1..4),
    ) {
        let first = if key == "year" { 2001 } else { 100 };
        let rows = (first..).zip(rows).map(|(key, row)| format!("\n{key};{}", row[..header.len()].join(";")));
        read_both_ways(format!("{key};{}{}", header.join(";"), rows.collect::<String>()).as_bytes())?;
    }

    #[test]
    fn heaps_of_likely_cells(rows in prop::collection::vec(prop::collection::vec(cell(), 0..5), 0..7)) {
        let lines: Vec<String> = rows.iter().map(|row| row.join(";")).collect();
        read_both_ways(lines.join("\n").as_bytes())?;
    }

    /// The fault that matters most: a wrong number with no error.
    #[test]
    fn returns_are_read_rightly_or_not_at_all(
        points in prop::collection::vec([-6000..9000, -2000..3000], 3..30),
        style in 0..3,
        has_comma: bool,
    ) {
        let write = |points: i32| match style {
            0 => format!("{:.4}", f64::from(points) / 1e4),
            1 => format!("{:.2}", f64::from(points) / 1e2),
            _ => format!("{:.2}%", f64::from(points) / 1e2),
        };
        let rows = (1990..).zip(&points).map(|(year, [a, b])| format!("\n{year};{};{}", write(*a), write(*b)));
        let text = format!("year;stocks;bonds{}", rows.collect::<String>());
        match read(if has_comma { text.replace('.', ",") } else { text }) {
            Ok(markets) => for asset in 0..2 {
                let expected: Vec<f64> = points.iter().map(|row| f64::from(row[asset]) / 1e4).collect();
                assert_close(markets.histories()[0].returns(asset), &expected);
            },
            Err(error) => {
                // Even with percent signs, a typical return that no market has must be confirmed.
                let is_absurd = 2 * points.iter().filter(|[stocks, _]| !(-5000..=8500).contains(stocks)).count() >= points.len();
                prop_assert!((style < 2 || is_absurd) && error.to_string().contains("`units`"), "{error}")
            }
        }
    }
}
