use outlast_simd::{LANES, Lanes, max, min};
use serde::{Deserialize, Serialize};

use crate::EXACT_QUANTILE_PATHS;

/// A bin is a float's exponent and this many bits of its fraction, so none is wider than 0.2%.
const FRACTION_BITS: u32 = 9;
const SHIFT: u32 = 52 - FRACTION_BITS;
/// Bins are added a power of two at a time.
const OCTAVE: u32 = 1 << FRACTION_BITS;

/// Amounts that are zero or more, kept whole while they are few and as a histogram after that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Distribution {
    Values(Vec<f64>),
    Histogram(Histogram),
}

impl Default for Distribution {
    fn default() -> Self {
        Self::Values(Vec::new())
    }
}

impl Distribution {
    /// Adds the first `count` lanes.
    #[inline(always)]
    pub fn add(&mut self, values: &Lanes, count: usize) {
        match self {
            Self::Histogram(histogram) if count == LANES => histogram.add_lanes(values),
            _ => self.add_each(&values[..count]),
        }
    }

    fn add_each(&mut self, values: &[f64]) {
        match self {
            Self::Values(kept) if (kept.len() + values.len()) as u64 <= EXACT_QUANTILE_PATHS => {
                kept.extend(values)
            }
            _ => {
                let histogram = self.histogram();
                values.iter().for_each(|value| histogram.add_to_bin(bin(*value), 1));
            }
        }
    }

    /// Gives up the single values, if they are still kept.
    pub fn histogram(&mut self) -> &mut Histogram {
        if let Self::Values(values) = self {
            let values = std::mem::take(values);
            *self = Self::Histogram(Histogram::default());
            self.add_each(&values);
        }
        match self {
            Self::Histogram(histogram) => histogram,
            Self::Values(_) => unreachable!("the values were just moved into a histogram"),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        match other {
            Self::Values(values) => self.add_each(values),
            Self::Histogram(other) => self.histogram().merge(other),
        }
    }

    /// Interpolates between neighbouring ranks, as NumPy does by default.
    pub fn quantiles<const N: usize>(&self, probabilities: [f64; N]) -> Option<[f64; N]> {
        let interpolate = |count: u64, at_rank: &dyn Fn(u64) -> f64| {
            let last = count.checked_sub(1)? as f64;
            let quantiles = probabilities.map(|probability| {
                let rank = probability.clamp(0.0, 1.0) * last;
                let (below, above) = (at_rank(rank.floor() as u64), at_rank(rank.ceil() as u64));
                below + (above - below) * rank.fract()
            });
            quantiles.iter().all(|quantile| quantile.is_finite()).then_some(quantiles)
        };
        match self {
            Self::Values(values) => {
                let mut sorted = values.clone();
                sorted.sort_unstable_by(f64::total_cmp);
                interpolate(sorted.len() as u64, &|rank| sorted[rank as usize])
            }
            Self::Histogram(histogram) => {
                let count = histogram.counts.iter().map(|count| u64::from(*count)).sum();
                interpolate(count, &|rank| histogram.at_rank(rank, count))
            }
        }
    }
}

/// Counts by bin. The first count is that of zeros, and the next is that of bin `base + 1`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Histogram {
    base: u32,
    counts: Vec<u32>,
}

/// Zero has bin 0, which it shares with amounts too small to matter.
#[inline(always)]
fn bin(value: f64) -> u32 {
    let bin = (value.abs().to_bits() >> SHIFT) as u32;
    if bin < OCTAVE { 0 } else { bin }
}

impl Histogram {
    #[inline(always)]
    fn add_lanes(&mut self, values: &Lanes) {
        let mut bins = [0; LANES];
        let (mut below_lowest, mut highest) = (u32::MAX, 0);
        for lane in 0..LANES {
            bins[lane] = bin(values[lane]);
            below_lowest = min(below_lowest, bins[lane].wrapping_sub(1));
            highest = max(highest, bins[lane]);
        }
        if below_lowest < self.base
            || highest.saturating_sub(self.base) as usize >= self.counts.len()
        {
            self.make_room(below_lowest.wrapping_add(1));
            self.make_room(highest);
        }
        let (base, counts) = (self.base, self.counts.as_mut_slice());
        bins.iter_mut().for_each(|bin| *bin = bin.saturating_sub(base));
        for place in bins {
            counts[place as usize] = counts[place as usize].wrapping_add(1);
        }
    }

    fn add_to_bin(&mut self, bin: u32, count: u32) {
        self.make_room(bin);
        let sum = &mut self.counts[bin.saturating_sub(self.base) as usize];
        *sum = sum.wrapping_add(count);
    }

    fn make_room(&mut self, bin: u32) {
        if self.counts.is_empty() {
            self.counts.push(0);
        }
        if bin == 0 {
            return;
        }
        let octave_start = bin - bin % OCTAVE;
        if self.counts.len() == 1 {
            self.base = octave_start - 1;
        } else if bin <= self.base {
            self.counts
                .splice(1..1, std::iter::repeat_n(0, (self.base + 1 - octave_start) as usize));
            self.base = octave_start - 1;
        }
        self.counts.resize(self.counts.len().max((octave_start + OCTAVE - self.base) as usize), 0);
    }

    fn merge(&mut self, other: &Self) {
        let Some((zeros, counts)) = other.counts.split_first() else { return };
        self.add_to_bin(0, *zeros);
        if !counts.is_empty() {
            self.make_room(other.base + 1);
            self.make_room(other.base + counts.len() as u32);
            let sums = &mut self.counts[(other.base + 1 - self.base) as usize..];
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum = sum.wrapping_add(*count));
        }
    }

    /// The value with `rank` values below it, of `total` in all.
    fn at_rank(&self, mut rank: u64, total: u64) -> f64 {
        for (place, count) in self.counts.iter().map(|count| u64::from(*count)).enumerate() {
            if rank >= count {
                rank -= count;
                continue;
            }
            if place == 0 {
                return 0.0;
            }
            let edge =
                |place: usize| f64::from_bits((u64::from(self.base) + place as u64) << SHIFT);
            let (low, high) = (edge(place), edge(place + 1));
            // So full a bin holds one repeated amount, such as a floor, and those are round.
            let is_repeated = count * 25 > total;
            return if is_repeated {
                roundest(low, high)
            } else {
                low + (high - low) * (rank as f64 + 0.5) / count as f64
            };
        }
        0.0
    }
}

/// The number from `low` up to `high` that has the fewest significant digits.
fn roundest(low: f64, high: f64) -> f64 {
    let middle = f64::midpoint(low, high);
    let mut rounded = (0..6).filter_map(|decimals| format!("{middle:.decimals$e}").parse().ok());
    rounded.find(|value| (low..high).contains(value)).unwrap_or(middle)
}
