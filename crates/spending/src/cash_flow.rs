use crate::{Error, Features};

/// An income or an expense, paid on each withdrawal date of a span of years.
///
/// ```
/// let mut pension = outlast_spending::CashFlow::new(20_000.0);
/// pension.indexed = false;
/// assert!((pension.value(10, 1.03f64.powi(10), true) - 14_881.88).abs() < 0.005);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CashFlow {
    /// The yearly amount, in money of the first day of retirement.
    pub amount: f64,
    /// The first year in which it is paid, counted from 1.
    pub first_year: u32,
    /// The last year in which it is paid; `None` if it never ends.
    pub last_year: Option<u32>,
    /// Whether it keeps up with inflation. If not, it shrinks from the first day of retirement.
    pub indexed: bool,
    /// The person (0 or 1) to whom it belongs; `None` if it is the household's.
    pub owner: Option<usize>,
    /// The share that goes on after its owner's death.
    pub survivor_share: f64,
}

impl CashFlow {
    /// An indexed amount of the whole household, in every year.
    pub fn new(amount: f64) -> Self {
        Self {
            amount,
            first_year: 1,
            last_year: None,
            indexed: true,
            owner: None,
            survivor_share: 0.0,
        }
    }

    /// Whether it is paid in the year `index`, counted from zero.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_paid_in(&self, index: u32) -> bool {
        index >= self.first_year.saturating_sub(1) && self.last_year.is_none_or(|last| index < last)
    }

    /// Its real value in the year `index`, when prices are `price_level` times those at retirement.
    #[doc(hidden)]
    #[inline(always)]
    pub fn value(&self, index: u32, price_level: f64, owner_is_alive: bool) -> f64 {
        let amount = if self.is_paid_in(index) { self.amount } else { 0.0 };
        let amount = if owner_is_alive { amount } else { amount * self.survivor_share };
        if self.indexed { amount } else { amount / price_level }
    }

    /// What it asks of a simulation.
    #[doc(hidden)]
    pub fn features(&self) -> Features {
        let Self { amount: _, first_year: _, last_year: _, indexed, owner: _, survivor_share: _ } =
            *self;
        Features::CASH_FLOWS | Features::NOMINAL.when(!indexed)
    }

    /// Refuses values that are out of range.
    pub fn check(&self) -> Result<(), Error> {
        Error::check_amount("amount", self.amount)?;
        Error::check_ratio("survivor_share", self.survivor_share, 0.0, 1.0)?;
        match self.last_year {
            _ if self.first_year == 0 => {
                Err(Error::new("first_year", 0, "1 or more, as retirement starts in year 1"))
            }
            Some(last) if last < self.first_year => Err(Error::new(
                "last_year",
                last,
                format!("the first year, {}, or later", self.first_year),
            )),
            _ => Ok(()),
        }
    }
}
