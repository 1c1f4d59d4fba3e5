//! The Society of Actuaries' export to CSV or a workbook: labelled rows, and then each table.

use super::pick;
use crate::sheet::{Cell, Row, Sheet};
use crate::words::{Words, listed, quoted};

/// Refuses what a table says of itself, if that is not plain death rates.
pub fn check_content(content: &str, scaling: &str) -> Result<(), String> {
    let words = Words::new(content);
    if !words.is_empty() && (!words.has("mortality|cso|life") || words.has("scale|improvement")) {
        return Err(format!("the table is of {}; give one of mortality", quoted(content)));
    }
    match scaling.trim() {
        "" | "0" => Ok(()),
        _ => Err(format!("the scaling factor is {}; give a table of plain rates", quoted(scaling))),
    }
}

fn is_labelled(row: &Row, label: &str) -> bool {
    Words::new(row.cell(0)).is(label)
}

pub fn reshape(sheet: &Sheet, wanted: Option<&str>) -> Option<Result<Sheet, String>> {
    let name = sheet.beside("table name")?.to_string();
    let has_rates = |part: &&[Row]| part.iter().any(|row| is_labelled(row, "row column"));
    let parts = Vec::from_iter(sheet.rows.split(|row| is_labelled(row, "table")).filter(has_rates));
    (!parts.is_empty()).then(|| plain(sheet, &name, &parts, wanted))
}

fn plain(
    sheet: &Sheet,
    name: &str,
    parts: &[&[Row]],
    wanted: Option<&str>,
) -> Result<Sheet, String> {
    let beside = |part: &[Row], label| {
        part.iter()
            .find(|row| is_labelled(row, label))
            .map_or(String::new(), |row| row.cell(1).to_string())
    };
    let names = Vec::from_iter(parts.iter().map(|part| beside(part, "table description")));
    let index = pick(&names, wanted)?;
    let part = parts[index];
    check_content(&beside(&sheet.rows, "content type"), &beside(part, "scaling factor"))?;
    let axes = part.iter().find(|row| Words::new(row.cell(0)).has("axis name"));
    let axes =
        Vec::from_iter(axes.into_iter().flat_map(|row| row.filled().skip(1)).map(|(_, axis)| axis));
    let mut rows =
        Vec::from_iter(part.iter().skip_while(|row| !is_labelled(row, "row column")).cloned());
    rows[0].cells[0] = Cell::text("age");
    match &Vec::from_iter(axes.iter().map(Words::new))[..] {
        [age] if age.has("age") => rows[0] = Row::of_words(rows[0].number, ["age", "qx"]),
        [age, year] if age.has("age") && year.has("year") && !year.has("policy") => {}
        _ => {
            return Err(format!(
                "the table's axes are {}; give one by age, or by age and year",
                listed(axes.iter().map(quoted))
            ));
        }
    }
    let has_sex = |text: &str| crate::life::rates::sex_in(&Words::new(text)).is_some();
    let title = if has_sex(&names[index]) { &names[index] } else { name };
    Ok(sheet.with_rows([Row::of_words(1, [title])].into_iter().chain(rows)))
}
