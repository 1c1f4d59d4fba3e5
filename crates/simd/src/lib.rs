//! Run-time choice of vector instructions, and the elementary functions that Outlast vectorises.
//!
//! Kernels are plain loops over [`LANES`] paths. [`vectorize!`] compiles one for each instruction
//! set and runs the best. Every version does the same IEEE operations in the same order, with no
//! fused multiply-add, so all give the same bits.
//!
//! ```
//! use outlast_simd::{InstructionSet, Lanes, LANES, single, vectorize};
//!
//! let mut growth: Lanes<f32> = [0.05; LANES];
//! vectorize!(InstructionSet::best(), growth.iter_mut().for_each(|x| *x = single::exp(*x)));
//! assert!((growth[0] - 1.051_271).abs() < 1e-6);
//! ```

pub mod double;
mod instruction_set;
pub mod single;

pub use instruction_set::InstructionSet;

/// Paths that move through a kernel together. It is part of what a seed means, so it is the same
/// on every machine.
pub const LANES: usize = 32;

/// One value for each path of a batch.
pub type Lanes<T = f64> = [T; LANES];

/// Combines lanes pairwise in a fixed order, so that rounding is the same at any vector width.
///
/// ```
/// assert_eq!(outlast_simd::reduce([0.5; outlast_simd::LANES], |a, b| a + b), 16.0);
/// ```
#[inline(always)]
pub fn reduce<T: Copy>(values: Lanes<T>, combine: impl Fn(T, T) -> T) -> T {
    let half: [T; 16] = std::array::from_fn(|i| combine(values[i], values[i + 16]));
    let quarter: [T; 8] = std::array::from_fn(|i| combine(half[i], half[i + 8]));
    let four: [T; 4] = std::array::from_fn(|i| combine(quarter[i], quarter[i + 4]));
    combine(combine(four[0], four[2]), combine(four[1], four[3]))
}

/// The smaller value, in one instruction: `f64::min` spends more to order NaNs.
///
/// ```
/// assert_eq!(outlast_simd::min(1.0, 2.0), 1.0);
/// ```
#[inline(always)]
pub fn min<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// The larger value, in one instruction: `f64::max` spends more to order NaNs.
///
/// ```
/// assert_eq!(outlast_simd::max(1.0, 2.0), 2.0);
/// ```
#[inline(always)]
pub fn max<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}
