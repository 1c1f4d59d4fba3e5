use std::sync::Arc;

use outlast_simd::Lanes;

use crate::error::find_asset;
use crate::{Error, History, Period, Random, ReturnModel, Scenarios};

/// A stress test: chosen years on every path, with another model before and after them.
///
/// Source: Outlast's own, after the bad first years that Bengen (1994) traces.
///
/// ```
/// use outlast_returns::{History, Moments, Normal, Random, ReturnModel, Scenarios, Stressed};
///
/// let crash = History::new(1, [("stocks", [-0.4, -0.1])])?;
/// let model = Stressed::new(Normal::new(&Moments::new([("stocks", 0.07, 0.0)])?), &crash, 0)?;
/// let mut scenarios = Scenarios::new(1, 3);
/// model.draw(&mut Random::new(1, 0), &mut scenarios);
/// assert_eq!([0, 1, 2].map(|year| scenarios.returns(year, 0)[0]), [-0.4, -0.1, 0.07]);
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stressed<M> {
    model: M,
    /// For each asset that the stress sets, its place in the model.
    places: Vec<usize>,
    stress: History,
    first_year: usize,
}

impl<M: ReturnModel> Stressed<M> {
    /// Replaces the model's years from `first_year` (counted from zero) with those of `stress`.
    /// Whatever `stress` leaves out, an asset or a single value, stays as the model drew it.
    pub fn new(model: M, stress: &History, first_year: u32) -> Result<Self, Error> {
        let places = stress
            .assets()
            .iter()
            .map(|asset| find_asset(model.assets(), asset))
            .collect::<Result<_, _>>()?;
        Ok(Self { model, places, stress: stress.clone(), first_year: first_year as usize })
    }
}

impl<M: ReturnModel> ReturnModel for Stressed<M> {
    fn assets(&self) -> &[String] {
        self.model.assets()
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        self.model.draw(random, scenarios);
        let set = |row: Option<&mut Lanes>, value: Option<f64>| {
            if let (Some(row), Some(value)) = (row, value) {
                row.fill(value);
            }
        };
        for (row, year) in
            (self.first_year..scenarios.years()).take(self.stress.year_count()).enumerate()
        {
            for (asset, place) in self.places.iter().enumerate() {
                set(Some(scenarios.returns_mut(year, *place)), self.stress.returns(asset)[row]);
            }
            set(
                scenarios.inflation_mut(year),
                self.stress.inflation().and_then(|values| values[row]),
            );
            set(scenarios.cape_mut(year), self.stress.cape().and_then(|values| values[row]));
        }
    }

    fn periods(&self) -> Option<&[Period]> {
        self.model.periods()
    }

    fn calendar_year(&self, path: u64, year: usize) -> Option<i32> {
        let is_stressed =
            (self.first_year..self.first_year + self.stress.year_count()).contains(&year);
        self.model.calendar_year(path, year).filter(|_| !is_stressed)
    }

    fn has_cape(&self) -> bool {
        self.model.has_cape()
    }

    fn resampled(&self, block: u32, random: &mut Random) -> Option<Arc<dyn ReturnModel>> {
        let (model, stress) = (self.model.resampled(block, random)?, self.stress.clone());
        Some(Arc::new(Stressed {
            model,
            places: self.places.clone(),
            stress,
            first_year: self.first_year,
        }))
    }
}
