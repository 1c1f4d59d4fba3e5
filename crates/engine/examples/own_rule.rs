//! A spending rule of your own: `cargo run -p outlast-engine --example own_rule`.

use outlast_engine::{Allocation, Control, Mix, Settings, Spending, Study};
use outlast_household::Household;
use outlast_returns::{Lognormal, Moments};
use outlast_spending::{Fixed, SpendingRule, Start, Year};

/// Spends 5% of initial wealth for ten active years, and 3.5% after them.
struct ActiveYears;

impl SpendingRule for ActiveYears {
    #[inline]
    fn amount(&self, year: &Year, _memory: &mut f64) -> f64 {
        year.initial_wealth * if year.index < 10 { 0.05 } else { 0.035 }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let moments = Moments::new([("stocks", 0.07, 0.18), ("bonds", 0.02, 0.07)])?;
    let rules = vec![Spending::custom(ActiveYears), Fixed::new(Start::Rate(0.04)).into()];
    let mixes = vec![Allocation::fixed(Mix::stocks(0.6)?)];
    let study = Study::new(
        Lognormal::new(&moments)?,
        Household::fixed(30, 65)?,
        rules,
        mixes,
        Settings::default(),
    )?;
    for (name, scores) in ["active years", "fixed 4%"].iter().zip(study.run(&Control::default())?) {
        println!("{name}: fails {:.1}% of the time", 100.0 * scores.failure_rate);
    }
    Ok(())
}
