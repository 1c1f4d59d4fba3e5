use crate::{Error, LifeTable};

/// Which of a publisher's two life tables a person follows.
///
/// ```
/// assert_eq!(outlast_household::Sex::Female.to_string(), "female");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sex {
    /// The table for women.
    Female,
    /// The table for men.
    Male,
}

impl std::fmt::Display for Sex {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(match self {
            Self::Female => "female",
            Self::Male => "male",
        })
    }
}

/// Death rates of one sex that change over time. It gives each year of birth its [`LifeTable`].
///
/// ```
/// use outlast_household::{LifeTable, Mortality};
///
/// let mortality = Mortality::by_calendar_year(vec![
///     (2025, LifeTable::new(65, vec![0.020, 0.030])?),
///     (2026, LifeTable::new(65, vec![0.019, 0.029])?),
/// ])?;
/// assert_eq!(mortality.cohort(1960)?.death_rates(), [0.020, 0.029]);
/// # Ok::<(), outlast_household::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Mortality {
    by_birth: bool,
    /// In order of year, and all over the same ages.
    tables: Vec<(i32, LifeTable)>,
}

impl Mortality {
    /// Period tables. A cohort reads the diagonal, and the nearest table serves for the years
    /// before the first and after the last.
    pub fn by_calendar_year(tables: Vec<(i32, LifeTable)>) -> Result<Self, Error> {
        Self::new(false, tables)
    }

    /// Cohort tables. Years of birth between two tables are interpolated.
    pub fn by_year_of_birth(tables: Vec<(i32, LifeTable)>) -> Result<Self, Error> {
        Self::new(true, tables)
    }

    fn new(by_birth: bool, mut tables: Vec<(i32, LifeTable)>) -> Result<Self, Error> {
        tables.sort_by_key(|(year, _)| *year);
        let first = tables.first().ok_or(Error::Empty)?.0;
        let ages = |table: &LifeTable| (table.first_age(), table.last_age());
        for [(before, earlier), (year, later)] in tables.array_windows() {
            if before == year {
                return Err(Error::RepeatedYear(*year));
            }
            if ages(earlier) != ages(later) {
                return Err(Error::UnevenAges { year: *year, first });
            }
        }
        Ok(Self { by_birth, tables })
    }

    /// The first and last year that have a table.
    pub fn years(&self) -> std::ops::RangeInclusive<i32> {
        self.tables[0].0..=self.tables[self.tables.len() - 1].0
    }

    /// The table of those born in the year `born`.
    pub fn cohort(&self, born: i32) -> Result<LifeTable, Error> {
        let (first, last) = self.years().into_inner();
        if self.by_birth && !(first..=last).contains(&born) {
            return Err(Error::Born { born, first, last });
        }
        let ages = &self.tables[0].1;
        let rates = (ages.first_age()..=ages.last_age()).enumerate().map(|(row, age)| {
            let year = if self.by_birth { born } else { born.saturating_add_unsigned(age) };
            self.rate(year.clamp(first, last), row)
        });
        LifeTable::new(ages.first_age(), rates.collect())
    }

    fn rate(&self, year: i32, row: usize) -> f64 {
        let above = self.tables.partition_point(|(other, _)| *other < year);
        let point = |index: usize| {
            (f64::from(self.tables[index].0), self.tables[index].1.death_rates()[row])
        };
        let (later, later_rate) = point(above);
        if later == f64::from(year) {
            return later_rate;
        }
        let (earlier, earlier_rate) = point(above - 1);
        earlier_rate + (later_rate - earlier_rate) * (f64::from(year) - earlier) / (later - earlier)
    }
}
