use outlast_metrics::OutcomeBatch;
use outlast_simd::real::{Lane, Real, View};
use outlast_spending::{Features, Fixed, Limits, Profile, SpendingRule, Start};

use crate::batch::Batch;
use crate::books::Books;
use crate::path::{Past, Path};
use crate::pools::Pools;
use crate::schedule::Date;
use crate::terms::{Rates, Terms};
use crate::treasury::Treasury;
use crate::world::World;
use crate::year::{ANY, AnyRule, Kind, When, Year};
use crate::{Alive, Allocation, Error, Policy};

/// Where planned spending would depend on the mix, all mixes share that of 60% stocks.
const YARDSTICK_STOCKS: f64 = 0.6;

/// Up to the first day of retirement everybody is alive, and there is no floor or ceiling yet.
const OPENING: Kind = ANY & !Features::SURVIVOR.bits() & !Features::BOUNDS.bits();

/// The terms of a year of saving.
static NO_TERMS: Terms = Terms::new(0.0);

/// A spending rule with an allocation: all that can be worked out before any path is drawn.
#[derive(Clone, Debug)]
pub(crate) struct Strategy {
    pub features: Features,
    limits: Limits,
    pub rates: Rates,
    /// Wealth today.
    pub wealth: f64,
    /// A weight for each asset in each year, saving years first.
    pub weights: Vec<f64>,
    assets: usize,
    /// Over the model's assets. In retirement it stands in place of `weights`.
    pub policy: Option<Policy>,
    /// For each year of retirement.
    pub years: Vec<When>,
    /// What the rule prepares for the first year at the yardstick's mix.
    prepared_for_yardstick: f64,
    /// The planned share in stocks in each year, saving years first.
    stocks: Vec<f64>,
    pub treasury: Option<Treasury>,
}

impl Strategy {
    pub fn new(
        world: &World,
        rule: &dyn SpendingRule,
        limits: Limits,
        profile: &Profile,
        features: Features,
        allocation: &Allocation,
    ) -> Result<Self, Error> {
        let World { household, settings, .. } = world;
        let (assets, years) = (world.model.assets(), world.most_years() as u32);
        let retired = allocation.weights(assets, years)?;
        let saving = match settings.saving.as_ref().and_then(|saving| saving.mix.as_ref()) {
            Some(mix) => mix.weights(assets)?,
            None => retired[..assets.len()].to_vec(),
        };
        let is_stocks =
            Vec::from_iter(assets.iter().map(|asset| f64::from(settings.is_stocks(asset))));
        let stocks_in = |weights: &[f64]| {
            weights.iter().zip(&is_stocks).map(|(weight, counts)| weight * counts).sum()
        };
        let year = |((index, weights), profile): ((u32, &[f64]), f64)| {
            let years_left = household.years_left(index);
            let prepared = rule.prepare(years_left, stocks_in(weights));
            When {
                index,
                years_left,
                prepared,
                profile,
                per_profile: 1.0 / profile,
                is_saving: false,
            }
        };
        let years =
            (0..years).zip(retired.chunks(assets.len())).zip(profile.levels(household.age()));
        let years = Vec::from_iter(years.map(year));
        let weights = [saving.repeat(settings.saving_years()), retired].concat();
        let withdrawals = allocation.withdrawals().unwrap_or(settings.withdrawals);
        withdrawals.check(settings)?;
        Ok(Self {
            features,
            limits,
            rates: Rates::new(settings, &limits),
            wealth: settings.wealth,
            stocks: weights.chunks(assets.len()).map(stocks_in).collect(),
            treasury: Treasury::new(world, years.len(), withdrawals),
            weights,
            assets: assets.len(),
            policy: allocation.policy().map(|policy| policy.over(assets)).transpose()?,
            years,
            prepared_for_yardstick: rule.prepare(household.years_left(0), YARDSTICK_STOCKS),
        })
    }

    /// Whether anything but failure can change what is spent, or its record was asked for.
    pub fn records_spending(&self) -> bool {
        self.features.intersects(Features::FLEXIBLE | Features::CASH_FLOWS | Features::STATISTICS)
    }

    /// The planned weights in a year of the path, counted from zero with the saving years.
    #[inline(always)]
    pub fn weights(&self, year: usize) -> &[f64] {
        &self.weights[year * self.assets..][..self.assets]
    }

    /// A lane's weights in a year of retirement, which it starts with `share` of its initial wealth.
    #[inline(always)]
    pub fn weights_at(&self, batch: &Batch, lane: usize, index: u32, share: f64) -> &[f64] {
        let Some(policy) = &self.policy else {
            return self.weights(batch.saving_years + index as usize);
        };
        let alive = Alive::as_year_starts(batch.lifetimes[lane], self.rates.timing, index);
        policy.weights(index + 1, alive, share)
    }

    /// What those weights multiply wealth by. It stays out of line, so that a policy costs other
    /// allocations nothing.
    #[cold]
    #[inline(never)]
    pub fn growth_at(&self, batch: &Batch, lane: usize, index: u32, share: f64) -> f64 {
        let weights = self.weights_at(batch, lane, index, share);
        batch.growth(Lane(lane), batch.saving_years + index as usize, weights, self.rates.after_fee)
    }

