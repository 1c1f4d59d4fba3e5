//! One printed figure, ours, and the verdict on the pair.

use std::str::FromStr;

use anyhow::{Context, Result};

/// Absorbs binary rounding where a difference lies exactly on its tolerance.
const SLACK: f64 = 1e-9;

/// What our figure is made from, and so how close it should come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    SameInputs,
    Recomputed,
    OpenData,
    Diagnosis,
}

impl Basis {
    pub const ALL: [Self; 4] =
        [Self::SameInputs, Self::Recomputed, Self::OpenData, Self::Diagnosis];

    pub fn key(self) -> &'static str {
        match self {
            Self::SameInputs => "same-inputs",
            Self::Recomputed => "recomputed",
            Self::OpenData => "open-data",
            Self::Diagnosis => "diagnosis",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::SameInputs => "our result from the paper's stated inputs, which must match",
            Self::Recomputed => {
                "our formulas on the paper's printed figures, which must match within their rounding"
            }
            Self::OpenData => {
                "the paper's method on other data, which need not match and is not a reproduction"
            }
            Self::Diagnosis => {
                "a reading that was found afterwards and is not the paper's method, which must come within one step of ten points"
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Match,
    Differs,
    NoData,
}

impl Verdict {
    pub fn key(self) -> &'static str {
        match self {
            Self::Match => "match",
            Self::Differs => "differs",
            Self::NoData => "no-data",
        }
    }
}

/// A figure as a paper prints it: a number, tied picks, `yes` or `no`, or nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Printed {
    pub text: String,
    pub values: Vec<f64>,
}

impl FromStr for Printed {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = |word: &str| match word {
            "yes" => Ok(1.0),
            "no" => Ok(0.0),
            _ => word.parse().with_context(|| format!("`{text}` is not a printed figure")),
        };
        let values = text.split_whitespace().map(parse).collect::<Result<_>>()?;
        Ok(Self {
            text: if text.is_empty() { "n/a".into() } else { text.replace(' ', ", ") },
            values,
        })
    }
}

impl Printed {
    pub fn value(&self) -> Option<f64> {
        self.values.first().copied()
    }

    fn decimals(&self) -> usize {
        self.text.split_once('.').map_or(0, |(_, decimals)| decimals.len())
    }

    /// How far the figure can have been rounded: half its last digit.
    pub fn rounding(&self) -> f64 {
        (0..self.decimals()).fold(0.5, |half, _| half / 10.0)
    }

