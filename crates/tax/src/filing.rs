//! One year's incomes, as a caller gives them.

use crate::Error;

/// One person's year, in today's money. See the [crate's example](crate).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Taxpayer {
    /// The calendar year less the year of birth.
    pub age: u32,
    /// Ordinary income that is none of the below, such as a pension or a wage.
    pub other_income: f64,
    /// What was taken from a tax-deferred account.
    pub pension_withdrawal: f64,
    /// Interest.
    pub interest: f64,
    /// Dividends; in the US, qualified ones.
    pub dividends: f64,
    /// Realised gains; in the US, long-term ones.
    pub gains: f64,
    /// US Social Security, which only the US taxes.
    pub social_security: f64,
    /// In the UK: the tax-free pension cash of earlier years, as the sum of its nominal amounts.
    pub tax_free_used: f64,
}

impl Taxpayer {
    /// Somebody without income.
    pub fn aged(age: u32) -> Self {
        Self { age, ..Self::default() }
    }
}

/// A household's year. In the US a couple files jointly. See the [crate's example](crate).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Filing {
    /// The calendar year. One before the law's own follows that law.
    pub year: i32,
    /// One person, or a couple.
    pub people: Vec<Taxpayer>,
    /// The price level, as a multiple of today's. It shrinks the law's fixed amounts.
    pub prices: f64,
    /// The price level in the last year of a freeze, if that is past. By default, `prices`.
    pub frozen_prices: Option<f64>,
}

impl Filing {
    /// At today's prices.
    pub fn new(year: i32, people: impl IntoIterator<Item = Taxpayer>) -> Self {
        Self { year, people: people.into_iter().collect(), prices: 1.0, frozen_prices: None }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        Error::within("the number of people", self.people.len() as f64, 1.0, 2.0)?;
        Error::within("prices", self.prices, 1e-6, 1e15)?;
        Error::within("frozen_prices", self.frozen_prices.unwrap_or(1.0), 1e-6, 1e15)?;
        self.people.iter().try_for_each(|person| {
            Error::amount("other_income", person.other_income)?;
            Error::amount("pension_withdrawal", person.pension_withdrawal)?;
            Error::amount("interest", person.interest)?;
            Error::amount("dividends", person.dividends)?;
            Error::amount("gains", person.gains)?;
            Error::amount("social_security", person.social_security)?;
            Error::amount("tax_free_used", person.tax_free_used)
        })
    }
}
