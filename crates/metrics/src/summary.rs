use outlast_simd::{InstructionSet, LANES, Lanes, min, vectorize};
use serde::{Deserialize, Serialize};

use crate::distribution::Distribution;
use crate::totals::{Total, Totals};
use crate::{EXACT_QUANTILE_PATHS, Error, MAX_PATHS, Outcome, OutcomeBatch, Scores, Scoring};

/// All that the [`Scores`] of one strategy need, in memory that does not grow with the paths.
///
/// Merging is exact: summaries give the same bits in whatever order and grouping they are merged,
/// on one machine or, serialised, across many.
///
/// ```
/// use outlast_metrics::{Outcome, Scoring, Summary};
///
/// let (mut first, mut second) = (Summary::new(Scoring::default()), Summary::new(Scoring::default()));
/// first.add(&Outcome::of_fixed_spending(30, 6.0, 0.0, 40.0)?)?;
/// second.add(&Outcome::of_fixed_spending(30, 0.0, 240.0, 40.0)?)?;
/// first.merge(&second)?;
/// assert_eq!(first.scores()?.coverage, Some(1.0));
/// # Ok::<(), outlast_metrics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub(crate) scoring: Scoring,
    pub(crate) paths: u64,
    pub(crate) paths_with_spending: u64,
    /// `u32::MAX` until a path fails, and 0 once one fails in a year that is not known.
    pub(crate) earliest_failure_year: u32,
    pub(crate) totals: Totals,
    pub(crate) bequests: Distribution,
    pub(crate) lowest_spending: Distribution,
    pub(crate) mean_spending: Distribution,
}

impl Summary {
    /// A summary of no paths.
    pub fn new(scoring: Scoring) -> Self {
        Self {
            scoring,
            paths: 0,
            paths_with_spending: 0,
            earliest_failure_year: u32::MAX,
            totals: Totals::default(),
            bequests: Distribution::default(),
            lowest_spending: Distribution::default(),
            mean_spending: Distribution::default(),
        }
    }

    /// Says how many paths there will be in all. If they are too many for exact quantiles, the
    /// summary saves the time of keeping the first ones.
    pub fn expecting(mut self, paths: u64) -> Self {
        if paths > EXACT_QUANTILE_PATHS {
            for distribution in
                [&mut self.bequests, &mut self.lowest_spending, &mut self.mean_spending]
            {
                distribution.histogram();
            }
        }
        self
    }

    /// The number of paths so far.
    pub fn paths(&self) -> u64 {
        self.paths
    }

    /// Adds one path, after checking that its numbers are possible.
    pub fn add(&mut self, outcome: &Outcome) -> Result<(), Error> {
        self.add_all([outcome])
    }

