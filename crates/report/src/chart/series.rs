//! The data of a chart, and how each kind of series is drawn.

use super::axis::is_drawable;
use super::canvas::{Anchor, Canvas, MARGIN, RING_RADIUS};
use super::frame::Frame;
use super::geometry::Position;
use super::labels::{Label, Obstacles};
use super::style::{SeriesStyle, TextStyle};
use crate::text::printable;

const MARKER_RADIUS: f64 = 4.5;

/// A place on a chart, in the units of its axes. One that is not finite leaves a gap in its line.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    is_marked: bool,
    is_ringed: bool,
    label: Option<String>,
}

impl Point {
    /// A point that a line passes through without a marker.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, is_marked: false, is_ringed: false, label: None }
    }

    /// Shows the series' marker here.
    pub fn marked(self) -> Self {
        Self { is_marked: true, ..self }
    }

    /// Marks the point and rings it. Its label is placed before those of other points.
    pub fn highlighted(self) -> Self {
        Self { is_ringed: true, ..self.marked() }
    }

    /// Marks the point and writes beside it, clear of every line, marker and other label. Where
    /// there is no room at all, the label is only in the marker's tooltip.
    pub fn labelled(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self.marked() }
    }

    fn is_drawable(&self) -> bool {
        is_drawable(self.x) && is_drawable(self.y)
    }
}

/// Named points that share a colour, dash and marker.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    name: String,
    shape: Shape,
    points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Line,
    Points,
}

impl Series {
    /// A line through the points, in their order.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self { name: name.into(), shape: Shape::Line, points: points.into_iter().collect() }
    }

    /// A marker at each point, and no line.
    pub fn points(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self { shape: Shape::Points, ..Self::line(name, points.into_iter().map(Point::marked)) }
    }

    pub(super) fn drawable_points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.points.iter().filter(|point| point.is_drawable())
    }

    /// Draws the series, notes where its ink lies, and returns the labels that it wants.
    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        frame: &Frame,
        style: SeriesStyle,
        obstacles: &mut Obstacles,
    ) -> Vec<Label> {
        if self.shape == Shape::Line {
            for run in self.points.split(|point| !point.is_drawable()).filter(|run| run.len() > 1) {
                let through: Vec<Position> =
                    run.iter().map(|point| frame.position(point)).collect();
                canvas.line(&through, style);
                obstacles.add_line(&through);
            }
        }
        let mut labels = Vec::new();
        for point in self.drawable_points().filter(|point| point.is_marked) {
            let at = frame.position(point);
            let label = point.label.iter().map(|label| format!(", {label}")).collect::<String>();
            canvas.marker(at, style, &format!("{}{label}: {}", self.name, frame.describe(point)));
            if point.is_ringed {
                canvas.ring(at, style.colour());
            }
            let radius = if point.is_ringed { RING_RADIUS } else { MARKER_RADIUS };
            obstacles.add_marker(at, radius);
            labels.extend(point.label.iter().map(|text| Label {
                text: printable(text),
                at,
                radius,
                style: TextStyle { size: 12.0, is_bold: point.is_ringed, colour: style.colour() },
            }));
        }
        labels
    }

    fn draw_key(&self, canvas: &mut Canvas, [from, to]: [Position; 2], style: SeriesStyle) {
        if self.shape == Shape::Line {
            canvas.line(&[from, to], style);
        }
        if self.points.iter().any(|point| point.is_marked) {
            canvas.marker(Position { x: (from.x + to.x) / 2.0, ..from }, style, &self.name);
        }
    }
}

/// Keys and names at the cursor, flowing into as many rows as they need.
pub(super) fn draw_legend(canvas: &mut Canvas, all_series: &[Series]) {
    const KEY: f64 = 34.0;
    const INDENT: f64 = KEY + 6.0;
    let (text, right) = (TextStyle::BODY, canvas.width - MARGIN);
    let mut at = Position { x: MARGIN, y: canvas.cursor + text.line_height() / 2.0 };
    for (place, series) in all_series.iter().enumerate() {
        let name = printable(&series.name);
        let width = INDENT + text.width(&name);
        if place > 0 && at.x + width > right {
            at = Position { x: MARGIN, y: at.y + text.line_height() + 2.0 };
        }
        series.draw_key(canvas, [at, Position { x: at.x + KEY, ..at }], SeriesStyle(place));
        for (row, line) in text.wrap(&name, right - MARGIN - INDENT).iter().enumerate() {
            at.y += if row > 0 { text.line_height() } else { 0.0 };
            canvas.text(line, Position { x: at.x + INDENT, ..at }, Anchor::Start, text);
        }
        at.x += width + 18.0;
    }
    canvas.cursor = at.y + text.line_height() / 2.0 + 12.0;
}
