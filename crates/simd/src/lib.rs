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

use std::ops::{Add, Mul};

pub use instruction_set::InstructionSet;

/// Paths that move through a kernel together. It is part of what a seed means, so it is the same
/// on every machine.
pub const LANES: usize = 32;

/// One value for each path of a batch.
pub type Lanes<T = f64> = [T; LANES];

/// A value that starts on a cache line, so that no vector load from it straddles two.
///
/// ```
/// assert_eq!(std::mem::align_of::<outlast_simd::Aligned<outlast_simd::Lanes>>(), 64);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// The polynomial with these coefficients, lowest power first. There must be at least two.
///
/// Even and odd powers are summed apart, which halves the chain of operations that wait on each
/// other.
///
/// ```
/// assert_eq!(outlast_simd::polynomial(2.0, &[1.0, 10.0, 100.0]), 421.0);
/// ```
#[inline(always)]
pub fn polynomial<T: Copy + Add<Output = T> + Mul<Output = T>>(x: T, coefficients: &[T]) -> T {
    let (square, last) = (x * x, coefficients.len() - 1);
    let mut sums = [coefficients[last - last % 2], coefficients[last - (last + 1) % 2]];
    for power in (0..last - 1).rev() {
        sums[power % 2] = sums[power % 2] * square + coefficients[power];
    }
    sums[0] + x * sums[1]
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
