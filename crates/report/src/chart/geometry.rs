//! Places and boxes in pixels, with y running down.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Position {
    pub x: f64,
    pub y: f64,
}

impl Position {
    pub fn distance(self, other: Self) -> f64 {
        let (across, down) = (self.x - other.x, self.y - other.y);
        (across * across + down * down).sqrt()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rectangle {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rectangle {
    pub fn around(centre: Position, width: f64, height: f64) -> Self {
        Self {
            left: centre.x - width / 2.0,
            top: centre.y - height / 2.0,
            right: centre.x + width / 2.0,
            bottom: centre.y + height / 2.0,
        }
    }

    pub fn centre(&self) -> Position {
        Position { x: (self.left + self.right) / 2.0, y: (self.top + self.bottom) / 2.0 }
    }

    pub fn contains(&self, other: &Self) -> bool {
        (self.left <= other.left && other.right <= self.right)
            && (self.top <= other.top && other.bottom <= self.bottom)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        (self.left < other.right && other.left < self.right)
            && (self.top < other.bottom && other.top < self.bottom)
    }

    pub fn nearest_to(&self, to: Position) -> Position {
        Position { x: to.x.clamp(self.left, self.right), y: to.y.clamp(self.top, self.bottom) }
    }

    pub fn is_crossed_by(&self, [from, to]: [Position; 2]) -> bool {
        let extent = Self {
            left: from.x.min(to.x),
            top: from.y.min(to.y),
            right: from.x.max(to.x),
            bottom: from.y.max(to.y),
        };
        let is_left_of_line =
            |x: f64, y: f64| (to.x - from.x) * (y - from.y) > (to.y - from.y) * (x - from.x);
        let first = is_left_of_line(self.left, self.top);
        let others = [(self.right, self.top), (self.left, self.bottom), (self.right, self.bottom)];
        self.overlaps(&extent) && others.into_iter().any(|(x, y)| is_left_of_line(x, y) != first)
    }
}
