//! The plotting area with its grid, ticks and axis titles. Every kind of series draws through it.

use super::axis::{Axis, Scale};
use super::canvas::{Anchor, Canvas, MARGIN};
use super::geometry::{Position, Rectangle};
use super::series::Point;
use super::style::{Colour, TextStyle};

const TICK: TextStyle = TextStyle::SMALL_PRINT;
const TICK_GAP: f64 = 10.0;

pub(super) struct Frame<'a> {
    pub area: Rectangle,
    axes: [&'a Axis; 2],
    x: Scale,
    y: Scale,
}

impl<'a> Frame<'a> {
    /// Fits the axes to `points` and draws them at the canvas's cursor.
    pub fn draw<'p>(
        canvas: &mut Canvas,
        x_axis: &'a Axis,
        y_axis: &'a Axis,
        points: impl Iterator<Item = &'p Point> + Clone,
    ) -> Self {
        // The vertical axis has its title above it, level, which leaves a phone more room to plot.
        canvas.paragraph(&y_axis.title, TextStyle::BODY);
        let (width, top) = (canvas.width, canvas.cursor + 6.0);
        let height = (width * 0.52).clamp(280.0, 480.0).round();
        let y_values = points.clone().map(|point| point.y);
        let y = y_axis.scale(y_values, |scale| height / scale.intervals() >= 34.0);
        let area_for = |x: &Scale| Rectangle {
            left: (MARGIN + (widest_label(&y) + TICK_GAP).max(widest_label(x) / 2.0)).ceil(),
            top,
            right: (width - MARGIN - widest_label(x) / 2.0).floor(),
            bottom: top + height,
        };
        let x = x_axis.scale(points.map(|point| point.x), |scale| {
            let area = area_for(scale);
            (area.right - area.left) / scale.intervals() >= widest_label(scale) + 14.0
        });
        let frame = Self { area: area_for(&x), axes: [x_axis, y_axis], x, y };
        frame.draw_ticks(canvas);
        canvas.cursor = frame.area.bottom + TICK_GAP + TICK.line_height() + 2.0;
        let middle = frame.area.centre().x;
        let room = 2.0 * (width - MARGIN - middle).min(middle - MARGIN);
        canvas.wrapped(&x_axis.title, middle, Anchor::Middle, room, TextStyle::BODY);
        frame
    }

    pub fn position(&self, point: &Point) -> Position {
        Position { x: self.across(point.x), y: self.down(point.y) }
    }

    /// A point's two values in the units of the axes.
    pub fn describe(&self, point: &Point) -> String {
        format!("{}, {}", self.axes[0].describe(point.x), self.axes[1].describe(point.y))
    }

    fn across(&self, value: f64) -> f64 {
        self.area.left + self.x.fraction(value) * (self.area.right - self.area.left)
    }

    fn down(&self, value: f64) -> f64 {
        self.area.bottom - self.y.fraction(value) * (self.area.bottom - self.area.top)
    }

    fn draw_ticks(&self, canvas: &mut Canvas) {
        let Rectangle { left, top, right, bottom } = self.area;
        let mut rules = Vec::new();
        for tick in &self.x.ticks {
            let x = self.across(tick.value);
            rules.push((tick.value == 0.0, [top, bottom].map(|y| Position { x, y })));
            let below = Position { x, y: bottom + TICK_GAP + TICK.line_height() / 2.0 };
            canvas.text(&tick.label, below, Anchor::Middle, TICK);
        }
        for tick in &self.y.ticks {
            let y = self.down(tick.value);
            rules.push((tick.value == 0.0, [left, right].map(|x| Position { x, y })));
            canvas.text(&tick.label, Position { x: left - TICK_GAP, y }, Anchor::End, TICK);
        }
        rules.sort_by_key(|(is_zero, _)| *is_zero);
        for (is_zero, ends) in rules {
            canvas.rule(ends, if is_zero { Colour::MUTED } else { Colour::GRID });
        }
    }
}

fn widest_label(scale: &Scale) -> f64 {
    scale.ticks.iter().map(|tick| TICK.width(&tick.label)).fold(0.0, f64::max)
}
