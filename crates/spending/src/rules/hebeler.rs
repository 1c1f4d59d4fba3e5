use crate::declaration::declare;
use crate::{Basis, Error, Needs, SpendingRule, Vpw, Year};

/// Hebeler's autopilot: a blend of last year's draw and what [`Vpw`] would draw.
///
/// Source: Henry Hebeler (2001), "J. K. Lasser's Your Winning Retirement Plan".
///
/// ```
/// use outlast_spending::{Hebeler, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 10);
/// (year.index, year.previous, year.prepared) = (1, 60.0, 10.0);
/// assert_eq!(Hebeler::default().amount(&year, &mut 0.0), 70.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hebeler {
    /// The real return expected of stocks; 0.05 by default.
    pub stock_return: f64,
    /// The real return expected of the rest; 0.019 by default.
    pub bond_return: f64,
    /// The weight of last year's draw; 0.75 by default.
    pub smoothing: f64,
}

impl Default for Hebeler {
    fn default() -> Self {
        let Vpw { stock_return, bond_return } = Vpw::default();
        Self { stock_return, bond_return, smoothing: 0.75 }
    }
}

impl Hebeler {
    #[inline(always)]
    fn vpw(&self) -> Vpw {
        Vpw { stock_return: self.stock_return, bond_return: self.bond_return }
    }
}

impl SpendingRule for Hebeler {
    #[inline(always)]
    fn amount(&self, year: &Year, memory: &mut f64) -> f64 {
        let aim = self.vpw().amount(year, memory);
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

    fn prepare(&self, years_left: u32, stocks: f64) -> f64 {
        self.vpw().prepare(years_left, stocks)
    }

    fn check(&self) -> Result<(), Error> {
        self.vpw().check()?;
        Error::check_ratio("smoothing", self.smoothing, 0.0, 1.0)
    }
}

declare! {
    Hebeler as "hebeler", Own, |_| Self::default();
    title: "Spread over the years left, smoothed";
    words: "draws what would use up wealth over the years left, if stocks earn {stock_return} and the rest {bond_return}, blended with {smoothing} of the year before's draw";
    shorthand: expected_return, "the real return expected of the whole portfolio, in place of the next two";
    keys {
        stock_return: Share, "the real return expected of stocks";
        bond_return: Share, "the real return expected of the rest";
        smoothing: Share, "the weight of last year's draw";
    }
}
