//! The floor under any simulation: the nanoseconds that ChaCha8 takes for a path-year's 8 bytes.

use std::hint::black_box;
use std::time::Instant;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const PATH_YEARS: usize = 512;
const ROUNDS: usize = 200_000;

fn main() {
    let (mut generator, mut bytes) = (ChaCha8Rng::seed_from_u64(1), [0; 8 * PATH_YEARS]);
    let start = Instant::now();
    for _ in 0..ROUNDS {
        generator.fill_bytes(black_box(&mut bytes));
    }
    println!("{}", start.elapsed().as_secs_f64() * 1e9 / (PATH_YEARS * ROUNDS) as f64);
}
