use crate::{MAX_AGE, MAX_YEARS};

/// Why a life table, a person or a household cannot be made.
///
/// ```
/// let error = outlast_household::LifeTable::new(65, vec![1.2]).unwrap_err();
/// assert!(error.to_string().contains("age 65"));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("the life table has no death rates; give one for each age")]
    Empty,
    #[error("the death rate at age {age} is {rate}; it must be a probability from 0 to 1")]
    #[non_exhaustive]
    DeathRate { age: u32, rate: f64 },
    #[error("the life table runs to age {0}; end it at {MAX_AGE} or before")]
    TooOld(u64),
    #[error("age {age} is outside the life table; use an age from {first} to {last}")]
    #[non_exhaustive]
    Age { age: u32, first: u32, last: u32 },
    #[error("the life table has nobody born in {born}; use a year from {first} to {last}")]
    #[non_exhaustive]
    Born { born: i32, first: i32, last: i32 },
    #[error("the life table has the year {0} twice; keep one")]
    RepeatedYear(i32),
    #[error(
        "the life table's ages for {year} differ from those for {first}; give the same ages for every year"
    )]
    #[non_exhaustive]
    UnevenAges { year: i32, first: i32 },
    #[error("a horizon of {0} years is out of range; use 1 to {MAX_YEARS}")]
    Years(u32),
}
