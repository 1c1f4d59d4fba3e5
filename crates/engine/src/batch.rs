//! The luck of one batch of paths: lifetimes, returns, and what follows from them alone. It is drawn
//! once, stays in cache, and serves every strategy.

use outlast_household::{Lifetime, MAX_YEARS};
use outlast_returns::{Random, Scenarios};
use outlast_simd::wide::*;
use outlast_simd::{Aligned, InstructionSet, LANES, Lanes, max, vectorize};
use outlast_spending::CashFlow;

use crate::step::Date;
use crate::{BLOCK_PATHS, Error, Study};

/// Returns take their streams from zero up, one for each batch, and deaths from here, one for each
/// block.
const FIRST_STREAM_OF_DEATHS: u64 = 1 << 63;

/// The fields of [`Date`] that are worked out for each year and lane.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Dates {
    pub income: Lanes,
    pub expense: Lanes,
    pub inflation: Lanes,
    pub cape: Lanes,
    pub life_expectancy: Lanes,
}

#[repr(C, align(64))]
pub(crate) struct Batch {
    /// Each path's length, and the years before its first death.
    pub years: Lanes,
    pub years_together: Lanes,
    /// The first date as it is planned at retirement: with everybody alive, at that day's prices.
    opening: Dates,
    pub lifetimes: Lanes<Lifetime>,
    /// Lanes that hold a path of the study. The rest repeat the last of them.
    pub count: usize,
    pub longest: usize,
    pub shortest: usize,
    /// The years before anybody on any path is widowed.
    pub years_all_together: u32,
    pub saving_years: usize,
    pub dates: Vec<Dates>,
    pub instructions: InstructionSet,
    random: Random,
    scenarios: Scenarios,
    /// Some asset lost everything or more, so that a portfolio might lose more.
    pub has_wipeouts: bool,
}

impl Batch {
    pub fn new(study: &Study, instructions: InstructionSet) -> Self {
        let mut scenarios = Scenarios::new(study.model().assets().len(), 0);
        if study.needs.inflation {
            scenarios = scenarios.with_inflation(study.settings().inflation);
        }
        if study.needs.cape {
            scenarios = scenarios.with_cape();
        }
        let (settings, everybody) = (study.settings(), [[1.0; LANES]; 2]);
        let [first, second] = study.household().life_expectancies(settings.timing, 0);
        Self {
            opening: Dates {
                income: sum_of(&settings.incomes, 0, &[1.0; LANES], &everybody),
                expense: sum_of(&settings.expenses, 0, &[1.0; LANES], &everybody),
                life_expectancy: [max(first, second); LANES],
                ..Dates::default()
            },
            years: [0.0; LANES],
            years_together: [0.0; LANES],
            lifetimes: Default::default(),
            count: 0,
            longest: 0,
            shortest: 0,
            years_all_together: 0,
            saving_years: study.settings().saving_years(),
            dates: vec![
                Dates::default();
                study.household().most_years(study.settings().timing).max(1) as usize
            ],
            instructions,
            random: Random::new(settings.seed, 0).using(instructions),
            scenarios,

            has_wipeouts: false,
        }
    }

    /// Draws each batch of a block in turn, and shows it to `visit`.
    pub fn for_each_in(
        &mut self,
        study: &Study,
        block: u64,
        visit: &mut dyn FnMut(&Self),
    ) -> Result<(), Error> {
        let first_stream = block * (BLOCK_PATHS / LANES as u64);
        for (stream, paths) in (first_stream..).zip(longest_first(study, block).chunks(LANES)) {
            self.draw(study, stream, paths)?;
            visit(self);
        }
        Ok(())
    }

