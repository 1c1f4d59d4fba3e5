use std::borrow::Cow;
use std::collections::BTreeMap;

use outlast_simd::{LANES, Lanes};
use serde::{Deserialize, Serialize};

/// A bin is a float's exponent and this many bits of its fraction, so none is wider than 0.2%.
const FRACTION_BITS: u32 = 9;
const SHIFT: u32 = 52 - FRACTION_BITS;
/// Bins are added a power of two at a time.
const OCTAVE: u32 = 1 << FRACTION_BITS;

/// Zeros are counted in this many bins in turn, so that one failure does not wait on the last.
const ZERO_BINS: u32 = 16;
const MOST_WAITING: usize = 1024;

/// Counts by bin. A hundred strategies' counts fit in cache only as bytes, so each is a byte and
/// what it has carried over.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Histogram {
    /// The bin of the first byte. The first [`ZERO_BINS`] stand for zeros, whatever their bins.
    first_bin: u32,
    bytes: Vec<u8>,
    /// How often each bin's byte has overflowed. Those of zeros are under bin 0.
    carries: BTreeMap<u32, u32>,
    /// Bins that are still to be counted, so that the bytes are fetched once for a long list.
    waiting: Vec<u32>,
    highest: f64,
}

/// Zero has bin 0, which it shares with amounts too small to matter.
#[inline(always)]
fn bin(value: f64) -> u32 {
    let bin = (value.abs().to_bits() >> SHIFT) as u32;
    if bin < OCTAVE { 0 } else { bin }
}

impl Histogram {
    #[inline(always)]
    pub fn add_lanes(&mut self, values: &Lanes) {
        let (mut bins, mut has_higher) = ([0; LANES], false);
        for lane in 0..LANES {
            bins[lane] = bin(values[lane]);
            has_higher |= values[lane] > self.highest;
        }
        if has_higher {
            return self.add_each(values);
        }
        self.waiting.extend_from_slice(&bins);
        if self.waiting.len() >= MOST_WAITING {
            self.count_waiting();
        }
    }

    #[inline(never)]
    pub fn add_each(&mut self, values: &[f64]) {
        self.highest = values.iter().copied().fold(self.highest, f64::max).min(f64::MAX);
        self.waiting.extend(values.iter().map(|value| bin(*value)));
        if self.waiting.len() >= MOST_WAITING {
            self.count_waiting();
        }
    }

    #[inline(always)]
    fn count_waiting(&mut self) {
        let (mut below_lowest, mut highest) = (u32::MAX, 0);
        for bin in &self.waiting {
            (below_lowest, highest) = (below_lowest.min(bin.wrapping_sub(1)), highest.max(*bin));
        }
        self.make_room(below_lowest.wrapping_add(1), highest);
        let Self { first_bin, bytes, carries, waiting, .. } = self;
        let (first_bin, bytes) = (*first_bin, bytes.as_mut_slice());
        for (turn, bin) in (0u32..).zip(waiting.iter_mut()) {
            *bin = if *bin == 0 { turn % ZERO_BINS } else { bin.wrapping_sub(first_bin) };
        }
        let mut count = |place: u32| {
            bytes[place as usize] = bytes[place as usize].wrapping_add(1);
            if bytes[place as usize] == 0 {
                carry(carries, first_bin, place);
            }
        };
        // Reading several places before any count is written doubles the speed.
        let (groups, rest) = waiting.as_chunks::<8>();
        for &places in groups {
            places.into_iter().for_each(&mut count);
        }
        rest.iter().copied().for_each(count);
        waiting.clear();
    }

    /// Grows by whole octaves to hold these bins, or only zeros if they are 0.
    fn make_room(&mut self, lowest: u32, highest: u32) {
        let zeros = ZERO_BINS as usize;
        self.bytes.resize(self.bytes.len().max(zeros), 0);
        if highest == 0 {
            return;
        }
        let first_bin = lowest - lowest % OCTAVE - ZERO_BINS;
        if self.bytes.len() == zeros {
            self.first_bin = first_bin;
        } else if first_bin < self.first_bin {
            let more = std::iter::repeat_n(0, (self.first_bin - first_bin) as usize);
            self.bytes.splice(zeros..zeros, more);
            self.first_bin = first_bin;
        }
        let end = (highest - highest % OCTAVE + OCTAVE - self.first_bin) as usize;
        self.bytes.resize(self.bytes.len().max(end), 0);
    }

    pub fn merge(&mut self, other: &Self) {
        let (zeros, bytes) = other.bytes.split_at(other.bytes.len().min(ZERO_BINS as usize));
        self.make_room(0, 0);
        self.add_bytes(0, zeros);
        if !bytes.is_empty() {
            let lowest = other.first_bin + ZERO_BINS;
            self.make_room(lowest, lowest + bytes.len() as u32 - 1);
            self.add_bytes(lowest - self.first_bin, bytes);
        }
        for (bin, carries) in &other.carries {
            *self.carries.entry(*bin).or_default() += carries;
        }
        self.highest = self.highest.max(other.highest);
        self.waiting.extend(&other.waiting);
        self.count_waiting();
    }

