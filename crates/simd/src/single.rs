//! Branch-free `f32` functions, for drawing returns.
//!
//! Each reduces its argument and sums a Taylor series, cut where the next term is below rounding.
//!
//! ```
//! use outlast_simd::single::{exp, ln};
//!
//! assert!((ln(exp(0.25)) - 0.25).abs() < 1e-6);
//! ```

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4, LN_2, LOG2_E};

use crate::{max, min, polynomial};

/// Adding this leaves the nearest whole number in a float's low bits.
const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
/// ln 2 in two parts. The first has few enough bits to be multiplied exactly.
const LN_2_HIGH: f32 = 355.0 / 512.0;
const LN_2_LOW: f32 = (std::f64::consts::LN_2 - 355.0 / 512.0) as f32;

/// eˣ, with a relative error under 4 × 10⁻⁷. `x` is first held within ±87.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    let x = min(max(x, -87.0), 87.0);
    let rounded = x * LOG2_E + ROUNDER;
    let twos = rounded - ROUNDER;
    let rest = (x - twos * LN_2_HIGH) - twos * LN_2_LOW;
    let series = [1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0];
    f32::from_bits(polynomial(rest, &series).to_bits().wrapping_add(rounded.to_bits() << 23))
}

/// The natural logarithm of a positive, normal `x`, with a relative error under 4 × 10⁻⁷.
#[inline(always)]
pub fn ln(x: f32) -> f32 {
    let twos = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) as i32 >> 23;
    let near_one = f32::from_bits(x.to_bits().wrapping_sub((twos << 23) as u32));
    let s = (near_one - 1.0) / (near_one + 1.0);
    twos as f32 * LN_2 + s * polynomial(s * s, &[2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0])
}

/// Two independent standard normals from two random words, by the Box-Muller transform.
///
/// Each is within 3 × 10⁻⁶ of the exact transform of those words where the radius is above 0.1.
/// None is beyond 6.66, which cuts off a probability of 3 × 10⁻¹¹.
#[inline(always)]
pub fn normal_pair(radius_word: u32, angle_word: u32) -> (f32, f32) {
    let uniform = ((radius_word >> 1) as i32 as f32 + 0.5) * (1.0 / (1u32 << 31) as f32);
    let radius = (-2.0 * ln(uniform)).sqrt();

    // The high bits give an angle within a quarter of the circle, and the low two say which.
    let angle = (angle_word | 3) as i32 as f32 * (FRAC_PI_4 / (1u32 << 31) as f32);
    let square = angle * angle;
    let sine =
        angle * polynomial(square, &[1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0]);
    let cosine = polynomial(square, &[1.0, -1.0 / 2.0, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0]);
    let cosine = f32::from_bits(cosine.to_bits() ^ (angle_word << 31));
    let (x, y) = if angle_word & 2 == 0 { (cosine, sine) } else { (sine, cosine) };
    (radius * x, radius * y)
}
