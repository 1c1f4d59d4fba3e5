use crate::{Error, Features};

/// An income or an expense, paid on the withdrawal dates of a span of years.
///
/// ```
/// // 20,000 a year, from three years before retirement, rising with prices by at most 2.5%.
/// let mut pension = outlast_spending::CashFlow::new(20_000.0);
/// pension.years_early = 3;
/// pension.cap = Some(0.025);
/// assert_eq!(pension.check(), Ok(()));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CashFlow {
    /// Each payment, in today's money. If it began before today, this is what it pays now.
    pub amount: f64,
    /// The first year in which it is paid, counted from 1.
    pub first_year: u32,
    /// The last year in which it is paid; `None` if it never ends.
    pub last_year: Option<u32>,
    /// Whether it keeps up with inflation. If not, it shrinks from the first day of retirement, or
    /// from today if the years of saving say so.
    pub indexed: bool,
    /// The person (0 or 1) to whom it belongs; `None` if it is the household's.
    pub owner: Option<usize>,
    /// The share that goes on after its owner's death.
    pub survivor_share: f64,
    /// Its year 1 comes this many years before the first of retirement.
    pub years_early: u32,
    /// A fixed nominal rise each year after the first payment, in place of indexing.
    pub raise: Option<f64>,
    /// The most that it rises with inflation in a year. With a cap it never falls.
    pub cap: Option<f64>,
    /// Whether it keeps up with inflation until its first payment. By default it does if it is
    /// indexed and has no raise.
    pub indexed_before: Option<bool>,
    /// A real change each year after the first payment, as a fraction.
    pub drift: f64,
    /// It is paid every so many years, from its first.
    pub every: u32,
    /// Whether an income is a lump sum, which a draw rule sees as wealth. By default it is if it is
    /// paid once, or not every year.
    pub invest: Option<bool>,
    /// Whether an income is ordinary income, in a plan with accounts. Otherwise it is after tax.
    pub taxed: bool,
}

impl CashFlow {
    /// An indexed amount of the whole household, in every year of retirement.
    pub fn new(amount: f64) -> Self {
        Self {
            amount,
            first_year: 1,
            last_year: None,
            indexed: true,
            owner: None,
            survivor_share: 0.0,
            years_early: 0,
            raise: None,
            cap: None,
            indexed_before: None,
            drift: 0.0,
            every: 1,
            invest: None,
            taxed: false,
        }
    }

    /// Refuses values that are out of range.
    pub fn check(&self) -> Result<(), Error> {
        Error::check_amount("amount", self.amount)?;
        Error::check_ratio("survivor_share", self.survivor_share, 0.0, 1.0)?;
        Error::check_ratio("raise", self.raise.unwrap_or(0.0), 0.0, 0.25)?;
        Error::check_ratio("cap", self.cap.unwrap_or(0.0), 0.0, 0.25)?;
        Error::check_ratio("drift", self.drift, -0.25, 0.25)?;
        Error::check_number("every", self.every.into(), 1.0, 150.0)?;
        match self.last_year {
            _ if self.cap.is_some() && !self.follows_prices() => {
                Err(Error::new("cap", "given", "left out with `raise` or with `indexed` false"))
            }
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

    fn follows_prices(&self) -> bool {
        self.indexed && self.raise.is_none()
    }
}

/// No part of the stable interface. An `index` is a year of retirement, counted from zero, and is
/// negative before it.
#[doc(hidden)]
impl CashFlow {
    /// The index of its first year.
    #[inline(always)]
    pub fn first_index(&self) -> i64 {
        i64::from(self.first_year) - 1 - i64::from(self.years_early)
    }

    /// Whether it is paid in a year.
    #[inline(always)]
    pub fn is_paid_in(&self, index: impl Into<i64>) -> bool {
        let since = index.into() - self.first_index();
        let has_ended = |last: u32| since + i64::from(self.first_year) > last.into();
        since >= 0
            && (self.every <= 1 || since % i64::from(self.every) == 0)
            && !self.last_year.is_some_and(has_ended)
    }

    /// Its real value in a year, before any raise, cap or drift, when prices are `price_level` times
    /// those at which it has its face value.
    pub fn value(&self, index: u32, price_level: f64, owner_is_alive: bool) -> f64 {
        let amount = if self.is_paid_in(index) { self.face_value(owner_is_alive) } else { 0.0 };
        if self.indexed { amount } else { amount / price_level }
    }

    /// Its amount, after any death.
    #[inline(always)]
    pub fn face_value(&self, owner_is_alive: bool) -> f64 {
        if owner_is_alive { self.amount } else { self.amount * self.survivor_share }
    }

    /// Whether it keeps up with inflation until its first payment.
    #[inline(always)]
    pub fn is_indexed_before(&self) -> bool {
        self.indexed_before.unwrap_or(self.follows_prices())
    }

    /// The least and the most that its nominal amount rises in a year, which inflation decides
    /// between.
    #[inline(always)]
    pub fn rises(&self) -> [f64; 2] {
        match (self.raise, self.cap) {
            (Some(raise), _) => [raise; 2],
            (None, Some(cap)) => [0.0, cap],
            (None, None) if self.indexed => [f64::NEG_INFINITY, f64::INFINITY],
            (None, None) => [0.0; 2],
        }
    }

    /// What its real value is multiplied by on the way to a year, at this inflation.
    pub fn change_into(&self, index: i64, inflation: f64) -> f64 {
        let [least, most] = self.rises();
        match index <= self.first_index() {
            true if self.is_indexed_before() => 1.0,
            true => 1.0 / (1.0 + inflation),
            false => (1.0 + inflation.clamp(least, most)) / (1.0 + inflation) * (1.0 + self.drift),
        }
    }

    /// Whether its real value depends on inflation.
    #[inline(always)]
    pub fn is_nominal(&self) -> bool {
        !self.follows_prices() || self.cap.is_some() || !self.is_indexed_before()
    }

    /// Whether it is a lump sum, if it is an income.
    #[inline(always)]
    pub fn is_lump_sum(&self) -> bool {
        self.invest.unwrap_or(self.every > 1 || self.last_year == Some(self.first_year))
    }

    /// Whether it is an income that a flexible rule can count on, if it is an income.
    #[inline(always)]
    pub fn is_lasting(&self) -> bool {
        self.last_year.is_none() && !self.is_lump_sum()
    }

    /// What it asks of a simulation.
    pub fn features(&self) -> Features {
        let Self {
            // These say whether it is nominal.
            indexed: _,
            raise: _,
            cap: _,
            indexed_before: _,
            // The schedule of dates sees to these, for every path that can do cash flows.
            amount: _,
            first_year: _,
            last_year: _,
            years_early: _,
            every: _,
            drift: _,
            owner: _,
            survivor_share: _,
            invest: _,
            // It is refused without accounts.
            taxed: _,
        } = self;
        Features::CASH_FLOWS | Features::NOMINAL.when(self.is_nominal())
    }
}
