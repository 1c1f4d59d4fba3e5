//! A table as HTML.

use maud::{Markup, html};

use super::Table;
use crate::text::markup;

impl Table {
    /// A `<table>` in a box that scrolls sideways, by keyboard too. The row at `chosen` stands out.
    pub(crate) fn to_html(&self, chosen: Option<usize>) -> Markup {
        let columns = self.columns(&[], 0);
        let class = |place: usize| (place > 0 && columns[place].is_numeric).then_some("number");
        let joined = |header: &str| markup(&header.replace("-\n", "-").replace(".\n", "."));
        html! {
            div.table tabindex="0" { table {
                thead { tr {
                    @for (place, header) in self.headers.iter().enumerate() {
                        th scope="col" class=[class(place)] { (joined(header)) }
                    }
                } }
                tbody { @for (row, cells) in self.body(str::to_owned).enumerate() {
                    tr aria-current=[(chosen == Some(row)).then_some("true")] {
                        @for (place, cell) in cells.iter().enumerate() {
                            @if place == 0 { th scope="row" { (markup(cell)) } }
                            @else { td class=[class(place)] { (markup(cell)) } }
                        }
                    }
                } }
            } }
        }
    }
}
