//! A table as HTML.

use super::Table;
use crate::text::escape_markup;

impl Table {
    /// A `<table>` in a box that scrolls sideways, by keyboard too. The row at `chosen` stands out.
    pub(crate) fn to_html(&self, chosen: Option<usize>) -> String {
        let columns = self.columns(&[], 0);
        let class = |place: usize| {
            if place > 0 && columns[place].is_numeric { r#" class="number""# } else { "" }
        };
        let mut html = String::from(r#"<div class="table" tabindex="0"><table><thead><tr>"#);
        for (place, header) in self.headers.iter().enumerate() {
            let header = escape_markup(&header.replace("-\n", "-").replace(".\n", "."));
            html += &format!(r#"<th scope="col"{}>{header}</th>"#, class(place));
        }
        html += "</tr></thead><tbody>\n";
        for (row, cells) in self.body(escape_markup).enumerate() {
            html += if chosen == Some(row) { r#"<tr aria-current="true">"# } else { "<tr>" };
            for (place, cell) in cells.iter().enumerate() {
                html += &match place {
                    0 => format!(r#"<th scope="row">{cell}</th>"#),
                    _ => format!("<td{}>{cell}</td>", class(place)),
                };
            }
            html += "</tr>\n";
        }
        html + "</tbody></table></div>\n"
    }
}
