use outlast_simd::{LANES, Lanes};
use serde::{Deserialize, Serialize};

use crate::EXACT_QUANTILE_PATHS;
use crate::histogram::Histogram;

/// Amounts that are zero or more, kept whole while they are few and as a histogram after that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Distribution {
    Values(Vec<f64>),
    Histogram(Histogram),
}

impl Default for Distribution {
    fn default() -> Self {
        Self::Values(Vec::new())
    }
}

impl Distribution {
    /// Adds the first `count` lanes.
    #[inline(always)]
    pub fn add(&mut self, values: &Lanes, count: usize) {
        match self {
            Self::Histogram(histogram) if count == LANES => histogram.add_lanes(values),
            _ => self.add_each(&values[..count]),
        }
    }

    fn add_each(&mut self, values: &[f64]) {
        match self {
            Self::Values(kept) if (kept.len() + values.len()) as u64 <= EXACT_QUANTILE_PATHS => {
                kept.extend(values)
            }
            _ => self.histogram().add_each(values),
        }
    }

    /// Gives up the single values, if they are still kept.
    pub fn histogram(&mut self) -> &mut Histogram {
        if let Self::Values(values) = self {
            let values = std::mem::take(values);
            *self = Self::Histogram(Histogram::default());
            self.add_each(&values);
        }
        match self {
            Self::Histogram(histogram) => histogram,
            Self::Values(_) => unreachable!("the values were just moved into a histogram"),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        match other {
            Self::Values(values) => self.add_each(values),
            Self::Histogram(other) => self.histogram().merge(other),
        }
    }

    /// Interpolates between neighbouring ranks, as NumPy does by default.
    pub fn quantiles<const N: usize>(&self, probabilities: [f64; N]) -> Option<[f64; N]> {
        let interpolate = |count: u64, at_rank: &dyn Fn(u64) -> f64| {
            let last = count.checked_sub(1)? as f64;
            let quantiles = probabilities.map(|probability| {
                let rank = probability.clamp(0.0, 1.0) * last;
                let (below, above) = (at_rank(rank.floor() as u64), at_rank(rank.ceil() as u64));
                below + (above - below) * rank.fract()
            });
            quantiles.iter().all(|quantile| quantile.is_finite()).then_some(quantiles)
        };
        match self {
            Self::Values(values) => {
                let mut sorted = values.clone();
                sorted.sort_unstable_by(f64::total_cmp);
                interpolate(sorted.len() as u64, &|rank| sorted[rank as usize])
            }
            Self::Histogram(histogram) => {
                let ranks = histogram.ranks();
                interpolate(ranks.count(), &|rank| ranks.value_at(rank))
            }
        }
    }
}
