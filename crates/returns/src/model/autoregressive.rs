use std::f32::consts::LOG2_E;

use nalgebra::{DMatrix, DVector};
use outlast_simd::wide::parts;
use outlast_simd::{Aligned, LANES, Lanes, single, vectorize};

use crate::random::scale_word;
use crate::{Error, History, Random, ReturnModel, Scenarios};

/// A fit needs this many pairs of years for each of an equation's coefficients.
const YEARS_PER_COEFFICIENT: usize = 4;

/// A market that remembers: a first-order vector autoregression, fitted by least squares, whose
/// shocks are its own residuals drawn with replacement.
///
/// The state after a year holds the logs of 1 + each real return, of 1 + inflation, and of CAPE at
/// the year's end. The last two are left out if the history has too few of them. This gives runs of
/// inflation, and lower returns after dear markets.
///
/// Source: Campbell and Viceira (2005), "The Term Structure of the Risk-Return Trade-Off".
///
/// ```
/// use outlast_returns::{Autoregressive, History, Random, ReturnModel, Scenarios};
///
/// let swings = (0..60).map(|year| 0.05 + 0.2 * f64::from(year * year).sin());
/// let model = Autoregressive::fit(&History::new(1900, [("stocks", swings)])?)?;
/// let mut scenarios = Scenarios::new(1, 30);
/// model.draw(&mut Random::new(1, 0), &mut scenarios);
/// assert!(scenarios.returns(29, 0).iter().all(|stocks| stocks.abs() < 0.5));
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Autoregressive {
    assets: Vec<String>,
    /// Where the state holds them.
    inflation: Option<usize>,
    cape: Option<usize>,
    /// The long-run means, and their exponentials.
    means: Vec<f64>,
    medians: Vec<Aligned<Lanes>>,
    /// What each part of the state takes from each of last year's, row by row.
    slopes: Vec<f32>,
    /// A column for each part of the state.
    residuals: Vec<Vec<f32>>,
    /// The state before the first year, less the means.
    start: Vec<f32>,
}

impl Autoregressive {
    /// Fits a history. Paths start from the long-run mean. A fit that is not stable is refused.
    pub fn fit(history: &History) -> Result<Self, Error> {
        let (mut columns, years) = (Vec::<Vec<Option<f64>>>::new(), history.year_count());
        let log_growth =
            |rates: &[Option<f64>]| rates.iter().map(|rate| rate.map(libm::log1p)).collect();
        for (index, asset) in history.assets().iter().enumerate() {
            if let Some((year, _)) =
                history.years().zip(history.returns(index)).find(|(_, value)| **value == Some(-1.0))
            {
                return Err(Error::TotalLoss { asset: asset.clone(), year });
            }
            columns.push(log_growth(history.returns(index)));
        }
        let pairs =
            |columns: &[Vec<Option<f64>>]| {
                Vec::from_iter((1..years).filter(|year| {
                    columns.iter().all(|own| own[year - 1].and(own[*year]).is_some())
                }))
            };
        let needed = |columns: &[Vec<Option<f64>>]| YEARS_PER_COEFFICIENT * (columns.len() + 1);
        let closing_cape = history
            .cape()
            .map(|cape| (1..=years).map(|year| cape.get(year)?.map(libm::log)).collect());
        let [inflation, cape] = [history.inflation().map(log_growth), closing_cape].map(|column| {
            columns.push(column?);
            let is_enough = pairs(&columns).len() >= needed(&columns);
            columns.truncate(columns.len() - usize::from(!is_enough));
            is_enough.then_some(columns.len() - 1)
        });
        let (pairs, size) = (pairs(&columns), columns.len());
        if pairs.len() < needed(&columns) {
            return Err(Error::TooShort { needed: needed(&columns) + 1, found: pairs.len() + 1 });
        }

        // Centred, the two sides need no constant term.
        let centred = |lag: usize| {
            let values = DMatrix::from_fn(pairs.len(), size, |row, part| {
                columns[part][pairs[row] - lag].unwrap_or_default()
            });
            let means = values.row_mean();
            (values.map_with_location(|_, part, value| value - means[part]), means.transpose())
        };
        let ((before, mean_before), (after, mean_after)) = (centred(1), centred(0));
        let fitted = before
            .clone()
            .svd(true, true)
            .solve(&after, 1e-10)
            .map_err(|_| Error::Unstable(f64::INFINITY))?;
        let (slopes, residuals) = (fitted.transpose(), after - before * &fitted);
        let roots =
            slopes.clone().try_schur(1e-14, 10_000).map(|schur| schur.complex_eigenvalues());
        let radius = roots.map_or(f64::INFINITY, |roots| {
            roots.iter().map(|root| libm::hypot(root.re, root.im)).fold(0.0, f64::max)
        });
        let constant: DVector<f64> = mean_after - &slopes * mean_before;
        let means = (DMatrix::identity(size, size) - slopes)
            .lu()
            .solve(&constant)
            .filter(|_| radius < 1.0 - 1e-9)
            .ok_or(Error::Unstable(radius))?;
        Ok(Self {
            assets: history.assets().to_vec(),
            inflation,
            cape,
            means: means.iter().copied().collect(),
            medians: means.iter().map(|mean| Aligned([libm::exp(*mean); LANES])).collect(),
            slopes: fitted.iter().map(|slope| *slope as f32).collect(),
            residuals: residuals
                .column_iter()
                .map(|column| column.iter().map(|shock| *shock as f32).collect())
                .collect(),
            start: vec![0.0; size],
        })
    }

