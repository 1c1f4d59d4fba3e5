//! How one strategy unfolds with age.

use outlast_engine::{BLOCK_PATHS, Control, Error::Stopped, Ledger};
use serde::{Deserialize, Serialize};

use crate::{Error, Funding, Prepared, StartYear};

/// The most blocks that are followed, since every year of every path is held in memory.
const MOST_BLOCKS: u64 = 64;
/// A fan ends at the age that fewer than this share of paths live to see.
const FEWEST_LIVING: f64 = 0.1;

/// One strategy's wealth, spending and odds at each of the first person's ages.
///
/// ```
/// let runner = outlast::Runner::new();
/// let prepared = runner.prepare(&outlast::Plan::default())?;
/// let outlook = prepared.outlook(prepared.find("60/40")?, 1024, runner.control())?;
/// assert_eq!((outlook.wealth[0].age, outlook.wealth[0].median), (65, 1_000_000.0));
/// assert_eq!(outlook.odds[29].broke, 4.0 / 125.0);
/// # Ok::<(), outlast::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Outlook {
    /// The strategy's label.
    pub strategy: String,
    /// The number of paths that were followed: the first of the plan's.
    pub paths: u64,
    /// The wealth of the living on reaching each age, saving years included.
    pub wealth: Vec<Spread>,
    /// The spending of the living in each year of retirement, as paid.
    pub spending: Vec<Spread>,
    /// The odds in each year of retirement.
    pub odds: Vec<Odds>,
    /// Where the money comes from, in the same years as the spending.
    pub funding: Vec<Funding>,
    /// How each start year fared, if history was replayed.
    pub start_years: Vec<StartYear>,
}

/// Percentiles of an amount at one age, in today's money. See [`Outlook`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Spread {
    /// The first person's age, or what it would be.
    pub age: i64,
    /// The 5th percentile.
    pub low: f64,
    /// The 25th percentile.
    pub lower_quartile: f64,
    /// The 50th percentile.
    pub median: f64,
    /// The 75th percentile.
    pub upper_quartile: f64,
    /// The 95th percentile.
    pub high: f64,
}

/// Three chances at one age, which sum to 1. See [`Outlook`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Odds {
    /// The first person's age at the start of the year, or what it would be.
    pub age: i64,
    /// Nobody is alive on the withdrawal date. This comes from the life tables, with no luck.
    pub dead: f64,
    /// Somebody is alive, and the year is paid in full.
    pub solvent: f64,
    /// Somebody is alive, and the year is not paid in full.
    pub broke: f64,
}

impl Prepared {
    /// Follows the strategy at this place in [`labels`](Self::labels) on about `paths` of the plan's
    /// paths: whole blocks of 1,024, and at most 65,536.
    pub fn outlook(
        &self,
        strategy: usize,
        paths: u64,
        control: &Control,
    ) -> Result<Outlook, Error> {
        let study = self.study();
        let mut sample = Sample::default();
        for block in 0..paths.div_ceil(BLOCK_PATHS).clamp(1, MOST_BLOCKS).min(study.blocks()) {
            if control.is_stopped() {
                return Err(Stopped.into());
            }
            study.traces(strategy, block)?.iter().for_each(|ledger| sample.add(ledger));
        }
        let (household, settings) = (study.household(), study.settings());
        let age = i64::from(household.age());
        let saving_years = settings.saving.as_ref().map_or(0, |saving| saving.years);
        let odds = sample.spending.iter().zip(&sample.unpaid).zip(0..);
        let odds = odds.map(|((living, unpaid), year)| {
            let alive = household.survival_under(settings.timing, settings.timing.date(year));
            let broke = alive * *unpaid as f64 / living.len() as f64;
            Odds { age: age + i64::from(year), dead: 1.0 - alive, solvent: alive - broke, broke }
        });
        let odds = Vec::from_iter(odds);
        let spending = fan(sample.spending, age, sample.paths)?;
        Ok(Outlook {
            strategy: self.labels()[strategy].label.clone(),
            paths: sample.paths,
            odds,
            funding: sample
                .funding
                .into_iter()
                .zip(&spending)
                .map(|(mean, year)| Funding { age: year.age, ..mean })
                .collect(),
            wealth: fan(sample.wealth, age - i64::from(saving_years), sample.paths)?,
            spending,
            start_years: self.start_years(control)?.swap_remove(strategy),
        })
    }
}

/// For each year, the amounts of the paths that live to see it.
#[derive(Default)]
struct Sample {
    paths: u64,
    wealth: Vec<Vec<f64>>,
    spending: Vec<Vec<f64>>,
    unpaid: Vec<u64>,
    funding: Vec<Funding>,
}

