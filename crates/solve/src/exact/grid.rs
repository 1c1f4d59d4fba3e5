//! A grid that is even in the logarithm of wealth, so that a year's return moves every node alike.

use outlast_engine::{Study, WithdrawalDate};
use outlast_simd::{InstructionSet, vectorize};

use crate::{Error, Obstacle};

/// A year that leaves less than this share of wealth has left nothing.
const WIPEOUT: f64 = 1e-6;
/// Cells are sliced up to e to this power times the wealth that a date takes.
const STRETCHED: f64 = 1.0;

/// Each node stands for the cell of wealth around it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// The logarithm of wealth at node zero.
    origin: f64,
    pub step: f64,
}

impl Grid {
    /// Node zero is on the shortfall's level, so that every grid cuts its cell in half.
    pub fn new(study: &Study, step: f64) -> Self {
        let settings = study.settings();
        Self { origin: libm::log(settings.wealth * (1.0 - settings.shortfall).max(1e-3)), step }
    }

    pub fn wealth(&self, position: f64) -> f64 {
        libm::exp(self.origin + self.step * position)
    }

    pub fn position(&self, wealth: f64) -> f64 {
        (libm::log(wealth) - self.origin) / self.step
    }

    /// The share of a node's cell that lies above a position.
    pub fn share_above(node: i64, position: f64) -> f64 {
        (node as f64 + 0.5 - position).clamp(0.0, 1.0)
    }

    /// The positions, lowest first, above which a date is paid, and leaves no shortfall.
    pub fn breaks(&self, date: &WithdrawalDate<'_>) -> [f64; 2] {
        let first_where = |holds: &dyn Fn(f64) -> bool| {
            let (mut low, mut high) = (-40.0 / self.step, 40.0 / self.step);
            for _ in 0..36 {
                let middle = f64::midpoint(low, high);
                *(if holds(self.wealth(middle)) { &mut high } else { &mut low }) = middle;
            }
            high
        };
        let paid = first_where(&|wealth| date.settle(wealth).unpaid_years == 0.0);
        let clear = first_where(&|wealth| date.settle(wealth).wealth > date.shortfall_level);
        [paid.min(clear), paid.max(clear)]
    }

    /// The wealth of each node from `first` on.
    pub fn wealths(&self, first: i64) -> impl Iterator<Item = f64> + use<> {
        let ratio = libm::exp(self.step);
        std::iter::successors(Some(self.wealth(first as f64)), move |wealth| Some(wealth * ratio))
    }

    /// Cuts the cell of a node with this wealth at any breaks, and shows `visit` each piece's share
    /// and middle wealth. `tilt` gives how much the density grows across the cell, as a share of it.
    #[inline(always)]
    pub fn pieces(
        &self,
        node: i64,
        wealth: f64,
        breaks: [f64; 2],
        tilt: impl Fn() -> f64,
        mut visit: impl FnMut(f64, f64),
    ) {
        let (mut from, end) = (node as f64 - 0.5, node as f64 + 0.5);
        // Just above the first break, a withdrawal stretches one cell over many. Whole, its paths
        // would land on a few nodes, with none on those between.
        let above = (end - breaks[0]) * self.step;
        let slices =
            if (0.0..STRETCHED).contains(&above) { (1.0 + 1.5 / above).min(8.0) as u32 } else { 1 };
        if slices == 1 && !(from..end).contains(&breaks[1]) {
            return visit(1.0, wealth);
        }
        let tilt = tilt();
        for to in [breaks[0].min(end), breaks[1].min(end), end] {
            let width = (to - from) / f64::from(slices);
            for slice in (0..slices).filter(|_| width > 0.0) {
                let middle = from + width * (f64::from(slice) + 0.5);
                visit(width * (1.0 + tilt * (middle - node as f64)), self.wealth(middle));
            }
            from = from.max(to);
        }
    }
}

/// What a year multiplies one mix's wealth by, after the fee.
pub(super) struct Growth {
    /// Each factor with its probability.
    pub outcomes: Vec<(f64, f64)>,
    /// The logarithm of each factor that leaves something, with its probability.
    logarithms: Vec<(f64, f64)>,
    centre: f64,
    /// The standard deviation of a normal that is as wide at its middle, in logarithms.
    pub spread: f64,
}

