use std::sync::Arc;

use crate::{Moments, Random, Scenarios};

/// One run of consecutive years of a history. See [`Rolling`](crate::Rolling) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Period {
    /// The calendar year in which it starts.
    pub first_year: i32,
    /// The first month whose return it earns, from 1, in a monthly history.
    pub first_month: Option<u32>,
}

/// A source of yearly real returns. The engine calls it once for each batch of paths.
///
/// ```
/// use outlast_returns::{Random, ReturnModel, Scenarios};
///
/// /// Each year gains 25% or loses 15%, on the toss of a coin.
/// struct CoinToss(Vec<String>);
///
/// impl ReturnModel for CoinToss {
///     fn assets(&self) -> &[String] {
///         &self.0
///     }
///
///     fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
///         for year in 0..scenarios.years() {
///             scenarios.returns_mut(year, 0).fill_with(|| if random.below(2) == 0 { 0.25 } else { -0.15 });
///         }
///     }
/// }
///
/// let mut scenarios = Scenarios::new(1, 30);
/// CoinToss(vec!["stocks".into()]).draw(&mut Random::new(1, 0), &mut scenarios);
/// assert!(scenarios.returns(29, 0).contains(&0.25));
/// ```
pub trait ReturnModel: Send + Sync {
    /// The assets' names, in the order of their returns.
    fn assets(&self) -> &[String];

    /// Writes a finite return for every year, asset and lane of `scenarios`, which has as many
    /// assets as the model and holds whatever its last use left. All randomness must come from
    /// `random`.
    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios);

    /// The overlapping periods that the model replays, if it does. Path `n` is period `n` modulo
    /// their number.
    fn periods(&self) -> Option<&[Period]> {
        None
    }

    /// The year of history that a path replays in one of its years, both counted from zero.
    fn calendar_year(&self, _path: u64, _year: usize) -> Option<i32> {
        None
    }

    /// Whether [`draw`](Self::draw) writes CAPE for every year.
    fn has_cape(&self) -> bool {
        false
    }

    /// The moments of one year's returns, if they are known.
    fn moments(&self) -> Option<Moments> {
        None
    }

    /// If years are independent and alike: the yearly returns of a portfolio with these weights,
    /// each with its probability. A continuous model gives the points of a fine quadrature.
    fn portfolio_returns(&self, _weights: &[f64]) -> Option<Vec<(f64, f64)>> {
        None
    }

    /// If the model replays a history: the same replay of another history as long, which is pieced
    /// together from random runs of `block` years of this one.
    fn resampled(&self, _block: u32, _random: &mut Random) -> Option<Arc<dyn ReturnModel>> {
        None
    }
}

// A provided method that is not passed on would take its default without a word.
#[deny(clippy::missing_trait_methods)]
impl<M: ReturnModel + ?Sized> ReturnModel for Arc<M> {
    fn assets(&self) -> &[String] {
        (**self).assets()
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        (**self).draw(random, scenarios);
    }

    fn periods(&self) -> Option<&[Period]> {
        (**self).periods()
    }

    fn calendar_year(&self, path: u64, year: usize) -> Option<i32> {
        (**self).calendar_year(path, year)
    }

    fn has_cape(&self) -> bool {
        (**self).has_cape()
    }

    fn moments(&self) -> Option<Moments> {
        (**self).moments()
    }

    fn portfolio_returns(&self, weights: &[f64]) -> Option<Vec<(f64, f64)>> {
        (**self).portfolio_returns(weights)
    }

    fn resampled(&self, block: u32, random: &mut Random) -> Option<Arc<dyn ReturnModel>> {
        (**self).resampled(block, random)
    }
}