    fn draw(&mut self, study: &Study, stream: u64, paths: &[(u64, Lifetime)]) -> Result<(), Error> {
        let path = |lane: usize| paths[lane.min(paths.len() - 1)];
        let numbers = std::array::from_fn(|lane| path(lane).0);
        self.count = paths.len();
        // Without people, every batch has the lifetimes of the first.
        if self.longest == 0 || !study.household().people().is_empty() {
            self.set_lifetimes(std::array::from_fn(|lane| path(lane).1));
        }
        // Even a path with no years has a first year's plan.
        self.scenarios.reset(self.saving_years + self.longest.max(1), numbers);
        self.random.restart(stream);
        study.model().draw(&mut self.random, &mut self.scenarios);
        vectorize!(self.instructions, simd => {
            self.fill_dates(study);
            self.take_excess_returns(simd)
        })
    }

    fn set_lifetimes(&mut self, lifetimes: Lanes<Lifetime>) {
        self.lifetimes = lifetimes;
        self.years = lifetimes.map(|lifetime| lifetime.years().into());
        self.years_together = lifetimes.map(|lifetime| lifetime.years_together().into());
        (self.longest, self.shortest) = (self.years[0] as usize, self.years[LANES - 1] as usize);
        self.years_all_together =
            lifetimes.iter().map(|lifetime| lifetime.years_together()).min().unwrap_or(0);
    }

    /// Each year's row for each asset. The last asset's holds one plus its return, and the others
    /// their excess over it, so that a mix of two assets costs one multiplication.
    #[inline(always)]
    pub fn excess(&self) -> &[Aligned<Lanes>] {
        self.scenarios.rows()
    }

    /// Works in place, since a second copy would not fit in the nearest cache.
    #[inline(always)]
    fn take_excess_returns<S: Simd>(&mut self, simd: S) -> Result<(), Error> {
        let assets = self.scenarios.assets();
        self.has_wipeouts = false;
        for part in parts(simd) {
            let (mut worst, mut sum) = (part.splat(0.0), part.splat(0.0));
            for rows in self.scenarios.rows_mut().chunks_exact_mut(assets) {
                let [others @ .., last] = rows else { continue };
                let base = part.doubles(last);
                part.store(base + 1.0, last);
                (worst, sum) = (worst.min(base), sum + base);
                for row in others {
                    let returns = part.doubles(row);
                    part.store(returns - base, row);
                    (worst, sum) = (worst.min(returns), sum + returns);
                }
            }
            // A NaN or an infinity stays in a sum.
            if sum.map(|sum| !sum.is_finite()).any() {
                return Err(Error::NotFinite);
            }
            self.has_wipeouts |= worst.at_most(-1.0).any();
        }
        Ok(())
    }

    #[inline(always)]
    fn fill_dates(&mut self, study: &Study) {
        let (settings, household) = (study.settings(), study.household());
        if study.needs == Default::default() && settings.cash_flows().next().is_none() {
            return;
        }
        let mut seen = [[0.0; LANES]; 2];
        for lane in 0..LANES {
            [seen[0][lane], seen[1][lane]] = self.lifetimes[lane].years_of_each().map(f64::from);
        }
        let mut prices = [1.0; LANES];
        for (year, dates) in (0u32..).zip(&mut self.dates[..self.longest.max(1)]) {
            let last_year = settings.timing.date(year).checked_sub(1);
            if let Some(inflation) = last_year
                .and_then(|last| self.scenarios.inflation(self.saving_years + last as usize))
            {
                dates.inflation = *inflation;
                for lane in 0..LANES {
                    prices[lane] *= 1.0 + inflation[lane];
                }
            }
            if let Some(cape) = self.scenarios.cape(self.saving_years + year as usize) {
                dates.cape = *cape;
            }
            if study.needs.life_expectancy {
                let [first, second] = household.life_expectancies(settings.timing, year);
                let if_alive =
                    |seen: f64, years: f64| if f64::from(year) < seen { years } else { 0.0 };
                for lane in 0..LANES {
                    dates.life_expectancy[lane] =
                        max(if_alive(seen[0][lane], first), if_alive(seen[1][lane], second));
                }
            }
            dates.income = sum_of(&settings.incomes, year, &prices, &seen);
            dates.expense = sum_of(&settings.expenses, year, &prices, &seen);
        }
        self.opening.cape = self.dates[0].cape;
    }

    /// Each lane's path number.
    pub fn paths(&self) -> &Lanes<u64> {
        self.scenarios.paths()
    }

