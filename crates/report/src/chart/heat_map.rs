//! A grid of cells, each shaded by its value.

use super::canvas::{Anchor, Canvas, MARGIN};
use super::geometry::{Position, Rectangle};
use super::style::{Colour, SeriesStyle, TextStyle};
use crate::text::printable;

const TICK: TextStyle = TextStyle::SMALL_PRINT;
const FIGURE: TextStyle = TextStyle { colour: Colour::INK, ..TICK };
const KEY_STEPS: u32 = 10;

/// One cell of a [`HeatMap`].
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    shade: f64,
    text: String,
    detail: String,
}

impl Cell {
    /// `shade` runs from 0 to 1. The text is written on it, or on every few cells of a crowded map.
    pub fn new(shade: f64, text: impl Into<String>) -> Self {
        let shade = if shade.is_nan() { 0.0 } else { shade.clamp(0.0, 1.0) };
        Self { shade, text: text.into(), detail: String::new() }
    }

    /// Adds to what it says under the pointer.
    pub fn with_detail(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }
}

/// Rows of cells in one hue, so that they read alike in grey and to the colour-blind.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HeatMap {
    title: String,
    description: String,
    notes: Vec<String>,
    x_title: String,
    y_title: String,
    columns: Vec<String>,
    rows: Vec<(String, Vec<Option<Cell>>)>,
    key: [String; 2],
    look: usize,
}

impl HeatMap {
    /// A map without rows, with what its columns and its rows stand for.
    pub fn new(
        title: impl Into<String>,
        x_title: impl Into<String>,
        columns: impl IntoIterator<Item: Into<String>>,
        y_title: impl Into<String>,
    ) -> Self {
        let (title, x_title, y_title) = (title.into(), x_title.into(), y_title.into());
        let columns = columns.into_iter().map(Into::into).collect();
        Self { title, x_title, y_title, columns, ..Self::default() }
    }

    /// Adds a row below the others, with a cell or a gap for each column.
    pub fn with_row(
        mut self,
        name: impl Into<String>,
        cells: impl IntoIterator<Item = Option<Cell>>,
    ) -> Self {
        self.rows.push((name.into(), cells.into_iter().take(self.columns.len()).collect()));
        self
    }

    /// Says what the shades 0 and 1 mean.
    pub fn with_key(self, faintest: impl Into<String>, strongest: impl Into<String>) -> Self {
        Self { key: [faintest.into(), strongest.into()], ..self }
    }

    /// Takes the colour of the series at this place in a chart, counted from 0.
    pub fn with_look(self, look: usize) -> Self {
        Self { look, ..self }
    }

    /// Says what the map shows, for a reader who cannot see it.
    pub fn with_description(self, description: impl Into<String>) -> Self {
        Self { description: description.into(), ..self }
    }

