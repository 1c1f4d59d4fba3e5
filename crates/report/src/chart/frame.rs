//! The plotting area with its grid, ticks and axis titles. Every kind of series draws through it.

use super::axis::{Axis, Scale};
use super::canvas::{Anchor, Canvas, MARGIN};
use super::geometry::{Position, Rectangle};
use super::point::Point;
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
        height: Option<u32>,
        points: impl Iterator<Item = &'p Point> + Clone,
    ) -> Self {
        // The vertical axis has its title above it, level, which leaves a phone more room to plot.
        canvas.paragraph(&y_axis.title, TextStyle::BODY);
        let (width, top) = (canvas.width, canvas.cursor + 6.0);
        let height = height.map_or((width * 0.52).clamp(280.0, 480.0).round(), f64::from);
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

    /// The line across the area at each tick, and whether that tick is zero.
    fn grid_lines(&self) -> impl Iterator<Item = ([Position; 2], bool)> {
        let Rectangle { left, top, right, bottom } = self.area;
        let upright = self.x.ticks.iter().map(move |tick| {
            ([top, bottom].map(|y| Position { x: self.across(tick.value), y }), tick.value == 0.0)
        });
        let level = self.y.ticks.iter().map(move |tick| {
            ([left, right].map(|x| Position { x, y: self.down(tick.value) }), tick.value == 0.0)
        });
        upright.chain(level)
    }

    /// These are darker than the grid, and would strike a label through.
    pub fn zero_lines(&self) -> impl Iterator<Item = [Position; 2]> {
        self.grid_lines().filter_map(|(ends, is_zero)| is_zero.then_some(ends))
    }

    fn draw_ticks(&self, canvas: &mut Canvas) {
        self.grid_lines().for_each(|(ends, _)| canvas.rule(ends, Colour::GRID));
        self.zero_lines().for_each(|ends| canvas.rule(ends, Colour::MUTED));
        let y = self.area.bottom + TICK_GAP + TICK.line_height() / 2.0;
        for tick in &self.x.ticks {
            canvas.text(
                &tick.label,
                Position { x: self.across(tick.value), y },
                Anchor::Middle,
                TICK,
            );
        }
        let x = self.area.left - TICK_GAP;
        for tick in &self.y.ticks {
            canvas.text(&tick.label, Position { x, y: self.down(tick.value) }, Anchor::End, TICK);
        }
    }
}

fn widest_label(scale: &Scale) -> f64 {
    scale.ticks.iter().map(|tick| TICK.width(&tick.label)).fold(0.0, f64::max)
}
