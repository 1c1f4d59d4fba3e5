use std::collections::BTreeSet;

use outlast_engine::Mix;
use outlast_returns::{MAX_ASSETS, Moments};

use crate::Error;

/// Shares are whole numbers of these parts: tenths of a point.
const PARTS: u32 = 1_000;

/// The assets that a search may hold, each with its least and its greatest share.
///
/// ```
/// let bounds = outlast_solve::Bounds::new([("stocks", 0.2, 0.8), ("bonds", 0.0, 1.0)])?;
/// assert_eq!(bounds.assets(), ["stocks", "bonds"]);
/// # Ok::<(), outlast_solve::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    assets: Vec<String>,
    ranges: Vec<[u32; 2]>,
}

impl Bounds {
    /// From each asset's name, least share and greatest share. Shares are fractions, and are
    /// narrowed to whole tenths of a point.
    pub fn new<N: Into<String>>(
        bounds: impl IntoIterator<Item = (N, f64, f64)>,
    ) -> Result<Self, Error> {
        let refuse = |message: String| Err(Error::Question(message));
        let (mut assets, mut ranges) = (Vec::new(), Vec::new());
        for (asset, least, most) in bounds {
            let asset: String = asset.into();
            let range = [(least * 1e3 - 1e-9).ceil() as u32, (most * 1e3 + 1e-9).floor() as u32];
            if !(0.0 <= least && least <= most && most <= 1.0) || range[0] > range[1] {
                let [least, most] = [least, most].map(|share| (share * 100.0) as f32);
                return refuse(format!(
                    "{asset} are bounded from {least}% to {most}%; give the least share first, both from 0% to 100% in tenths of a point"
                ));
            }
            if assets.contains(&asset) {
                return refuse(format!("{asset:?} is named twice; name it once"));
            }
            assets.push(asset);
            ranges.push(range);
        }
        let [least, most] = [0, 1].map(|end| ranges.iter().map(|range| range[end]).sum::<u32>());
        let percent = |parts: u32| f64::from(parts) / 10.0;
        if !(2..=MAX_ASSETS).contains(&assets.len()) {
            refuse(format!("a mix is chosen from 2 to {MAX_ASSETS} assets, not {}", assets.len()))
        } else if least > PARTS {
            refuse(format!(
                "the least shares sum to {}%; lower them to 100% or less",
                percent(least)
            ))
        } else if most < PARTS {
            refuse(format!(
                "the greatest shares sum to {}%; raise them to 100% or more",
                percent(most)
            ))
        } else {
            Ok(Self { assets, ranges })
        }
    }

    /// Any mix of these assets.
    pub fn any<N: Into<String>>(assets: impl IntoIterator<Item = N>) -> Result<Self, Error> {
        Self::new(assets.into_iter().map(|asset| (asset, 0.0, 1.0)))
    }

    /// The assets, in the order of a solver's weights.
    pub fn assets(&self) -> &[String] {
        &self.assets
    }

    pub(crate) fn mix(&self, weights: &[f64]) -> Result<Mix, Error> {
        Ok(Mix::new(self.assets.iter().zip(weights.iter().copied()))?)
    }

    /// The allowed mix that is nearest to any numbers.
    pub(crate) fn nearest(&self, point: &[f64]) -> Vec<f64> {
        shares(&self.nearest_parts(point))
    }

    fn nearest_parts(&self, point: &[f64]) -> Vec<u32> {
        // The nearest point moves every share by one amount, until it meets a bound.
        let moved = |by: f64| {
            point.iter().zip(&self.ranges).map(move |(share, [least, most])| {
                ((share + by) * f64::from(PARTS)).clamp((*least).into(), (*most).into())
            })
        };
        let (mut low, mut high) = (-16.0, 16.0);
        for _ in 0..40 {
            let middle = f64::midpoint(low, high);
            *(if moved(middle).sum::<f64>() < PARTS.into() { &mut low } else { &mut high }) =
                middle;
        }
        let exact: Vec<f64> = moved(low).collect();
        let mut parts: Vec<u32> = exact.iter().map(|parts| *parts as u32).collect();
        for _ in parts.iter().sum()..PARTS {
            let open = (0..parts.len()).filter(|asset| parts[*asset] < self.ranges[*asset][1]);
            let remainder = |asset: &usize| exact[*asset] - f64::from(parts[*asset]);
            let largest = open.max_by(|a, b| remainder(a).total_cmp(&remainder(b)));
            parts[largest.unwrap_or(0)] += 1;
        }
        parts
    }

