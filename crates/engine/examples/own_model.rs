//! A return model of your own: `cargo run -p outlast-engine --example own_model`.

use outlast_engine::{Allocation, Control, Mix, Settings, Study};
use outlast_household::Household;
use outlast_returns::{LANES, Random, ReturnModel, Scenarios};
use outlast_spending::{Fixed, Start};

/// Stocks that win back a share of last year's surprise.
struct MeanReverting {
    assets: Vec<String>,
    reversion: f64,
}

impl ReturnModel for MeanReverting {
    fn assets(&self) -> &[String] {
        &self.assets
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        let mut shocks = [[0.0; LANES]];
        for year in 0..scenarios.years() {
            let [last] = shocks;
            random.fill_normals(&mut shocks);
            for (lane, stocks) in scenarios.returns_mut(year, 0).iter_mut().enumerate() {
                *stocks = 0.06
                    + 0.17 * (f64::from(shocks[0][lane]) - self.reversion * f64::from(last[lane]));
            }
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for reversion in [0.0, 0.3] {
        let model = MeanReverting { assets: vec!["stocks".into()], reversion };
        let (rule, mix) = (Fixed::new(Start::Rate(0.04)), Allocation::fixed(Mix::stocks(1.0)?));
        let study = Study::new(
            model,
            Household::fixed(30, 65)?,
            vec![rule.into()],
            vec![mix],
            Settings::default(),
        )?;
        let failure_rate = study.run(&Control::default())?[0].failure_rate;
        println!("reversion {reversion}: fails {:.1}% of the time", 100.0 * failure_rate);
    }
    Ok(())
}
