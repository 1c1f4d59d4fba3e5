//! A strategy's scores, from carrying the distribution of wealth forward year by year.

use outlast_engine::{Alive, Control, Settlement, Study, WithdrawalDate};
use outlast_household::Timing;
use outlast_metrics::Scores;

use super::grid::{Grid, Growth, Moves};
use super::lives;
use super::spread::{CLEAR, FAILED, FAILED_YEARS, Mass, SAFE, SAFE_YEARS, Spread};
use crate::Error;
use crate::work::go_on;

/// The finest grid has this many nodes in a standard deviation of a year's return.
const NODES_PER_SD: f64 = 12.0;
/// A probability below this is past what the grid's ends can tell from zero.
const NEVER: f64 = 1e-10;
/// A year's spending that is within this share of the plan is the plan.
const ROUNDING: f64 = 1e-9;

/// The mixes that a strategy holds.
struct Holdings {
    growths: Vec<Growth>,
    /// For each year and state: the wealth from which each mix holds, and its place in `growths`.
    steps: Vec<[Vec<(f64, usize)>; 3]>,
}

impl Holdings {
    fn new(study: &Study, strategy: usize) -> Result<Self, Error> {
        let allocation = study.allocation_of(strategy);
        let (assets, mut mixes) = (study.model().assets(), Vec::<Vec<f64>>::new());
        let mut place = |share: &dyn Fn(&String) -> f64| {
            let weights: Vec<f64> = assets.iter().map(share).collect();
            mixes.iter().position(|other| *other == weights).unwrap_or_else(|| {
                mixes.push(weights);
                mixes.len() - 1
            })
        };
        let mut steps_of = |year: u32, alive: Alive| match allocation.policy() {
            None => vec![(0.0, place(&|asset| allocation.share(asset, year)))],
            Some(policy) => Vec::from_iter(policy.steps(year, alive).map(|(from, weights)| {
                let own = |asset: &String| policy.assets().iter().position(|own| own == asset);
                (
                    from * study.settings().wealth,
                    place(&|asset| own(asset).map_or(0.0, |own| weights[own])),
                )
            })),
        };
        let years = 1..=study.household().most_years(study.settings().timing).max(1);
        let steps = years.map(|year| Alive::ALL.map(|alive| steps_of(year, alive))).collect();
        let growths = mixes.iter().map(|weights| Growth::new(study, weights));
        Ok(Self { growths: growths.collect::<Result<_, _>>()?, steps })
    }

    /// Fine enough for the calmest mix, unless that would make the wildest too slow.
    fn step(&self) -> f64 {
        let spreads = || self.growths.iter().map(|growth| growth.spread);
        let (least, most) =
            (spreads().fold(f64::INFINITY, f64::min), spreads().fold(0.0, f64::max));
        (least.max(most / 4.0) / NODES_PER_SD).clamp(2.5e-4, 0.02)
    }
}

/// The strategy's scores on grids that are so many times as coarse as the finest. Those that follow
/// from other scores are left out.
pub(super) fn on_grids<const N: usize>(
    study: &Study,
    strategy: usize,
    coarseness: [f64; N],
    control: &Control,
) -> Result<[Scores; N], Error> {
    let holdings = Holdings::new(study, strategy)?;
    let (mut all, mut credit) = (coarseness.map(|_| Scores::default()), Credit::Spending);
    for (scores, coarseness) in all.iter_mut().zip(coarseness) {
        let grid = Grid::new(study, holdings.step() * coarseness);
        let moves = Vec::from_iter(holdings.growths.iter().map(|growth| growth.on(&grid)));
        let walk = |credit| {
            let mut walk = Walk {
                study,
                strategy,
                holdings: &holdings,
                grid,
                moves: &moves,
                credit,
                totals: Totals::default(),
            };
            walk.run(control).map(|()| walk)
        };
        let mut done = walk(credit)?;
        if credit == Credit::Spending && done.totals.spent_more && !done.totals.spent_less {
            credit = Credit::PaidYears;
            done = walk(credit)?;
        }
        *scores = done.scores()?;
    }
    Ok(all)
}

