//! Accounts, how they are taxed, and how they are drawn on.

use outlast_household::Household;
use outlast_spending::Error;
use outlast_tax::System;

use crate::{MAX_ACCOUNTS, Settings};

/// How an account is taxed. See [`Account`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AccountKind {
    /// Its yield is taxed each year, and its gains when they are sold.
    Taxable,
    /// What comes out is ordinary income, as from an IRA or a SIPP.
    Deferred,
    /// Nothing is taxed, as in a Roth IRA or an ISA.
    TaxFree,
}

/// A part of wealth. Accounts of one kind and owner are one pool, and all hold the strategy's mix.
///
/// ```
/// use outlast_engine::{Account, AccountKind, Settings};
///
/// let mut settings = Settings::default();
/// settings.accounts = vec![Account::new(AccountKind::Deferred, 700_000.0), Account::new(AccountKind::Taxable, 300_000.0)];
/// settings.wealth = 1_000_000.0;
/// settings.tax = 0.2;
/// assert!(settings.check(&outlast_household::Household::fixed(30, 65)?).is_ok());
/// # Ok::<(), outlast_household::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Account {
    /// How it is taxed.
    pub kind: AccountKind,
    /// What it holds today, before tax.
    pub balance: f64,
    /// The person (0 or 1) whose it is. A taxable one is the household's in any case.
    pub owner: usize,
    /// What is paid in during each year of saving, in today's money.
    pub saving: f64,
    /// What a taxable one cost, or what was paid into a tax-free one.
    pub basis: f64,
    /// For a deferred one in the UK: the tax-free cash that has been taken.
    pub tax_free_used: f64,
}

impl Account {
    /// The first person's, at a cost of its balance.
    pub fn new(kind: AccountKind, balance: f64) -> Self {
        Self { kind, balance, owner: 0, saving: 0.0, basis: balance, tax_free_used: 0.0 }
    }

    /// Refuses amounts that are out of range.
    pub fn check(&self) -> Result<(), Error> {
        let Self { kind: _, balance, owner: _, saving, basis, tax_free_used } = *self;
        let amounts = [
            ("balance", balance),
            ("saving", saving),
            ("basis", basis),
            ("tax_free_used", tax_free_used),
        ];
        amounts.into_iter().try_for_each(|(name, amount)| Error::check_amount(name, amount))
    }
}

/// How accounts are taxed. Rates are fractions.
///
/// ```
/// let mut settings = outlast_engine::Settings::default();
/// settings.taxation.system = Some(outlast_tax::System::Us(outlast_tax::Us::latest()));
/// settings.births = vec![1961];
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Taxation {
    /// Without one, [`Settings::tax`] falls on deferred withdrawals and on taxed incomes.
    pub system: Option<System>,
    /// The share of a deferred account that heirs lose.
    pub heirs: f64,
    /// Under a system: an effective rate on ordinary income and gains, but not on Social Security.
    pub state: f64,
    /// Under a system: dividends, as a share of the taxable holding of stocks.
    pub dividend_yield: f64,
    /// Under a system: interest, as a share of the rest.
    pub interest_yield: f64,
    /// Under a system: the one rate that stands in where a spending rule's formula needs one.
    pub expected: f64,
    /// In the US: whether Medicare's income surcharge is paid.
    pub medicare: bool,
    /// In the US: the income that sets that surcharge in the first two years of retirement.
    pub income_before: f64,
}

impl Default for Taxation {
    fn default() -> Self {
        Self {
            system: None,
            heirs: 0.0,
            state: 0.0,
            dividend_yield: 0.015,
            interest_yield: 0.04,
            expected: 0.15,
            medicare: true,
            income_before: 0.0,
        }
    }
}

/// Which accounts are drawn on first, and what is converted.
///
/// ```
/// let mut withdrawals = outlast_engine::Withdrawals::default();
/// withdrawals.order = outlast_engine::Order::Proportional;
/// withdrawals.convert_to = 100_000.0;
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Withdrawals {
    /// The order.
    pub order: Order,
    /// In the US: deferred money becomes tax-free until ordinary income reaches this, in today's money.
    pub convert_to: f64,
    /// The first person's last age to convert at. By default, the last before required distributions.
    pub convert_until_age: Option<u32>,
}

