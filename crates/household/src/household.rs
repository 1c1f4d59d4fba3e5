use crate::{Error, LifeTable, MAX_YEARS, Person};

/// Plans for mortal people reach this age of the younger one.
const PLANNING_AGE: u32 = 100;
/// A rule that spreads wealth over the years left always keeps this many, so that a long life is
/// not left with nothing.
const FEWEST_YEARS_LEFT: u32 = 5;

/// When in each year money is withdrawn.
///
/// ```
/// assert_eq!(outlast_household::Timing::End.date(0), 1);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// Before the year's return, as in Estrada's and in Estrada and Kritzman's papers.
    #[default]
    Start,
    /// After the year's return, as in Smith and Gould's paper.
    End,
}

impl Timing {
    /// Whole years from retirement to the withdrawal of `year`, counted from zero.
    #[inline]
    pub fn date(self, year: u32) -> u32 {
        year + u32::from(self == Self::End)
    }
}

/// Whose retirement it is: a fixed horizon, one person or a couple. Deaths are independent.
///
/// ```
/// use outlast_household::{Household, Timing};
///
/// let household = Household::fixed(30, 65)?;
/// assert_eq!(household.lifetime(Timing::Start, [0.3, 0.9]).years(), 30);
/// assert_eq!(household.planning_years(), 30);
/// # Ok::<(), outlast_household::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Household {
    age: u32,
    fixed_years: Option<u32>,
    people: Vec<Person>,
    /// Whose life expectancy serves for a fixed horizon.
    stand_in: Option<Person>,
}

impl Household {
    /// A retirement of exactly `years`. `age` serves only rules that need one.
    pub fn fixed(years: u32, age: u32) -> Result<Self, Error> {
        if !(1..=MAX_YEARS).contains(&years) {
            return Err(Error::Years(years));
        }
        Ok(Self { age, fixed_years: Some(years), people: Vec::new(), stand_in: None })
    }

    /// Gives a fixed horizon the life expectancy of this table, which decides no deaths.
    pub fn with_life_expectancy(self, table: &LifeTable) -> Result<Self, Error> {
        Ok(Self { stand_in: Some(Person::new(self.age, table)?), ..self })
    }

    /// A retirement that lasts as long as one person.
    pub fn single(person: Person) -> Self {
        Self { age: person.age(), fixed_years: None, people: vec![person], stand_in: None }
    }

    /// A retirement that lasts until the second death.
    pub fn couple(first: Person, second: Person) -> Self {
        Self { age: first.age(), fixed_years: None, people: vec![first, second], stand_in: None }
    }

    /// A retirement of one year from the same age, for work that ends on the day that it starts.
    #[doc(hidden)]
    pub fn with_one_year(&self) -> Self {
        Self { age: self.age, fixed_years: Some(1), people: Vec::new(), stand_in: None }
    }

    /// The mortal people; none for a fixed horizon.
    pub fn people(&self) -> &[Person] {
        &self.people
    }

    /// The first person's age at retirement.
    pub fn age(&self) -> u32 {
        self.age
    }

    /// The chance that somebody is alive `years` whole years after retirement.
    pub fn survival(&self, years: u32) -> f64 {
        match self.fixed_years {
            Some(horizon) => f64::from(years <= horizon),
            None => {
                1.0 - self.people.iter().map(|person| 1.0 - person.survival(years)).product::<f64>()
            }
        }
    }

    /// The years that a plan should provide for: the horizon, or to the younger person's age 100.
    pub fn planning_years(&self) -> u32 {
        self.fixed_years.unwrap_or_else(|| {
            let youngest = self.people.iter().map(Person::age).min().unwrap_or(self.age);
            PLANNING_AGE.saturating_sub(youngest).max(1)
        })
    }

    /// Planning years left in `year` (from zero), that one included. For people, never under 5.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn years_left(&self, year: u32) -> u32 {
        let fewest = if self.people.is_empty() { 1 } else { FEWEST_YEARS_LEFT };
        self.planning_years().saturating_sub(year).max(fewest)
    }

    /// Each person's life expectancy in years, if alive on the withdrawal date of `year`. Without a
    /// couple the two are the same. For a fixed horizon without a table they are the years left.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    #[inline]
    pub fn life_expectancies(&self, timing: Timing, year: u32) -> [f64; 2] {
        [self.people.first(), self.people.last()].map(|person| {
            match person.or(self.stand_in.as_ref()) {
                Some(person) => person.life_expectancy(timing.date(year)),
                None => self.years_left(year).into(),
            }
        })
    }

    /// The most withdrawals that any lifetime has.
    pub fn most_years(&self, timing: Timing) -> u32 {
        self.fixed_years.unwrap_or_else(|| {
            self.people.iter().map(Person::most_years).max().unwrap_or(0) + 1 - timing.date(0)
        })
    }

    /// The lifetime that follows from one uniform draw in (0, 1) for each person.
    #[inline]
    pub fn lifetime(&self, timing: Timing, uniforms: [f64; 2]) -> Lifetime {
        let seen = |person: &Person, uniform| person.years_lived(uniform) + 1 - timing.date(0);
        Lifetime(match self.people.as_slice() {
            [first, second] => [seen(first, uniforms[0]), seen(second, uniforms[1])],
            [only] => [seen(only, uniforms[0]); 2],
            _ => [self.planning_years(); 2],
        })
    }
}

/// How many withdrawal dates each person of a household lives to see.
///
/// ```
/// use outlast_household::{Household, LifeTable, Person, Timing};
///
/// let person = Person::new(98, &LifeTable::new(98, vec![0.5, 0.5, 0.5])?)?;
/// let lifetime = Household::couple(person.clone(), person).lifetime(Timing::Start, [0.1, 0.9]);
/// assert_eq!((lifetime.years(), lifetime.years_together()), (3, 1));
/// # Ok::<(), outlast_household::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lifetime([u32; 2]);

impl Lifetime {
    /// The path's length L: withdrawal dates on which somebody is alive.
    #[inline]
    pub fn years(self) -> u32 {
        self.0[0].max(self.0[1])
    }

    /// Withdrawal dates before the first death. Without a couple, all of them.
    #[inline]
    pub fn years_together(self) -> u32 {
        self.0[0].min(self.0[1])
    }

    /// Withdrawal dates that each person sees. Without a couple the two are the same.
    #[inline]
    pub fn years_of_each(self) -> [u32; 2] {
        self.0
    }
}