impl Sample {
    fn add(&mut self, ledger: &Ledger) {
        let (saving, retired) = (ledger.saving_years.len(), ledger.years.len());
        self.paths += 1;
        self.wealth.resize(self.wealth.len().max(saving + retired + 1), Vec::new());
        self.spending.resize(self.spending.len().max(retired), Vec::new());
        self.unpaid.resize(self.spending.len(), 0);
        self.funding.resize(self.spending.len(), Funding::default());
        for (place, year) in ledger.saving_years.iter().chain(&ledger.years).enumerate() {
            self.wealth[place].push(year.wealth_start);
        }
        // The fan is of wealth before tax, so it leaves in what heirs lose.
        let last = ledger.years.last().filter(|last| last.statement.is_some());
        self.wealth[saving + retired]
            .push(last.map_or(ledger.outcome.bequest, |last| last.wealth_end));
        for (place, year) in ledger.years.iter().enumerate() {
            self.spending[place].push(year.spending);
            self.funding[place].include(year, self.spending[place].len());
            self.unpaid[place] += u64::from(year.unpaid);
        }
    }
}

fn fan(years: Vec<Vec<f64>>, first_age: i64, paths: u64) -> Result<Vec<Spread>, Error> {
    let seen =
        years.into_iter().take_while(|year| year.len() as f64 >= FEWEST_LIVING * paths as f64);
    let spread = |(amounts, age)| {
        let [low, lower_quartile, median, upper_quartile, high] =
            quantiles(amounts, [0.05, 0.25, 0.5, 0.75, 0.95]);
        let spread = Spread { age, low, lower_quartile, median, upper_quartile, high };
        high.is_finite().then_some(spread).ok_or(Error::new(outlast_metrics::Error::Overflow))
    };
    seen.zip(first_age..).map(spread).collect()
}

/// Interpolates between neighbouring ranks, as the metrics do.
fn quantiles<const N: usize>(mut values: Vec<f64>, probabilities: [f64; N]) -> [f64; N] {
    values.sort_unstable_by(f64::total_cmp);
    probabilities.map(|probability| {
        let rank = probability * (values.len() - 1) as f64;
        let (below, above) = (values[rank.floor() as usize], values[rank.ceil() as usize]);
        below + rank.fract() * (above - below)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Plan, Results, Runner};

    fn follow(plan: &str) -> (Results, Outlook) {
        let plan = Plan::from_toml(&format!("allocation.stocks = 0.6\n{plan}")).unwrap();
        let (prepared, control) = (Runner::new().prepare(&plan).unwrap(), Control::default());
        (prepared.run(&control).unwrap(), prepared.outlook(0, 4096, &control).unwrap())
    }

    #[test]
    fn quantiles_interpolate() {
        assert_eq!(
            quantiles(vec![40.0, 0.0, 20.0], [0.0, 0.25, 0.5, 1.0]),
            [0.0, 10.0, 20.0, 40.0]
        );
    }

    #[test]
    fn the_last_age_agrees_with_the_scores() {
        let (results, outlook) = follow("returns.model = 'lognormal'\nsimulation.paths = 3000");
        let (scores, end) = (&results.strategies[0].scores, outlook.wealth[30]);
        assert_eq!((outlook.paths, end.age), (3000, 95));
        assert!((end.median / scores.median_bequest.unwrap() - 1.0).abs() < 1e-9);
        assert_eq!(outlook.odds[29].broke, scores.failure_rate);
    }

    #[test]
    fn without_returns_the_money_is_saved_and_runs_out_on_time() {
        let (_, outlook) = follow(
            "wealth = 800\nsaving = { years = 2, amount = 100 }\nspending.amount = 100
            [returns]\nmodel = 'normal'
            assets = [{ name = 'stocks', mean = 0, sd = 0 }, { name = 'bonds', mean = 0, sd = 0 }]",
        );
        let wealth = outlook.wealth[..4].iter().map(|year| (year.age, year.low.round()));
        assert_eq!(Vec::from_iter(wealth), [(63, 800.0), (64, 900.0), (65, 1000.0), (66, 900.0)]);
        assert_eq!([9, 10].map(|year| outlook.odds[year].broke), [0.0, 1.0]);
        assert_eq!([9, 10].map(|year| outlook.spending[year].high.round()), [100.0, 0.0]);
    }

    #[test]
    fn people_die_and_their_fans_end_before_the_last_of_them() {
        let (_, outlook) = follow("people = [{ sex = 'male', born = 1960 }]\nspending.rate = '6%'");
        assert!(outlook.odds.is_sorted_by(|a, b| a.dead <= b.dead));
        let last = outlook.odds[outlook.spending.len() - 1];
        assert!((0.85..0.92).contains(&last.dead) && last.broke > 0.0 && last.solvent > 0.0);
        assert!(outlook.odds.last().unwrap().dead > 0.99);
    }
}