/// The order of withdrawal. See [`Withdrawals`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Each kind in turn, and the first person's pool before the second's.
    InTurn([AccountKind; 3]),
    /// From all pools, in proportion to what they have that is not locked.
    Proportional,
}

impl Default for Order {
    fn default() -> Self {
        Self::InTurn([AccountKind::Taxable, AccountKind::Deferred, AccountKind::TaxFree])
    }
}

impl Withdrawals {
    /// Refuses values that are out of range, or that these settings could not honour.
    pub fn check(&self, settings: &Settings) -> Result<(), Error> {
        let Self { order, convert_to, convert_until_age } = *self;
        Error::check_amount("convert_to", convert_to)?;
        Error::check_number(
            "convert_until_age",
            convert_until_age.unwrap_or(0).into(),
            0.0,
            150.0,
        )?;
        match order {
            Order::InTurn([a, b, c]) if a == b || b == c || a == c => {
                Err(Error::new("order", "repeating a kind", "each kind once"))
            }
            _ if settings.accounts.is_empty() && *self != Self::default() => {
                Err(Error::new("withdrawals", "given", "left out without accounts"))
            }
            _ if convert_to > 0.0 && !matches!(settings.taxation.system, Some(System::Us(_))) => {
                Err(Error::new(
                    "convert_to",
                    convert_to,
                    "left out, unless the tax system is \"us\"",
                ))
            }
            _ => Ok(()),
        }
    }
}

impl Settings {
    pub(crate) fn check_accounts(&self, household: &Household) -> Result<(), Error> {
        let Taxation {
            ref system,
            heirs,
            state,
            dividend_yield,
            interest_yield,
            expected,
            medicare: _,
            income_before,
        } = self.taxation;
        Error::check_ratio("tax.heirs", heirs, 0.0, 1.0)?;
        Error::check_ratio("tax.state", state, 0.0, 0.2)?;
        Error::check_ratio("tax.yields.stocks", dividend_yield, 0.0, 0.25)?;
        Error::check_ratio("tax.yields.bonds", interest_yield, 0.0, 0.25)?;
        Error::check_ratio("tax.expected", expected, 0.0, 0.95)?;
        Error::check_amount("tax.income_before", income_before)?;
        Error::check_number(
            "the number of accounts",
            self.accounts.len() as f64,
            0.0,
            MAX_ACCOUNTS as f64,
        )?;
        self.accounts.iter().try_for_each(Account::check)?;
        self.withdrawals.check(self)?;
        let (people, sum) =
            (household.people().len(), self.accounts.iter().map(|own| own.balance).sum::<f64>());
        let is_dated = system.as_ref().is_some_and(|system| system.year().is_some());
        let is_taxed =
            self.taxation != Taxation::default() || self.cash_flows().any(|flow| flow.taxed);
        let (parameter, value, allowed) = match () {
            _ if self.expenses.iter().any(|expense| expense.taxed) => {
                ("taxed", "given for an expense", "left out")
            }
            _ if self.accounts.is_empty() && is_taxed => {
                ("accounts", "empty", "given, for an income or an account to be taxed")
            }
            _ if self.accounts.is_empty() => return Ok(()),
            _ if (sum - self.wealth).abs() > 1e-9 * sum => {
                ("wealth", "another amount", "the sum of the accounts")
            }
            _ if self.accounts.iter().any(|own| own.owner >= people.max(1)) => {
                ("owner", "nobody", "one of the people")
            }
            _ if system.is_some() && self.tax != 0.0 => ("tax", "given", "0 under a tax system"),
            _ if is_dated && (people == 0 || self.births.len() != people) => {
                ("births", "missing", "given for each person, under a country's law")
            }
            _ => return Ok(()),
        };
        Err(Error::new(parameter, value, allowed))
    }

    /// The one rate of tax that a spending rule's formula reckons with.
    #[doc(hidden)]
    pub fn expected_tax(&self) -> f64 {
        if self.taxation.system.is_some() { self.taxation.expected } else { self.tax }
    }

    /// The calendar year in which retirement starts, if the first person's birth is known.
    pub(crate) fn first_calendar_year(&self, household: &Household) -> Option<i64> {
        Some(i64::from(*self.births.first()?) + i64::from(household.age()))
    }
}