    /// Adds counts from a place on. Most runs of them overflow nowhere, and are added at once.
    fn add_bytes(&mut self, first: u32, bytes: &[u8]) {
        const RUN: usize = 64;
        let runs = self.bytes[first as usize..].chunks_mut(RUN).zip(bytes.chunks(RUN));
        for (first, (sums, bytes)) in (first..).step_by(RUN).zip(runs) {
            let mut overflows = false;
            for (sum, byte) in sums.iter_mut().zip(bytes) {
                *sum = sum.wrapping_add(*byte);
                overflows |= *sum < *byte;
            }
            if overflows {
                let places = (first..).zip(sums.iter().zip(bytes));
                for (place, _) in places.filter(|(_, (sum, byte))| sum < byte) {
                    carry(&mut self.carries, self.first_bin, place);
                }
            }
        }
    }

    pub fn ranks(&self) -> Ranks {
        let mut whole = Cow::Borrowed(self);
        if !self.waiting.is_empty() {
            whole.to_mut().count_waiting();
        }
        let mut counts: Vec<u32> = whole.bytes.iter().map(|byte| u32::from(*byte)).collect();
        for (bin, carries) in &whole.carries {
            if let Some(count) = counts.get_mut(bin.saturating_sub(whole.first_bin) as usize) {
                *count = count.wrapping_add(carries << u8::BITS);
            }
        }
        let sum = |counts: &[u32]| counts.iter().fold(0u32, |sum, count| sum.wrapping_add(*count));
        let sums = counts.chunks(OCTAVE as usize).map(sum).map(u64::from).collect();
        Ranks { first_bin: whole.first_bin, highest: whole.highest, counts, sums }
    }
}

#[cold]
fn carry(carries: &mut BTreeMap<u32, u32>, first_bin: u32, place: u32) {
    *carries.entry(if place < ZERO_BINS { 0 } else { first_bin + place }).or_default() += 1;
}

/// A histogram that is ready to be read.
pub(crate) struct Ranks {
    first_bin: u32,
    highest: f64,
    counts: Vec<u32>,
    /// The sum of each run of [`OCTAVE`] counts, by which a search passes over it.
    sums: Vec<u64>,
}

impl Ranks {
    pub fn count(&self) -> u64 {
        self.sums.iter().sum()
    }

    /// The value with `rank` values below it.
    pub fn value_at(&self, rank: u64) -> f64 {
        let (run, rank) = locate(rank, self.sums.iter().copied());
        let passed = run * OCTAVE as usize;
        let (place, rank) =
            locate(rank, self.counts.iter().skip(passed).map(|count| u64::from(*count)));
        let place = passed + place;
        let Some(&count) = self.counts.get(place).filter(|_| place >= ZERO_BINS as usize) else {
            return 0.0;
        };
        let edge =
            |place: usize| f64::from_bits((u64::from(self.first_bin) + place as u64) << SHIFT);
        let (low, high) = (edge(place), edge(place + 1));
        // So full a bin holds one repeated amount: the most that is ever spent, or else a round one
        // such as a floor.
        let is_repeated = u64::from(count) * 25 > self.count();
        match (is_repeated, (low..high).contains(&self.highest)) {
            (true, true) => self.highest,
            (true, false) => roundest(low, high),
            (false, is_top) => {
                let high = if is_top { self.highest } else { high };
                low + (high - low) * (rank as f64 + 0.5) / f64::from(count)
            }
        }
    }
}

/// The place of the count that holds a rank, and the rank within it.
fn locate(mut rank: u64, counts: impl Iterator<Item = u64>) -> (usize, u64) {
    let mut place = 0;
    for count in counts {
        let Some(rest) = rank.checked_sub(count) else { break };
        (place, rank) = (place + 1, rest);
    }
    (place, rank)
}

/// The number from `low` up to `high` that has the fewest significant digits.
fn roundest(low: f64, high: f64) -> f64 {
    let middle = f64::midpoint(low, high);
    let mut rounded = (0..6).filter_map(|decimals| format!("{middle:.decimals$e}").parse().ok());
    rounded.find(|value| (low..high).contains(value)).unwrap_or(middle)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Zeros and a few amounts come often enough to carry, in each part and in their merge.
    #[test]
    fn every_rank_is_in_the_bin_of_the_sorted_values_however_they_were_merged() {
        let value = |index: u32| match index % 5 {
            0 => 0.0,
            1 => f64::from(1000 + index % 40),
            _ => 3e6 / f64::from(index + 1).powi(2),
        };
        let mut values: Vec<f64> = (0..60_000).map(value).collect();
        let mut whole = Histogram::default();
        for part in [&values[20_000..50_001], &[], &values[..20_000], &values[50_001..]] {
            let mut histogram = Histogram::default();
            let (batches, rest) = part.as_chunks();
            batches.iter().for_each(|batch| histogram.add_lanes(batch));
            histogram.add_each(rest);
            whole.merge(&histogram);
        }
        assert!(whole.carries.len() > 1 && whole.carries.contains_key(&0));
        values.sort_by(f64::total_cmp);
        let ranks = whole.ranks();
        assert_eq!(ranks.count(), 60_000);
        for (rank, value) in values.into_iter().enumerate().step_by(7) {
            assert_eq!(bin(ranks.value_at(rank as u64)), bin(value), "rank {rank}");
        }
    }
}