    /// Starts every path at this CAPE.
    pub fn starting_at_cape(mut self, cape: f64) -> Result<Self, Error> {
        Error::unless_within("cape", cape, 2.0..=100.0)?;
        let part = self.cape.ok_or(Error::NotFollowed("CAPE"))?;
        self.start[part] = (libm::log(cape) - self.means[part]) as f32;
        Ok(self)
    }

    /// Starts every path after a year of this inflation, as a fraction.
    pub fn starting_at_inflation(mut self, inflation: f64) -> Result<Self, Error> {
        Error::unless_within("inflation, as a fraction,", inflation, -0.5..=1.0)?;
        let part = self.inflation.ok_or(Error::NotFollowed("inflation"))?;
        self.start[part] = (libm::log1p(inflation) - self.means[part]) as f32;
        Ok(self)
    }

    /// The long-run mean of each part of the state: the assets, then any inflation, then any CAPE.
    pub fn means(&self) -> &[f64] {
        &self.means
    }

    /// How far one part of the state moves with another of the year before.
    pub fn slope(&self, part: usize, earlier_part: usize) -> Option<f64> {
        Some((*self.slopes.chunks(self.means.len()).nth(part)?.get(earlier_part)?).into())
    }

    /// Whether inflation is a part of the state.
    pub fn has_inflation(&self) -> bool {
        self.inflation.is_some()
    }
}

impl ReturnModel for Autoregressive {
    fn assets(&self) -> &[String] {
        &self.assets
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        let (size, count) = (self.means.len(), self.residuals[0].len() as u32);
        let mut space = std::mem::take(&mut scenarios.shocks);
        space.clear();
        space.extend(self.start.iter().chain(&self.start).map(|value| Aligned([*value; LANES])));
        let (mut state, mut next) = space.split_at_mut(size);
        vectorize!(random.instructions(), simd => {
            macro_rules! put {
                ($part:expr, $row:expr, $less:expr) => {
                    for lanes in parts(simd) {
                        let factor = single::exp2(lanes, lanes.singles(&state[$part]) * LOG2_E);
                        lanes.widen(factor, &self.medians[$part], $row, |factor, median| median * factor - $less);
                    }
                };
            }
            for year in 0..scenarios.years() {
                if let Some((part, row)) = self.cape.zip(scenarios.cape_mut(year)) {
                    put!(part, row, 0.0);
                }
                let ([words], mut rows) = (random.words(), [0; LANES]);
                for lane in 0..LANES {
                    rows[lane] = scale_word(words[lane], count);
                }
                for ((next, residuals), slopes) in next.iter_mut().zip(&self.residuals).zip(self.slopes.chunks_exact(size)) {
                    super::table::gather(residuals, &rows, next);
                    for lanes in parts(simd) {
                        let mut sum = lanes.singles(next);
                        for (earlier, slope) in state.iter().zip(slopes) {
                            sum = lanes.singles(earlier).mul_add(*slope, sum);
                        }
                        lanes.store(sum, next);
                    }
                }
                std::mem::swap(&mut state, &mut next);
                for asset in 0..self.assets.len() {
                    put!(asset, scenarios.returns_mut(year, asset), 1.0);
                }
                if let Some((part, row)) = self.inflation.zip(scenarios.inflation_mut(year)) {
                    put!(part, row, 1.0);
                }
            }
        });
        scenarios.shocks = space;
    }

    fn has_cape(&self) -> bool {
        self.cape.is_some()
    }
}
