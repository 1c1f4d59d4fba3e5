use crate::{Error, LifeTable};

/// Somebody who is alive at retirement, and whose death follows a life table.
///
/// ```
/// use outlast_household::{LifeTable, Person};
///
/// let person = Person::new(65, &LifeTable::new(65, vec![0.1; 40])?)?;
/// assert_eq!(person.survival(1), 0.9);
/// assert_eq!(person.survival(40), 0.0);
/// # Ok::<(), outlast_household::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Person {
    age: u32,
    survival: Vec<f64>,
    life_expectancy: Vec<f64>,
}

impl Person {
    /// Somebody who retires at `age`, which the table must cover.
    pub fn new(age: u32, table: &LifeTable) -> Result<Self, Error> {
        let (first, last) = (table.first_age(), table.last_age());
        let mut survival = table.survival_from(age).ok_or(Error::Age { age, first, last })?;
        survival.retain(|chance| *chance > 0.0);
        let life_expectancy = (age..=last).filter_map(|age| table.life_expectancy(age)).collect();
        Ok(Self { age, survival, life_expectancy })
    }

    /// Age at retirement, in years.
    pub fn age(&self) -> u32 {
        self.age
    }

    /// The chance of being alive `years` whole years after retirement.
    pub fn survival(&self, years: u32) -> f64 {
        self.survival.get(years as usize).copied().unwrap_or(0.0)
    }

    /// Years still to live for one who is alive `years` after retirement; zero past the table.
    #[inline]
    pub fn life_expectancy(&self, years: u32) -> f64 {
        self.life_expectancy.get(years as usize).copied().unwrap_or(0.0)
    }

    /// The most whole years that this person can live.
    pub(crate) fn most_years(&self) -> u32 {
        self.survival.len() as u32 - 1
    }

    /// Whole years lived, by inverting the survival curve at a uniform draw.
    #[inline]
    pub(crate) fn years_lived(&self, uniform: f64) -> u32 {
        self.survival[1..].partition_point(|chance| *chance > uniform) as u32
    }
}