/// What a failed path has sustained. That is the less of these two, and the walk carries only
/// means, so it can follow a plan in which one of them is always the less.
#[derive(Clone, Copy, PartialEq)]
enum Credit {
    /// What it spent and left, in years of planned spending.
    Spending,
    /// L − N.
    PaidYears,
}

/// Sums over paths, weighted by their probability.
#[derive(Default)]
struct Totals {
    /// Of paths that have ended, with their bequests among the years sustained.
    ended: Mass,
    bequests: Spread,
    unpaid_years: f64,
    failure_year: f64,
    coverage: f64,
    utility: f64,
    /// The probability of what utility cannot follow.
    without_utility: f64,
    /// Whether some path got more for a year than was planned, or left money after failing, and
    /// whether some path got less.
    spent_more: bool,
    spent_less: bool,
    /// Of paths that never failed, and left less than the goal.
    short_of_bequest: f64,
}

struct Walk<'a> {
    study: &'a Study,
    strategy: usize,
    holdings: &'a Holdings,
    grid: Grid,
    moves: &'a [Moves],
    credit: Credit,
    totals: Totals,
}

impl<'a> Walk<'a> {
    fn run(&mut self, control: &Control) -> Result<(), Error> {
        let (study, timing) = (self.study, self.study.settings().timing);
        let mut now = <[Spread; 3]>::default();
        let mut first_day = Mass::default();
        (first_day.0[SAFE], first_day.0[CLEAR]) = (1.0, 1.0);
        now[0].add_point(study.settings().wealth, &first_day, 1.0);

        for year in 0..=study.household().most_years(timing) {
            go_on(control)?;
            let mut later = <[Spread; 3]>::default();
            for (alive, spread) in
                Alive::ALL.into_iter().zip(&now).filter(|(_, spread)| !spread.is_empty())
            {
                let next = lives::next(study, year, alive);
                if timing == Timing::End {
                    self.end(spread, year, alive, lives::ending(next))?;
                    if next == [0.0; 3] {
                        continue;
                    }
                }
                let grown = self.invest(spread, year, alive)?;
                if timing == Timing::Start {
                    self.end(&grown, year + 1, alive, lives::ending(next))?;
                }
                let states = later.iter_mut().zip(next).filter(|(_, chance)| *chance > 0.0);
                states.for_each(|(later, chance)| later.add(&grown, chance));
            }
            for (alive, spread) in Alive::ALL.into_iter().zip(&mut later) {
                if timing == Timing::End && !spread.is_empty() {
                    *spread = self.pay(spread, year, &self.date(year, alive)?, alive);
                }
                spread.trim();
            }
            now = later;
        }
        Ok(())
    }