    /// The books of a year, counted from today, if there are accounts and pools to keep them in.
    #[inline(always)]
    pub fn books<'a, V: View>(
        &'a self,
        view: V,
        pools: Option<&'a mut Pools>,
        year: usize,
    ) -> Option<Books<'a, V::Real>> {
        Some(Books {
            pools: pools?,
            treasury: self.treasury.as_ref()?,
            year,
            stocks: view.all(self.stocks[year]),
            entry: None,
        })
    }

    /// A year of saving, which is a year whose rule asks to spend nothing.
    #[inline(always)]
    pub fn saving_year<'a, V: View>(
        &self,
        view: V,
        date: &'a Date,
    ) -> (Year<'a, V, OPENING>, Fixed) {
        let year = Year { view, rates: self.rates, terms: &NO_TERMS, date, when: When::SAVING };
        (year, Fixed::new(Start::Amount(0.0)))
    }

    /// Wealth at retirement, and the years of saving that could not be paid.
    #[inline(always)]
    pub fn save<V: View>(
        &self,
        view: V,
        batch: &Batch,
        mut pools: Option<&mut Pools>,
    ) -> (V::Real, V::Real) {
        let (mut path, mut unpaid) = (Path::new(view, view.all(self.wealth)), view.all(0.0));
        for (index, date) in batch.schedule.saving.iter().enumerate() {
            let growth = batch.growth(view, index, self.weights(index), self.rates.after_fee);
            let (year, nothing) = self.saving_year(view, date);
            year.live(
                &nothing,
                &mut path,
                &mut Past::none(view),
                &mut self.books(view, pools.as_deref_mut(), index),
                growth,
                #[inline(always)]
                |own, _| unpaid = unpaid + own.years,
            );
        }
        (path.wealth, unpaid)
    }

    /// The profile in the last year of paths that are this long.
    #[inline(always)]
    pub fn last_profile<V: View>(&self, view: V, years: V::Real) -> V::Real {
        if !self.features.contains(Features::PROFILE) {
            return view.all(1.0);
        }
        view.each([years], |_, [years]| [self.years[(years as usize).saturating_sub(1)].profile])[0]
    }

    /// Settles the floor, the ceiling and the plan, from the initial wealth that `terms` holds.
    #[inline(always)]
    pub fn plan<V: View, R: SpendingRule>(
        &self,
        view: V,
        rule: &R,
        opening: &Date,
        terms: &mut Terms,
        pools: Option<&mut Pools>,
    ) {
        let books = &mut self.books(view, pools, self.stocks.len() - self.years.len());
        let (limits, wealth) = (self.limits, view.read(&terms.initial_wealth));
        if self.rates.has_lasting_income {
            let lasting = view.read(&opening.flows.lasting) * self.years[0].per_profile;
            view.write(lasting, &mut terms.initial_lasting);
            view.write(view.read(&opening.flows.bridge), &mut terms.initial_bridge);
        }
        let mut prepared = self.prepared_for_yardstick;
        // Most rules prepare the same at any mix, and then the first turn serves for both.
        for turn in 0..2 {
            let when = When { index: 0, prepared, ..self.years[0] };
            let year = Year::<V, OPENING> { view, rates: self.rates, terms, date: opening, when };
            let asked = year.request(rule, wealth, &mut Past::none(view), books).unscaled;
            let (mut floor, mut ceiling) = (view.all(0.0), view.all(f64::INFINITY));
            if self.features.contains(Features::BOUNDS) {
                [floor, ceiling] = view.each(
                    [asked],
                    #[inline(always)]
                    |_, [first_year]| limits.range(first_year).into(),
                );
            }
            let first_year = floor.max(ceiling.min(asked));
            if turn == 0 {
                view.write(first_year, &mut terms.planned);
            }
            view.write(first_year, &mut terms.first_year);
            view.write(floor, &mut terms.floor);
            view.write(ceiling, &mut terms.ceiling);
            if prepared == self.years[0].prepared {
                break;
            }
            prepared = self.years[0].prepared;
        }
    }

    /// Leaves heirs their part of the last wealth, and notes the tax that was paid.
    #[inline(always)]
    pub fn close_books<V: View>(
        &self,
        view: V,
        pools: &Pools,
        path: &mut Path<V::Real>,
        outcomes: &mut OutcomeBatch,
    ) {
        if let Some(treasury) = &self.treasury {
            path.wealth = path.wealth * pools.after_heirs(view, treasury);
            view.write(view.read(&pools.lifetime_tax), &mut outcomes.lifetime_tax);
        }
    }

    /// Pools as they are today, if there are accounts.
    pub fn pools(&self) -> Option<Box<Pools>> {
        let (treasury, mut pools) = (self.treasury.as_ref()?, Box::<Pools>::default());
        pools.reset(treasury);
        Some(pools)
    }

    /// The terms of a lane, if it retires with today's wealth.
    pub fn terms(&self, rule: &dyn SpendingRule, opening: &Date, lane: usize) -> Terms {
        let mut terms = Terms::new(self.wealth);
        self.plan(Lane(lane), &AnyRule(rule), opening, &mut terms, None);
        terms
    }
}
