//! Branch-free `f64` functions, for utility.
//!
//! ```
//! use outlast_simd::double::{exp_m1, ln};
//! use outlast_simd::{InstructionSet, LANES, vectorize, wide::parts};
//!
//! let mut row = [3.0; LANES];
//! vectorize!(InstructionSet::best(), simd => for part in parts(simd) {
//!     part.store(exp_m1(part, ln(part, part.doubles(&row))), &mut row);
//! });
//! assert!((row[0] - 2.0).abs() < 1e-14);
//! ```

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use crate::wide::*;

/// Adding this leaves the nearest whole number in a float's low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
/// ln 2 in two parts. The first has few enough bits to be multiplied exactly.
const LN_2_HIGH: f64 = 2_977_044_471.0 / (1u64 << 32) as f64;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// 1/1!, 1/2!, …: the series of (eˣ − 1) ÷ x.
const INVERSE_FACTORIALS: [f64; 13] = {
    let mut terms = [1.0; 13];
    let mut n = 1;
    while n < terms.len() {
        terms[n] = terms[n - 1] / (n + 1) as f64;
        n += 1;
    }
    terms
};

/// The minimax polynomial of ln((1 + s) ÷ (1 − s)) ÷ s in s², for that ratio from √½ to √2.
const LN: [f64; 7] = [
    2.0,
    0.666_666_666_665_869_2,
    0.400_000_000_524_301_3,
    0.285_714_171_032_590_8,
    0.222_233_736_286_887_42,
    0.181_235_786_629_327_5,
    0.168_205_929_946_087_38,
];

/// The natural logarithm of a positive, normal `x`, with a relative error under 10⁻¹⁵.
#[inline(always)]
pub fn ln<S: Simd>(_: Part<S>, x: Doubles<S>) -> Doubles<S> {
    let biased = x.map(|x| (x.to_bits() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits())) >> 52);
    let near_one =
        x.zip(biased, |x, biased| S::f64s::from_bits(x.to_bits() - ((biased - 1023) << 52)));
    let twos = biased.map(|biased| S::f64s::from_bits(biased | ROUNDER.to_bits()));
    let s = (near_one - 1.0) / (near_one + 1.0);
    s.mul_add((s * s).polynomial(&LN), (twos - (ROUNDER + 1023.0)) * LN_2)
}

/// eˣ − 1, with a relative error under 10⁻¹⁵ even near zero. `x` is first held within ±708.
#[inline(always)]
pub fn exp_m1<S: Simd>(_: Part<S>, x: Doubles<S>) -> Doubles<S> {
    let x = x.max(-708.0).min(708.0);
    let rounded = x * LOG2_E + ROUNDER;
    let twos = rounded - ROUNDER;
    let rest = (x - twos * LN_2_HIGH) - twos * LN_2_LOW;
    let scale = rounded.map(|twos| S::f64s::from_bits((twos.to_bits() << 52) + 1f64.to_bits()));
    scale * (rest * rest.polynomial(&INVERSE_FACTORIALS)) + (scale - 1.0)
}

/// The largest size of argument that [`exp_m1_near_zero`] takes.
pub const NEAR_ZERO: f64 = 0.002;

/// [`exp_m1`] in less time, for `x` within ±[`NEAR_ZERO`].
#[inline(always)]
pub fn exp_m1_near_zero<S: Simd>(_: Part<S>, x: Doubles<S>) -> Doubles<S> {
    x * x.polynomial(&INVERSE_FACTORIALS[..5])
}
