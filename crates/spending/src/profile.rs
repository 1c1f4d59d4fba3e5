use crate::{Error, Features};

/// How spending is planned to change with age. It scales a rule's amount, floor and ceiling, and is
/// not a cut.
///
/// ```
/// let mut profile = outlast_spending::Profile::default();
/// profile.phases = vec![(67, 0.8)];
/// assert_eq!(Vec::from_iter(profile.levels(65).take(4)), [1.0, 1.0, 0.8, 0.8]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// A real change each year after the first, as a fraction.
    pub drift: f64,
    /// Ages of the first person, each with the share of the full level that is spent from then on.
    pub phases: Vec<(u32, f64)>,
}

impl Profile {
    /// The share of the full level in each year, for somebody who retires at `age`.
    pub fn levels(&self, age: u32) -> impl Iterator<Item = f64> {
        let drifted = std::iter::successors(Some(1.0), |level| Some(level * (1.0 + self.drift)));
        drifted.zip(u64::from(age)..).map(|(level, age)| {
            let begun = self.phases.iter().filter(|(from, _)| u64::from(*from) <= age);
            level * begun.max_by_key(|(from, _)| from).map_or(1.0, |(_, share)| *share)
        })
    }

    /// Refuses values that are out of range.
    pub fn check(&self) -> Result<(), Error> {
        Error::check_ratio("drift", self.drift, -0.25, 0.25)?;
        for (index, (age, level)) in self.phases.iter().enumerate() {
            Error::check_number("age", (*age).into(), 0.0, 150.0)?;
            Error::check_ratio("level", *level, 0.01, 10.0)?;
            if self.phases[..index].iter().any(|(other, _)| other == age) {
                return Err(Error::new("age", age, "different in each phase"));
            }
        }
        Ok(())
    }

    /// What it asks of a simulation.
    #[doc(hidden)]
    pub fn features(&self) -> Features {
        let Self { drift, phases } = self;
        Features::PROFILE.when(*drift != 0.0 || !phases.is_empty())
    }
}
