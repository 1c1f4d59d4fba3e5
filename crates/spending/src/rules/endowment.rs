use crate::declaration::declare;
use crate::{Basis, Error, Needs, SpendingRule, Year};

/// The rule of university endowments: a blend of last year's draw and rate × W.
///
/// Source: Yale's form of Tobin (1974), "What Is Permanent Endowment Income?".
///
/// ```
/// use outlast_spending::{Endowment, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 25);
/// (year.index, year.previous) = (1, 50.0);
/// assert!((Endowment::new(0.04).amount(&year, &mut 0.0) - 47.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Endowment {
    /// The share of wealth that it aims to draw.
    pub rate: f64,
    /// The weight of last year's draw; 0.7 by default.
    pub smoothing: f64,
}

impl Endowment {
    /// Draws `rate` of wealth in the first year.
    pub fn new(rate: f64) -> Self {
        Self { rate, smoothing: 0.7 }
    }
}

impl SpendingRule for Endowment {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        let aim = self.rate * year.wealth;
        year.after_first(aim, aim + self.smoothing * (year.previous - aim))
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        Basis::Draw
    }

    #[inline(always)]
    fn recalls_only_amount(&self) -> bool {
        true
    }

    fn needs(&self) -> Needs {
        Needs::NOTHING
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("rate", self.rate, 0.0, 1.0)?;
        Error::check_ratio("smoothing", self.smoothing, 0.0, 1.0)
    }
}

declare! {
    Endowment as "endowment", Rate, |start| Self::new(start.amount(1.0));
    title: "A smoothed share of savings";
    words: "draws {rate} of wealth each year, blended with {smoothing} of the year before's draw";
    keys {
        smoothing: Share, "the weight of last year's draw";
    }
}
