//! Small files that would unpack to huge tables, and large ones, are refused by name of the limit.

use outlast_ingest::{MAX_FILE_BYTES, read_life_tables_from};

use crate::support::*;

// As the docs state them.
const MAX_UNPACKED_BYTES: usize = 64 << 20;
const MAX_CELLS: usize = 2_000_000;
const MAX_COLUMNS: usize = 2_000;
const MAX_COUNTRIES: usize = 500;

fn ods(rows: &str) -> Vec<u8> {
    zip(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest/>".into()),
        ("content.xml".into(), format!("<table:table table:name=\"S\">{rows}</table:table>")),
    ])
}

fn ods_row(row_repeats: usize, cell_repeats: usize, value: &str) -> String {
    format!(
        "<table:table-row table:number-rows-repeated=\"{row_repeats}\">\
         <table:table-cell table:number-columns-repeated=\"{cell_repeats}\" {value}/></table:table-row>"
    )
}

#[test]
fn text_past_the_limits_is_refused() {
    assert_refused(read(vec![b'1'; MAX_FILE_BYTES + 1]), &["limit of 32 MB"]);
    assert_refused(read("1,".repeat(MAX_COLUMNS + 1)), &["limit of 2000 columns"]);
    let ragged = "1,".repeat(999) + &"\n1,2".repeat(MAX_CELLS / 1000);
    assert_refused(read(ragged), &["limit of 2000000 cells"]);
    let rows: String =
        (0..=MAX_COUNTRIES).map(|country| format!("2001,c{country},0.1\n")).collect();
    assert_refused(read(format!("year,country,stocks_real\n{rows}")), &["limit of 500 countries"]);
}

#[test]
fn a_zip_bomb_is_refused_even_if_it_declares_a_small_size() {
    let mut bomb = zip(&[("xl/workbook.xml".into(), " ".repeat(MAX_UNPACKED_BYTES + 1))]);
    assert_refused(read(&bomb), &["limit of 64 MB unpacked"]);
    let declared = (MAX_UNPACKED_BYTES as u32 + 1).to_le_bytes();
    while let Some(place) = bomb.windows(4).position(|bytes| bytes == declared) {
        bomb[place..place + 4].copy_from_slice(&9_u32.to_le_bytes());
    }
    let message = read(&bomb).unwrap_err().to_string();
    assert!(message.contains("64 MB unpacked") || message.contains("damaged"), "{message}");
}

#[test]
fn sparse_and_repeated_sheets_are_refused() {
    let corner = "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>";
    assert_refused(read(xlsx_of_rows(&[("S", corner.into())])), &["limit of 2000 columns"]);
    let edge = (1..3000).map(|row| format!("<row><c r=\"ALL{row}\"><v>1</v></c></row>")).collect();
    assert_refused(read(xlsx_of_rows(&[("S", edge)])), &["limit of 2000000 cells"]);
    assert_refused(read(file("far-corners.xls")), &["limit of 2000000 cells"]);
    assert_refused(read(file("repeated-text.xls")), &["limit of 64 MB unpacked"]);
    assert_refused(read(ods(&ods_row(90_000, 1000, "office:value=\"1\""))), &["cells"]);
    let long = format!("office:string-value=\"{}\"", "x".repeat(10_000));
    assert_refused(read(ods(&ods_row(1000, 1000, &long))), &["unpacked"]);
}

#[test]
fn endless_styles_are_refused() {
    let styles = format!("<cellXfs>{}</cellXfs>", "<xf/>".repeat(400_000));
    assert_refused(read(zip(&[("xl/styles.xml".into(), styles)])), &["unpacked"]);
}

#[test]
fn the_empty_rows_that_end_an_ods_sheet_cost_nothing() {
    let row = |kind: &str, [first, second]: [&str; 2]| {
        format!(
            "<table:table-row><table:table-cell {kind}=\"{first}\"/><table:table-cell {kind}=\"{second}\"/></table:table-row>"
        )
    };
    let table =
        row("office:string-value", ["year", "stocks_real"]) + &row("office:value", ["2001", "0.1"]);
    let markets = read(ods(&(table + &ods_row(1_048_574, 16_384, "")))).unwrap();
    assert_close(markets.histories()[0].returns(0), &[0.1]);
}

#[test]
fn parquet_bombs_are_refused() {
    assert_refused(read(file("many-rows.parquet")), &["limit of 2000000 cells"]);
    assert_refused(read(file("long-text.parquet")), &["limit of 64 MB unpacked"]);
    // A footer that declares a schema of two thousand million columns.
    let footer = [0x15, 2, 0x19, 0xfc, 0xff, 0xff, 0xff, 0xff, 7];
    assert_refused(read([b"PAR1", &footer[..], &[9, 0, 0, 0], b"PAR1"].concat()), &["damaged"]);
}

#[test]
fn deep_nesting_is_refused() {
    let deep = "<a>".repeat(100_000);
    let xtbml = read_life_tables_from("file", format!("<XTbML>{deep}").as_bytes(), None);
    assert_refused(xtbml, &["64 levels of nesting"]);
    assert_refused(read(xlsx_of_rows(&[("S", deep)])), &["64 levels of nesting"]);
}
