//! Branch-free `f64` functions, for utility.
//!
//! ```
//! use outlast_simd::double::{exp_m1, ln};
//!
//! assert!((exp_m1(ln(3.0)) - 2.0).abs() < 1e-14);
//! ```

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use crate::{max, min, polynomial};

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

/// 2/1, 2/3, 2/5, …: the series of 2 artanh(s) ÷ s in s².
const ARTANH_TERMS: [f64; 10] = {
    let mut terms = [2.0; 10];
    let mut n = 1;
    while n < terms.len() {
        terms[n] = 2.0 / (2 * n + 1) as f64;
        n += 1;
    }
    terms
};

/// The natural logarithm of a positive, normal `x`, with a relative error under 10⁻¹⁵.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    let biased = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> 52;
    let near_one = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let twos = f64::from_bits(ROUNDER.to_bits() | biased) - (ROUNDER + 1023.0);
    let s = (near_one - 1.0) / (near_one + 1.0);
    twos * LN_2 + s * polynomial(s * s, &ARTANH_TERMS)
}

/// eˣ − 1, with a relative error under 10⁻¹⁵ even near zero. `x` is first held within ±708.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    let x = min(max(x, -708.0), 708.0);
    let rounded = x * LOG2_E + ROUNDER;
    let twos = rounded - ROUNDER;
    let rest = (x - twos * LN_2_HIGH) - twos * LN_2_LOW;
    let scale = f64::from_bits(1f64.to_bits().wrapping_add(rounded.to_bits() << 52));
    scale * (rest * polynomial(rest, &INVERSE_FACTORIALS)) + (scale - 1.0)
}

/// The largest size of argument that [`exp_m1_near_zero`] takes.
pub const NEAR_ZERO: f64 = 0.075;

/// [`exp_m1`] in less time, for `x` within ±[`NEAR_ZERO`].
#[inline(always)]
pub fn exp_m1_near_zero(x: f64) -> f64 {
    x * polynomial(x, &INVERSE_FACTORIALS[..9])
}
