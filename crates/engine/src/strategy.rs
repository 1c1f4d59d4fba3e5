use outlast_household::Household;

use crate::allocation::STOCKS;
use crate::kernel::Steady;
use crate::step::Rates;
use crate::{Allocation, Error, Policy, Settings, Spending};

/// Where planned spending would depend on the mix, all mixes share that of 60% stocks.
const YARDSTICK_STOCKS: f64 = 0.6;

/// A spending rule with an allocation, and all that can be worked out before any path is drawn.
#[derive(Clone, Debug)]
pub(crate) struct Strategy {
    pub spending: Spending,
    pub rates: Rates,
    /// A weight for each asset in each year, saving years first.
    pub weights: Vec<f64>,
    assets: usize,
    /// Over the model's assets. In retirement it stands in place of `weights`.
    pub policy: Option<Policy>,
    /// For each year of retirement.
    pub years: Vec<StrategyYear>,
    /// What the rule prepares for the first year at the yardstick's mix.
    prepared_for_yardstick: f64,
    /// Whether only failure can change what is spent, so that nobody needs a record of it.
    pub is_steady: bool,
    /// Its constants for the fastest kernel, if that can run it.
    pub steady: Option<Steady>,
}

/// What is the same on every path in one year.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StrategyYear {
    pub index: u32,
    pub years_left: u32,
    pub prepared: f64,
}

impl Strategy {
    pub fn new(
        spending: &Spending,
        allocation: &Allocation,
        assets: &[String],
        household: &Household,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let years = household.most_years(settings.timing).max(1);
        let retired = allocation.weights(assets, years)?;
        let saving = match settings.saving.as_ref().and_then(|saving| saving.mix.as_ref()) {
            Some(mix) => mix.weights(assets)?,
            None => retired[..assets.len()].to_vec(),
        };
        let year = |index| {
            let years_left = household.years_left(index);
            StrategyYear {
                index,
                years_left,
                prepared: spending.rule.prepare(years_left, allocation.share(STOCKS, index + 1)),
            }
        };
        let strategy = Self {
            steady: None,
            spending: spending.clone(),
            rates: Rates::new(settings, spending.limits()),
            weights: [saving.repeat(settings.saving_years()), retired].concat(),
            assets: assets.len(),
            policy: allocation.policy().map(|policy| policy.over(assets)).transpose()?,
            years: (0..years).map(year).collect(),
            prepared_for_yardstick: spending
                .rule
                .prepare(household.years_left(0), YARDSTICK_STOCKS),
            is_steady: spending.is_fixed()
                && settings.cash_flows().next().is_none()
                && !settings.spending_statistics,
        };
        Ok(Self { steady: Steady::new(&strategy, settings), ..strategy })
    }

    /// The first year at the strategy's own mix, and at the yardstick's.
    #[inline(always)]
    pub fn first_years(&self) -> [StrategyYear; 2] {
        let first = StrategyYear { index: 0, ..self.years[0] };
        [first, StrategyYear { prepared: self.prepared_for_yardstick, ..first }]
    }

    /// The weights in a year of the path, counted from zero with the saving years.
    #[inline(always)]
    pub fn weights(&self, year: usize) -> &[f64] {
        &self.weights[year * self.assets..][..self.assets]
    }
}