    /// One of our values in the same manner, with one more digit unless it is whole.
    fn format(&self, value: f64) -> String {
        match self.text.as_str() {
            "yes" | "no" => if value == 0.0 { "no" } else { "yes" }.into(),
            _ if self.decimals() == 0 && value.fract() == 0.0 => format!("{}", value + 0.0),
            _ => format!("{value:.*}", self.decimals() + 1),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Tolerance {
    /// The printed figure's rounding, plus this much from the rounding of our inputs.
    Rounding(f64),
    Stated(f64),
    ShareOfPrinted(f64),
}

/// Our figure. By default it matches only if it rounds to the printed one.
#[derive(Clone, Debug)]
pub struct Ours {
    /// `None` without data; empty if the figure is undefined; several if picks tie.
    values: Option<Vec<f64>>,
    tolerance: Tolerance,
}

impl Ours {
    pub const NO_DATA: Self = Self { values: None, tolerance: Tolerance::Rounding(0.0) };

    pub fn is(&self, values: &[f64]) -> bool {
        self.values.as_deref() == Some(values)
    }

    pub fn number(value: impl Into<Option<f64>>) -> Self {
        Self::picks(value.into())
    }

    pub fn picks(values: impl IntoIterator<Item = f64>) -> Self {
        Self { values: Some(values.into_iter().collect()), ..Self::NO_DATA }
    }

    pub fn yes_if(holds: bool) -> Self {
        Self::number(f64::from(holds))
    }

    /// Allows for inputs whose rounding can move the figure this far.
    pub fn give_or_take(self, error: f64) -> Self {
        Self { tolerance: Tolerance::Rounding(error), ..self }
    }

    /// Allows for the rounding of the inputs only up to `most`.
    pub fn with_error_at_most(self, most: f64) -> Self {
        let error = self.error().min(most);
        self.give_or_take(error)
    }

    pub fn within(self, tolerance: f64) -> Self {
        Self { tolerance: Tolerance::Stated(tolerance), ..self }
    }

    pub fn within_share(self, share: f64) -> Self {
        Self { tolerance: Tolerance::ShareOfPrinted(share), ..self }
    }

    /// The value, or the lowest of tied picks.
    pub fn value(&self) -> Option<f64> {
        self.values.iter().flatten().copied().reduce(f64::min)
    }

    fn error(&self) -> f64 {
        if let Tolerance::Rounding(error) = self.tolerance { error } else { 0.0 }
    }

    /// The mean of figures; undefined if one of them is.
    pub fn mean(figures: &[Self]) -> Self {
        let count = figures.len() as f64;
        let total: Option<f64> = figures.iter().map(Self::value).sum();
        let error: f64 = figures.iter().map(Self::error).sum();
        Self::number(total.map(|total| total / count)).give_or_take(error / count).needing(figures)
    }

    /// How many figures meet a condition.
    pub fn count(figures: &[Self], holds: impl Fn(f64) -> bool) -> Self {
        let count = figures.iter().filter(|figure| figure.value().is_some_and(&holds)).count();
        Self::number(count as f64).needing(figures)
    }

    /// A summary of fewer markets than the paper's would mislead.
    fn needing(self, figures: &[Self]) -> Self {
        if figures.iter().all(|figure| figure.values.is_some()) { self } else { Self::NO_DATA }
    }
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub name: String,
    pub basis: Basis,
    pub printed: Printed,
    pub ours: Ours,
}

impl Cell {
    pub fn tolerance(&self) -> f64 {
        match self.ours.tolerance {
            Tolerance::Rounding(error) => self.printed.rounding() + error,
            Tolerance::Stated(tolerance) => tolerance,
            Tolerance::ShareOfPrinted(share) => share * self.printed.value().unwrap_or(0.0).abs(),
        }
    }

    /// Whether each of our values is this near its printed one. Tied picks must all agree.
    pub fn is_within(&self, distance: f64) -> bool {
        self.ours.values.as_ref().is_some_and(|ours| {
            let mut pairs = ours.iter().zip(&self.printed.values);
            ours.len() == self.printed.values.len()
                && pairs.all(|(ours, printed)| (ours - printed).abs() <= distance + SLACK)
        })
    }

    /// How far ours is from print, where both have a value.
    pub fn gap(&self) -> Option<f64> {
        Some((self.ours.value()? - self.printed.value()?).abs())
    }

    pub fn verdict(&self) -> Verdict {
        match self.ours.values {
            None => Verdict::NoData,
            Some(_) if self.is_within(self.tolerance()) => Verdict::Match,
            Some(_) => Verdict::Differs,
        }
    }

    /// Our figure; empty without data.
    pub fn ours_text(&self) -> String {
        let Some(values) = &self.ours.values else { return String::new() };
        let texts: Vec<String> = values.iter().map(|value| self.printed.format(*value)).collect();
        if texts.is_empty() { "n/a".into() } else { texts.join(", ") }
    }

    /// The tolerance; empty where nothing is measured against it.
    pub fn tolerance_text(&self) -> String {
        if self.ours.value().is_none() || matches!(self.printed.text.as_str(), "n/a" | "yes" | "no")
        {
            return String::new();
        }
        let text = format!("{:.*}", self.printed.decimals() + 2, self.tolerance());
        text.trim_end_matches('0').trim_end_matches('.').into()
    }

    /// Our figure with the mark of its verdict.
    pub fn marked_text(&self) -> String {
        match self.verdict() {
            Verdict::Match => format!("{} ✓", self.ours_text()),
            Verdict::Differs => format!("{} ≠", self.ours_text()),
            Verdict::NoData => "no open data".into(),
        }
    }
}

/// How the cells of one basis came out, such as `40 of 42 match`; `None` if there are none.
pub fn tally<'a>(cells: impl Iterator<Item = &'a Cell>, basis: Basis) -> Option<String> {
    let verdicts: Vec<_> = cells.filter(|cell| cell.basis == basis).map(Cell::verdict).collect();
    let count = |verdict| verdicts.iter().filter(|other| **other == verdict).count();
    let (matched, missing) = (count(Verdict::Match), count(Verdict::NoData));
    match (verdicts.len() - missing, missing) {
        (0, 0) => None,
        (0, _) => Some("no open data".into()),
        (compared, 0) => Some(format!("{matched} of {compared} match")),
        (compared, _) => Some(format!("{matched} of {compared} match, {missing} without data")),
    }
}
