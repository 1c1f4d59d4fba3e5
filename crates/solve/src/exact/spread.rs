//! A distribution of wealth.

use super::grid::{Grid, Growth, Moves, convolve};

/// Less probability than this at either end of a spread joins its neighbour.
const NEGLIGIBLE: f64 = 1e-12;
/// Wealth is followed exactly while it has at most this many values.
const MOST_POINTS: usize = 1_000;
/// The grid ends at e to plus and minus this power, times the shortfall's level.
const REACH: f64 = 60.0;

/// What the paths at one wealth carry: probabilities, and years sustained times probability.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mass(pub [f64; PARTS]);

const PARTS: usize = 5;

/// The probability of paths that have not failed, and of those that have.
pub(super) const SAFE: usize = 0;
pub(super) const FAILED: usize = 1;
/// The probability of paths that have had no shortfall.
pub(super) const CLEAR: usize = 2;
/// The years that safe paths have sustained so far, and failed ones.
pub(super) const SAFE_YEARS: usize = 3;
pub(super) const FAILED_YEARS: usize = 4;

impl Mass {
    #[inline(always)]
    pub fn probability(&self) -> f64 {
        self.0[SAFE] + self.0[FAILED]
    }

    #[inline(always)]
    pub fn times(&self, share: f64) -> Self {
        Self(self.0.map(|part| part * share))
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self, share: f64) {
        let (own, other) = (self.0, other.0);
        self.0 = std::array::from_fn(|part| own[part] + other[part] * share);
    }
}

/// Exact values of wealth, such as the first day's and zero, and a run of a grid's nodes.
#[derive(Clone, Debug, Default)]
pub(super) struct Spread {
    pub points: Vec<(f64, Mass)>,
    first: i64,
    nodes: Vec<Mass>,
}

impl Spread {
    pub fn is_empty(&self) -> bool {
        self.points.is_empty() && self.nodes.is_empty()
    }

    /// Each node with its wealth.
    pub fn cells(&self, grid: &Grid) -> impl Iterator<Item = ((i64, &Mass), f64)> {
        self.nodes().zip(grid.wealths(self.first))
    }

    fn nodes(&self) -> impl Iterator<Item = (i64, &Mass)> {
        (self.first..).zip(&self.nodes)
    }

    /// How much the density grows across a node's cell, as a share of it, within what keeps it
    /// above zero. Without it the error of cutting a cell would jump about from grid to grid.
    pub fn tilt(&self, node: i64) -> f64 {
        let place = (node - self.first) as usize;
        match self.nodes.get(place.saturating_sub(1)..place + 2) {
            Some([below, own, above]) => {
                ((above.probability() - below.probability()) / own.probability() / 2.0)
                    .clamp(-2.0, 2.0)
            }
            _ => 0.0,
        }
    }

    /// The nodes from `from` to `to`, which are made if they are new.
    #[inline(always)]
    fn run(&mut self, from: i64, to: i64) -> &mut [Mass] {
        if self.nodes.is_empty() {
            self.first = from;
        } else if from < self.first {
            let more = (self.first - from) as usize;
            self.nodes.splice(..0, std::iter::repeat_n(Mass::default(), more));
            self.first = from;
        }
        let end = (to - self.first) as usize + 1;
        if end > self.nodes.len() {
            self.nodes.resize(end, Mass::default());
        }
        &mut self.nodes[(from - self.first) as usize..end]
    }

    pub fn add_point(&mut self, wealth: f64, mass: &Mass, share: f64) {
        match self.points.iter_mut().find(|(other, _)| *other == wealth) {
            Some((_, sum)) => sum.add(mass, share),
            None if mass.probability() * share > 0.0 => {
                self.points.push((wealth, mass.times(share)))
            }
            None => {}
        }
    }

    /// Shares a mass between the two nearest nodes.
    #[inline(always)]
    pub fn add_to_grid(&mut self, grid: &Grid, wealth: f64, mass: &Mass) {
        if wealth <= 0.0 {
            return self.add_point(0.0, mass, 1.0);
        }
        let position = grid.position(wealth).clamp(-REACH / grid.step, REACH / grid.step);
        // Without vector instructions, `floor` is a call.
        let below = position as i64 - i64::from(position < 0.0);
        let along = position - below as f64;
        let pair = self.run(below, below + 1);
        pair[0].add(mass, 1.0 - along);
        pair[1].add(mass, along);
    }

    pub fn add(&mut self, other: &Self, share: f64) {
        other.points.iter().for_each(|(wealth, mass)| self.add_point(*wealth, mass, share));
        if share > 0.0 && !other.nodes.is_empty() {
            let sums = self.run(other.first, other.first + other.nodes.len() as i64 - 1);
            sums.iter_mut().zip(&other.nodes).for_each(|(sum, mass)| sum.add(mass, share));
        }
    }

