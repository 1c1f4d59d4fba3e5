//! What a year takes as given: a strategy's constants, and what is settled at retirement.

use outlast_household::Timing;
use outlast_simd::{LANES, Lanes};
use outlast_spending::{CashFlow, Limits};

use crate::Settings;

/// Wealth may fall short of a withdrawal by this share of initial wealth, for rounding. The
/// date's income or expense stands in for that wealth if it is larger.
pub(crate) const TOLERANCE: f64 = 1e-9;
/// A remainder below this share is what rounding left of nothing.
pub(crate) const DUST: f64 = 1e-12;

/// A strategy's constants, in the form that a year multiplies by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rates {
    pub timing: Timing,
    pub after_fee: f64,
    pub tax: f64,
    pub after_tax: f64,
    /// What must be withdrawn for each unit that is needed after tax.
    pub gross_up: f64,
    /// What a survivor spends of a couple's amount, and its inverse.
    pub survivor: f64,
    pub per_survivor: f64,
    /// The share of initial wealth at or below which there is a shortfall.
    pub shortfall_level: f64,
    pub target: Option<f64>,
    pub partial_years: bool,
    pub has_lasting_income: bool,
    /// What is paid in during each year of saving.
    pub saved: f64,
}

impl Rates {
    pub fn new(settings: &Settings, limits: &Limits) -> Self {
        Self {
            timing: settings.timing,
            after_fee: 1.0 - settings.fee,
            tax: settings.expected_tax(),
            after_tax: 1.0 - settings.expected_tax(),
            gross_up: 1.0 / (1.0 - settings.expected_tax()),
            survivor: 1.0 - limits.survivor_drop,
            per_survivor: 1.0 / (1.0 - limits.survivor_drop),
            shortfall_level: 1.0 - settings.shortfall + TOLERANCE,
            target: settings.target,
            partial_years: settings.partial_years,
            has_lasting_income: settings.incomes.iter().any(CashFlow::is_lasting)
                || settings.social_security.is_claimed(),
            saved: settings.saved(),
        }
    }
}

/// What is settled for each path of a batch at retirement.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(crate) struct Terms {
    pub initial_wealth: Lanes,
    pub floor: Lanes,
    pub ceiling: Lanes,
    /// The first year's spending, at initial wealth and within the floor and the ceiling.
    pub planned: Lanes,
    /// The same at the strategy's own mix, which cuts are measured from.
    pub first_year: Lanes,
    /// The first year's lasting incomes over its profile, and their bridge.
    pub initial_lasting: Lanes,
    pub initial_bridge: Lanes,
    pub unpaid_saving_years: Lanes,
}

impl Terms {
    /// With no floor, ceiling or plan yet.
    pub const fn new(wealth: f64) -> Self {
        Self {
            initial_wealth: [wealth; LANES],
            floor: [0.0; LANES],
            ceiling: [f64::INFINITY; LANES],
            planned: [0.0; LANES],
            first_year: [0.0; LANES],
            initial_lasting: [0.0; LANES],
            initial_bridge: [0.0; LANES],
            unpaid_saving_years: [0.0; LANES],
        }
    }
}
