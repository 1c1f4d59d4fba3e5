//! The furthest that one number can go while limits still hold.

use std::collections::{BTreeMap, BTreeSet};

use outlast_engine::Control;
use outlast_metrics::Scores;

use crate::goal::slack;
use crate::{Error, Limit};

/// How a search for a [`Threshold`] ended. See the [crate's example](crate).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reach {
    /// The limits hold at the value, and not one step further.
    Found,
    /// They hold even at the end of the range: the highest spending, or no saving at all.
    Unlimited,
    /// They hold nowhere. The value is the one that comes nearest.
    Unmet,
}

/// The highest spending, or the least saving, of one strategy. See the [crate's example](crate).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Threshold {
    /// The rate as a fraction, or the yearly amount in today's money.
    pub value: f64,
    /// Whether the limits hold there.
    pub reach: Reach,
    /// The scores at the value, on the draws that were searched with.
    pub scores: Scores,
    /// The same, on [fresh draws](crate).
    pub fresh: Scores,
}

/// The values that are searched: whole numbers of steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ladder {
    /// A step is 10 to this power.
    pub exponent: i32,
    pub least: u64,
    pub most: u64,
    /// About where the answer should be.
    pub typical: u64,
    pub wants_highest: bool,
    /// Whether rungs cost so little that many are tried at once.
    pub is_cheap: bool,
}

impl Ladder {
    /// For amounts near `typical`, to five significant digits.
    pub fn of_amounts(typical: f64, wants_highest: bool, is_cheap: bool) -> Self {
        let typical = typical.clamp(1e-3, 1e10);
        let exponent = libm::log10(typical).floor() as i32 - 4;
        let typical = (typical / libm::exp10(exponent.into())) as u64;
        let least = u64::from(wants_highest);
        Self { exponent, least, most: 1_000 * typical, typical, wants_highest, is_cheap }
    }

    /// A rung's value, which is the number nearest to its decimal.
    pub fn value(&self, rung: u64) -> f64 {
        let power = 10u64.pow(self.exponent.unsigned_abs()) as f64;
        if self.exponent < 0 { rung as f64 / power } else { rung as f64 * power }
    }

    /// The rungs that are tried first, from end to end.
    pub fn first_rungs(&self) -> Vec<u64> {
        let coarse = [10, 20, 30, 40, 50, 60, 80, 120, 200, 400, 2_000];
        let fine = (1..=120).filter(|_| self.is_cheap);
        let rungs = coarse.into_iter().chain(fine).map(|part| self.typical * part / 40);
        let rungs = rungs.chain([self.least, self.most]);
        Vec::from_iter(BTreeSet::from_iter(rungs.map(|rung| rung.clamp(self.least, self.most))))
    }
}

/// One strategy's search. A rung without scores could not be run.
pub(crate) struct Bracket<'a> {
    ladder: Ladder,
    limits: &'a [Limit],
    tried: BTreeMap<u64, Option<Scores>>,
}

impl<'a> Bracket<'a> {
    /// From the scores of the ladder's first rungs.
    pub fn new(
        ladder: Ladder,
        limits: &'a [Limit],
        first: impl IntoIterator<Item = Option<Scores>>,
    ) -> Self {
        Self { ladder, limits, tried: ladder.first_rungs().into_iter().zip(first).collect() }
    }

    /// Closes in on the threshold, and gives it with its fresh scores.
    pub fn close(
        mut self,
        control: &Control,
        score: impl Fn(&[f64], &Control) -> Result<Vec<Option<Scores>>, Error>,
        fresh: impl Fn(f64, &Control) -> Result<Scores, Error>,
    ) -> Result<Threshold, Error> {
        let mut left = 0.9;
        while let Some(rungs) = self.next_rungs() {
            let values: Vec<f64> = rungs.iter().map(|rung| self.ladder.value(*rung)).collect();
            let scores = score(&values, &control.stage(0.9 - left, 0.9 - 0.7 * left))?;
            self.tried.extend(rungs.into_iter().zip(scores));
            left *= 0.7;
        }
        let rungs = self.rungs();
        let (rung, reach) = match rungs.iter().rposition(|(_, slack)| *slack >= 0.0) {
            Some(last) if last + 1 == rungs.len() => (rungs[last].0, Reach::Unlimited),
            Some(last) => (rungs[last].0, Reach::Found),
            None => {
                let run = rungs.iter().filter(|(rung, _)| self.tried[rung].is_some());
                let nearest = run.max_by(|a, b| a.1.total_cmp(&b.1));
                (nearest.map_or(self.ladder.least, |(rung, _)| *rung), Reach::Unmet)
            }
        };
        let (value, scores) = (self.ladder.value(rung), self.tried.remove(&rung).flatten());
        let fresh = fresh(value, &control.stage(0.9, 1.0))?;
        Ok(Threshold { value, reach, scores: scores.unwrap_or_default(), fresh })
    }

    /// Each rung that was tried with its slack, the most wanted last.
    fn rungs(&self) -> Vec<(u64, f64)> {
        let room = |scores: &Option<Scores>| {
            scores.as_ref().map_or(f64::NEG_INFINITY, |scores| slack(self.limits, scores))
        };
        let mut rungs: Vec<_> =
            self.tried.iter().map(|(rung, scores)| (*rung, room(scores))).collect();
        if !self.ladder.wants_highest {
            rungs.reverse();
        }
        rungs
    }

    /// Rungs between the furthest that meets the limits and the next: the middle, which is sure to
    /// halve the gap, and one on each side of where a straight line puts the threshold.
    fn next_rungs(&self) -> Option<Vec<u64>> {
        let rungs = self.rungs();
        let last = rungs.iter().rposition(|(_, slack)| *slack >= 0.0)?;
        let ((good, room), (bad, lack)) = (rungs[last], *rungs.get(last + 1)?);
        let line = Some(room / (room - lack)).filter(|line| *line > 0.0 && *line < 1.0);
        let near = line.map_or([0.25, 0.75], |line| [line - 0.04, line + 0.04]);
        let even = (1..16).filter(|_| self.ladder.is_cheap).map(|part| f64::from(part) / 16.0);
        let at = |share: f64| (good as f64 + share * (bad as f64 - good as f64)).round() as u64;
        let inside = good.min(bad) + 1..good.max(bad);
        let next = near.into_iter().chain([0.5]).chain(even).map(at);
        let next = BTreeSet::from_iter(next.filter(|rung| inside.contains(rung)));
        (!next.is_empty()).then(|| Vec::from_iter(next))
    }
}

pub(crate) fn check_limits(limits: &[Limit]) -> Result<(), Error> {
    if limits.is_empty() || limits.iter().any(|limit| !limit.value.is_finite()) {
        return Err(Error::Question("give at least one limit, each a finite number".into()));
    }
    Ok(())
}
