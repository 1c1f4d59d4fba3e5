//! The floor under any simulation. Usage: `random-numbers bytes|normals PATH_YEARS`.
//!
//! Prints the seconds that `rand_chacha` takes to make eight bytes for each path-year, or that
//! Outlast takes to make two normals.

use std::hint::black_box;
use std::time::Instant;

use outlast_returns::{LANES, Random};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const AT_ONCE: usize = 1024;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [what, path_years] = &arguments[..] else {
        return Err("give bytes or normals, and a number of path-years".into());
    };
    let (mut generator, mut bytes) = (ChaCha8Rng::seed_from_u64(1), [0; 8 * AT_ONCE]);
    let (mut random, mut rows) = (Random::new(1, 0), [[0.0; LANES]; 2 * AT_ONCE / LANES]);
    let start = Instant::now();
    for _ in 0..path_years.parse::<usize>()? / AT_ONCE {
        if what == "normals" {
            random.fill_normals(black_box(&mut rows));
        } else {
            generator.fill_bytes(black_box(&mut bytes));
        }
    }
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}
