use crate::{Error, MAX_AGE};

/// One cohort's chance of dying within a year (qx), at each age. Nobody passes the last age.
///
/// ```
/// let table = outlast_household::LifeTable::new(98, vec![0.5, 0.5, 0.5])?;
/// assert_eq!(table.last_age(), 100);
/// assert_eq!(table.life_expectancy(98), Some(0.5 + 0.25 + 0.5));
/// # Ok::<(), outlast_household::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct LifeTable {
    first_age: u32,
    death_rates: Vec<f64>,
}

impl LifeTable {
    /// A table with one probability for each age from `first_age` on.
    pub fn new(first_age: u32, death_rates: Vec<f64>) -> Result<Self, Error> {
        let count = death_rates.len() as u64;
        let last_age = u64::from(first_age) + count.checked_sub(1).ok_or(Error::Empty)?;
        if last_age > MAX_AGE.into() {
            return Err(Error::TooOld(last_age));
        }
        match (first_age..).zip(&death_rates).find(|(_, rate)| !(0.0..=1.0).contains(*rate)) {
            Some((age, &rate)) => Err(Error::DeathRate { age, rate }),
            None => Ok(Self { first_age, death_rates }),
        }
    }

    /// The youngest age in the table.
    pub fn first_age(&self) -> u32 {
        self.first_age
    }

    /// The oldest age that anybody reaches.
    pub fn last_age(&self) -> u32 {
        self.first_age + self.death_rates.len() as u32 - 1
    }

    /// The probabilities as given, from the first age on.
    pub fn death_rates(&self) -> &[f64] {
        &self.death_rates
    }

    /// Years still to live at `age`: the sum of the chances of each birthday, plus one half.
    /// `None` outside the table.
    pub fn life_expectancy(&self, age: u32) -> Option<f64> {
        Some(self.survival_from(age)?.iter().skip(1).sum::<f64>() + 0.5)
    }

    /// The chance of living 0, 1, 2, … more whole years, as far as the last age.
    pub(crate) fn survival_from(&self, age: u32) -> Option<Vec<f64>> {
        let rates = self.death_rates.get(age.checked_sub(self.first_age)? as usize..)?;
        let chances = rates
            .iter()
            .scan(1.0, |alive, rate| Some(std::mem::replace(alive, *alive * (1.0 - rate))));
        (!rates.is_empty()).then(|| chances.collect())
    }
}
