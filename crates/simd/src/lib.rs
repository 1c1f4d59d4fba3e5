//! Run-time choice of vector instructions, and the elementary functions that Outlast vectorises.
//!
//! A kernel is a plain loop over [`LANES`] paths or, where the compiler makes too little of one, a
//! formula over [`wide`] vectors. [`vectorize!`] compiles it for each instruction set and runs the
//! best. Every version does the same IEEE operations in the same order, so all give the same
//! bits.
//!
//! This crate serves Outlast's others. Only what they re-export is stable: [`InstructionSet`],
//! [`LANES`] and [`Lanes`].
//!
//! ```
//! use outlast_simd::{InstructionSet, Lanes, LANES, vectorize};
//!
//! let mut wealth: Lanes = [100.0; LANES];
//! vectorize!(InstructionSet::best(), for lane in &mut wealth { *lane *= 1.25 });
//! assert_eq!(wealth[0], 125.0);
//! ```

mod aligned;
pub mod double;
mod instruction_set;
#[doc(hidden)]
pub mod real;
pub mod single;
pub mod wide;

pub use aligned::Aligned;

#[doc(hidden)]
pub use fearless_simd::dispatch;
pub use instruction_set::InstructionSet;

/// Paths that move through a kernel together. It is part of what a seed means, so it is the same
/// on every machine.
pub const LANES: usize = 32;

/// One value for each path of a batch.
pub type Lanes<T = f64> = [T; LANES];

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
