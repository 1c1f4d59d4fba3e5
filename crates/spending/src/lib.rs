//! Retirement spending rules, incomes and expenses.
//!
//! A [`SpendingRule`] turns what is known on a withdrawal date, a [`Year`], into an amount. Amounts
//! are yearly and in today's money, and rates are fractions.
//!
//! ```
//! use outlast_spending::{Elastic, SpendingRule, Start, Year};
//!
//! let mut year = Year::first(1_000_000.0, 30);
//! year.wealth = 900_000.0;
//! assert_eq!(Elastic::new(Start::Rate(0.04)).amount(&year, &mut 0.0), 38_000.0);
//! ```

mod cash_flow;
#[doc(hidden)]
pub mod declaration;
mod error;
mod features;
mod lasting;
mod limits;
mod profile;
mod rule;
mod rules;
mod start;

pub use cash_flow::CashFlow;
pub use error::Error;
pub use features::Features;
pub use limits::{Bound, Limits};
pub use profile::Profile;
pub use rule::{Basis, Lasting, Needs, SpendingRule, Year};
pub use rules::*;
pub use start::Start;

/// The largest amount of money that any input may be.
pub const MAX_AMOUNT: f64 = 1e15;
