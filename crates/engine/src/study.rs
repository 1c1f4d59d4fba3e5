use std::ops::Range;
use std::sync::Arc;

use outlast_household::Household;
use outlast_returns::ReturnModel;
use outlast_simd::InstructionSet;
use outlast_spending::Needs;

use crate::batch::Batch;
use crate::step::Terms;
use crate::strategy::Strategy;
use crate::{Allocation, BLOCK_PATHS, Error, MAX_STRATEGIES, Settings, Spending};

/// Strategies, a household and a model of returns, checked and ready to run. See the
/// [crate's example](crate).
///
/// The strategies are each spending rule with each allocation, in that order. One's result does not
/// depend on which others run beside it.
#[derive(Clone)]
pub struct Study {
    model: Arc<dyn ReturnModel>,
    household: Household,
    spending: Vec<Spending>,
    allocations: Vec<Allocation>,
    settings: Settings,
    pub(crate) strategies: Vec<Strategy>,
    pub(crate) needs: Needs,
}

impl Study {
    /// Checks every input. A model that replays history should have periods as long as the saving
    /// years and the household's planning years together.
    pub fn new(
        model: impl ReturnModel + 'static,
        household: Household,
        spending: Vec<Spending>,
        allocations: Vec<Allocation>,
        settings: Settings,
    ) -> Result<Self, Error> {
        Self::checked(Arc::new(model), household, spending, allocations, settings)
    }

    /// The same returns and household, with other strategies or settings.
    pub fn varied(
        &self,
        spending: Vec<Spending>,
        allocations: Vec<Allocation>,
        settings: Settings,
    ) -> Result<Self, Error> {
        Self::checked(self.model.clone(), self.household.clone(), spending, allocations, settings)
    }

    fn checked(
        model: Arc<dyn ReturnModel>,
        household: Household,
        spending: Vec<Spending>,
        allocations: Vec<Allocation>,
        settings: Settings,
    ) -> Result<Self, Error> {
        settings.check(&household)?;
        let count = spending.len().saturating_mul(allocations.len());
        if !(1..=MAX_STRATEGIES).contains(&count) {
            return Err(Error::StrategyCount(count));
        }
        if model.periods().is_some_and(<[_]>::is_empty) {
            return Err(
                outlast_spending::Error::new("the number of periods", 0, "1 or more").into()
            );
        }
        let mut needs = if settings.cash_flows().all(|flow| flow.indexed) {
            Needs::NOTHING
        } else {
            Needs::INFLATION
        };
        let mut strategies = Vec::with_capacity(count);
        for spending in &spending {
            spending.rule().check()?;
            spending.limits().check()?;
            needs = needs.and(spending.rule().needs());
            for allocation in &allocations {
                strategies.push(Strategy::new(
                    spending,
                    allocation,
                    model.assets(),
                    &household,
                    &settings,
                )?);
            }
        }
        if needs.cape && !model.has_cape() {
            return Err(Error::NoCape);
        }
        let study = Self { model, household, spending, allocations, settings, strategies, needs };
        study.check_bounds().map(|()| study)
    }

    /// Refuses a floor above its ceiling, wherever that does not depend on the path.
    fn check_bounds(&self) -> Result<(), Error> {
        let opening = Batch::new(self, InstructionSet::best()).opening(0);
        for (rule, strategy) in self.strategies.iter().step_by(self.allocations.len()).enumerate() {
            let (spending, limits) = (strategy.spending.rule(), strategy.spending.limits());
            let varies = self.settings.saving_years() > 0 || spending.needs().cape;
            let (floor, ceiling) = if varies {
                // Bounds of one kind cross for every first year or for none.
                let [small, large] = [1e-6, 1e15].map(|first_year| limits.range(first_year));
                if small.0 > small.1 { large } else { small }
            } else {
                let terms = Terms::new(
                    spending,
                    limits,
                    &strategy.rates,
                    strategy.first_years(),
                    &opening,
                    self.settings.wealth,
                );
                (terms.floor, terms.ceiling)
            };
            if floor > ceiling {
                return Err(Error::FloorAboveCeiling { rule, floor, ceiling });
            }
        }
        Ok(())
    }

    /// The model of returns.
    pub fn model(&self) -> &dyn ReturnModel {
        &*self.model
    }

    /// The model of returns, to make a study of another household with.
    #[doc(hidden)]
    pub fn shared_model(&self) -> Arc<dyn ReturnModel> {
        self.model.clone()
    }

    /// The household.
    pub fn household(&self) -> &Household {
        &self.household
    }

    /// The spending rules.
    pub fn spending(&self) -> &[Spending] {
        &self.spending
    }

    /// The allocations.
    pub fn allocations(&self) -> &[Allocation] {
        &self.allocations
    }

    /// What the strategies share.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The number of strategies.
    pub fn strategy_count(&self) -> usize {
        self.strategies.len()
    }

    /// The number of paths. A history runs each period once, or at least once for mortal people.
    pub fn paths(&self) -> u64 {
        match self.model.periods().map(|periods| periods.len() as u64) {
            Some(periods) if self.household.people().is_empty() => periods,
            Some(periods) => periods.max(self.settings.paths),
            None => self.settings.paths,
        }
    }

    /// The number of blocks of [`BLOCK_PATHS`] paths. The last may be short.
    pub fn blocks(&self) -> u64 {
        self.paths().div_ceil(BLOCK_PATHS)
    }

    pub(crate) fn paths_of(&self, block: u64) -> Range<u64> {
        block * BLOCK_PATHS..self.paths().min((block + 1) * BLOCK_PATHS)
    }
}

impl std::fmt::Debug for Study {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Study");
        fields
            .field("strategies", &self.strategies.len())
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
