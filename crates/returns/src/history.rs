use std::ops::{Range, RangeInclusive};

use crate::error::{check_assets, find_asset};
use crate::{Error, MAX_HISTORY_YEARS, Statistics};

/// What to do about years in which an asset has no return.
///
/// ```
/// assert_eq!(outlast_returns::Gaps::default(), outlast_returns::Gaps::Refuse);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gaps {
    /// Stop, naming the years. Gaps are usually wars, so dropping them flatters a plan.
    #[default]
    Refuse,
    /// Take a zero nominal return, so that inflation still bites.
    Flat,
    /// Leave the gaps. Models then pass over every run of years that touches one.
    Skip,
}

/// One market's real returns for consecutive years, as fractions. A missing value is `None`.
///
/// ```
/// use outlast_returns::{Gaps, History};
///
/// let history = History::new(2000, [("stocks", vec![Some(0.1), None, Some(-0.2)])])?
///     .with_inflation([0.0, 0.25, 0.0])?;
/// assert_eq!(history.gap_years(), [2001]);
/// let filled = history.treat_gaps(Gaps::Flat)?;
/// assert!((filled.returns(0)[1].unwrap() + 0.2).abs() < 1e-15);
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct History {
    name: String,
    first_year: i32,
    first_month: Option<u32>,
    assets: Vec<String>,
    returns: Vec<Vec<Option<f64>>>,
    inflation: Option<Vec<Option<f64>>>,
    cape: Option<Vec<Option<f64>>>,
}

impl History {
    /// A history from each asset's name and its real returns from `first_year` on.
    pub fn new<N: Into<String>, V: IntoIterator<Item: Into<Option<f64>>>>(
        first_year: i32,
        assets: impl IntoIterator<Item = (N, V)>,
    ) -> Result<Self, Error> {
        let (assets, returns): (Vec<String>, Vec<Vec<Option<f64>>>) =
            assets.into_iter().map(|(name, values)| (name.into(), column(values))).unzip();
        check_assets(&assets)?;
        if !(-9999..=9999).contains(&first_year) {
            return Err(Error::FirstYear(first_year));
        }
        if !(1..=MAX_HISTORY_YEARS).contains(&returns[0].len()) {
            return Err(Error::YearCount(returns[0].len()));
        }
        let history = Self {
            name: String::new(),
            first_year,
            first_month: None,
            assets,
            returns,
            inflation: None,
            cape: None,
        };
        for (asset, values) in history.assets.iter().zip(&history.returns) {
            history.check(asset, values, |value| value >= -1.0, "-1 (a total loss) or more")?;
        }
        Ok(history)
    }

    /// Adds each year's inflation, as a fraction.
    pub fn with_inflation(
        mut self,
        values: impl IntoIterator<Item: Into<Option<f64>>>,
    ) -> Result<Self, Error> {
        let values = column(values);
        self.check("inflation", &values, |value| value > -1.0, "above -1")?;
        self.inflation = Some(values);
        Ok(self)
    }

    /// Adds Shiller's cyclically adjusted price-earnings ratio at the start of each year.
    pub fn with_cape(
        mut self,
        values: impl IntoIterator<Item: Into<Option<f64>>>,
    ) -> Result<Self, Error> {
        let values = column(values);
        self.check("cape", &values, |value| value > 0.0, "above 0")?;
        self.cape = Some(values);
        Ok(self)
    }

    /// Names the market, such as `Japan`.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Makes it one of the twelve readings of a monthly history: that whose years start in this month,
    /// from 1 to 12. Each year is numbered by its first month.
    ///
    /// ```
    /// let history = outlast_returns::History::new(1929, [("stocks", [-0.3])])?.starting_in_month(10)?;
    /// assert_eq!(history.first_month(), Some(10));
    /// # Ok::<(), outlast_returns::Error>(())
    /// ```
    pub fn starting_in_month(self, month: u32) -> Result<Self, Error> {
        Error::unless_within("the month", month.into(), 1.0..=12.0)?;
        Ok(Self { first_month: Some(month), ..self })
    }

