//! Where a year's money comes from.

use outlast_engine::{AccountKind, LedgerYear};
use serde::{Deserialize, Serialize};

/// Where the money comes from at one age, on average among the living and in today's money. The
/// sources pay for spending, expenses, annuities and tax, and any rest is invested.
///
/// ```
/// let runner = outlast::Runner::new();
/// let plan = outlast::Plan::from_toml("tax = '20%'\naccounts = { kind = 'ira', balance = 1e6 }")?;
/// let first = runner.prepare(&plan)?.outlook(0, 1024, runner.control())?.funding[0];
/// assert_eq!([first.deferred, first.tax].map(f64::round), [50_000.0, 10_000.0]);
/// # Ok::<(), outlast::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Funding {
    /// The first person's age, or what it would be.
    pub age: i64,
    /// Social Security.
    pub social_security: f64,
    /// All other income.
    pub other_income: f64,
    /// From the taxable account or, without accounts, from savings.
    pub taxable: f64,
    /// From deferred accounts.
    pub deferred: f64,
    /// From tax-free accounts.
    pub tax_free: f64,
    /// All tax.
    pub tax: f64,
    /// What is converted, which pays for nothing.
    pub conversion: f64,
}

impl Funding {
    /// That of one year of one path.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn of(year: &LedgerYear, age: i64) -> Self {
        let mut funding = Self { age, ..Self::default() };
        funding.include(year, 1);
        funding
    }

    /// Takes one more path into the means, which then are of `count`.
    pub(super) fn include(&mut self, year: &LedgerYear, count: usize) {
        let taken = |kind| match &year.statement {
            Some(statement) => statement
                .pools
                .iter()
                .filter(|pool| pool.kind == kind)
                .map(|pool| pool.withdrawal)
                .sum(),
            None => year.withdrawal * f64::from(kind == AccountKind::Taxable),
        };
        for (mean, amount) in [
            (&mut self.social_security, year.social_security),
            (&mut self.other_income, year.income - year.social_security),
            (&mut self.taxable, taken(AccountKind::Taxable)),
            (&mut self.deferred, taken(AccountKind::Deferred)),
            (&mut self.tax_free, taken(AccountKind::TaxFree)),
            (&mut self.tax, year.tax),
            (
                &mut self.conversion,
                year.statement.as_ref().map_or(0.0, |statement| statement.conversion),
            ),
        ] {
            *mean += (amount.max(0.0) - *mean) / count as f64;
        }
    }
}