    /// As [`add`](Self::add) for each path, and far faster. If one is impossible, none is added.
    pub fn add_all<'a>(
        &mut self,
        outcomes: impl IntoIterator<Item = &'a Outcome>,
    ) -> Result<(), Error> {
        let outcomes: Vec<&Outcome> = outcomes.into_iter().collect();
        outcomes.iter().try_for_each(|outcome| outcome.check())?;
        for outcomes in outcomes.chunks(LANES) {
            self.add_batch(&OutcomeBatch::of(outcomes), InstructionSet::best());
        }
        self.settle();
        Ok(())
    }

    /// Adds a batch of paths, unchecked. The instructions change the speed and never the result.
    ///
    /// Sums are rounded until [`settle`](Self::settle) is called.
    pub fn add_batch(&mut self, batch: &OutcomeBatch, instructions: InstructionSet) {
        vectorize!(instructions, {
            if batch.count >= LANES {
                self.add_lanes(batch, LANES)
            } else {
                self.add_lanes(batch, batch.count)
            }
        });
    }

    #[inline(always)]
    fn add_lanes(&mut self, batch: &OutcomeBatch, count: usize) {
        let held = |values: &Lanes| {
            let mut values = *values;
            values[count..].fill(0.0);
            values
        };
        let (unpaid, sustained) = (held(&batch.unpaid_years), held(&batch.years_sustained));
        let (mut coverage, mut earliest) = ([0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            coverage[lane] = self.scoring.coverage_of(sustained[lane], batch.years[lane]);
            earliest[lane] =
                if unpaid[lane] > 0.0 { batch.failure_year[lane] } else { f64::INFINITY };
        }
        let (utility, coverage) =
            (held(&self.scoring.utility().of_lanes(&coverage)), held(&coverage));
        let shortfall = held(&batch.shortfall);
        let in_failure = |lane: usize, value: f64| if unpaid[lane] > 0.0 { value } else { 0.0 };
        let in_success = |lane: usize, value: f64| if unpaid[lane] > 0.0 { 0.0 } else { value };

        let totals = &mut self.totals;
        totals.add(Total::Failures, |lane| in_failure(lane, 1.0));
        totals.add(Total::Shortfalls, |lane| shortfall[lane]);
        totals.add(
            Total::WithoutYearsSustained,
            |lane| if sustained[lane] < 0.0 { 1.0 } else { 0.0 },
        );
        totals.add(Total::FailureYear, |lane| in_failure(lane, earliest[lane]));
        totals.add(Total::Unpaid, |lane| unpaid[lane]);
        totals.add(Total::UnpaidSquared, |lane| unpaid[lane] * unpaid[lane]);
        totals.add(Total::UnpaidTimesSustained, |lane| unpaid[lane] * sustained[lane]);
        totals.add(Total::SustainedInFailure, |lane| in_failure(lane, sustained[lane]));
        totals.add(Total::SustainedInFailureSquared, |lane| {
            in_failure(lane, sustained[lane] * sustained[lane])
        });
        totals.add(Total::SustainedInSuccess, |lane| in_success(lane, sustained[lane]));
        totals.add(Total::SustainedInSuccessSquared, |lane| {
            in_success(lane, sustained[lane] * sustained[lane])
        });
        totals.add(Total::Coverage, |lane| coverage[lane]);
        totals.add(Total::CoverageSquared, |lane| coverage[lane] * coverage[lane]);
        totals.add(Total::Utility, |lane| utility[lane]);
        totals.add(Total::UtilitySquared, |lane| utility[lane] * utility[lane]);

        let so_far = f64::from(self.earliest_failure_year);
        if earliest.iter().fold(false, |any, year| any | (*year < so_far)) {
            self.earliest_failure_year = earliest.into_iter().fold(so_far, min) as u32;
        }
        self.paths += count as u64;
        self.bequests.add(&batch.bequest, count);
        if batch.has_spending {
            let was_cut = held(&batch.was_cut);
            self.totals.add(Total::Cuts, |lane| was_cut[lane]);
            self.paths_with_spending += count as u64;
            self.lowest_spending.add(&batch.lowest_spending, count);
            self.mean_spending.add(&batch.mean_spending, count);
        }
    }

    /// Makes the sums so far exact. Settle after the same batches on every run, and the result
    /// does not depend on which summary took which of those groups.
    pub fn settle(&mut self) {
        self.totals.settle();
    }

    /// Adds the paths of a summary with the same [`Scoring`].
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        if self.scoring != other.scoring {
            return Err(Error::DifferentScoring);
        }
        self.paths = self
            .paths
            .checked_add(other.paths)
            .filter(|paths| *paths <= MAX_PATHS)
            .ok_or(Error::TooManyPaths)?;
        self.paths_with_spending += other.paths_with_spending;
        self.earliest_failure_year = self.earliest_failure_year.min(other.earliest_failure_year);
        self.totals.merge(&other.totals);
        self.bequests.merge(&other.bequests);
        self.lowest_spending.merge(&other.lowest_spending);
        self.mean_spending.merge(&other.mean_spending);
        Ok(())
    }

    /// The bequest that this share of paths falls below; `None` if there are no paths.
    pub fn bequest_quantile(&self, probability: f64) -> Option<f64> {
        self.bequests.quantiles([probability]).map(|[quantile]| quantile)
    }

    /// Every metric, with the standard errors that hold if the paths are independent.
    pub fn scores(&self) -> Result<Scores, Error> {
        Scores::of(self)
    }
}
