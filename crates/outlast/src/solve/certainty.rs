//! Runs that say how sure they are, or that have no luck in them at all.

use std::collections::BTreeMap;
use std::ops::Range;

use outlast_engine::Control;
use outlast_metrics::{Metric, NeverFailed, Scores};
use outlast_solve::{self as solvers, Grouped, Interval, Obstacle, Resampling};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::words::count;
use crate::{Assumption, Best, Error, Plan, Prepared, Results, Runner};

/// How to run a plan: the flags `--exact`, `--precision` and `--intervals` of `outlast run`.
///
/// ```
/// use outlast::{Plan, Runner, metrics::Metric, solve::RunOptions};
///
/// let plan = Plan::from_toml(r#"returns.model = "lognormal""#)?;
/// let options = RunOptions::from_value(serde_json::json!({ "exact": true }))?;
/// let results = Runner::new().run_with(&plan, &options)?;
/// assert!(results.strategies[6].error[&Metric::FailureRate] < 1e-4);
/// # Ok::<(), outlast::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table of keys")]
#[non_exhaustive]
pub struct RunOptions {
    /// Scores by a recursion over a grid of wealth, in place of paths.
    pub exact: bool,
    /// Runs as many paths as it takes for each of these metrics' 95% intervals to reach no further
    /// than this from its value.
    #[serde(deserialize_with = "super::request::limits")]
    pub precision: BTreeMap<Metric, f64>,
    /// Resamples a replayed history, for intervals and the odds of each pick. A simulation has its
    /// intervals anyway, and this only has a report show them.
    pub intervals: bool,
    /// How many histories to make; 1,000 by default.
    pub histories: Option<u32>,
    /// The consecutive years that stay together in them; 10 by default.
    pub block: Option<u32>,
}

impl RunOptions {
    /// Reads JSON, with errors that name the key.
    pub fn from_value(value: Value) -> Result<Self, Error> {
        super::request::read(value)
    }
}

impl Runner {
    /// Scores every strategy of a plan in the way that [`RunOptions`] asks.
    pub fn run_with(&self, plan: &Plan, options: &RunOptions) -> Result<Results, Error> {
        self.prepare(plan)?.run_with(options, self.control()).map_err(|error| plan.locate(error))
    }
}

impl Prepared {
    /// Scores every strategy in the way that [`RunOptions`] asks. Any new warnings follow the plan's.
    pub fn run_with(&self, options: &RunOptions, control: &Control) -> Result<Results, Error> {
        let resamples = options.intervals && self.study().model().periods().is_some();
        if options.exact && (options.intervals || !options.precision.is_empty()) {
            return Err(Error::new(
                "exact scores have no luck in them, so they take no intervals or precision; ask for one or the other",
            ));
        }
        if !resamples && (options.histories.is_some() || options.block.is_some()) {
            return Err(Error::new(
                "`histories` and `block` are for the intervals of a replayed history; remove them",
            ));
        }
        let mut options = options.clone();
        let results = if options.exact {
            self.run_exactly(control)?
        } else if !options.precision.is_empty() {
            self.run_to_precision(&options.precision, control)?
        } else if resamples {
            let mut resampling = Resampling::default();
            resampling.histories = *options.histories.get_or_insert(resampling.histories);
            resampling.block = *options.block.get_or_insert(resampling.block);
            self.run_resampled(resampling, control)?
        } else {
            self.with_contenders(&solvers::run_in_groups(self.study(), control)?, control)?
        };
        Ok(Results { options, ..results })
    }

