use outlast_simd::{LANES, Lanes};
use serde::{Deserialize, Serialize};

use crate::EXACT_QUANTILE_PATHS;

/// A bin is a float's exponent and this many bits of its fraction, so none is wider than 0.2%.
const FRACTION_BITS: u32 = 9;
const SHIFT: u32 = 52 - FRACTION_BITS;
/// Bins are added a power of two at a time.
const OCTAVE: u32 = 1 << FRACTION_BITS;

/// Zeros are counted in this many places in turn, so that one failure does not wait on the last.
const ZERO_COUNTS: usize = 16;
const MOST_WAITING: usize = 2048;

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
            _ => self.histogram().add_each(values),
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
                let mut histogram = histogram.clone();
                histogram.count_waiting();
                let count = histogram.counts.iter().map(|count| u64::from(*count)).sum();
                interpolate(count, &|rank| histogram.at_rank(rank, count))
            }
        }
    }
}

/// Counts by bin. The first [`ZERO_COUNTS`] are of zeros, and that of `first_bin` follows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Histogram {
    first_bin: u32,
    counts: Vec<u32>,
    /// Bins that are still to be counted. Many strategies' counts do not fit in cache together, so
    /// each is fetched once for a long list.
    waiting: Vec<u32>,
}

impl Default for Histogram {
    fn default() -> Self {
        Self { first_bin: 0, counts: vec![0; ZERO_COUNTS], waiting: Vec::new() }
    }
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
        for lane in 0..LANES {
            bins[lane] = bin(values[lane]);
        }
        self.waiting.extend_from_slice(&bins);
        if self.waiting.len() >= MOST_WAITING {
            self.count_waiting();
        }
    }

    fn add_each(&mut self, values: &[f64]) {
        self.waiting.extend(values.iter().map(|value| bin(*value)));
        self.count_waiting();
    }

    #[inline(always)]
    fn count_waiting(&mut self) {
        let (mut below_lowest, mut highest) = (u32::MAX, 0);
        for bin in &self.waiting {
            (below_lowest, highest) = (below_lowest.min(bin.wrapping_sub(1)), highest.max(*bin));
        }
        if highest > 0 {
            self.make_room(below_lowest + 1);
            self.make_room(highest);
        }
        let shift = (ZERO_COUNTS as u32).wrapping_sub(self.first_bin);
        for (turn, bin) in self.waiting.iter_mut().enumerate() {
            *bin =
                if *bin == 0 { turn as u32 % ZERO_COUNTS as u32 } else { bin.wrapping_add(shift) };
        }
        let counts = self.counts.as_mut_slice();
        for place in &self.waiting {
            counts[*place as usize] = counts[*place as usize].wrapping_add(1);
        }
        self.waiting.clear();
    }

    /// Grows to hold a bin, and gives its place.
    fn make_room(&mut self, bin: u32) -> usize {
        let octave_start = bin - bin % OCTAVE;
        if self.counts.len() <= ZERO_COUNTS {
            self.first_bin = octave_start;
        } else if bin < self.first_bin {
            self.counts.splice(
                ZERO_COUNTS..ZERO_COUNTS,
                std::iter::repeat_n(0, (self.first_bin - octave_start) as usize),
            );
            self.first_bin = octave_start;
        }
        let end = ZERO_COUNTS + (octave_start + OCTAVE - self.first_bin) as usize;
        self.counts.resize(self.counts.len().max(end), 0);
        ZERO_COUNTS + (bin - self.first_bin) as usize
    }

    fn merge(&mut self, other: &Self) {
        let add = |sums: &mut [u32], counts: &[u32]| {
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum = sum.wrapping_add(*count));
        };
        let (zeros, counts) = other.counts.split_at(ZERO_COUNTS.min(other.counts.len()));
        add(&mut self.counts, zeros);
        if !counts.is_empty() {
            self.make_room(other.first_bin + counts.len() as u32 - 1);
            let first = self.make_room(other.first_bin);
            add(&mut self.counts[first..], counts);
        }
        self.waiting.extend(&other.waiting);
        self.count_waiting();
    }

    /// The value with `rank` values below it, of `total` in all.
    fn at_rank(&self, mut rank: u64, total: u64) -> f64 {
        // Whole octaves are passed over by their sums, which is many times as fast.
        let mut first = 0;
        for octave in self.counts.chunks(OCTAVE as usize) {
            let Some(rest) = rank.checked_sub(octave.iter().map(|count| u64::from(*count)).sum())
            else {
                break;
            };
            (rank, first) = (rest, first + octave.len());
        }
        for (place, count) in
            self.counts.iter().map(|count| u64::from(*count)).enumerate().skip(first)
        {
            if rank >= count {
                rank -= count;
                continue;
            }
            let Some(offset) = place.checked_sub(ZERO_COUNTS) else { break };
            let edge = |offset: usize| {
                f64::from_bits((u64::from(self.first_bin) + offset as u64) << SHIFT)
            };
            let (low, high) = (edge(offset), edge(offset + 1));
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