    /// A lane's first date, as it is planned at retirement.
    #[inline(always)]
    pub fn opening(&self, lane: usize) -> Date {
        Date { is_widowed: false, ..self.date(&self.opening, 0, lane) }
    }

    /// A lane's withdrawal date in a year of retirement; `dates` is that year's.
    #[inline(always)]
    pub fn date(&self, dates: &Dates, year: u32, lane: usize) -> Date {
        Date {
            income: dates.income[lane],
            expense: dates.expense[lane],
            inflation: dates.inflation[lane],
            cape: dates.cape[lane],
            life_expectancy: dates.life_expectancy[lane],
            is_widowed: f64::from(year) >= self.years_together[lane],
        }
    }

    /// What a year of the path, counted with the saving years, multiplies a portfolio by.
    #[inline(always)]
    pub fn growth<S: Simd>(
        &self,
        part: Part<S>,
        year: usize,
        weights: &[f64],
        after_fee: f64,
    ) -> Doubles<S> {
        let (last, rows) =
            (weights.len() - 1, &self.excess()[year * weights.len()..][..weights.len()]);
        let mut growth = part.doubles(&rows[last]);
        for (&weight, excess) in weights[..last].iter().zip(rows) {
            growth = part.doubles(excess).mul_add(weight, growth);
        }
        if self.has_wipeouts || after_fee != 1.0 { growth.max(0.0) * after_fee } else { growth }
    }

    /// One lane of [`growth`](Self::growth), to the same bits.
    #[inline(always)]
    pub fn growth_of(&self, lane: usize, year: usize, weights: &[f64], after_fee: f64) -> f64 {
        let (last, rows) =
            (weights.len() - 1, &self.excess()[year * weights.len()..][..weights.len()]);
        let terms = weights[..last].iter().zip(rows);
        let growth =
            terms.fold(rows[last][lane], |sum, (weight, row)| row[lane].mul_add(*weight, sum));
        if self.has_wipeouts || after_fee != 1.0 { max(growth, 0.0) * after_fee } else { growth }
    }
}

/// The sum of these flows on a year's date. `seen` holds the dates that each person lives to see.
#[inline(always)]
fn sum_of(flows: &[CashFlow], year: u32, prices: &Lanes, seen: &[Lanes; 2]) -> Lanes {
    let mut sum = [0.0; LANES];
    for flow in flows.iter().filter(|flow| flow.is_paid_in(year)) {
        let seen = flow.owner.map_or(&[f64::INFINITY; LANES], |owner| &seen[owner]);
        for lane in 0..LANES {
            sum[lane] += flow.value(year, prices[lane], f64::from(year) < seen[lane])
        }
    }
    sum
}

/// A block's paths with their lifetimes. Sorted by length, a batch's paths end almost together, so
/// that few lanes idle. Lifetimes are independent of returns, so the order changes no odds.
fn longest_first(study: &Study, block: u64) -> Vec<(u64, Lifetime)> {
    let (household, timing) = (study.household(), study.settings().timing);
    let numbers = study.paths_of(block);
    if household.people().is_empty() {
        let lifetime = household.lifetime(timing, [0.5; 2]);
        return numbers.map(|number| (number, lifetime)).collect();
    }
    let mut random = Random::new(study.settings().seed, FIRST_STREAM_OF_DEATHS + block);
    let drawn: Vec<_> = numbers
        .map(|number| (number, household.lifetime(timing, [random.uniform(), random.uniform()])))
        .collect();

    // A counting sort: `ends[years]` is where the paths of that length stop.
    let mut ends = [0; MAX_YEARS as usize + 1];
    drawn.iter().for_each(|(_, lifetime)| ends[lifetime.years() as usize] += 1);
    (0..MAX_YEARS as usize).rev().for_each(|years| ends[years] += ends[years + 1]);
    let mut sorted = drawn.clone();
    for path in drawn.into_iter().rev() {
        let end = &mut ends[path.1.years() as usize];
        *end -= 1;
        sorted[*end] = path;
    }
    sorted
}
