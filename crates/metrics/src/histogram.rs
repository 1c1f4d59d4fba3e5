use outlast_simd::{LANES, Lanes};
use serde::{Deserialize, Serialize};

/// A bin is a float's exponent and this many bits of its fraction, so none is wider than 0.2%.
const FRACTION_BITS: u32 = 9;
const SHIFT: u32 = 52 - FRACTION_BITS;
/// Bins are added a power of two at a time.
const OCTAVE: u32 = 1 << FRACTION_BITS;

/// Zeros are counted in this many places in turn, so that one failure does not wait on the last.
const ZERO_COUNTS: usize = 16;
const MOST_WAITING: usize = 1024;

/// Counts by bin. The first [`ZERO_COUNTS`] are of zeros, and that of `first_bin` follows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Histogram {
    first_bin: u32,
    /// Each count's low byte. A hundred strategies' bytes fit in cache, where whole counts do not.
    bytes: Vec<u8>,
    /// What the bytes have carried over, by place.
    carried: Vec<u32>,
    /// Bins that are still to be counted, so that the bytes are fetched once for a long list.
    waiting: Vec<u32>,
    highest: f64,
}

impl Default for Histogram {
    fn default() -> Self {
        Self {
            first_bin: 0,
            bytes: vec![0; ZERO_COUNTS],
            carried: vec![0; ZERO_COUNTS],
            waiting: Vec::new(),
            highest: 0.0,
        }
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
        if highest > 0 {
            self.make_room(below_lowest + 1);
            self.make_room(highest);
        }
        let shift = (ZERO_COUNTS as u32).wrapping_sub(self.first_bin);
        for (turn, bin) in (0u32..).zip(&mut self.waiting) {
            *bin = if *bin == 0 { turn % ZERO_COUNTS as u32 } else { bin.wrapping_add(shift) };
        }
        let (bytes, carried) = (self.bytes.as_mut_slice(), self.carried.as_mut_slice());
        // Reading several places before any count is written doubles the speed.
        let (groups, rest) = self.waiting.as_chunks::<8>();
        for &places in groups {
            for place in places {
                count(bytes, carried, place as usize);
            }
        }
        rest.iter().for_each(|place| count(bytes, carried, *place as usize));
        self.waiting.clear();
    }

    /// Grows to hold a bin, and gives its place.
    fn make_room(&mut self, bin: u32) -> usize {
        let octave_start = bin - bin % OCTAVE;
        if self.bytes.len() <= ZERO_COUNTS {
            self.first_bin = octave_start;
        } else if bin < self.first_bin {
            let more = (self.first_bin - octave_start) as usize;
            self.bytes.splice(ZERO_COUNTS..ZERO_COUNTS, std::iter::repeat_n(0, more));
            self.carried.splice(ZERO_COUNTS..ZERO_COUNTS, std::iter::repeat_n(0, more));
            self.first_bin = octave_start;
        }
        let end = ZERO_COUNTS + (octave_start + OCTAVE - self.first_bin) as usize;
        if end > self.bytes.len() {
            self.bytes.resize(end, 0);
            self.carried.resize(end, 0);
        }
        ZERO_COUNTS + (bin - self.first_bin) as usize
    }

    fn counts(&self) -> impl Iterator<Item = u32> {
        self.carried
            .iter()
            .zip(&self.bytes)
            .map(|(carried, byte)| carried.wrapping_add((*byte).into()))
    }

    pub fn merge(&mut self, other: &Self) {
        let add = |sums: &mut [u32], counts: &[u32]| {
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum = sum.wrapping_add(*count));
        };
        let counts: Vec<u32> = other.counts().collect();
        let (zeros, counts) = counts.split_at(ZERO_COUNTS.min(counts.len()));
        add(&mut self.carried, zeros);
        if !counts.is_empty() {
            self.make_room(other.first_bin + counts.len() as u32 - 1);
            let first = self.make_room(other.first_bin);
            add(&mut self.carried[first..], counts);
        }
        self.highest = self.highest.max(other.highest);
        self.waiting.extend(&other.waiting);
        self.count_waiting();
    }

    pub fn ranks(&self) -> Ranks {
        let mut whole = self.clone();
        whole.count_waiting();
        let counts: Vec<u32> = whole.counts().collect();
        let sum = |counts: &[u32]| counts.iter().fold(0u32, |sum, count| sum.wrapping_add(*count));
        let sums = counts.chunks(OCTAVE as usize).map(sum).map(u64::from).collect();
        Ranks { first_bin: whole.first_bin, highest: self.highest, counts, sums }
    }
}

#[inline(always)]
fn count(bytes: &mut [u8], carried: &mut [u32], place: usize) {
    bytes[place] = bytes[place].wrapping_add(1);
    if bytes[place] == 0 {
        std::hint::cold_path();
        carried[place] = carried[place].wrapping_add(256);
    }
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
        let Self { first_bin, counts, highest, .. } = self;
        let (run, rank) = locate(rank, self.sums.iter().copied());
        let first = run * OCTAVE as usize;
        let (place, rank) = locate(rank, counts.iter().skip(first).map(|count| u64::from(*count)));
        let (Some(offset), Some(&count)) =
            ((first + place).checked_sub(ZERO_COUNTS), counts.get(first + place))
        else {
            return 0.0;
        };
        let edge = |offset: usize| f64::from_bits((u64::from(*first_bin) + offset as u64) << SHIFT);
        let (low, high) = (edge(offset), edge(offset + 1));
        // So full a bin holds one repeated amount: the most that is ever spent, or else a round one
        // such as a floor.
        let is_repeated = u64::from(count) * 25 > self.count();
        match (is_repeated, (low..high).contains(highest)) {
            (true, true) => *highest,
            (true, false) => roundest(low, high),
            (false, is_top) => {
                let high = if is_top { *highest } else { high };
                low + (high - low) * (rank as f64 + 0.5) / f64::from(count)
            }
        }
    }
}

/// The place of the count that holds a rank, and the rank within it.
fn locate(mut rank: u64, counts: impl Iterator<Item = u64>) -> (usize, u64) {
    let passed =
        counts.take_while(|count| rank.checked_sub(*count).map(|rest| rank = rest).is_some());
    (passed.count(), rank)
}

/// The number from `low` up to `high` that has the fewest significant digits.
fn roundest(low: f64, high: f64) -> f64 {
    let middle = f64::midpoint(low, high);
    let mut rounded = (0..6).filter_map(|decimals| format!("{middle:.decimals$e}").parse().ok());
    rounded.find(|value| (low..high).contains(value)).unwrap_or(middle)
}
