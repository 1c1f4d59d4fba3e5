//! Writes SVG elements on a page that grows downwards.

use super::geometry::{Position, Rectangle};
use super::style::{Colour, FONT, SeriesStyle, TextStyle, style_sheet};
use crate::text::{escape_markup, printable};

pub(super) const MARGIN: f64 = 12.0;
pub(super) const RING_RADIUS: f64 = 8.0;

/// Which part of a text lies at its position.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Canvas {
    pub width: f64,
    /// How far down the page is filled.
    pub cursor: f64,
    elements: Vec<String>,
}

impl Canvas {
    pub fn new(width: f64) -> Self {
        Self { width, cursor: MARGIN, elements: Vec::new() }
    }

    /// One line of text, centred vertically on `at`.
    pub fn text(&mut self, text: &str, at: Position, anchor: Anchor, style: TextStyle) {
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => r#" text-anchor="middle""#,
            Anchor::End => r#" text-anchor="end""#,
        };
        self.elements.push(format!(
            r#"<text x="{:.1}" y="{:.1}" font-size="{}"{}{anchor} {} fill="currentColor">{}</text>"#,
            at.x,
            at.y + 0.35 * style.size,
            style.size,
            if style.is_bold { r#" font-weight="bold""# } else { "" },
            style.colour.attributes(),
            escape_markup(text),
        ));
    }

    /// Wrapped text at the cursor, from the left margin.
    pub fn paragraph(&mut self, text: &str, style: TextStyle) {
        self.wrapped(text, MARGIN, Anchor::Start, self.width - 2.0 * MARGIN, style);
    }

    /// Text at the cursor in lines of at most `width`, and a little space after it.
    pub fn wrapped(&mut self, text: &str, x: f64, anchor: Anchor, width: f64, style: TextStyle) {
        let lines = style.wrap(&printable(text), width);
        for line in &lines {
            let y = self.cursor + style.line_height() / 2.0;
            self.text(line, Position { x, y }, anchor, style);
            self.cursor += style.line_height();
        }
        self.cursor += if lines.is_empty() { 0.0 } else { 8.0 };
    }

    /// A straight hairline.
    pub fn rule(&mut self, ends: [Position; 2], colour: Colour) {
        self.hairline(&ends, colour);
    }

    pub fn hairline(&mut self, through: &[Position], colour: Colour) {
        self.stroke(through, colour, "");
    }

    pub fn line(&mut self, through: &[Position], style: SeriesStyle) {
        let look = format!(r#" stroke-width="2" stroke-dasharray="{}""#, style.dashes());
        self.stroke(through, style.colour(), &look);
    }

    fn stroke(&mut self, through: &[Position], colour: Colour, look: &str) {
        self.elements.push(format!(
            r#"<polyline points="{}" {} fill="none" stroke="currentColor"{look}/>"#,
            points(through),
            colour.attributes(),
        ));
    }

    pub fn area(&mut self, outline: &[Position], colour: Colour, opacity: f64) {
        self.elements.push(format!(
            r#"<polygon points="{}" {} fill="currentColor" fill-opacity="{opacity:.2}"/>"#,
            points(outline),
            colour.attributes(),
        ));
    }

    /// A filled box, which shows `tooltip` under the pointer.
    pub fn tile(&mut self, area: Rectangle, colour: Colour, opacity: f64, tooltip: &str) {
        self.elements.push(format!(
            r#"<rect x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" {} fill="currentColor" fill-opacity="{opacity:.2}"><title>{}</title></rect>"#,
            area.left,
            area.top,
            area.right - area.left,
            area.bottom - area.top,
            colour.attributes(),
            escape_markup(tooltip),
        ));
    }

    /// Groups what `draw` adds under a `data-key`, if there is one.
    pub fn keyed(&mut self, key: Option<&str>, draw: impl FnOnce(&mut Self)) {
        self.elements.extend(key.map(|key| format!(r#"<g data-key="{}">"#, escape_markup(key))));
        draw(self);
        self.elements.extend(key.map(|_| "</g>".into()));
    }

    /// A marker, which shows `tooltip` under the pointer.
    pub fn marker(&mut self, at: Position, style: SeriesStyle, tooltip: &str) {
        self.elements.push(format!(
            r#"<path d="M{:.1} {:.1}{}" {} fill="currentColor"><title>{}</title></path>"#,
            at.x,
            at.y,
            style.marker(),
            style.colour().attributes(),
            escape_markup(tooltip),
        ));
    }

    pub fn ring(&mut self, at: Position, colour: Colour) {
        self.elements.push(format!(
            r#"<circle cx="{:.1}" cy="{:.1}" r="{RING_RADIUS}" {} fill="none" stroke="currentColor" stroke-width="1.5"/>"#,
            at.x,
            at.y,
            colour.attributes(),
        ));
    }

    pub fn finish(self, title: &str, description: &str) -> String {
        let (width, height) = (self.width, (self.cursor + MARGIN / 2.0).ceil());
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="outlast-chart" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{FONT}" stroke-linejoin="round">
<title>{}</title>
<desc>{}</desc>
<style>{}</style>
<rect width="{width}" height="{height}" {} fill="currentColor"/>
{}
</svg>
"#,
            escape_markup(title),
            escape_markup(description),
            style_sheet(),
            Colour::PAPER.attributes(),
            self.elements.join("\n"),
        )
    }
}

fn points(through: &[Position]) -> String {
    through.iter().map(|at| format!("{:.1},{:.1}", at.x, at.y)).collect::<Vec<_>>().join(" ")
}