    /// The month in which its years start, if it is a reading of a monthly history.
    pub fn first_month(&self) -> Option<u32> {
        self.first_month
    }

    fn check(
        &self,
        column: &str,
        values: &[Option<f64>],
        is_valid: fn(f64) -> bool,
        allowed: &'static str,
    ) -> Result<(), Error> {
        if values.len() != self.year_count() {
            return Err(Error::Length {
                column: column.into(),
                found: values.len(),
                years: self.year_count(),
            });
        }
        let mut known =
            self.years().zip(values).filter_map(|(year, value)| Some((year, (*value)?)));
        match known.find(|(_, value)| !value.is_finite() || !is_valid(*value)) {
            Some((year, value)) => {
                Err(Error::Value { column: column.into(), year, value, allowed })
            }
            None => Ok(()),
        }
    }

    /// The market's name; empty if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The first and last year.
    pub fn years(&self) -> RangeInclusive<i32> {
        self.first_year..=self.first_year + self.year_count() as i32 - 1
    }

    /// The number of years, gaps included.
    pub fn year_count(&self) -> usize {
        self.returns[0].len()
    }

    /// The assets' names, in order.
    pub fn assets(&self) -> &[String] {
        &self.assets
    }

    /// The real returns of the asset at this place in [`assets`](Self::assets); empty past the last.
    pub fn returns(&self, asset: usize) -> &[Option<f64>] {
        self.returns.get(asset).map_or(&[], Vec::as_slice)
    }

    /// Each year's inflation, if the history has that column.
    pub fn inflation(&self) -> Option<&[Option<f64>]> {
        self.inflation.as_deref()
    }

    /// Each year's CAPE, if the history has that column.
    pub fn cape(&self) -> Option<&[Option<f64>]> {
        self.cape.as_deref()
    }

    /// The statistics of an asset's known returns; `None` if there are fewer than two.
    pub fn statistics(&self, asset: usize) -> Option<Statistics> {
        Statistics::of(&self.returns(asset).iter().flatten().copied().collect::<Vec<_>>())
    }

    /// The years in which some asset has no return.
    pub fn gap_years(&self) -> Vec<i32> {
        self.years()
            .enumerate()
            .filter(|(row, _)| !self.is_complete(*row))
            .map(|(_, year)| year)
            .collect()
    }

    /// The years `from` to `to`, both included.
    pub fn between(&self, from: i32, to: i32) -> Result<Self, Error> {
        let (first, last) = self.years().into_inner();
        if from < first || to > last || from > to {
            return Err(Error::Span { from, to, first, last });
        }
        let cut = |values: &Vec<Option<f64>>| {
            values[(from - first) as usize..=(to - first) as usize].to_vec()
        };
        Ok(Self {
            name: self.name.clone(),
            first_year: from,
            first_month: self.first_month,
            assets: self.assets.clone(),
            returns: self.returns.iter().map(cut).collect(),
            inflation: self.inflation.as_ref().map(cut),
            cape: self.cape.as_ref().map(cut),
        })
    }

    /// Only these assets, in this order.
    pub fn select(&self, assets: &[impl AsRef<str>]) -> Result<Self, Error> {
        let assets: Vec<String> = assets.iter().map(|asset| asset.as_ref().to_owned()).collect();
        check_assets(&assets)?;
        let returns =
            assets.iter().map(|asset| Ok(self.returns[find_asset(&self.assets, asset)?].clone()));
        Ok(Self { returns: returns.collect::<Result<_, Error>>()?, assets, ..self.clone() })
    }

    /// Without the years at either end in which some asset has no return.
    pub fn trimmed(&self) -> Result<Self, Error> {
        self.narrowed(|row| self.is_complete(row)).ok_or(Error::TooShort { needed: 1, found: 0 })
    }

