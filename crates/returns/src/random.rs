use outlast_simd::{InstructionSet, LANES, Lanes, single, vectorize};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rand_distr::{Distribution, StandardNormal};

/// A seeded ChaCha8 stream. The same seed and stream give the same draws on every processor.
///
/// ```
/// use outlast_returns::Random;
///
/// assert_eq!(Random::new(1, 7).uniform(), Random::new(1, 7).uniform());
/// assert_ne!(Random::new(1, 7).uniform(), Random::new(1, 8).uniform());
/// ```
#[derive(Clone, Debug)]
pub struct Random {
    generator: ChaCha8Rng,
    instructions: InstructionSet,
}

impl Random {
    /// One of a seed's 2⁶⁴ independent streams.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(stream);
        Self { generator, instructions: InstructionSet::best() }
    }

    /// Draws with these instructions, which changes the speed and never the result.
    pub fn using(self, instructions: InstructionSet) -> Self {
        Self { instructions, ..self }
    }

    pub(crate) fn instructions(&self) -> InstructionSet {
        self.instructions
    }

    /// A number strictly between 0 and 1, in steps of 2⁻³².
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (f64::from(self.generator.next_u32()) + 0.5) / (1u64 << 32) as f64
    }

    /// A whole number from 0 to `count` − 1. Each one's chance is within 2⁻³² of equal.
    #[inline]
    pub fn below(&mut self, count: u32) -> u32 {
        scale_word(self.generator.next_u32(), count)
    }

    /// One standard normal. [`fill_normals`](Self::fill_normals) is several times as fast.
    pub fn normal(&mut self) -> f64 {
        self.sample(&StandardNormal)
    }

    #[inline]
    pub(crate) fn sample<T>(&mut self, distribution: &impl Distribution<T>) -> T {
        distribution.sample(&mut self.generator)
    }

    /// Fills rows with standard normals. Asking for more rows leaves the first ones the same.
    pub fn fill_normals(&mut self, rows: &mut [Lanes<f32>]) {
        /// Pairs of rows whose random bytes are asked for at once.
        const PAIRS: usize = 16;
        let mut bytes = [[[[0; 4]; LANES]; 2]; PAIRS];
        vectorize!(self.instructions, {
            for rows in rows.chunks_mut(2 * PAIRS) {
                let bytes = &mut bytes[..rows.len().div_ceil(2)];
                self.generator
                    .fill_bytes(bytes.as_flattened_mut().as_flattened_mut().as_flattened_mut());
                for (rows, [radii, angles]) in rows.chunks_mut(2).zip(bytes) {
                    let mut pair = [[0.0; LANES]; 2];
                    for lane in 0..LANES {
                        let (radius, angle) =
                            (u32::from_le_bytes(radii[lane]), u32::from_le_bytes(angles[lane]));
                        (pair[0][lane], pair[1][lane]) = single::normal_pair(radius, angle);
                    }
                    rows[0] = pair[0];
                    if let Some(second) = rows.get_mut(1) {
                        *second = pair[1];
                    }
                }
            }
        });
    }

    /// Rows of random words.
    #[inline(always)]
    pub(crate) fn words<const ROWS: usize>(&mut self) -> [Lanes<u32>; ROWS] {
        let mut bytes = [[[0; 4]; LANES]; ROWS];
        self.generator.fill_bytes(bytes.as_flattened_mut().as_flattened_mut());
        let mut words = [[0; LANES]; ROWS];
        for (word, bytes) in words.as_flattened_mut().iter_mut().zip(bytes.as_flattened()) {
            *word = u32::from_le_bytes(*bytes);
        }
        words
    }
}

/// Maps a random word to a whole number below `count`.
#[inline(always)]
pub(crate) fn scale_word(word: u32, count: u32) -> u32 {
    (u64::from(word).wrapping_mul(count.into()) >> 32) as u32
}
