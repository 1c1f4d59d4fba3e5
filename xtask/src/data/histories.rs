//! `us` and `us-assets`, from Shiller's workbook and Damodaran's returns.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use calamine::{DataType, Reader};
use outlast_report::Table;

#[derive(serde::Deserialize)]
struct DamodaranYear {
    year: i32,
    stocks_pct: f64,
    bonds_pct: f64,
    corporate_bonds_pct: f64,
    bills_pct: f64,
    inflation_pct: f64,
}

struct ShillerMonth {
    /// Real total return indices of stocks and bonds, and the CPI.
    levels: [f64; 3],
    cape: Option<f64>,
}

/// The text of `us.csv`, `us-assets.csv` and `us-monthly.csv`.
pub fn derive(folder: &Path) -> Result<[String; 3]> {
    let months = shiller_months(&folder.join("shiller-ie_data.xls"))?;
    let years: Vec<DamodaranYear> =
        super::files::rows(&folder.join("damodaran-nominal.csv"), "year")?;
    let december =
        |year| months.get(&(year, 12)).with_context(|| format!("Shiller has no December {year}"));
    let cape = |year: i32| {
        let cape = months.get(&(year - 1, 12)).and_then(|december| december.cape);
        cape.map_or(String::new(), |cape| format!("{cape:.4}"))
    };

    let mut us = Table::new(["year", "stocks_real", "bonds_real", "inflation", "cape"]);
    for year in 1872..years.first().context("Damodaran's file has no years")?.year {
        let (before, after) = (december(year - 1)?.levels, december(year)?.levels);
        let changes = [0, 1, 2].map(|column| after[column] / before[column] - 1.0);
        us.push(cells(year, &changes).chain([cape(year)]));
    }

    let mut assets = Table::new([
        "year",
        "stocks_real",
        "bonds_real",
        "corporate_bonds_real",
        "bills_real",
        "inflation",
    ]);
    for row in years {
        let (year, inflation) = (row.year, row.inflation_pct / 100.0);
        let [stocks, bonds, corporate, bills] =
            [row.stocks_pct, row.bonds_pct, row.corporate_bonds_pct, row.bills_pct]
                .map(|percent| (1.0 + percent / 100.0) / (1.0 + inflation) - 1.0);
        us.push(cells(year, &[stocks, bonds, inflation]).chain([cape(year)]));
        assets.push(cells(year, &[stocks, bonds, corporate, bills, inflation]));
    }
    let mut monthly = Table::new(["month", "stocks_real_index", "bonds_real_index", "cpi", "cape"]);
    for ((year, month), row) in &months {
        let cape = row.cape.map_or(String::new(), |cape| format!("{cape:.4}"));
        monthly.push(
            [format!("{year}-{month:02}")]
                .into_iter()
                .chain(row.levels.map(|level| format!("{level:.8}")))
                .chain([cape]),
        );
    }
    Ok([us.to_csv(), assets.to_csv(), monthly.to_csv()])
}

fn cells(year: i32, fractions: &[f64]) -> impl Iterator<Item = String> {
    std::iter::once(year.to_string()).chain(fractions.iter().map(|value| format!("{value:.8}")))
}

/// Reads one known edition by position, apart from the ingest crate, so each can check the other.
fn shiller_months(path: &Path) -> Result<BTreeMap<(i32, i32), ShillerMonth>> {
    let mut workbook = calamine::open_workbook_auto(path)
        .with_context(|| format!("cannot read {}", path.display()))?;
    let sheet = workbook.worksheet_range("Data")?;
    let months = sheet.rows().filter_map(|row| {
        let number = |column: u8| row.get(usize::from(column - b'A'))?.get_float();
        // The date 1871.12 is December 1871.
        let date = (number(b'A')? * 100.0).round() as i32;
        let levels = [number(b'J')?, number(b'S')?, number(b'E')?];
        Some(((date / 100, date % 100), ShillerMonth { levels, cape: number(b'M') }))
    });
    Ok(months.collect())
}
