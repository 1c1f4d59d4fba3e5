//! The stated error of each function, against the standard library and statrs.

use std::f64::consts::FRAC_PI_2;

use outlast_simd::wide::parts;
use outlast_simd::{InstructionSet, LANES, double, single, vectorize};
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

/// A formula's value for each input, after checking that every instruction set gives the same bits.
macro_rules! evaluate {
    ($inputs:expr, $output:ty, |$part:ident, $row:ident| $formula:expr) => {{
        let on = |instructions: InstructionSet| {
            let mut outputs: Vec<$output> = Vec::new();
            for inputs in $inputs.chunks(LANES) {
                let $row = &std::array::from_fn(|lane| inputs[lane % inputs.len()]);
                let mut row = [0.0; LANES];
                vectorize!(instructions, simd => for $part in parts(simd) {
                    $part.store($formula, &mut row);
                });
                outputs.extend(&row[..inputs.len()]);
            }
            outputs
        };
        let best = on(InstructionSet::best());
        for other in InstructionSet::available().into_iter().skip(1) {
            assert!(on(other) == best, "{} differs", other.name());
        }
        best.into_iter().map(f64::from).collect::<Vec<_>>()
    }};
}

fn grid(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (0..=20_000).map(move |i| from + (to - from) * f64::from(i) / 20_000.0)
}

fn assert_relative(name: &str, inputs: &[f64], ours: &[f64], exact: fn(f64) -> f64, bound: f64) {
    for (&x, ours) in inputs.iter().zip(ours) {
        let exact = exact(x);
        assert!((ours - exact).abs() <= bound * exact.abs(), "{name}({x}) = {ours}, not {exact}");
    }
}

fn radii(words: &[u32]) -> Vec<f64> {
    evaluate!(words, f32, |part, row| single::radius(part, part.words(row)))
}

fn directions(words: &[u32]) -> [Vec<f64>; 2] {
    [0, 1].map(|axis| {
        evaluate!(words, f32, |part, row| single::direction(part, part.words(row))[axis])
    })
}

fn share(radius_word: u32) -> f64 {
    (f64::from(radius_word >> 1) + 0.5) / 2f64.powi(31)
}

#[test]
fn the_single_precision_exponential_keeps_its_stated_error() {
    let inputs: Vec<f32> = grid(-125.0, 125.0).chain(grid(-1.0, 1.0)).map(|x| x as f32).collect();
    let ours = evaluate!(inputs, f32, |part, row| single::exp2(part, part.singles(row)));
    let inputs: Vec<f64> = inputs.into_iter().map(f64::from).collect();
    assert_relative("exp2", &inputs, &ours, f64::exp2, 3e-7);
}

#[test]
fn double_precision_functions_keep_their_stated_error() {
    let inputs: Vec<f64> =
        grid(-700.0, 700.0).chain(grid(-2.0, 2.0)).chain(grid(-1e-9, 1e-9)).collect();
    let ours = evaluate!(inputs, f64, |part, row| double::exp_m1(part, part.doubles(row)));
    assert_relative("exp_m1", &inputs, &ours, f64::exp_m1, 1e-15);

    let inputs: Vec<f64> = inputs.into_iter().map(f64::exp).collect();
    let ours = evaluate!(inputs, f64, |part, row| double::ln(part, part.doubles(row)));
    assert_relative("ln", &inputs, &ours, f64::ln, 1e-15);

    let inputs: Vec<f64> = grid(-double::NEAR_ZERO, double::NEAR_ZERO).collect();
    let ours =
        evaluate!(inputs, f64, |part, row| double::exp_m1_near_zero(part, part.doubles(row)));
    assert_relative("exp_m1_near_zero", &inputs, &ours, f64::exp_m1, 1e-15);
}

#[test]
fn normal_pairs_are_the_exact_transform_of_their_words() {
    // From the largest radius down to 0.1.
    let radius_words: Vec<u32> = grid(0.0, 21.482).map(|log| (log.exp() as u32 - 1) << 1).collect();
    let next = |word: &u32| Some(word.wrapping_mul(747_796_405).wrapping_add(2_891_336_453));
    let angle_words: Vec<u32> =
        std::iter::successors(Some(1), next).take(radius_words.len()).collect();
    let (radii, [cosines, sines]) = (radii(&radius_words), directions(&angle_words));
    for (at, (radius_word, angle_word)) in radius_words.into_iter().zip(angle_words).enumerate() {
        let radius = (-2.0 * share(radius_word).ln()).sqrt();
        let angle = f64::from(angle_word as i32) / 2f64.powi(31) * FRAC_PI_2;
        let cosine = if angle_word & 1 == 0 { angle.cos() } else { -angle.cos() };
        for (ours, exact) in [(cosines[at], cosine), (sines[at], angle.sin())] {
            let normal = f64::from((radii[at] * ours) as f32);
            assert!((normal - radius * exact).abs() < 3e-6, "{radius_word} {angle_word}");
        }
    }
}

#[test]
fn the_squared_radius_is_chi_squared_down_to_the_last_word() {
    let words: Vec<u32> = (0..=31).map(|bits| ((1 << bits) - 1) << 1).collect();
    let tail = |radius: f64| ChiSquared::new(2.0).unwrap().sf(radius * radius);
    let tails: Vec<f64> = radii(&words).into_iter().map(tail).collect();
    let words: Vec<f64> = words.into_iter().map(f64::from).collect();
    assert_relative("tail", &words, &tails, |word| share(word as u32), 2e-5);
}

/// Counts, for each of many angles, the radius words that pass a threshold. No sampling is needed.
#[test]
fn tail_probabilities_match_the_normal_out_to_six_deviations() {
    const ANGLES: usize = 1 << 11;
    let angle_words: Vec<u32> =
        (0..ANGLES as u32).map(|angle| ((angle >> 1) << 22) | (1 << 21) | (angle & 1)).collect();
    for axis in directions(&angle_words) {
        for (threshold, bound) in [(1.0, 1e-4), (3.0, 1e-4), (4.0, 1e-4), (5.0, 1e-3), (6.0, 0.05)]
        {
            // The radius falls as its word rises, so the count is found bit by bit.
            let mut counts = vec![0u32; ANGLES];
            for bit in (0..31).rev() {
                let last_words: Vec<u32> =
                    counts.iter().map(|count| (count + (1 << bit) - 1) << 1).collect();
                for (angle, radius) in radii(&last_words).into_iter().enumerate() {
                    counts[angle] += u32::from(radius * axis[angle] > threshold) << bit;
                }
            }
            let passing = counts.into_iter().map(f64::from).sum::<f64>() / 2f64.powi(31);
            let tail = |threshold| Normal::standard().sf(threshold);
            assert_relative("tail", &[threshold], &[passing / ANGLES as f64], tail, bound);
        }
    }
}
