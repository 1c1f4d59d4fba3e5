//! Finds each point's label a free place.

use std::f64::consts::FRAC_1_SQRT_2 as DIAGONAL;

use super::canvas::{Anchor, Canvas};
use super::geometry::{Position, Rectangle};
use super::style::TextStyle;

/// Gaps between a marker and its label, in pixels. Beyond the first, a hairline joins the two.
const GAPS: [f64; 9] = [2.0, 12.0, 20.0, 30.0, 42.0, 56.0, 72.0, 90.0, 110.0];

/// Unit steps away from a marker, the easiest to read first.
const DIRECTIONS: [(f64, f64); 16] = [
    (1.0, 0.0),
    (-1.0, 0.0),
    (0.0, -1.0),
    (0.0, 1.0),
    (DIAGONAL, -DIAGONAL),
    (-DIAGONAL, -DIAGONAL),
    (DIAGONAL, DIAGONAL),
    (-DIAGONAL, DIAGONAL),
    (0.92, -0.38),
    (-0.92, -0.38),
    (0.92, 0.38),
    (-0.92, 0.38),
    (0.38, -0.92),
    (-0.38, -0.92),
    (0.38, 0.92),
    (-0.38, 0.92),
];

pub(super) struct Label {
    pub text: String,
    /// The centre of its marker.
    pub at: Position,
    /// The radius of its marker.
    pub radius: f64,
    pub style: TextStyle,
}

impl Label {
    /// The boxes that it could take at this gap from its marker.
    fn boxes(&self, gap: f64) -> impl Iterator<Item = Rectangle> {
        let (width, height) = (self.style.width(&self.text) + 4.0, self.style.size + 4.0);
        let side = |step: f64| if step == 0.0 { 0.0 } else { step.signum() };
        DIRECTIONS.into_iter().map(move |(across, down)| {
            let centre = Position {
                x: self.at.x + across * (self.radius + gap) + side(across) * width / 2.0,
                y: self.at.y + down * (self.radius + gap) + side(down) * height / 2.0,
            };
            Rectangle::around(centre, width, height)
        })
    }

    /// From the edge of the marker to the edge of a box.
    fn leader(&self, to: &Rectangle) -> [Position; 2] {
        let end = to.nearest_to(self.at);
        let part = self.radius / self.at.distance(end);
        let (x, y) =
            (self.at.x + part * (end.x - self.at.x), self.at.y + part * (end.y - self.at.y));
        [Position { x, y }, end]
    }
}

/// What a label must stay inside and keep clear of.
pub(super) struct Obstacles {
    bounds: Rectangle,
    markers: Vec<Rectangle>,
    labels: Vec<Rectangle>,
    segments: Vec<[Position; 2]>,
}

impl Obstacles {
    pub fn within(bounds: Rectangle) -> Self {
        Self { bounds, markers: Vec::new(), labels: Vec::new(), segments: Vec::new() }
    }

    pub fn add_marker(&mut self, at: Position, radius: f64) {
        self.markers.push(Rectangle::around(at, 1.8 * radius, 1.8 * radius));
    }

    pub fn add_line(&mut self, through: &[Position]) {
        self.segments.extend(through.windows(2).map(|ends| [ends[0], ends[1]]));
    }

    fn allow(&self, label: &Label, place: &Rectangle) -> bool {
        self.bounds.contains(place)
            && !self.labels.iter().chain(&self.markers).any(|taken| taken.overlaps(place))
            && !self.labels.iter().any(|taken| taken.is_crossed_by(label.leader(place)))
            && !self.segments.iter().any(|segment| place.is_crossed_by(*segment))
    }

    /// How many other markers a reader could take to be the label's own.
    fn rivals(&self, label: &Label, place: &Rectangle) -> usize {
        let distance = |at: Position| place.nearest_to(at).distance(at);
        let others =
            self.markers.iter().filter(|other| other.centre().distance(label.at) > label.radius);
        let is_rival = |other: &&Rectangle| {
            distance(other.centre()) < label.radius + 4.0
                || other.is_crossed_by(label.leader(place))
        };
        others.filter(is_rival).count()
    }

    /// The nearest free place without rivals, or else the one with the fewest, and its gap.
    fn best_place(&self, label: &Label) -> Option<(Rectangle, f64)> {
        let free = || {
            let places = GAPS.into_iter().flat_map(|gap| label.boxes(gap).map(move |at| (at, gap)));
            places.filter(|(place, _)| self.allow(label, place))
        };
        free()
            .find(|(place, _)| self.rivals(label, place) == 0)
            .or_else(|| free().min_by_key(|(place, _)| self.rivals(label, place)))
    }
}

pub(super) fn draw(canvas: &mut Canvas, mut labels: Vec<Label>, mut obstacles: Obstacles) {
    labels.sort_by_key(|label| !label.style.is_bold);
    for label in &labels {
        let Some((place, gap)) = obstacles.best_place(label) else { continue };
        if gap > GAPS[0] {
            canvas.rule(label.leader(&place), label.style.colour);
            obstacles.add_line(&label.leader(&place));
        }
        canvas.text(&label.text, place.centre(), Anchor::Middle, label.style);
        obstacles.labels.push(place);
    }
}
