//! A page as HTML.

use super::{Block, Page};
use crate::text::escape_markup;

impl Page {
    /// HTML to go inside a document.
    pub fn to_html(&self) -> String {
        let blocks = self.0.iter().map(|block| match block {
            Block::Heading(heading) => element("h3", heading),
            Block::Paragraph(paragraph) => element("p", paragraph),
            Block::Bullets(items) => {
                format!(
                    "<ul>{}</ul>\n",
                    String::from_iter(items.iter().map(|item| element("li", item)))
                )
            }
            Block::Facts(facts) => {
                let topics = facts.chunk_by(|a, b| a.0 == b.0).flat_map(|facts| {
                    let texts = facts.iter().map(|(_, text)| element("dd", text));
                    std::iter::once(element("dt", &facts[0].0)).chain(texts)
                });
                format!("<dl>{}</dl>\n", String::from_iter(topics))
            }
            Block::Table(table, _) => table.to_html(None),
        });
        blocks.collect()
    }

    /// The page without the section that [`assumptions`](Self::assumptions) added.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn without_assumptions(mut self) -> Self {
        let is_heading = |block: &Block| matches!(block, Block::Heading(text) if text == "Assumed");
        if let Some(place) = self.0.iter().position(is_heading) {
            self.0.drain(place..self.0.len().min(place + 2));
        }
        self
    }
}

fn element(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>\n", escape_markup(text))
}
