//! `cargo xtask exhibits --markets`, as somebody with the licensed returns would run it.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The exit code and the messages.
fn exhibits(folder: &Path, arguments: &[&str]) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.current_dir(folder).args(["exhibits", "--out", "pages", "--markets", "returns.csv"]);
    let output = command.args(arguments).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

/// Made-up returns for the papers' 22 markets. In the nth, stocks earn n% on average.
fn write_returns(folder: &Path, first_year: usize) {
    let markets = include_str!("../../data/published/market-picks.csv").lines().skip(1);
    let mut csv = String::from("country,year,stocks_real,bonds_real\n");
    for (line, mean) in markets.zip(1..) {
        let market = line.split(',').next().unwrap();
        for year in first_year..=2020 {
            let stocks = f64::from(mean) / 100.0 + [-0.4, 0.3, 0.1, -0.2, 0.2][year % 5];
            let bonds = [-0.1, 0.02, 0.11, 0.05, -0.06, 0.0, 0.05][year % 7];
            csv += &format!("{market},{year},{stocks:.4},{bonds}\n");
        }
    }
    fs::write(folder.join("returns.csv"), csv).unwrap();
}

#[test]
fn a_file_of_all_markets_fills_every_cell_in_a_folder_that_git_ignores() {
    let folder = tempfile::tempdir().unwrap();
    write_returns(folder.path(), 1890);
    assert_eq!(exhibits(folder.path(), &[]), (Some(0), String::new()));

    let pages = folder.path().join("pages/own-data");
    assert_eq!(fs::read_dir(folder.path().join("pages")).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(pages.join(".gitignore")).unwrap(), "*\n");
    let comparison = fs::read_to_string(pages.join("comparison.csv")).unwrap();
    assert!(!comparison.contains("no-data"));
    assert!(comparison.contains("A1,Stocks / Market Belgium / AM,open-data,5.4,3.00,"));
    assert!(comparison.contains("A1,Stocks / Market World / AM,open-data,6.6,22.00,"));

    let page = pages.join("estrada-2018a/2.md");
    fs::write(&page, "edited").unwrap();
    let (code, messages) = exhibits(folder.path(), &["--check"]);
    assert_eq!((code, messages.lines().count()), (Some(1), 1), "{messages}");
    assert!(messages.contains("2.md is stale"));
    assert_eq!(fs::read_to_string(page).unwrap(), "edited");
}

#[test]
fn a_file_that_cannot_serve_is_refused_before_anything_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let (code, messages) = exhibits(folder.path(), &[]);
    assert!(code == Some(2) && messages.contains("returns.csv"), "{messages}");
    write_returns(folder.path(), 1950);
    let (code, messages) = exhibits(folder.path(), &[]);
    assert!(code == Some(2) && messages.contains("1900–2014"), "{messages}");
    assert!(!folder.path().join("pages").exists());
}
