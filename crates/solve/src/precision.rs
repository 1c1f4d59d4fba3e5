//! Running until the answer is sure enough.

use outlast_engine::{Control, MAX_PATHS, Study};
use outlast_metrics::Metric;

use crate::{Error, Grouped, interval, run_in_groups};

/// The first run of [`run_to_precision`].
const PILOT_PATHS: u64 = 10_000;

/// Runs more and more paths, until each metric's 95% [`interval`] reaches no further than its
/// precision from the value, for every strategy. Gives the study with that many paths, and its run.
///
/// ```
/// # use outlast_engine::*;
/// # use outlast_returns::{Lognormal, Moments};
/// # use outlast_spending::{Fixed, Start};
/// # use outlast_metrics::Metric;
/// # let model = Lognormal::new(&Moments::new([("stocks", 0.07, 0.18), ("bonds", 0.02, 0.08)])?)?;
/// # let (spending, household) = (Fixed::new(Start::Rate(0.04)), outlast_household::Household::fixed(30, 65)?);
/// # let mixes = vec![Allocation::fixed(Mix::stocks(0.5)?)];
/// # let study = Study::new(model, household, vec![spending.into()], mixes, Settings::default())?;
/// let limit = [(Metric::FailureRate, 0.005)];
/// let (narrow, _) = outlast_solve::run_to_precision(&study, &limit, &Control::default())?;
/// assert!(narrow.paths() < 50_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn run_to_precision(
    study: &Study,
    precision: &[(Metric, f64)],
    control: &Control,
) -> Result<(Study, Grouped), Error> {
    let refuse = |message: String| Err(Error::Question(message));
    if study.model().periods().is_some() {
        return refuse(
            "a replayed history has only so many periods, which more paths cannot add to".into(),
        );
    }
    if let Some((metric, reach)) =
        precision.iter().find(|(_, reach)| !(*reach > 0.0 && reach.is_finite()))
    {
        return refuse(format!("the precision of {metric} is {reach}; it must be above zero"));
    }
    let (mut paths, mut done) = (PILOT_PATHS, 0.0);
    loop {
        let mut settings = study.settings().clone();
        settings.paths = paths;
        let study =
            study.varied(study.spending().to_vec(), study.allocations().to_vec(), settings)?;
        let share = if paths == PILOT_PATHS { 0.01 } else { 0.9 * (1.0 - done) };
        let run = run_in_groups(&study, &control.stage(done, done + share))?;
        done += share;

        let mut excess: f64 = 0.0;
        for (metric, wanted) in precision {
            let reaches = run.scores().iter().filter_map(|scores| {
                let (value, [low, high]) =
                    (scores.get(*metric)?, interval(*metric, scores, paths)?);
                Some((value - low?).max(high? - value))
            });
            let Some(reach) = reaches.reduce(f64::max) else {
                return refuse(format!(
                    "no strategy has a {} in {paths} paths; choose another metric",
                    metric.name()
                ));
            };
            let best = reach * (paths as f64 / MAX_PATHS as f64).sqrt();
            if best > *wanted {
                return refuse(format!(
                    "a precision of {wanted:e} in {metric} needs more than {MAX_PATHS} paths; the nearest that can be had is about {:.1e}",
                    1.1 * best
                ));
            }
            excess = excess.max(reach / wanted);
        }
        if excess <= 1.0 {
            control.report(1, 1);
            return Ok((study, run));
        }
        // An interval narrows with the root of the paths. The margin makes one more run enough.
        paths =
            ((1.1 * excess * excess * paths as f64) as u64).next_multiple_of(1_000).min(MAX_PATHS);
    }
}
