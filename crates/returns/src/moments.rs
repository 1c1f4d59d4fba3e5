use nalgebra::DMatrix;

use crate::error::{check_assets, find_asset};
use crate::{Error, History, matrix};

/// The means, standard deviations and correlations of assets' simple real returns.
///
/// ```
/// use outlast_returns::Moments;
///
/// let moments = Moments::new([("stocks", 0.09, 0.2), ("bonds", 0.03, 0.1)])?.correlated(1.0)?;
/// assert!((moments.portfolio_sd(&[0.5, 0.5]) - 0.15).abs() < 1e-15);
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Moments {
    assets: Vec<String>,
    means: Vec<f64>,
    sds: Vec<f64>,
    pub(crate) correlation: DMatrix<f64>,
}

impl Moments {
    /// Uncorrelated assets, from each one's name, mean and standard deviation (which may be zero).
    pub fn new<N: Into<String>>(
        assets: impl IntoIterator<Item = (N, f64, f64)>,
    ) -> Result<Self, Error> {
        let (assets, means, sds): (Vec<String>, Vec<f64>, Vec<f64>) =
            assets.into_iter().map(|(name, mean, sd)| (name.into(), mean, sd)).collect();
        check_assets(&assets)?;
        let correlation = DMatrix::identity(assets.len(), assets.len());
        Self { assets, means, sds, correlation }.checked()
    }

    /// The sample moments (over n − 1) of the years of a history that have no gap.
    pub fn fit(history: &History) -> Result<Self, Error> {
        Self::of_columns(history.assets(), &history.complete_columns(0..history.year_count()))
    }

    pub(crate) fn of_columns(assets: &[String], columns: &[Vec<f64>]) -> Result<Self, Error> {
        if columns[0].len() < 2 {
            return Err(Error::TooShort { needed: 2, found: columns[0].len() });
        }
        let (means, covariance) = matrix::sample_moments(columns);
        Self::from_covariance(assets, means, &covariance)
    }

    pub(crate) fn from_covariance(
        assets: &[String],
        means: Vec<f64>,
        covariance: &DMatrix<f64>,
    ) -> Result<Self, Error> {
        let (sds, correlation) = matrix::standardize(covariance);
        Self { assets: assets.to_vec(), means, sds, correlation }.checked()
    }

    fn checked(self) -> Result<Self, Error> {
        for ((asset, &mean), &sd) in self.assets.iter().zip(&self.means).zip(&self.sds) {
            if !(mean > -1.0 && mean <= 10.0) {
                return Err(Error::Mean { asset: asset.clone(), mean });
            }
            if !(0.0..=10.0).contains(&sd) {
                return Err(Error::StandardDeviation { asset: asset.clone(), sd });
            }
        }
        Ok(self)
    }

    /// Gives every pair of assets this correlation.
    pub fn correlated(self, correlation: f64) -> Result<Self, Error> {
        Error::unless_within("the correlation", correlation, -1.0..=1.0)?;
        let count = self.assets.len();
        let row =
            |row| (0..count).map(|column| if row == column { 1.0 } else { correlation }).collect();
        self.with_correlations(&(0..count).map(row).collect::<Vec<Vec<f64>>>())
    }

    /// Sets the correlation matrix, row by row.
    pub fn with_correlations(mut self, rows: &[Vec<f64>]) -> Result<Self, Error> {
        let count = self.assets.len();
        if rows.len() != count || rows.iter().any(|row| row.len() != count) {
            return Err(Error::CorrelationShape(count));
        }
        self.correlation = DMatrix::from_fn(count, count, |row, column| rows[row][column]);
        for (row, column) in (0..count).flat_map(|row| (0..count).map(move |column| (row, column)))
        {
            let (value, mirrored) = (rows[row][column], rows[column][row]);
            let allowed = match () {
                () if row == column && value != 1.0 => "1".to_owned(),
                () if !(-1.0..=1.0).contains(&value) => "from -1 to 1".to_owned(),
                () if (value - mirrored).abs() > 1e-9 => {
                    format!("{mirrored}, as it is the other way round")
                }
                () => continue,
            };
            return Err(self.bad_correlation(row, column, allowed));
        }
        if !matrix::is_possible(&self.correlation) {
            return Err(Error::ImpossibleCorrelations("real"));
        }
        Ok(self)
    }

    pub(crate) fn bad_correlation(&self, row: usize, column: usize, allowed: String) -> Error {
        let (first, second) = (self.assets[row].clone(), self.assets[column].clone());
        Error::Correlation { first, second, value: self.correlation[(row, column)], allowed }
    }

    /// Adds `amount` to an asset's mean.
    pub fn shifted(mut self, asset: &str, amount: f64) -> Result<Self, Error> {
        self.means[find_asset(&self.assets, asset)?] += amount;
        self.checked()
    }

    /// These standard deviations and correlations with the means of `other`.
    pub(crate) fn with_means_of(&self, other: &Self) -> Self {
        Self { means: other.means.clone(), ..self.clone() }
    }

    /// The assets' names, in order.
    pub fn assets(&self) -> &[String] {
        &self.assets
    }

    /// Each asset's mean return, as a fraction.
    pub fn means(&self) -> &[f64] {
        &self.means
    }

    /// Each asset's standard deviation, as a fraction.
    pub fn sds(&self) -> &[f64] {
        &self.sds
    }

    /// The correlation matrix, row by row.
    pub fn correlations(&self) -> Vec<Vec<f64>> {
        self.correlation.row_iter().map(|row| row.iter().copied().collect()).collect()
    }

    /// The mean return of a portfolio with a weight for each asset.
    pub fn portfolio_mean(&self, weights: &[f64]) -> f64 {
        self.means.iter().zip(weights).map(|(mean, weight)| mean * weight).sum()
    }

    /// The standard deviation of a portfolio with a weight for each asset.
    pub fn portfolio_sd(&self, weights: &[f64]) -> f64 {
        let weight = |asset: usize| weights.get(asset).copied().unwrap_or(0.0);
        let terms = self
            .covariance()
            .map_with_location(|row, column, value| value * weight(row) * weight(column));
        terms.sum().max(0.0).sqrt()
    }

    pub(crate) fn covariance(&self) -> DMatrix<f64> {
        self.correlation
            .map_with_location(|row, column, value| value * (self.sds[row] * self.sds[column]))
    }
}