    /// From the first year with a CAPE to the last. A year between them without one becomes a gap.
    pub fn years_with_cape(&self) -> Result<Self, Error> {
        let cape = self.cape.as_ref().ok_or(Error::NoCape)?;
        let mut history = self.clone();
        for values in &mut history.returns {
            values.iter_mut().zip(cape).for_each(|(value, cape)| *value = cape.and(*value));
        }
        history.narrowed(|row| cape[row].is_some()).ok_or(Error::NoCape)
    }

    fn narrowed(&self, keep: impl Fn(usize) -> bool) -> Option<Self> {
        let kept = || self.years().enumerate().filter(|(row, _)| keep(*row)).map(|(_, year)| year);
        self.between(kept().next()?, kept().last()?).ok()
    }

    /// Adds `amount` to each of an asset's returns, which stop at a total loss.
    pub fn shifted(mut self, asset: &str, amount: f64) -> Result<Self, Error> {
        Error::unless_within("the shift", amount, -1.0..=1.0)?;
        let asset = find_asset(&self.assets, asset)?;
        self.returns[asset]
            .iter_mut()
            .flatten()
            .for_each(|value| *value = (*value + amount).max(-1.0));
        Ok(self)
    }

    /// Deals with missing returns. Under [`Gaps::Flat`] each such year needs its inflation.
    pub fn treat_gaps(mut self, gaps: Gaps) -> Result<Self, Error> {
        match gaps {
            Gaps::Refuse if !self.gap_years().is_empty() => {
                return Err(Error::Gaps(self.describe_gaps()));
            }
            Gaps::Refuse | Gaps::Skip => {}
            Gaps::Flat => {
                for year in self.gap_years() {
                    let row = (year - self.first_year) as usize;
                    let inflation = self.inflation.as_ref().and_then(|values| values[row]);
                    let flat =
                        1.0 / (1.0 + inflation.ok_or(Error::FlatWithoutInflation(year))?) - 1.0;
                    self.returns
                        .iter_mut()
                        .for_each(|values| values[row] = values[row].or(Some(flat)));
                }
            }
        }
        Ok(self)
    }

    /// The gaps in words, such as `stocks in 1946–1947`; empty if there are none.
    pub fn describe_gaps(&self) -> String {
        let year = |row: usize| self.first_year + row as i32;
        let mut parts = Vec::new();
        for (asset, values) in self.assets.iter().zip(&self.returns) {
            for gap in runs(values.len(), |row| values[row].is_none()) {
                let until =
                    if gap.len() > 1 { format!("–{}", year(gap.end - 1)) } else { String::new() };
                parts.push(format!("{asset} in {}{until}", year(gap.start)));
            }
        }
        parts.join(", ")
    }

    pub(crate) fn is_complete(&self, row: usize) -> bool {
        self.returns.iter().all(|values| values[row].is_some())
    }

    /// The stretches of rows between gaps.
    pub(crate) fn complete_runs(&self) -> Vec<Range<usize>> {
        runs(self.year_count(), |row| self.is_complete(row))
    }

    /// Each asset's returns over those of `rows` that have no gap.
    pub(crate) fn complete_columns(&self, rows: Range<usize>) -> Vec<Vec<f64>> {
        let rows: Vec<usize> = rows.filter(|row| self.is_complete(*row)).collect();
        self.returns
            .iter()
            .map(|values| rows.iter().filter_map(|row| values[*row]).collect())
            .collect()
    }
}

fn column(values: impl IntoIterator<Item: Into<Option<f64>>>) -> Vec<Option<f64>> {
    values.into_iter().map(Into::into).collect()
}

/// The longest stretches of `0..count` over which `holds` is true.
fn runs(count: usize, holds: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for row in (0..count).filter(|row| holds(*row)) {
        match runs.last_mut() {
            Some(run) if run.end == row => run.end += 1,
            _ => runs.push(row..row + 1),
        }
    }
    runs
}