    /// Adds a paragraph of small print below the map.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Lays the map out as [`Chart::to_svg`](super::Chart::to_svg) does. Where names would crowd,
    /// only every few are written, and figures only where those rows and columns meet.
    pub fn to_svg(&self, width: u32) -> String {
        let mut canvas = Canvas::new(f64::from(width.clamp(280, 2000)));
        let room = canvas.width / 3.0;
        let rows: Vec<String> = self.rows.iter().map(|(name, _)| cut(name, room)).collect();
        let columns: Vec<String> = self.columns.iter().map(|name| cut(name, room)).collect();
        let cells = self.rows.iter().flat_map(|(_, cells)| cells).flatten();
        let figure = cells.map(|cell| FIGURE.width(&cell.text)).fold(0.0, f64::max) + 4.0;
        let (left, count) = (MARGIN + widest(&rows) + 8.0, columns.len().max(1) as f64);
        // A figure that is wider than its cell needs room beside the first and last columns.
        let overhang = ((figure - (canvas.width - MARGIN - left) / count) / 2.0 - 4.0).max(0.0);
        let (left, right) = ((left + overhang).ceil(), canvas.width - MARGIN - overhang);
        let across = (right - left) / count;
        let down = (420.0 / rows.len() as f64).floor().clamp(2.0, 32.0);
        let named_rows = stride(TICK.line_height(), down);
        let named_columns = stride(figure.max(widest(&columns) + 6.0), across);
        let figure_columns = if figure <= across { 1 } else { named_columns };
        let colour = SeriesStyle(self.look).colour();

        canvas.paragraph(&self.title, TextStyle::TITLE);
        self.draw_key(&mut canvas, colour);
        canvas.paragraph(&self.y_title, TextStyle::BODY);
        let top = canvas.cursor + 4.0;
        let centre = |column: usize, row: usize| Position {
            x: left + (column as f64 + 0.5) * across,
            y: top + (row as f64 + 0.5) * down,
        };
        let gap = if across.min(down) >= 16.0 && figure_columns == 1 { 2.0 } else { 0.0 };
        let mut figures = Vec::new();
        for (row, (name, cells)) in self.rows.iter().enumerate() {
            for (column, cell) in cells.iter().enumerate() {
                let Some(Cell { shade, text, detail }) = cell else { continue };
                let at = centre(column, row);
                let [from, to] =
                    [column, column + 1].map(|edge| (left + edge as f64 * across).round());
                let tile = Rectangle::around(at, 0.0, down - gap);
                let tile = Rectangle { left: from, right: to - gap, ..tile };
                let tooltip = format!("{name}, {}: {text} {detail}", self.columns[column]);
                canvas.tile(tile, colour, opacity(*shade), tooltip.trim_end());
                if row % named_rows == 0 && column % figure_columns == 0 {
                    figures.push((text, tile.centre()));
                }
            }
        }
        // Figures go on last, since they may reach over the next cells.
        figures.into_iter().for_each(|(text, at)| canvas.text(text, at, Anchor::Middle, FIGURE));
        for (row, name) in rows.iter().enumerate().step_by(named_rows) {
            canvas.text(
                name,
                Position { x: left - overhang - 8.0, ..centre(0, row) },
                Anchor::End,
                TICK,
            );
        }
        let y = top + rows.len() as f64 * down + 12.0;
        for (column, name) in columns.iter().enumerate().step_by(named_columns) {
            let (x, half) = (centre(column, 0).x, TICK.width(name) / 2.0);
            if x >= half && x + half <= canvas.width {
                canvas.text(name, Position { x, y }, Anchor::Middle, TICK);
            }
        }
        canvas.cursor = y + 12.0;
        let span = right - left;
        canvas.wrapped(&self.x_title, left + span / 2.0, Anchor::Middle, span, TextStyle::BODY);
        if named_rows * figure_columns > 1 {
            canvas.paragraph("Each figure is that of the cell at its centre.", TICK);
        }
        self.notes.iter().for_each(|note| canvas.paragraph(note, TextStyle::SMALL_PRINT));
        canvas.finish(&self.title, &self.description)
    }

    fn draw_key(&self, canvas: &mut Canvas, colour: Colour) {
        let [faintest, strongest] = self.key.each_ref().map(|name| cut(name, 76.0));
        let mut at = Position { x: MARGIN, y: canvas.cursor + 8.0 };
        canvas.text(&faintest, at, Anchor::Start, TICK);
        at.x += TICK.width(&faintest).ceil() + 10.0;
        for step in 0..=KEY_STEPS {
            let shade = f64::from(step) / f64::from(KEY_STEPS);
            canvas.tile(Rectangle::around(at, 8.0, 12.0), colour, opacity(shade), &self.title);
            at.x += 8.0;
        }
        canvas.text(&strongest, Position { x: at.x + 2.0, ..at }, Anchor::Start, TICK);
        canvas.cursor += 28.0;
    }
}

/// Even the strongest shade is pale enough for a figure to be read on it.
fn opacity(shade: f64) -> f64 {
    0.05 + 0.53 * shade
}

/// Every how many cells a name that needs this much room can be written.
fn stride(needed: f64, cell: f64) -> usize {
    let least = (needed / cell).ceil().max(1.0) as usize;
    if least <= 2 { least } else { least.next_multiple_of(5) }
}

fn widest(names: &[String]) -> f64 {
    names.iter().map(|name| TICK.width(name)).fold(0.0, f64::max)
}

/// The name, ending in an ellipsis if it is wider than `room`.
fn cut(name: &str, room: f64) -> String {
    let mut name: String = printable(name).chars().take(200).collect();
    if TICK.width(&name) > room {
        while TICK.width(&name) + TICK.width("…") > room && name.pop().is_some() {}
        name.push('…');
    }
    name
}