    /// The finest grid of round shares that has at most `most` mixes, moved within the bounds.
    pub(crate) fn grid(&self, most: usize) -> Vec<Vec<f64>> {
        let size = |steps: u32| {
            let factors = (1..self.assets.len()).map(|asset| 1.0 + f64::from(steps) / asset as f64);
            factors.product::<f64>().round()
        };
        let choices = [1_000, 100, 20, 10, 5, 4, 2];
        let steps = choices.into_iter().find(|steps| size(*steps) <= most as f64).unwrap_or(1);
        let mut mixes = vec![Vec::new()];
        for asset in 1..=self.assets.len() {
            let longer = |mix: Vec<u32>| {
                let left = steps - mix.iter().sum::<u32>();
                let least = if asset == self.assets.len() { left } else { 0 };
                (least..=left).map(move |share| [&mix[..], &[share]].concat())
            };
            mixes = mixes.into_iter().flat_map(longer).collect();
        }
        let within = |mix: &Vec<u32>| {
            let point = mix.iter().map(|share| f64::from(*share) / f64::from(steps));
            self.nearest_parts(&point.collect::<Vec<_>>())
        };
        BTreeSet::from_iter(mixes.iter().map(within)).iter().map(|parts| shares(parts)).collect()
    }

    /// A few dozen mixes that span the choice. For two assets they are five points apart. For more,
    /// they have the highest mean for their risk, or hold as much of one asset as is allowed.
    pub(crate) fn menu(&self, moments: Option<Moments>) -> Result<Vec<Vec<f64>>, Error> {
        let Some(moments) = moments.filter(|_| self.assets.len() > 2) else {
            return Ok(self.grid(if self.assets.len() > 2 { 70 } else { 21 }));
        };
        let mut mixes = Vec::new();
        for weights in self.grid(6_000) {
            let mix = self.mix(&weights)?;
            let all: Vec<f64> = moments.assets().iter().map(|asset| mix.share(asset)).collect();
            mixes.push((moments.portfolio_sd(&all), moments.portfolio_mean(&all), weights));
        }
        mixes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut highest = f64::NEG_INFINITY;
        mixes.retain(|(_, mean, _)| {
            *mean > highest && {
                highest = *mean;
                true
            }
        });
        let every = mixes.len().div_ceil(30);
        let mut menu: Vec<_> = mixes.into_iter().step_by(every).map(|(_, _, mix)| mix).collect();
        let corners: Vec<_> = self.grid(0).into_iter().filter(|mix| !menu.contains(mix)).collect();
        menu.extend(corners);
        Ok(menu)
    }
}

fn shares(parts: &[u32]) -> Vec<f64> {
    parts.iter().map(|parts| f64::from(*parts) / f64::from(PARTS)).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_nearest_mix_is_whole_and_within_bounds(point in prop::collection::vec(-3.0..3.0, 3)) {
            let bounds = Bounds::new([("a", 0.1, 0.5), ("b", 0.0, 0.333), ("c", 0.25, 1.0)]).unwrap();
            let parts = bounds.nearest_parts(&point);
            prop_assert_eq!(parts.iter().sum::<u32>(), PARTS);
            prop_assert!(parts.iter().zip(&bounds.ranges).all(|(part, [least, most])| least <= part && part <= most));
            prop_assert_eq!(bounds.nearest_parts(&shares(&parts)), parts);
        }
    }
}