    /// The results of a run in groups, which may have been [merged](Grouped::merged) from many machines'.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn with_contenders(&self, run: &Grouped, control: &Control) -> Result<Results, Error> {
        let mut results = Results::new(self, run.scores().to_vec(), control)?;
        for (best, strategies) in self.contests(&mut results) {
            for metric in Metric::HEADLINE {
                let places = run.contenders(*metric, strategies.clone()).into_iter();
                let labels = Vec::from_iter(
                    places.map(|place| self.labels()[strategies.start + place].label.clone()),
                );
                best.contenders.extend((!labels.is_empty()).then_some((*metric, labels)));
            }
        }
        Ok(results)
    }

    /// Each set of picks, with the strategies that it was picked from.
    fn contests<'a>(
        &self,
        results: &'a mut Results,
    ) -> impl Iterator<Item = (&'a mut Best, Range<usize>)> + use<'a> {
        let (mixes, all) = (self.study().allocations().len(), self.labels().len());
        let rules =
            results.best.iter_mut().zip((0..).map(move |rule| rule * mixes..(rule + 1) * mixes));
        rules.chain(results.best_overall.iter_mut().map(move |best| (best, 0..all)))
    }

    fn run_exactly(&self, control: &Control) -> Result<Results, Error> {
        let exact = solvers::exact(self.study(), control)
            .map_err(|error| super::policy::with_the_fix(self, error, 0))?;
        let mut results =
            Results::new(self, exact.iter().map(|exact| exact.scores.clone()).collect(), control)?;
        for (strategy, exact) in results.strategies.iter_mut().zip(exact) {
            strategy.error = exact.error;
        }
        results.paths = 0;
        set_luck(
            &mut results,
            "none; a recursion over a grid of wealth stands in for paths".into(),
        );
        let lacks_utility = |scores: &Scores| scores.utility.is_none() && scores.coverage.is_some();
        if results.strategies.iter().any(|strategy| lacks_utility(&strategy.scores)) {
            results.warnings.push(format!(
                "some strategies have no exact utility: the recursion follows only wealth and who is alive, and {}",
                Obstacle::Utility
            ));
        }
        if !self.study().spending().iter().all(|spending| spending.is_fixed()) {
            results.warnings.push(
                "exact scores do not show how far flexible spending is cut; a simulation does"
                    .into(),
            );
        }
        Ok(results)
    }

    fn run_to_precision(
        &self,
        precision: &BTreeMap<Metric, f64>,
        control: &Control,
    ) -> Result<Results, Error> {
        if self.study().model().periods().is_some() {
            let message = "more paths cannot add periods to a history, so it has no precision to set; ask for its intervals, or use a model such as bootstrap";
            return Err(Error::at("returns.model", message));
        }
        if self.has_given_paths {
            let message = "no more paths can be drawn than the scenarios hold, so they have no precision to set; give more of them";
            return Err(Error::at("returns.data", message));
        }
        let wanted = Vec::from_iter(precision.iter().map(|(metric, reach)| (*metric, *reach)));
        let (study, run) = solvers::run_to_precision(self.study(), &wanted, control)?;
        let mut results = self.with_contenders(&run, control)?;
        for strategy in &mut results.strategies {
            strategy.interval = intervals(&strategy.scores, study.paths());
        }
        (results.paths, results.plan["simulation"]["paths"]) =
            (study.paths(), study.paths().into());
        let (paths, seed) = (count(study.paths(), "path"), study.settings().seed);
        set_luck(
            &mut results,
            format!("{paths}, as the precision needs, the same for every strategy (seed {seed})"),
        );
        Ok(results)
    }

    fn run_resampled(&self, resampling: Resampling, control: &Control) -> Result<Results, Error> {
        let resampled =
            solvers::resample_history(self.study(), resampling, &control.stage(0.0, 0.95))?;
        let mut results =
            Results::new(self, self.study().run(&control.stage(0.95, 1.0))?, control)?;
        for (place, strategy) in results.strategies.iter_mut().enumerate() {
            let interval = |metric: &Metric| Some((*metric, resampled.interval(*metric, place)?));
            strategy.interval = Metric::HEADLINE.iter().filter_map(interval).collect();
        }
        for (best, strategies) in self.contests(&mut results) {
            let labels = self.labels()[strategies.clone()].iter().map(|names| names.label.clone());
            for metric in Metric::HEADLINE {
                let odds = resampled.odds(*metric, strategies.clone(), NeverFailed::RankFirst);
                best.odds.insert(*metric, labels.clone().zip(odds).collect());
            }
        }
        Ok(results)
    }
}

fn set_luck(results: &mut Results, text: String) {
    results.assumptions.retain(|assumption| assumption.topic != "Luck");
    results.assumptions.push(Assumption { topic: "Luck".into(), text });
}

/// The interval of each headline metric that has one.
pub(crate) fn intervals(scores: &Scores, paths: u64) -> BTreeMap<Metric, Interval> {
    let interval = |metric: &Metric| Some((*metric, solvers::interval(*metric, scores, paths)?));
    Metric::HEADLINE.iter().filter_map(interval).collect()
}
