//! The floor under any simulation, in nanoseconds for a path-year of two assets: `bytes` times the
//! eight that `rand_chacha` would make for it, and `normals` the two that Outlast makes.

use std::hint::black_box;
use std::time::Instant;

use outlast_returns::{LANES, Random};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const PATH_YEARS: usize = 1024;
const ROUNDS: usize = 100_000;

fn main() {
    let (mut generator, mut bytes) = (ChaCha8Rng::seed_from_u64(1), [0; 8 * PATH_YEARS]);
    let (mut random, mut rows) = (Random::new(1, 0), [[0.0; LANES]; 2 * PATH_YEARS / LANES]);
    let wants_normals = std::env::args().nth(1).is_some_and(|what| what == "normals");
    let start = Instant::now();
    for _ in 0..ROUNDS {
        if wants_normals {
            random.fill_normals(black_box(&mut rows));
        } else {
            generator.fill_bytes(black_box(&mut bytes));
        }
    }
    println!("{}", start.elapsed().as_secs_f64() * 1e9 / (PATH_YEARS * ROUNDS) as f64);
}