    fn date(&self, year: u32, alive: Alive) -> Result<WithdrawalDate<'a>, Error> {
        Ok(self.study.withdrawal_date(self.strategy, year, alive)?)
    }

    /// A year's return on each part of the spread in its own mix, after any cash flows before it.
    fn invest(&mut self, spread: &Spread, year: u32, alive: Alive) -> Result<Spread, Error> {
        let is_early = self.study.settings().timing == Timing::Start;
        let (date, mut grown) = (self.date(year, alive)?, Spread::default());
        let steps = &self.holdings.steps[year as usize][alive as usize];
        for (place, (from, mix)) in steps.iter().enumerate() {
            let to = steps.get(place + 1).map_or(f64::INFINITY, |(from, _)| *from);
            let mut part = spread.between(&self.grid, *from, to);
            if is_early && !part.is_empty() {
                part = self.pay(&part, year, &date, alive);
            }
            grown.add_grown(part, &self.grid, &self.holdings.growths[*mix], &self.moves[*mix]);
        }
        if is_early {
            grown.mark_shortfalls(&self.grid, date.shortfall_level);
        }
        grown.trim();
        Ok(grown)
    }

    /// The cash flows of a withdrawal date.
    fn pay(
        &mut self,
        spread: &Spread,
        year: u32,
        date: &WithdrawalDate<'_>,
        alive: Alive,
    ) -> Spread {
        let (grid, totals, ends_year) =
            (self.grid, &mut self.totals, self.study.settings().timing == Timing::End);
        let counts_years = self.credit == Credit::PaidYears;
        // The paths that fail now: their probability, and their years sustained times it.
        let (mut failing, mut failing_years) = (0.0, 0.0);
        let mut settle = |wealth: f64, Mass(mut mass): Mass| {
            let Settlement { wealth, unpaid_years, years_sustained, .. } = date.settle(wealth);
            totals.unpaid_years += (mass[SAFE] + mass[FAILED]) * unpaid_years;
            totals.without_utility += mass[FAILED] * years_sustained;
            let paid = 1.0 - unpaid_years;
            if mass[SAFE] + mass[FAILED] > 0.0 {
                totals.spent_more |= years_sustained > paid + ROUNDING;
                totals.spent_less |= years_sustained < paid - ROUNDING;
            }
            mass[SAFE_YEARS] += mass[SAFE] * years_sustained;
            mass[FAILED_YEARS] += mass[FAILED] * if counts_years { paid } else { years_sustained };
            if unpaid_years > 0.0 {
                let (safe, spent) =
                    (std::mem::take(&mut mass[SAFE]), std::mem::take(&mut mass[SAFE_YEARS]));
                let years = if counts_years { safe * (f64::from(year) + paid) } else { spent };
                (failing, failing_years) = (failing + safe, failing_years + years);
                (mass[FAILED], mass[FAILED_YEARS]) =
                    (mass[FAILED] + safe, mass[FAILED_YEARS] + years);
            }
            if ends_year && wealth <= date.shortfall_level {
                mass[CLEAR] = 0.0;
            }
            (wealth, Mass(mass))
        };
        let (mut paid, breaks) = (Spread::default(), grid.breaks(date));
        for (wealth, mass) in &spread.points {
            let (wealth, mass) = settle(*wealth, *mass);
            paid.add_point(wealth, &mass, 1.0);
        }
        for ((node, mass), wealth) in
            spread.cells(&grid).filter(|((_, mass), _)| mass.probability() > 0.0)
        {
            grid.pieces(
                node,
                wealth,
                breaks,
                || spread.tilt(node),
                |share, wealth| {
                    let (wealth, mass) = settle(wealth, mass.times(share));
                    paid.add_to_grid(&grid, wealth, &mass);
                },
            );
        }
        if failing > 0.0 {
            self.count_failures(year, alive, failing, failing_years / failing);
        }
        paid
    }

    /// Paths that fail together have sustained the same years, but for a partial one. Their mean
    /// serves if utility is a straight line there.
    fn count_failures(&mut self, year: u32, alive: Alive, probability: f64, sustained: f64) {
        let utility = |sustained| lives::utility_of_failing(self.study, year, alive, sustained);
        let (mean, nudge) = (utility(sustained), 0.01 * sustained / f64::from(year + 1));
        if self.study.settings().partial_years {
            let bend = utility(sustained - nudge) + utility(sustained + nudge) - 2.0 * mean;
            self.totals.without_utility +=
                if bend.abs() < 1e-12 * mean.abs().max(1.0) { 0.0 } else { probability };
        }
        self.totals.utility += probability * mean;
        self.totals.failure_year += probability * f64::from(year + 1);
    }

    /// Ends this share of the paths after `years`.
    fn end(&mut self, spread: &Spread, years: u32, alive: Alive, share: f64) -> Result<(), Error> {
        if share == 0.0 {
            return Ok(());
        }
        let per_bequest =
            self.date(years.saturating_sub(1), alive)?.years_per_bequest.unwrap_or(0.0);
        let [uncovered, per_year] = lives::coverage_line(self.study, years);
        let points = spread.points.iter().map(|(wealth, mass)| (*wealth, mass));
        let nodes = spread.cells(&self.grid).map(|((_, mass), wealth)| (wealth, mass));
        let (mut ended, mut chances, mut ratios) = (Mass::default(), Vec::new(), Vec::new());
        for (wealth, mass) in points.chain(nodes) {
            let Mass(mut mass) = mass.times(share);
            mass[SAFE_YEARS] += mass[SAFE] * wealth * per_bequest;
            if self.credit == Credit::Spending {
                mass[FAILED_YEARS] += mass[FAILED] * wealth * per_bequest;
                self.totals.spent_more |= mass[FAILED] * wealth > 0.0;
            }
            ended.add(&Mass(mass), 1.0);
            if mass[SAFE] > 1e-30 {
                chances.push(mass[SAFE]);
                ratios.push(uncovered + per_year * mass[SAFE_YEARS] / mass[SAFE]);
            }
        }
        self.study.settings().scoring.utility().of_each(&mut ratios);
        let totals = &mut self.totals;
        totals.utility +=
            chances.iter().zip(ratios).map(|(chance, utility)| chance * utility).sum::<f64>();
        totals.coverage += uncovered * ended.probability()
            + per_year * (ended.0[SAFE_YEARS] + ended.0[FAILED_YEARS]);
        if let Some(least) = self.study.settings().scoring.least_bequest() {
            let short = spread.between(&self.grid, 0.0, least);
            let cells = short.cells(&self.grid).map(|((_, mass), _)| mass);
            let masses = short.points.iter().map(|(_, mass)| mass).chain(cells);
            totals.short_of_bequest += share * masses.map(|mass| mass.0[SAFE]).sum::<f64>();
        }
        totals.ended.add(&ended, 1.0);
        totals.bequests.add(spread, share);
        Ok(())
    }

    fn scores(&self) -> Result<Scores, Error> {
        let (totals, Mass(ended)) = (&self.totals, self.totals.ended);
        if !ended.iter().all(|sum| sum.is_finite()) {
            return Err(outlast_metrics::Error::Overflow.into());
        }
        let chance = |part: f64| match part / totals.ended.probability() {
            ..NEVER => 0.0,
            chance if chance > 1.0 - NEVER => 1.0,
            chance => chance,
        };
        let mean = |sum: f64, part: usize| (chance(ended[part]) > 0.0).then(|| sum / ended[part]);
        let has_years = self.date(0, Alive::Everybody)?.years_per_bequest.is_some();
        let is_fixed = self.study.spending_of(self.strategy).is_fixed();
        let is_credited = !(totals.spent_more && totals.spent_less) || chance(ended[FAILED]) == 0.0;
        let has_coverage = has_years && is_credited;
        let has_utility = has_coverage && is_fixed && totals.without_utility < 1e3 * NEVER;

        let mut scores = Scores::default();
        scores.failure_rate = chance(ended[FAILED]);
        scores.shortfall_probability = chance(totals.ended.probability() - ended[CLEAR]);
        scores.shortfall_years = mean(totals.unpaid_years, FAILED);
        scores.mean_failure_year = mean(totals.failure_year, FAILED);
        scores.years_sustained_failure = mean(ended[FAILED_YEARS], FAILED).filter(|_| has_coverage);
        scores.years_sustained_success = mean(ended[SAFE_YEARS], SAFE).filter(|_| has_years);
        scores.coverage = has_coverage.then_some(totals.coverage);
        scores.bequest_shortfall = Some(chance(ended[FAILED] + totals.short_of_bequest));
        scores.utility = Some(totals.utility).filter(|utility| has_utility && utility.is_finite());
        scores.median_bequest = Some(totals.bequests.median(&self.grid));
        Ok(scores)
    }
}