    /// The part with wealth from `from` up to `to`.
    pub fn between(&self, grid: &Grid, from: f64, to: f64) -> Self {
        let [low, high] = [from, to].map(|wealth| grid.position(wealth));
        let share = |node| Grid::share_above(node, low) - Grid::share_above(node, high);
        let place =
            |position: f64| (position - self.first as f64).clamp(0.0, self.nodes.len() as f64);
        let inside = place(low + 0.5) as usize..place(high + 0.5).ceil() as usize;
        let first = self.first + inside.start as i64;
        Self {
            points: self
                .points
                .iter()
                .filter(|(wealth, _)| (from..to).contains(wealth))
                .copied()
                .collect(),
            first,
            nodes: (first..)
                .zip(&self.nodes[inside])
                .map(|(node, mass)| mass.times(share(node)))
                .collect(),
        }
    }

    /// Adds what a year's return makes of `other`.
    pub fn add_grown(&mut self, mut other: Self, grid: &Grid, growth: &Growth, moves: &Moves) {
        let points = std::mem::take(&mut other.points);
        let stay_exact = points.len() * growth.outcomes.len() <= MOST_POINTS;
        for (wealth, mass) in &points {
            if *wealth <= 0.0 {
                self.add_point(0.0, mass, 1.0);
            } else if stay_exact {
                let outcomes = growth.outcomes.iter();
                outcomes
                    .for_each(|(factor, chance)| self.add_point(wealth * factor, mass, *chance));
            } else if mass.probability() > 0.01 {
                // Where a heavy point lies between two nodes would show in the answer.
                for (factor, chance) in growth.outcomes.iter().filter(|(_, chance)| *chance > 1e-18)
                {
                    self.add_to_grid(grid, wealth * factor, &mass.times(*chance));
                }
            } else {
                other.add_to_grid(grid, *wealth, mass);
            }
        }
        if moves.wipeout > 0.0 {
            other.nodes.iter().for_each(|mass| self.add_point(0.0, mass, moves.wipeout));
        }
        let (Some((lowest, _)), Some((highest, _))) = (moves.moves.first(), moves.moves.last())
        else {
            return;
        };
        if other.nodes.is_empty() {
            return;
        }
        let span = (highest - lowest) as usize;
        let mut values = vec![0.0; span * PARTS];
        other.nodes.iter().for_each(|Mass(parts)| values.extend_from_slice(parts));
        let tap = |(offset, chance): &(i64, f64)| ((highest - offset) as usize * PARTS, *chance);
        let taps: Vec<_> = moves.moves.iter().map(tap).collect();
        let grown = convolve(values, &taps, (other.nodes.len() + span) * PARTS);
        let nodes = grown.as_chunks().0.iter().map(|parts| Mass(*parts)).collect();
        self.add(&Self { points: Vec::new(), first: other.first + lowest, nodes }, 1.0);
    }

    /// Notes a shortfall on every path whose wealth is at or below this level.
    pub fn mark_shortfalls(&mut self, grid: &Grid, level: f64) {
        let points = self.points.iter_mut().filter(|(wealth, _)| *wealth <= level);
        points.for_each(|(_, mass)| mass.0[CLEAR] = 0.0);
        let level = grid.position(level);
        for (node, mass) in (self.first..).zip(&mut self.nodes) {
            mass.0[CLEAR] *= Grid::share_above(node, level);
        }
    }

    /// Folds the negligible ends into their neighbours.
    pub fn trim(&mut self) {
        while let [.., before, last] = &mut self.nodes[..]
            && last.probability() < NEGLIGIBLE
        {
            before.add(last, 1.0);
            self.nodes.pop();
        }
        let mut dropped = 0;
        while let [first, after, ..] = &mut self.nodes[dropped..]
            && first.probability() < NEGLIGIBLE
        {
            after.add(first, 1.0);
            dropped += 1;
        }
        self.nodes.drain(..dropped);
        self.first += dropped as i64;
    }

    /// The wealth with half of all probability at or below it.
    pub fn median(&self, grid: &Grid) -> f64 {
        let is_half = |wealth: f64| {
            let (points, position) = (self.points.iter(), grid.position(wealth));
            let exact: f64 = points
                .filter(|(other, _)| *other <= wealth)
                .map(|(_, mass)| mass.probability())
                .sum();
            let below = |(node, mass): (i64, &Mass)| {
                mass.probability() * (1.0 - Grid::share_above(node, position))
            };
            exact + self.nodes().map(below).sum::<f64>() >= 0.5
        };
        if is_half(0.0) {
            return 0.0;
        }
        let (mut low, mut high) = (-REACH / grid.step, REACH / grid.step);
        for _ in 0..56 {
            let middle = f64::midpoint(low, high);
            *(if is_half(grid.wealth(middle)) { &mut high } else { &mut low }) = middle;
        }
        grid.wealth(high)
    }
}
