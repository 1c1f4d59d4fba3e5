//! What cannot be read beyond doubt gets a message with the place and the fix.

use outlast_ingest::{HistoryOptions, read_histories};

use crate::support::*;

#[test]
fn a_bad_cell_is_named_by_file_row_and_column() {
    for (from, to, parts) in [
        ("2003", "2002", ["file, row 4, column A", "2002 is repeated, from row 3"]),
        ("2003,0.3,-0.02\n", "", ["file, row 4, column A", "2003 is missing"]),
        (
            "0.065",
            "see note",
            ["file, row 3, column C (\"bonds_real\")", "\"see note\" is not a number"],
        ),
        ("0.065", "#DIV/0!", ["row 3, column C", "not a number"]),
        ("0.065", "inf", ["row 3, column C", "not a number"]),
        ("-0.21", "-1.21", ["row 3, column B", "below −100%"]),
        ("0.3", "30", ["row 4, column B", "3000% in 2003"]),
        ("0.3", "30%", ["row 4, column B", "only some numbers have a percent sign"]),
        ("0.3", "0,3", ["row 4, column D", "4 fields and the header has 3"]),
        ("2001", "2OO1", ["row 2, column A", "not a year"]),
        ("2002", "", ["row 3, column A", "not a year"]),
        ("2004", "2004*x", ["row 5, column A", "not a year"]),
        ("2003", "year,bonds_real,stocks_real\n2003", ["row 4, column A", "not a year"]),
    ] {
        assert_refused(read(CLEAN.replace(from, to)), &parts);
    }
}

#[test]
fn rows_are_counted_as_an_editor_counts_them() {
    let text = format!("\"Two\nlines\"\n\n{}", CLEAN.replace("0.3", "x").replace('\n', "\n\n"));
    assert_refused(read(text), &["row 10, column B"]);
    assert_refused(read("Asset,2001,2002,2003\nStocks,5%,6%,x"), &["row 2, column D"]);
    assert_refused(
        read(xlsx(&[("S", &CLEAN.replace("0.3", "x"))])),
        &["sheet \"S\", row 4, column B"],
    );
}

#[test]
fn doubtful_units_are_asked_for() {
    for text in [
        "year,stocks\n2001,0.5\n2002,-0.8\n2003,0.9",
        "year,bills\n2001,0.1\n2002,0.05\n2003,0.12",
        "year,stocks (%)\n2001,0.12\n2002,-0.08\n2003,0.2",
        "year,stocks,bonds\n2001,12,0.04\n2002,-8,0.02\n2003,20,-0.01",
        "year,stocks,inflation\n2001,12,0.04\n2002,-8,0.02\n2003,20,0.01",
        "year,stocks,bills\n2001,0.12,0.4\n2002,-0.08,0.9\n2003,0.2,0.6",
        "year,stock index\n2001,0\n2002,1.2\n2003,9",
        // A boom, and a runaway inflation, which move as gently as an index.
        "year,stocks,bonds\n2001,70.7,3\n2002,80.4,-1\n2003,61.5,2",
        "year,stocks,inflation\n2001,12%,150\n2002,-8%,175\n2003,20%,140",
        // Growth factors, and the growth of one dollar.
        "year,stocks\n2001,1.12\n2002,0.92\n2003,1.2",
        "year,stocks_real\n2001,1\n2002,1.2\n2003,1.3\n2004,1.6",
        "year,stocks,cpi\n2001,12%,20\n2002,-8%,21\n2003,20%,21.5",
    ] {
        assert_refused(read(text), &["`units`"]);
    }
}

#[test]
fn other_doubts_are_named() {
    for (text, cause) in [
        ("year,stocks_nominal\n2001,5%", "there is no inflation"),
        ("Nominal returns\nyear,stocks\n2001,5%", "there is no inflation"),
        ("Real and nominal returns\nyear,stocks,cpi\n2001,5%,2%", "set `real`"),
        ("year,stocks,equities\n2001,5%,6%", "say which in `columns`"),
        ("year,stocks,bonds\n2001,5%,", "the column has no numbers"),
        ("year,Cumulative stock return\n2001,5%", "is cumulative"),
        ("year,stocks,year,inflation\n2001,5%,2000,2%", "line up the tables"),
        ("date,stocks\n37256,5%", "serial number"),
        ("year,stocks,inflation\n2001,5%,", "the column has no numbers"),
        ("year,SP500,Dividend\n2001,1100,1.6\n2002,900,1.8", "price index"),
        ("year,log stocks\n2001,5%", "no column is known to hold total returns"),
        ("date,stocks\nJan-90,5%\nFeb-90,1%", "with the century"),
        ("date,stocks\n01/06/2001,5%\n01/06/2002,1%", "day or the month"),
        ("date,stocks\n2001-01-30,5%\n2001-01-31,1%\n2001-02-01,1%", "2001-01 is repeated"),
        ("date,stocks\n2001-01,5%\n2001-02,1%\n2001-03,1%\n2001-05,1%", "2001-04 is missing"),
        ("date,stocks,inflation\n2001-01,5%,3.1%\n2001-02,1%,3%", "looks like yearly rates"),
        ("year;stock index\n2001;950\n2002;1.020", "thousands separator"),
        ("year stocks bonds\n2001 5% 2%\n2002 3%\n2003 1% 1%", "2 fields"),
        ("2001,0.1,0.2\n2002,0.2,0.1", "add a header"),
        ("year,stocks", "rows of numbers"),
        (" \n", "empty"),
        ("<!DOCTYPE html><html>Not found</html>", "web page"),
        ("%PDF-1.7", "PDF"),
        (XTBML, "life table"),
    ] {
        assert_refused(read(text), &[cause]);
    }
    assert_refused(read(zip(&[("returns.csv".into(), CLEAN.into())])), &["unpack it"]);
    assert_refused(read(file("nested.parquet")), &["nested"]);
    assert_refused(read(file("eastern.parquet")), &["zone other than UTC"]);
}

#[test]
fn a_wrong_path_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let options = HistoryOptions::default();
    assert_refused(read_histories(folder.path(), &options), &["this is a folder"]);
    assert_refused(
        read_histories(&folder.path().join("no.csv"), &options),
        &["no.csv", "no such file"],
    );
}

#[test]
fn a_files_text_cannot_steer_the_terminal() {
    let message = read(CLEAN.replace("0.3", &"\u{1b}[2J".repeat(999))).unwrap_err().to_string();
    assert!(!message.contains('\u{1b}') && message.len() < 300, "{message}");
}
