//! Writes SVG elements on a page that grows downwards.

use maud::{Markup, PreEscaped, html};

use super::geometry::{Position, Rectangle};
use super::style::{Colour, FONT, SeriesStyle, TextStyle, style_sheet};
use crate::text::{markup, printable};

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
    elements: Vec<Markup>,
}

impl Canvas {
    pub fn new(width: f64) -> Self {
        Self { width, cursor: MARGIN, elements: Vec::new() }
    }

    /// One line of text, centred vertically on `at`.
    pub fn text(&mut self, text: &str, at: Position, anchor: Anchor, style: TextStyle) {
        let anchor = match anchor {
            Anchor::Start => None,
            Anchor::Middle => Some("middle"),
            Anchor::End => Some("end"),
        };
        self.elements.push(html! {
            text x=(pixels(at.x)) y=(pixels(at.y + 0.35 * style.size))
                font-size=(style.size.to_string()) font-weight=[style.is_bold.then_some("bold")]
                text-anchor=[anchor] class=(style.colour.class) color=(style.colour.light)
                fill="currentColor" { (markup(text)) }
        });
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
        let look = format!(r#"fill="none" stroke="currentColor"{look}"#);
        self.elements.push(shape("polyline", &points(through), colour, &look));
    }

    pub fn area(&mut self, outline: &[Position], colour: Colour, opacity: f64) {
        let look = format!(r#"fill="currentColor" fill-opacity="{opacity:.2}""#);
        self.elements.push(shape("polygon", &points(outline), colour, &look));
    }

    /// A filled box, which shows `tooltip` under the pointer.
    pub fn tile(&mut self, area: Rectangle, colour: Colour, opacity: f64, tooltip: &str) {
        self.elements.push(html! {
            rect x=(pixels(area.left)) y=(pixels(area.top)) width=(pixels(area.right - area.left))
                height=(pixels(area.bottom - area.top)) class=(colour.class) color=(colour.light)
                fill="currentColor" fill-opacity=(format!("{opacity:.2}")) { title { (markup(tooltip)) } }
        });
    }

    /// Groups what `draw` adds under a `data-key`, if there is one.
    pub fn keyed(&mut self, key: Option<&str>, draw: impl FnOnce(&mut Self)) {
        let first = self.elements.len();
        draw(self);
        if let Some(key) = key {
            let drawn = self.elements.split_off(first);
            self.elements.push(html! { g data-key=(markup(key)) { (lines(&drawn)) } });
        }
    }

    /// A marker, which shows `tooltip` under the pointer.
    pub fn marker(&mut self, at: Position, style: SeriesStyle, tooltip: &str) {
        let (steps, colour) =
            (format!("M{:.1} {:.1}{}", at.x, at.y, style.marker()), style.colour());
        self.elements.push(html! {
            path d=(steps) class=(colour.class) color=(colour.light) fill="currentColor" {
                title { (markup(tooltip)) }
            }
        });
    }

    pub fn ring(&mut self, at: Position, colour: Colour) {
        let place = format!(r#"cx="{:.1}" cy="{:.1}" r="{RING_RADIUS}""#, at.x, at.y);
        let look = r#"fill="none" stroke="currentColor" stroke-width="1.5""#;
        self.elements.push(shape("circle", &place, colour, look));
    }

    pub fn finish(mut self, title: &str, description: &str) -> String {
        let [width, height] =
            [self.width, (self.cursor + MARGIN / 2.0).ceil()].map(|size| size.to_string());
        let size = format!(r#"width="{width}" height="{height}""#);
        let opening = [
            html! { title { (markup(title)) } },
            html! { desc { (markup(description)) } },
            html! { style { (style_sheet()) } },
            shape("rect", &size, Colour::PAPER, r#"fill="currentColor""#),
        ];
        self.elements.splice(..0, opening);
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" class="outlast-chart" role="img" width=(width)
                height=(height) viewBox={ "0 0 " (width) " " (height) } font-family=(FONT)
                stroke-linejoin="round" { (lines(&self.elements)) }
            "\n"
        };
        svg.into_string()
    }
}

/// An element that closes itself, which maud cannot write. It holds numbers and constants alone.
fn shape(name: &str, place: &str, Colour { class, light, .. }: Colour, look: &str) -> Markup {
    PreEscaped(format!(r#"<{name} {place} class="{class}" color="{light}" {look}/>"#))
}

/// A line for each element keeps the differences between stored charts readable.
fn lines(elements: &[Markup]) -> Markup {
    html! { @for element in elements { "\n" (element) } "\n" }
}

fn pixels(length: f64) -> String {
    format!("{length:.1}")
}

fn points(through: &[Position]) -> String {
    let points = Vec::from_iter(through.iter().map(|at| format!("{:.1},{:.1}", at.x, at.y)));
    format!(r#"points="{}""#, points.join(" "))
}
