//! The best mix in each state, from carrying values backward year by year.

use outlast_engine::{Alive, Control, Study, WithdrawalDate};
use outlast_household::Timing;
use outlast_metrics::Metric;

use super::grid::{Grid, Growth, Moves, convolve};
use super::lives;
use crate::Error;
use crate::work::go_on;

/// The grid's ends, and those of the choices that are kept, as multiples of wealth at retirement.
const GRID_RANGE: [f64; 2] = [1e-4, 1e5];
const CHOICE_RANGE: [f64; 2] = [0.01, 100.0];
/// One mix serves a band of wealth this wide, which keeps a policy short at almost no cost.
const BAND: f64 = 0.03;
/// A state leaves the usual mix only for a greater gain than this.
const WORTH_LEAVING: f64 = 1e-6;
/// Stands for a utility of −∞, which cannot be averaged with a chance of zero.
const WORST: f64 = -1e9;

/// The multiple of wealth at retirement from which each mix holds, with its place in the menu.
pub(super) type Choices = Vec<(f64, usize)>;

/// The objective's expected value by wealth, on a path that has not yet failed by it. For a
/// probability that is the chance of staying clear.
#[derive(Clone)]
struct Curve {
    at_zero: f64,
    nodes: Vec<f64>,
}

impl Curve {
    fn add(&mut self, other: &Self, share: f64) {
        self.at_zero += share * other.at_zero;
        self.nodes.iter_mut().zip(&other.nodes).for_each(|(sum, value)| *sum += share * value);
    }

    /// At a position, counted from the first node; `None` is no wealth.
    fn at(&self, position: Option<f64>) -> f64 {
        let Some(position) = position else { return self.at_zero };
        let position = position.clamp(0.0, self.nodes.len() as f64 - 1.001);
        let (below, along) = (position as usize, position - (position as usize) as f64);
        self.nodes[below] * (1.0 - along) + self.nodes[below + 1] * along
    }

    /// The value before a year's return. Past the grid's ends it stays as it is at them.
    fn before(&self, Moves { moves, wipeout }: &Moves) -> Self {
        let reach = moves.iter().map(|(offset, _)| offset.abs()).max().unwrap_or(0);
        let [low, high] =
            [0, self.nodes.len() - 1].map(|end| vec![self.nodes[end]; reach as usize]);
        let padded = [low, self.nodes.clone(), high].concat();
        let tap = |(offset, chance): &(i64, f64)| ((reach + offset) as usize, *chance);
        let mut nodes = convolve(padded, &Vec::from_iter(moves.iter().map(tap)), self.nodes.len());
        nodes.iter_mut().for_each(|value| *value += wipeout * self.at_zero);
        Self { at_zero: self.at_zero, nodes }
    }
}

/// Where a piece of a cell goes on a withdrawal date.
#[derive(Clone, Copy)]
enum Fate {
    /// To a position, or to no wealth.
    GoesOn(Option<f64>),
    /// It has failed by the objective, which settles its value.
    Lost(f64),
}

/// The fate of no wealth, and of each piece of each cell with its node and its share of that.
struct Fates(Fate, Vec<(usize, f64, Fate)>);

impl Fates {
    /// The value before the date, from that after it.
    fn before(&self, after: &Curve) -> Curve {
        let value = |fate: &Fate| match fate {
            Fate::GoesOn(position) => after.at(*position),
            Fate::Lost(value) => *value,
        };
        let mut nodes = vec![0.0; after.nodes.len()];
        self.1.iter().for_each(|(node, share, fate)| nodes[*node] += share * value(fate));
        Curve { at_zero: value(&self.0), nodes }
    }
}

/// The recursion for the first strategy of a study.
struct Recursion<'a> {
    study: &'a Study,
    objective: Metric,
    grid: Grid,
    first_node: i64,
    wealths: Vec<f64>,
}

