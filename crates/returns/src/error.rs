use crate::{MAX_ASSETS, MAX_HISTORY_YEARS};

/// Why a history or a return model cannot be made.
///
/// ```
/// let error = outlast_returns::Moments::new([("stocks", 0.07, -0.2)]).unwrap_err();
/// assert!(error.to_string().contains("-20%"));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("there are {0} assets; give 1 to {MAX_ASSETS}")]
    AssetCount(usize),
    #[error("two assets are called {0:?}; give each its own name")]
    RepeatedAsset(String),
    #[error("there is no asset called {name:?}; use one of: {}", known.join(", "))]
    #[non_exhaustive]
    UnknownAsset { name: String, known: Vec<String> },
    #[error("the history has {0} years; give 1 to {MAX_HISTORY_YEARS}")]
    YearCount(usize),
    #[error("the history starts in {0}; use a year from -9999 to 9999")]
    FirstYear(i32),
    #[error("{column} has {found} values for {years} years; give one for each year")]
    #[non_exhaustive]
    Length { column: String, found: usize, years: usize },
    #[error("{column} in {year} is {value}; it must be {allowed}")]
    #[non_exhaustive]
    Value { column: String, year: i32, value: f64, allowed: &'static str },
    #[error(
        "the years {from} to {to} are not all in the history; choose years from {first} to {last}"
    )]
    #[non_exhaustive]
    Span { from: i32, to: i32, first: i32, last: i32 },
    #[error(
        "the history has no returns for {0}. Gaps are usually wars, so dropping them flatters a plan. \
         Set gaps = \"flat\" to take a zero nominal return in those years, or gaps = \"skip\" to leave \
         out the periods that touch them"
    )]
    Gaps(String),
    #[error(
        "{needed} years in a row are needed, and the history has at most {found}; use fewer years or a longer history"
    )]
    #[non_exhaustive]
    TooShort { needed: usize, found: usize },
    #[error(
        "gaps = \"flat\" needs the inflation of {0}, which the history lacks; add it, or set gaps = \"skip\""
    )]
    FlatWithoutInflation(i32),
    #[error("the history has no CAPE; use one that has, such as \"us\"")]
    NoCape,
    #[error("the histories have different assets ({} and {}); give the same for each", first.join(", "), other.join(", "))]
    #[non_exhaustive]
    MixedAssets { first: Vec<String>, other: Vec<String> },
    #[error("the mean return of {asset} is {}; it must be above -100% and at most 1000%", percent(*mean))]
    #[non_exhaustive]
    Mean { asset: String, mean: f64 },
    #[error("the standard deviation of {asset} is {}; it must be from 0% to 1000%", percent(*sd))]
    #[non_exhaustive]
    StandardDeviation { asset: String, sd: f64 },
    #[error("the correlation matrix must have {0} rows of {0} numbers, one for each asset")]
    CorrelationShape(usize),
    #[error("the correlation of {first} with {second} is {value}; it must be {allowed}")]
    #[non_exhaustive]
    Correlation { first: String, second: String, value: f64, allowed: String },
    #[error(
        "no {0} returns can have all these correlations together; move the strongest towards zero"
    )]
    ImpossibleCorrelations(&'static str),
    #[error(
        "{asset} lost everything in {year}, which has no logarithm; use another model or other years"
    )]
    #[non_exhaustive]
    TotalLoss { asset: String, year: i32 },
    #[error(
        "the autoregression of these years is not stable (its largest root is {0:.3}), so its paths would explode; use more years, or another model"
    )]
    Unstable(f64),
    #[error(
        "the history has too few years of {0} for the model to follow it; remove that start, or use other data"
    )]
    NotFollowed(&'static str),
    #[error("{name} is {value}; it must be {allowed}")]
    #[non_exhaustive]
    Parameter { name: &'static str, value: f64, allowed: String },
}

impl Error {
    /// Passes a parameter that is within `range`.
    pub(crate) fn unless_within(
        name: &'static str,
        value: f64,
        range: std::ops::RangeInclusive<f64>,
    ) -> Result<(), Self> {
        if range.contains(&value) {
            return Ok(());
        }
        Err(Self::Parameter {
            name,
            value,
            allowed: format!("from {} to {}", range.start(), range.end()),
        })
    }
}

fn percent(fraction: f64) -> String {
    format!("{}%", (fraction * 100.0) as f32)
}

/// Checks the number of assets, and that each has its own name.
pub(crate) fn check_assets(assets: &[String]) -> Result<(), Error> {
    if !(1..=MAX_ASSETS).contains(&assets.len()) {
        return Err(Error::AssetCount(assets.len()));
    }
    match (1..assets.len()).find(|&index| assets[..index].contains(&assets[index])) {
        Some(index) => Err(Error::RepeatedAsset(assets[index].clone())),
        None => Ok(()),
    }
}

pub(crate) fn find_asset(assets: &[String], name: &str) -> Result<usize, Error> {
    let unknown = || Error::UnknownAsset { name: name.to_owned(), known: assets.to_vec() };
    assets.iter().position(|asset| asset == name).ok_or_else(unknown)
}
