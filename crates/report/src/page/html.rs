//! A page as HTML.

use maud::{Markup, html};

use super::{Block, Page};
use crate::text::markup;

impl Page {
    /// HTML to go inside a document.
    pub fn to_html(&self) -> String {
        self.to_markup().into_string()
    }

    pub(crate) fn to_markup(&self) -> Markup {
        html! { @for block in self.blocks() { @match block {
            Block::Heading(heading) => h3 { (markup(heading)) },
            Block::Paragraph(paragraph) => p { (markup(paragraph)) },
            Block::Bullets(items) => ul { @for item in items { li { (markup(item)) } } },
            Block::Facts(facts) => dl { @for topic in facts.chunk_by(|a, b| a.0 == b.0) {
                dt { (markup(&topic[0].0)) }
                @for (_, text) in topic { dd { (markup(text)) } }
            } },
            Block::Table(table, _) => (table.to_html(None)),
        } } }
    }
}