/// For each year and state, the mixes of the `menu` that do best by `objective`. The menu's first
/// is the usual mix, which is held wherever no other gains anything.
pub(super) fn choose(
    study: &Study,
    menu: &[Growth],
    objective: Metric,
    control: &Control,
) -> Result<Vec<[Choices; 3]>, Error> {
    let grid = Grid::new(study, (menu[0].spread / 8.0).clamp(0.003, 0.01));
    let [first_node, last_node] =
        GRID_RANGE.map(|end| grid.position(end * study.settings().wealth) as i64);
    let wealths = grid.wealths(first_node).take((last_node - first_node) as usize).collect();
    let recursion = Recursion { study, objective, grid, first_node, wealths };
    let moves: Vec<Moves> = menu.iter().map(|growth| growth.on(&grid)).collect();

    let (timing, states) = (study.settings().timing, lives::states(study));
    let years = study.household().most_years(timing).max(1);
    let mut choices = vec![<[Choices; 3]>::default(); years as usize];
    // With withdrawals at the end, whoever sees the last date is still alive as the next year starts.
    let last = states.iter().map(|alive| recursion.at_the_end(years, *alive));
    let mut later = last.collect::<Result<Vec<Curve>, _>>()?;
    for year in (0..years).rev() {
        go_on(control)?;
        let fates = states.iter().map(|alive| recursion.fates(year, *alive));
        let fates = fates.collect::<Result<Vec<Fates>, _>>()?;
        if timing == Timing::End {
            later = later.iter().zip(&fates).map(|(after, fates)| fates.before(after)).collect();
        }
        let mut now = Vec::new();
        for (alive, fates) in states.iter().zip(&fates) {
            let next = lives::next(study, year, *alive);
            let mut grown = Curve { at_zero: 0.0, nodes: vec![0.0; recursion.wealths.len()] };
            later.iter().zip(next).for_each(|(later, chance)| grown.add(later, chance));
            let (mut best, chosen);
            if timing == Timing::Start {
                grown.add(&recursion.at_the_end(year + 1, *alive)?, lives::ending(next));
                recursion.mark_shortfalls(&mut grown, &recursion.date(year, *alive)?);
                (best, chosen) =
                    recursion.best(moves.iter().map(|moves| fates.before(&grown.before(moves))));
            } else {
                (best, chosen) = recursion.best(moves.iter().map(|moves| grown.before(moves)));
                best.add(&recursion.at_the_end(year, *alive)?, lives::ending(next));
            }
            now.push(best);
            // Without a couple, one state's choices stand for all three.
            choices[year as usize][*alive as usize..].fill(chosen);
        }
        later = now;
        control.report((years - year).into(), years.into());
    }
    Ok(choices)
}