/// [`Growth`] as moves along a grid.
pub(super) struct Moves {
    /// Each move in nodes, lowest first, with its probability.
    pub moves: Vec<(i64, f64)>,
    /// The probability of losing everything.
    pub wipeout: f64,
}

impl Growth {
    /// `weights` are in the order of the model's assets.
    pub fn new(study: &Study, weights: &[f64]) -> Result<Self, Error> {
        let returns = study.model().portfolio_returns(weights);
        let mut outcomes = returns.ok_or(Error::NotExact(Obstacle::Returns))?;
        if !outcomes.iter().all(|(value, chance)| value.is_finite() && chance.is_finite()) {
            return Err(outlast_engine::Error::NotFinite.into());
        }
        for (value, _) in &mut outcomes {
            *value = (1.0 + *value).max(0.0) * (1.0 - study.settings().fee);
        }
        if outcomes.is_sorted_by(|a, b| a.0 == b.0) {
            outcomes = Vec::from_iter(outcomes.first().map(|(factor, _)| (*factor, 1.0)));
        }
        let kept = outcomes.iter().filter(|(factor, chance)| *factor > WIPEOUT && *chance > 1e-18);
        let logarithms: Vec<_> =
            kept.map(|(factor, chance)| (libm::log(*factor), *chance)).collect();
        let mean = |term: &dyn Fn(f64) -> f64| {
            logarithms.iter().map(|(log, chance)| term(*log) * chance).sum()
        };
        let centre: f64 = mean(&|log| log);
        let spread = 1.25 * mean(&|log| (log - centre).abs());
        Ok(Self { outcomes, logarithms, centre, spread })
    }

    /// Shares each outcome between the two nearest moves. Rare outcomes share fewer moves, further
    /// apart, which keeps fat tails cheap.
    pub fn on(&self, grid: &Grid) -> Moves {
        let reach = self.logarithms.iter().fold(0.0, |most, (log, _)| log.abs().max(most));
        let middle = (reach / grid.step) as i64 + 17;
        let mut chances = vec![0.0; 2 * middle as usize + 1];
        for (log, chance) in &self.logarithms {
            let stride = match (log - self.centre).abs() / self.spread {
                7.0.. => 16.0,
                4.0.. => 4.0,
                _ => 1.0,
            };
            let position = log / grid.step / stride;
            let below = (middle + (position.floor() * stride) as i64) as usize;
            chances[below] += chance * (1.0 - (position - position.floor()));
            chances[below + stride as usize] += chance * (position - position.floor());
        }
        let lost = self.outcomes.iter().filter(|(factor, _)| *factor <= WIPEOUT);
        Moves {
            moves: (-middle..).zip(chances).filter(|(_, chance)| *chance > 0.0).collect(),
            wipeout: lost.map(|(_, chance)| chance).sum(),
        }
    }
}

/// Sums that are held in registers while every tap is added to them.
const TILE: usize = 32;

/// The first `count` sums of `values`, each moved on by a tap's offset and weighed by its chance.
/// Past their end the values count as zero.
pub(super) fn convolve(mut values: Vec<f64>, taps: &[(usize, f64)], count: usize) -> Vec<f64> {
    let mut sums = vec![0.0; count.next_multiple_of(TILE)];
    let furthest = taps.iter().map(|(offset, _)| *offset).max().unwrap_or(0);
    values.resize(values.len().max(sums.len() + furthest), 0.0);
    vectorize!(InstructionSet::best(), {
        for (place, tile) in sums.as_chunks_mut::<TILE>().0.iter_mut().enumerate() {
            let mut held = [0.0; TILE];
            for &(offset, chance) in taps {
                let terms = &values[place * TILE + offset..][..TILE];
                for lane in 0..TILE {
                    held[lane] += chance * terms[lane];
                }
            }
            *tile = held;
        }
    });
    sums.truncate(count);
    sums
}
