//! Branch-free `f32` functions, for drawing returns.
//!
//! Each reduces its argument to a short range, and there sums the minimax polynomial: the one of its
//! degree with the least worst error. The degree is the lowest that brings that error to rounding.
//!
//! ```
//! use outlast_simd::{InstructionSet, LANES, single, vectorize, wide::parts};
//!
//! let mut row = [3.0; LANES];
//! vectorize!(InstructionSet::best(), simd => for part in parts(simd) {
//!     part.store(single::exp2(part, part.singles(&row)), &mut row);
//! });
//! assert_eq!(row, [8.0; LANES]);
//! ```

#![allow(
    clippy::approx_constant,
    reason = "a fitted slope is near the true one, and must stay as fitted"
)]

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use crate::wide::*;

/// Adding this leaves the nearest whole number in a float's low bits.
const ROUNDER: f32 = 1.5 * (1 << 23) as f32;

/// 2ˣ, for x within ±½.
const EXP2: [f32; 6] =
    [1.0, 0.693_147, 0.240_222_42, 0.055_507_336, 0.009_671_513, 0.001_326_472_7];
/// −2 ln((1 + s) ÷ (1 − s)) ÷ s in s², for that ratio from √½ to √2.
const MINUS_TWO_LN: [f32; 3] = [-4.000_000_5, -1.333_043_8, -0.825_949_5];
/// sin(tπ/2) ÷ t and cos(tπ/2) in t², for t within ±1.
const SINE: [f32; 5] = [1.570_796_3, -0.645_963_4, 0.079_688_48, -0.004_672_228, 0.000_150_820_54];
const COSINE: [f32; 5] =
    [0.999_999_94, -1.233_698_2, 0.253_650_75, -0.020_810_627, 0.000_858_190_4];

/// 2ˣ, with a relative error under 3 × 10⁻⁷. `x` is first held within ±125.
#[inline(always)]
pub fn exp2<S: Simd>(_: Part<S>, x: Singles<S>) -> Singles<S> {
    let x = x.max(-125.0).min(125.0);
    let rounded = x + ROUNDER;
    (x - (rounded - ROUNDER))
        .polynomial(&EXP2)
        .zip(rounded, |power, twos| S::f32s::from_bits(power.to_bits() + (twos.to_bits() << 23)))
}

/// The radius of the Box-Muller transform, √(−2 ln u), where u is a word's high 31 bits as a share.
///
/// None is beyond 6.66, which cuts off a probability of 3 × 10⁻¹¹ from each normal.
#[inline(always)]
pub fn radius<S: Simd>(_: Part<S>, words: Words<S>) -> Singles<S> {
    let count = words.map(|word| (word >> 1).cast_signed().to_float::<S::f32s>()) + 0.5;
    let twos = count.map(|count| (count.to_bits() - FRAC_1_SQRT_2.to_bits()).cast_signed() >> 23);
    let near_one = count.zip(twos, |count, twos| {
        S::f32s::from_bits(count.to_bits() - (twos << 23).cast_unsigned())
    });
    let s = (near_one - 1.0) / (near_one + 1.0);
    let twos = twos.map(|twos| (twos - 31).to_float::<S::f32s>());
    s.mul_add((s * s).polynomial(&MINUS_TWO_LN), twos * (-2.0 * LN_2)).map(|square| square.sqrt())
}

/// The cosine and sine of the angle that a word picks. Times a [`radius`], they are two independent
/// standard normals, each within 3 × 10⁻⁶ of the exact transform where the radius is above 0.1.
#[inline(always)]
pub fn direction<S: Simd>(_: Part<S>, words: Words<S>) -> [Singles<S>; 2] {
    // The high bits give an angle within half of the circle, and the lowest says which half.
    let t =
        words.map(|word| word.cast_signed().to_float::<S::f32s>()) * (1.0 / (1u32 << 31) as f32);
    let square = t * t;
    let cosine = square
        .polynomial(&COSINE)
        .zip(words, |cosine, word| S::f32s::from_bits(cosine.to_bits() ^ (word << 31)));
    [cosine, t * square.polynomial(&SINE)]
}
