//! Aswath Damodaran's workbook, `histretSP.xls`.

use super::{Publisher, nominal_fractions};
use crate::history::field::Field;
use crate::history::label::{INFLATION, Label};
use crate::table::Table;
use crate::words::Words;

pub const PUBLISHER: Publisher = Publisher {
    name: "Damodaran's workbook",
    credit: Some(
        "Aswath Damodaran, historical returns on stocks, bonds and bills (no licence stated)",
    ),
    fields,
    ..Publisher::PLAIN
};

/// The same headings recur under "Value of $100", "Real Returns" and so on. The nominal returns
/// are the group that he heads "Annual Returns on Investments in".
fn fields(table: &Table) -> Option<Vec<Field>> {
    let groups = table.rows_above().last()?;
    let (start, _) = groups
        .filled()
        .find(|(_, cell)| Words::new(cell).is("annual returns on investments in"))?;
    let end = groups.filled().map(|(column, _)| column).find(|column| *column > start);
    let mut fields: Vec<Field> = Vec::new();
    for (column, cell) in table.header_row().filled() {
        let heading = cell.to_string();
        let label = Label::new(&heading);
        let is_return = column >= start && end.is_none_or(|end| column < end);
        if let Some(role) = label.role.filter(|role| is_return || *role == INFLATION)
            && !label.is_not_return
            && fields.iter().all(|field| field.role != role)
        {
            let label = Label { real: label.real.or(Some(false)), ..nominal_fractions() };
            fields.push(Field::new(role, column, &heading, label));
        }
    }
    Some(fields)
}
