//! ChaCha8 with one block in each vector lane.
//!
//! `rand_chacha` stops at AVX2, and shuffles its blocks into a stream of bytes. Rows of random words
//! need no such order, and come three times as fast without it. A test holds each word to that crate's.

use outlast_simd::{InstructionSet, LANES, Lanes, vectorize};

/// "expand 32-byte k", which opens every block.
const CONSTANTS: [u32; 4] = [0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574];
/// The words of a block, and the blocks that are made at once.
const WORDS: usize = 16;
/// The rows that those blocks fill.
pub(super) const ROWS: usize = WORDS * WORDS / LANES;

/// The blocks of one key and stream, from a given one on.
#[derive(Clone, Debug)]
pub(super) struct ChaCha {
    key: [u32; 8],
    stream: u64,
    block: u64,
}

impl ChaCha {
    /// `block` is a multiple of 16.
    pub fn new(key: [u8; 32], stream: u64, block: u64) -> Self {
        let key = std::array::from_fn(|word| u32::from_le_bytes(key.as_chunks().0[word]));
        Self { key, stream, block }
    }

    /// The first word of each of the next 16 blocks, then the second, and so on.
    #[inline(never)]
    pub fn fill(&mut self, rows: &mut [Lanes<u32>; ROWS], instructions: InstructionSet) {
        let mut opening = [0; WORDS];
        opening[..4].copy_from_slice(&CONSTANTS);
        opening[4..12].copy_from_slice(&self.key);
        opening[12..].copy_from_slice([halves(self.block), halves(self.stream)].as_flattened());
        self.block += WORDS as u64;
        vectorize!(instructions, {
            let (opening, words) = (opening, rows.as_flattened_mut());
            for lane in 0..WORDS {
                let mut input = opening;
                input[12] |= lane as u32;
                let mixed = two_rounds(two_rounds(two_rounds(two_rounds(input))));
                for word in 0..WORDS {
                    words[word * WORDS + lane] = mixed[word].wrapping_add(input[word]);
                }
            }
        });
    }
}

fn halves(number: u64) -> [u32; 2] {
    [number as u32, (number >> 32) as u32]
}

/// Mixes the columns of the four-by-four state, and then its diagonals.
#[inline(always)]
fn two_rounds(mut state: [u32; WORDS]) -> [u32; WORDS] {
    quarter_round(&mut state, [0, 4, 8, 12]);
    quarter_round(&mut state, [1, 5, 9, 13]);
    quarter_round(&mut state, [2, 6, 10, 14]);
    quarter_round(&mut state, [3, 7, 11, 15]);
    quarter_round(&mut state, [0, 5, 10, 15]);
    quarter_round(&mut state, [1, 6, 11, 12]);
    quarter_round(&mut state, [2, 7, 8, 13]);
    quarter_round(&mut state, [3, 4, 9, 14]);
    state
}

#[inline(always)]
fn quarter_round(state: &mut [u32; WORDS], [a, b, c, d]: [usize; 4]) {
    mix(state, [a, b, d], 16);
    mix(state, [c, d, b], 12);
    mix(state, [a, b, d], 8);
    mix(state, [c, d, b], 7);
}

#[inline(always)]
fn mix(state: &mut [u32; WORDS], [sum, term, rotated]: [usize; 3], bits: u32) {
    state[sum] = state[sum].wrapping_add(state[term]);
    state[rotated] = (state[rotated] ^ state[sum]).rotate_left(bits);
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn every_instruction_set_gives_the_words_of_rand_chacha() {
        for instructions in InstructionSet::available() {
            // The last start crosses into the counter's upper half.
            for (seed, stream, block) in [(1, 0, 0), (2, u64::MAX, 1 << 63), (3, 7, (1 << 32) - 16)]
            {
                let mut reference = ChaCha8Rng::seed_from_u64(seed);
                reference.set_stream(stream);
                reference.set_word_pos(u128::from(block) * WORDS as u128);
                let mut ours = ChaCha::new(reference.get_seed(), stream, block);
                for _ in 0..3 {
                    let mut rows = [[0; LANES]; ROWS];
                    ours.fill(&mut rows, instructions);
                    for (lane, word) in (0..WORDS * WORDS).map(|at| (at / WORDS, at % WORDS)) {
                        assert_eq!(rows.as_flattened()[word * WORDS + lane], reference.next_u32());
                    }
                }
            }
        }
    }
}
