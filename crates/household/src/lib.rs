//! Life tables, and the lifetimes of one person or a couple.
//!
//! ```
//! use outlast_household::{Household, LifeTable, Person};
//!
//! let table = LifeTable::new(60, vec![0.1; 50])?;
//! let couple = Household::couple(Person::new(60, &table)?, Person::new(65, &table)?);
//! assert!((couple.survival(2) - 0.9639).abs() < 1e-12);
//! # Ok::<(), outlast_household::Error>(())
//! ```

mod error;
mod household;
mod life_table;
mod mortality;
mod person;
mod timing;

pub use error::Error;
pub use household::{Household, Lifetime};
pub use life_table::LifeTable;
pub use mortality::{Mortality, Sex};
pub use person::Person;
pub use timing::Timing;

/// The highest age that a life table may hold.
pub const MAX_AGE: u32 = 130;

/// The longest fixed horizon, in years.
pub const MAX_YEARS: u32 = 150;
