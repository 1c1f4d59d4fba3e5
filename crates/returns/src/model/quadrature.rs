//! A portfolio's yearly return under a parametric model, as points with probabilities.
//!
//! Evenly spaced points, weighted by a smooth density, integrate it to rounding error.

use statrs::distribution::{ContinuousCDF, Normal};

use super::gaussian::Gaussian;
use crate::Moments;
use crate::matrix::row_start;

/// Standard deviations past which a normal has nothing left.
const REACH: f64 = 8.0;
const POINTS: usize = 16_384;
/// A lognormal portfolio's points are this many lines along its main direction of risk.
const LINES: usize = 256;

/// `count` evenly spaced points from −1 to 1, moved by `shift` of a step.
fn line(count: usize, shift: f64) -> impl Iterator<Item = f64> {
    (0..count).map(move |point| 2.0 * (point as f64 + shift) / count as f64 - 1.0)
}

fn normal_line(count: usize, shift: f64) -> impl Iterator<Item = (f64, f64)> {
    line(count, shift).map(|point| REACH * point).map(|z| (z, libm::exp(-z * z / 2.0)))
}

fn normalized(points: impl Iterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
    let mut points: Vec<_> = points.collect();
    let total: f64 = points.iter().map(|(_, weight)| weight).sum();
    points.iter_mut().for_each(|(_, weight)| *weight /= total);
    points
}

/// Moves points of mean 0 and variance 1 to the portfolio's.
fn scaled(
    moments: &Moments,
    weights: &[f64],
    points: impl Iterator<Item = (f64, f64)>,
) -> Vec<(f64, f64)> {
    let (mean, sd) = (moments.portfolio_mean(weights), moments.portfolio_sd(weights));
    if sd == 0.0 {
        return vec![(mean, 1.0)];
    }
    normalized(points.map(|(deviation, weight)| (mean + sd * deviation, weight)))
}

pub(super) fn normal(moments: &Moments, weights: &[f64]) -> Vec<(f64, f64)> {
    scaled(moments, weights, normal_line(POINTS, 0.5))
}

pub(super) fn student_t(moments: &Moments, dof: f64, weights: &[f64]) -> Vec<(f64, f64)> {
    // Evenly spaced in asinh(t), the points reach far into the tails.
    let points = line(POINTS, 0.5).map(|point| {
        let (t, stretch) = (libm::sinh(12.0 * point), libm::cosh(12.0 * point));
        let density = libm::pow(1.0 + t * t / dof, -(dof + 1.0) / 2.0);
        (t * ((dof - 2.0) / dof).sqrt(), density * stretch)
    });
    scaled(moments, weights, points)
}

/// A sum of lognormals moves mostly with one combination of their normals. That one is integrated
/// finely, and the rest, which only bend the sum, on a Halton sequence with exact means.
pub(super) fn lognormal(logs: &Gaussian, weights: &[f64]) -> Vec<(f64, f64)> {
    let held: Vec<usize> = (0..weights.len()).filter(|asset| weights[*asset] > 0.0).collect();
    let loadings = |asset: usize| &logs.factor[row_start(asset)..row_start(asset + 1)];
    let size = |asset: usize| weights[asset] * logs.centres[asset];
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    if held.iter().all(|asset| loadings(*asset).iter().all(|loading| *loading == 0.0)) {
        return vec![(held.iter().map(|asset| size(*asset)).sum::<f64>() - 1.0, 1.0)];
    }
    let mut direction = vec![0.0; weights.len()];
    for asset in &held {
        let terms = direction.iter_mut().zip(loadings(*asset));
        terms.for_each(|(sum, loading)| *sum += size(*asset) * loading);
    }
    let length = dot(&direction, &direction).sqrt().max(f64::MIN_POSITIVE);
    direction.iter_mut().for_each(|part| *part /= length);

    let others: Vec<Vec<f64>> =
        (1..=LINES).map(|index| halton_normals(index, weights.len())).collect();
    // For each asset: its loading along the direction, and its size on each line.
    let assets = held.iter().map(|asset| {
        let (loadings, along) = (loadings(*asset), dot(loadings(*asset), &direction));
        let across = |normals: &Vec<f64>| dot(loadings, normals) - along * dot(&direction, normals);
        let factors: Vec<f64> = others.iter().map(|normals| libm::exp(across(normals))).collect();
        let mean = libm::exp((dot(loadings, loadings) - along * along) / 2.0);
        let scale = size(*asset) * mean * LINES as f64 / factors.iter().sum::<f64>();
        (along, factors.iter().map(|factor| factor * scale).collect())
    });
    let assets: Vec<(f64, Vec<f64>)> = assets.collect();
    let assets = &assets;
    normalized((0..LINES).flat_map(|place| {
        normal_line(POINTS / LINES, (place as f64 + 0.5) / LINES as f64).map(move |(z, weight)| {
            let parts = assets.iter().map(|(along, sizes)| sizes[place] * libm::exp(along * z));
            (parts.sum::<f64>() - 1.0, weight)
        })
    }))
}

/// A point of the Halton sequence, as standard normals.
fn halton_normals(index: usize, dimensions: usize) -> Vec<f64> {
    let primes = (2usize..).filter(|number| (2..*number).all(|factor| number % factor != 0));
    let reversed = |base: usize| {
        let (mut rest, mut unit, mut sum) = (index, 1.0, 0.0);
        while rest > 0 {
            unit /= base as f64;
            sum += unit * (rest % base) as f64;
            rest /= base;
        }
        sum
    };
    primes.take(dimensions).map(|base| Normal::standard().inverse_cdf(reversed(base))).collect()
}

#[cfg(test)]
mod tests {
    use crate::{Lognormal, Moments, Normal, ReturnModel, StudentT};

    #[test]
    fn the_points_have_the_portfolios_mean_and_sd() {
        let assets = [("stocks", 0.09, 0.2), ("bonds", 0.03, 0.1), ("gold", 0.01, 0.25)];
        let moments = Moments::new(assets).unwrap().correlated(-0.2).unwrap();
        let models: [&dyn ReturnModel; 3] = [
            &Lognormal::new(&moments).unwrap(),
            &Normal::new(&moments),
            &StudentT::new(&moments, 4.0).unwrap(),
        ];
        for model in models {
            for weights in [[1.0, 0.0, 0.0], [0.6, 0.4, 0.0], [0.3, 0.4, 0.3]] {
                let points = model.portfolio_returns(&weights).unwrap();
                let mean: f64 = points.iter().map(|(value, chance)| value * chance).sum();
                let squares = points.iter().map(|(value, chance)| (value - mean).powi(2) * chance);
                let sd = squares.sum::<f64>().sqrt();
                assert!((mean - moments.portfolio_mean(&weights)).abs() < 1e-9);
                assert!(
                    (sd / moments.portfolio_sd(&weights) - 1.0).abs() < 2e-3,
                    "{weights:?}: {sd}"
                );
            }
        }
    }
}