impl Recursion<'_> {
    fn date(&self, year: u32, alive: Alive) -> Result<WithdrawalDate<'_>, Error> {
        Ok(self.study.withdrawal_date(0, year, alive)?)
    }

    /// The years that one paid year of fixed spending sustains.
    fn per_paid_year(&self, date: &WithdrawalDate<'_>) -> f64 {
        date.settle(1e6 * self.wealths[self.wealths.len() - 1]).years_sustained
    }

    /// The value of a retirement that ends after `years`.
    fn at_the_end(&self, years: u32, alive: Alive) -> Result<Curve, Error> {
        let goal = self.study.settings().scoring.least_bequest();
        if let Some(least) = goal.filter(|_| self.objective == Metric::BequestShortfall) {
            let (level, nodes) =
                (self.grid.position(least), (self.first_node..).take(self.wealths.len()));
            return Ok(Curve {
                at_zero: 0.0,
                nodes: nodes.map(|node| Grid::share_above(node, level)).collect(),
            });
        }
        if self.objective != Metric::Utility {
            return Ok(Curve { at_zero: 1.0, nodes: vec![1.0; self.wealths.len()] });
        }
        let date = self.date(years.saturating_sub(1), alive)?;
        let (paid, per_bequest) =
            (f64::from(years) * self.per_paid_year(&date), date.years_per_bequest);
        let [uncovered, per_year] = lives::coverage_line(self.study, years);
        let coverage =
            |wealth: &f64| uncovered + per_year * (paid + wealth * per_bequest.unwrap_or(0.0));
        let mut nodes: Vec<f64> = self.wealths.iter().chain([&0.0]).map(coverage).collect();
        self.study.settings().scoring.utility().of_each(&mut nodes);
        nodes.iter_mut().for_each(|utility| *utility = utility.max(WORST));
        Ok(Curve { at_zero: nodes.pop().unwrap_or(WORST), nodes })
    }

    fn fates(&self, year: u32, alive: Alive) -> Result<Fates, Error> {
        let (date, ends_year) =
            (self.date(year, alive)?, self.study.settings().timing == Timing::End);
        // A path that fails has sustained no more years than it paid.
        let per_year = self.per_paid_year(&date).min(1.0);
        // The utility of failing now with none of this year paid, and with all of it.
        let [none, all] = [year, year + 1].map(|paid| {
            lives::utility_of_failing(self.study, year, alive, f64::from(paid) * per_year)
                .max(WORST)
        });
        let fate = |wealth: f64| {
            let left = date.settle(wealth);
            match self.objective {
                Metric::ShortfallProbability
                    if ends_year && left.wealth <= date.shortfall_level =>
                {
                    Fate::Lost(0.0)
                }
                Metric::FailureRate | Metric::BequestShortfall if left.unpaid_years > 0.0 => {
                    Fate::Lost(0.0)
                }
                Metric::Utility if left.unpaid_years > 0.0 => {
                    Fate::Lost(all + (none - all) * left.unpaid_years)
                }
                _ => Fate::GoesOn(
                    (left.wealth > 0.0)
                        .then(|| self.grid.position(left.wealth) - self.first_node as f64),
                ),
            }
        };
        let (mut pieces, breaks) = (Vec::new(), self.grid.breaks(&date));
        for (place, node) in (self.first_node..).take(self.wealths.len()).enumerate() {
            self.grid.pieces(
                node,
                self.wealths[place],
                breaks,
                || 0.0,
                |share, wealth| pieces.push((place, share, fate(wealth))),
            );
        }
        Ok(Fates(fate(0.0), pieces))
    }

    fn mark_shortfalls(&self, curve: &mut Curve, date: &WithdrawalDate<'_>) {
        if self.objective == Metric::ShortfallProbability {
            let level = self.grid.position(date.shortfall_level);
            curve.at_zero = 0.0;
            for (node, value) in (self.first_node..).zip(&mut curve.nodes) {
                *value *= Grid::share_above(node, level);
            }
        }
    }

    /// The best of the menu's values in each band of wealth, and the choices that give it.
    fn best(&self, values: impl Iterator<Item = Curve>) -> (Curve, Choices) {
        let (values, settings): (Vec<Curve>, _) = (values.collect(), self.study.settings());
        let (mut best, mut choices) = (values[0].clone(), Choices::new());
        let width = (BAND / self.grid.step).round() as usize;
        for first in (0..self.wealths.len()).step_by(width) {
            let band = first..self.wealths.len().min(first + width);
            let [from, to] = [band.start, band.end].map(|node| {
                self.grid.wealth((self.first_node + node as i64) as f64 - 0.5) / settings.wealth
            });
            let value = |mix: usize| {
                let mean = values[mix].nodes[band.clone()].iter().sum::<f64>() / band.len() as f64;
                if mix == 0 { mean + WORTH_LEAVING } else { mean }
            };
            // Below its level a shortfall has happened, and no gamble can undo it.
            let is_lost =
                self.objective == Metric::ShortfallProbability && to <= 1.0 - settings.shortfall;
            let menu = if is_lost { 1 } else { values.len() };
            let mix = (0..menu).rev().max_by(|a, b| value(*a).total_cmp(&value(*b))).unwrap_or(0);
            best.nodes[band.clone()].copy_from_slice(&values[mix].nodes[band]);

            let is_kept = to > CHOICE_RANGE[0] && from < CHOICE_RANGE[1];
            match choices.last() {
                None if is_kept => choices.push((0.0, mix)),
                Some((_, last)) if is_kept && *last != mix => {
                    choices.push(((from * 1e4).round() / 1e4, mix))
                }
                _ => {}
            }
        }
        (best, choices)
    }
}
