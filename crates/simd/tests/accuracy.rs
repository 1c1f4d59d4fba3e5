//! The stated error of each function, against the standard library and statrs.

use outlast_simd::{InstructionSet, LANES, Lanes, double, single, vectorize};
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

fn grid(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (0..=100_000).map(move |i| from + (to - from) * f64::from(i) / 100_000.0)
}

fn assert_relative(name: &str, x: f64, ours: f64, exact: f64, bound: f64) {
    assert!((ours - exact).abs() <= bound * exact.abs(), "{name}({x}) = {ours}, not {exact}");
}

#[test]
fn single_precision_functions_keep_their_stated_error() {
    for x in grid(-87.0, 87.0).chain(grid(-1.0, 1.0)).map(|x| x as f32) {
        assert_relative("exp", x.into(), single::exp(x).into(), f64::from(x).exp(), 4e-7);
        let y = x.exp();
        assert_relative("ln", y.into(), single::ln(y).into(), f64::from(y).ln(), 4e-7);
    }
}

#[test]
fn double_precision_functions_keep_their_stated_error() {
    for x in grid(-700.0, 700.0).chain(grid(-2.0, 2.0)).chain(grid(-1e-9, 1e-9)) {
        assert_relative("exp_m1", x, double::exp_m1(x), x.exp_m1(), 1e-15);
        assert_relative("ln", x.exp(), double::ln(x.exp()), x.exp().ln(), 1e-15);
    }
    for x in grid(-double::NEAR_ZERO, double::NEAR_ZERO) {
        assert_relative("exp_m1_near_zero", x, double::exp_m1_near_zero(x), x.exp_m1(), 1e-15);
    }
}

#[test]
fn normal_pairs_are_the_exact_transform_of_their_words() {
    let mut angle_word = 1u32;
    for log_word in grid(0.0, 21.4) {
        let radius_word = (log_word.exp() as u32 - 1) << 1;
        angle_word = angle_word.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        let uniform = (f64::from(radius_word >> 1) + 0.5) / 2f64.powi(31);
        let radius = (-2.0 * uniform.ln()).sqrt();
        let angle =
            f64::from((angle_word | 3) as i32) / 2f64.powi(31) * std::f64::consts::FRAC_PI_4;
        let cosine = if angle_word & 1 == 0 { angle.cos() } else { -angle.cos() };
        let exact = if angle_word & 2 == 0 { (cosine, angle.sin()) } else { (angle.sin(), cosine) };
        let (x, y) = single::normal_pair(radius_word, angle_word);
        assert!((f64::from(x) - radius * exact.0).abs() < 3e-6, "{radius_word} {angle_word}");
        assert!((f64::from(y) - radius * exact.1).abs() < 3e-6, "{radius_word} {angle_word}");
    }
}

#[test]
fn the_squared_radius_is_chi_squared_down_to_the_last_word() {
    let chi_squared = ChiSquared::new(2.0).unwrap();
    for bits in 0..31 {
        let word = (1u32 << bits) - 1;
        let (x, y) = single::normal_pair(word << 1, 123_456_789);
        let tail = chi_squared.sf(f64::from(x).powi(2) + f64::from(y).powi(2));
        assert_relative("tail", word.into(), tail, (f64::from(word) + 0.5) / 2f64.powi(31), 2e-5);
    }
}

/// Counts, for each of many angles, the radius words that pass a threshold. No sampling is needed.
#[test]
fn tail_probabilities_match_the_normal_out_to_six_deviations() {
    const ANGLES: u32 = 1 << 12;
    for (threshold, bound) in [(1.0, 1e-4), (3.0, 1e-4), (4.0, 1e-4), (5.0, 1e-3), (6.0, 0.05)] {
        let mut passing = 0.0;
        for angle in 0..ANGLES {
            let angle_word = ((angle >> 2) << 22) | (1 << 21) | (angle & 3);
            let (mut low, mut high) = (0u32, 1 << 31);
            while low < high {
                let middle = low + (high - low) / 2;
                if single::normal_pair(middle << 1, angle_word).0 > threshold {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            passing += f64::from(low) / 2f64.powi(31) / f64::from(ANGLES);
        }
        assert_relative(
            "tail",
            threshold.into(),
            passing,
            Normal::standard().sf(threshold.into()),
            bound,
        );
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let inputs: Lanes = std::array::from_fn(|lane| 0.37 * (lane + 1) as f64);
    let run = |instructions| {
        let mut outputs = [0.0; LANES];
        vectorize!(instructions, {
            for lane in 0..LANES {
                let x = inputs[lane];
                outputs[lane] =
                    double::exp_m1(double::ln(x)) + f64::from(single::exp(single::ln(x as f32)));
            }
        });
        outputs
    };
    for instructions in InstructionSet::available() {
        assert_eq!(run(instructions), run(InstructionSet::best()), "{}", instructions.name());
    }
}
