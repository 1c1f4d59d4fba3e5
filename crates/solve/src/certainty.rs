//! Which strategies a simulation cannot tell apart.

mod parts;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use outlast_engine::{Control, Study};
use outlast_metrics::{Metric, NeverFailed, Scores, Summary, picks};
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::work::{each, merge};
use crate::{Error, Interval};

/// A run is cut into this many groups, whose spread gives the error of any difference.
const GROUPS: u64 = 16;
/// With fewer blocks than this, paths are dealt into groups one by one.
const FEWEST_BLOCKS: u64 = 8;

/// A run that kept the scores of separate groups of its paths. See [`run_in_groups`] for an
/// example.
#[derive(Clone, Debug)]
pub struct Grouped {
    scores: Vec<Scores>,
    /// Each group's number of paths, and each strategy's scores on them.
    groups: Vec<(u64, Vec<Scores>)>,
}

/// Runs a study as [`Study::run`] does, to the same bits, and keeps what paired differences need.
///
/// ```
/// # use outlast_engine::*;
/// # use outlast_returns::{Lognormal, Moments};
/// # use outlast_spending::{Fixed, Start};
/// # use outlast_metrics::Metric;
/// # let model = Lognormal::new(&Moments::new([("stocks", 0.07, 0.18), ("bonds", 0.02, 0.08)])?)?;
/// # let (spending, household) = (Fixed::new(Start::Rate(0.04)), outlast_household::Household::fixed(30, 65)?);
/// let mixes = [0.0, 0.53, 0.531].map(|stocks| Allocation::fixed(Mix::stocks(stocks).unwrap()));
/// let study = Study::new(model, household, vec![spending.into()], mixes.into(), Settings::default())?;
/// let run = outlast_solve::run_in_groups(&study, &Control::default())?;
/// assert_eq!(run.contenders(Metric::FailureRate, 0..3), [1, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn run_in_groups(study: &Study, control: &Control) -> Result<Grouped, Error> {
    let blocks = study.blocks();
    let score = |summaries: &[Summary]| -> Result<_, Error> {
        Ok((summaries[0].paths(), study.score(summaries)?))
    };
    let (summaries, groups) = if !has_rivals(study) {
        (study.summarize(0..blocks, control)?, Vec::new())
    } else if blocks < FEWEST_BLOCKS {
        let groups = dealt(study, control)?.into_iter().map(|group| score(&group));
        (study.summarize(0..blocks, control)?, groups.collect::<Result<_, _>>()?)
    } else {
        let (parts, whole) = (Grouped::blocks(study), Mutex::new(study.summarize(0..0, control)?));
        let groups = each(parts.len(), control, |group, control| {
            let part = study.summarize(parts[group].clone(), control)?;
            let scores = score(&part)?;
            merge(&mut whole.lock().unwrap_or_else(PoisonError::into_inner), &part)?;
            Ok(scores)
        })?;
        (whole.into_inner().unwrap_or_else(PoisonError::into_inner), groups)
    };
    Ok(Grouped { scores: study.score(&summaries)?, groups })
}

/// Whether there are strategies to tell apart, on independent paths.
fn has_rivals(study: &Study) -> bool {
    study.model().periods().is_none()
        && (study.allocations().len() > 1 || study.settings().target.is_some())
}

/// Each group's summaries, for a short run.
fn dealt(study: &Study, control: &Control) -> Result<Vec<Vec<Summary>>, Error> {
    let count = GROUPS.min(study.paths()) as usize;
    let mut groups =
        vec![vec![Summary::new(study.settings().scoring); study.strategy_count()]; count];
    for block in 0..study.blocks() {
        for (strategy, outcomes) in study.outcomes(block, control)?.iter().enumerate() {
            for (group, summaries) in groups.iter_mut().enumerate() {
                summaries[strategy].add_all(outcomes.iter().skip(group).step_by(count))?;
            }
        }
    }
    Ok(groups)
}

impl Grouped {
    /// Each strategy's scores on all paths.
    pub fn scores(&self) -> &[Scores] {
        &self.scores
    }

    /// The places, counted from the first of `strategies`, of those that cannot be told from the
    /// best of them. The set holds the truly best at least 95 times in 100.
    ///
    /// Strategies share their draws, so their difference is far surer than either's value. It is
    /// tested on the groups, with Bonferroni's allowance for the number of rivals. The set is empty
    /// for periods of history, which overlap.
    pub fn contenders(&self, metric: Metric, strategies: Range<usize>) -> Vec<usize> {
        let all = self.scores.get(strategies.clone()).unwrap_or_default();
        let picked = picks(metric, all, NeverFailed::RankFirst);
        let Some(&best) = picked.first().filter(|_| !self.groups.is_empty()) else {
            return Vec::new();
        };
        // Where the best never failed, all that is known is who else might never fail.
        let by = if all[best].get(metric).is_some() { metric } else { Metric::FailureRate };
        let reach = self.quantile(1.0 - 0.05 / (all.len() - 1).max(2) as f64);
        let is_contender = |place: &usize| {
            let Some(gap) = difference(by, &all[*place], &all[best]) else { return false };
            let error = self
                .paired_error(by, strategies.start + place, strategies.start + best)
                .or_else(|| {
                    // A group in which one never failed has no ratio, so the draws count as unshared.
                    Some(all[*place].standard_error_of(by)?.hypot(all[best].standard_error_of(by)?))
                });
            error.is_none_or(|error| gap.abs() <= reach * error)
        };
        (0..all.len()).filter(|place| picked.contains(place) || is_contender(place)).collect()
    }

    /// The 95% interval of how much better one strategy is than another, on their shared draws.
    pub(crate) fn lead(&self, metric: Metric, one: usize, other: usize) -> Option<Interval> {
        let gap = difference(metric, self.scores.get(one)?, self.scores.get(other)?)?;
        let lead = if metric.higher_is_better() { gap } else { -gap };
        let reach = self.paired_error(metric, one, other)? * self.quantile(0.975);
        Some([Some(lead - reach), Some(lead + reach)])
    }

    /// Student's, since errors come from a few groups.
    fn quantile(&self, probability: f64) -> f64 {
        StudentsT::new(0.0, 1.0, self.groups.len() as f64 - 1.0)
            .map_or(f64::INFINITY, |spread| spread.inverse_cdf(probability))
    }

    /// The standard error of the difference between two strategies, by batch means, in the metric's
    /// own unit. `None` for periods of history, or if a group lacks the metric.
    pub fn paired_error(&self, metric: Metric, one: usize, other: usize) -> Option<f64> {
        let gap = |(paths, scores): &(u64, Vec<Scores>)| {
            Some((*paths as f64, difference(metric, scores.get(one)?, scores.get(other)?)?))
        };
        let gaps: Vec<(f64, f64)> = self.groups.iter().map(gap).collect::<Option<_>>()?;
        let paths: f64 = gaps.iter().map(|(paths, _)| paths).sum();
        let mean = gaps.iter().map(|(paths, gap)| paths * gap).sum::<f64>() / paths;
        let squares: f64 =
            gaps.iter().map(|(paths, gap)| paths * (gap - mean) * (gap - mean)).sum();
        (gaps.len() > 1).then(|| (squares / (gaps.len() - 1) as f64 / paths).sqrt())
    }
}

fn difference(metric: Metric, one: &Scores, other: &Scores) -> Option<f64> {
    Some(one.get(metric)? - other.get(metric)?)
}
