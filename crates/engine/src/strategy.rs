use outlast_simd::real::{Lane, Real, View};
use outlast_spending::{Features, Fixed, Limits, Profile, SpendingRule, Start};

use crate::batch::Batch;
use crate::extras::{Estate, Extras};
use crate::foresight::{Foresight, Horizon};
use crate::path::{Past, Path, inverse_of};
use crate::schedule::Date;
use crate::terms::{Rates, Terms};
use crate::treasury::Treasury;
use crate::world::World;
use crate::year::{ANY, AnyRule, Kind, When, Year};
use crate::{Alive, Allocation, Annuity, Error, Policy};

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
    pub stocks: Vec<f64>,
    /// 1 for each asset that counts as stocks, and otherwise 0.
    pub is_stocks: Vec<f64>,
    /// How far an asset may drift from its target, if it may.
    pub band: Option<f64>,
    pub annuities: Vec<Annuity>,
    /// For a rule that looks ahead: those of the first year at the yardstick's mix, and of each year.
    horizons: Vec<Vec<Horizon>>,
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
        let prepared_for_yardstick = rule.prepare(household.years_left(0), YARDSTICK_STOCKS);
        let horizons = rule.foresight().map_or(Vec::new(), |rule| {
            let (foresight, each) = (
                Foresight::new(world, rule, profile),
                years.iter().map(|when| (when.index, when.prepared)),
            );
            [(0, prepared_for_yardstick)]
                .into_iter()
                .chain(each)
                .map(|(index, growth)| foresight.horizons(index, growth))
                .collect()
        });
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
            prepared_for_yardstick,
            is_stocks,
            band: allocation.band(settings)?,
            annuities: settings.annuities.clone(),
            horizons,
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

    pub fn saving_years(&self) -> usize {
        self.stocks.len() - self.years.len()
    }

    #[inline(always)]
    pub fn horizons(&self, index: u32) -> &[Horizon] {
        self.horizons.get(index as usize + 1).map_or(&[], Vec::as_slice)
    }

    /// The extras of a year that holds its planned mix, counted from today. There are none without an
    /// estate to keep them in.
    #[inline(always)]
    pub fn extras<'a, V: View>(
        &'a self,
        view: V,
        estate: Option<&'a mut Estate>,
        year: usize,
    ) -> Extras<'a, V::Real> {
        match estate {
            Some(estate) => estate.in_year(self, year, view.all(self.stocks[year])),
            None => Extras::NONE,
        }
    }

    /// A year of saving, which is a year whose rule asks to spend nothing.
    #[inline(always)]
    pub fn saving_year<'a, V: View>(
        &self,
        view: V,
        date: &'a Date,
    ) -> (Year<'a, V, OPENING>, Fixed) {
        let year = Year {
            view,
            rates: self.rates,
            terms: &NO_TERMS,
            date,
            when: When::SAVING,
            horizons: &[],
        };
        (year, Fixed::new(Start::Amount(0.0)))
    }

    /// Wealth at retirement, and the years of saving that could not be paid.
    #[inline(always)]
    pub fn save<V: View>(
        &self,
        view: V,
        batch: &Batch,
        mut estate: Option<&mut Estate>,
    ) -> (V::Real, V::Real) {
        let (mut path, mut unpaid) = (Path::new(view, view.all(self.wealth)), view.all(0.0));
        for (index, date) in batch.schedule.saving.iter().enumerate() {
            let growth = batch.growth(view, index, self.weights(index), self.rates.after_fee);
            let (year, nothing) = self.saving_year(view, date);
            year.live(
                &nothing,
                &mut path,
                &mut Past::none(view),
                &mut self.extras(view, estate.as_deref_mut(), index),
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
        mut estate: Option<&mut Estate>,
    ) {
        let (limits, initial_wealth) = (self.limits, view.read(&terms.initial_wealth));
        // What is bought on the first date counts in the plan, but is not bought yet.
        let unspent = estate
            .as_ref()
            .filter(|_| !self.annuities.is_empty())
            .map(|estate| Box::new(estate.pools.clone()));
        let Extras { books, purchases } =
            &mut self.extras(view, estate.as_deref_mut(), self.saving_years());
        let (mut wealth, mut opening) = (initial_wealth, opening);
        if let Some(purchases) = purchases {
            wealth = purchases.open(view, (opening, 0), &self.rates, [wealth; 2], books);
            opening = &purchases.holdings.date;
        }
        if self.rates.has_lasting_income {
            let lasting = view.read(&opening.flows.lasting) * self.years[0].per_profile;
            view.write(lasting, &mut terms.initial_lasting);
            view.write(
                view.read(&opening.flows.bridge) + (initial_wealth - wealth),
                &mut terms.initial_bridge,
            );
        }
        let mut prepared = self.prepared_for_yardstick;
        // Most rules prepare the same at any mix, and then the first turn serves for both.
        for turn in 0..2 {
            let (when, horizons) = (
                When { index: 0, prepared, ..self.years[0] },
                self.horizons.get(turn).map_or(&[][..], Vec::as_slice),
            );
            let year = Year::<V, OPENING> {
                view,
                rates: self.rates,
                terms,
                date: opening,
                when,
                horizons,
            };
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
        let mut usual_utility = view.all(0.0);
        if self.records_spending() && !self.features.contains(Features::FLEXIBLE) {
            let spent = view.read(&terms.first_year);
            let inverse = inverse_of(view, spent);
            usual_utility = self.rates.utility::<V, true>(view, spent, inverse);
            view.write(inverse, &mut terms.usual_inverse);
        }
        view.write(usual_utility, &mut terms.usual_utility);
        if let Some((estate, pools)) = estate.zip(unspent) {
            estate.pools = *pools;
            estate.holdings.bequest = Default::default();
        }
    }

    /// The terms of a lane, if it retires with today's wealth.
    pub fn terms(&self, rule: &dyn SpendingRule, opening: &Date, lane: usize) -> Terms {
        let mut terms = Terms::new(self.wealth);
        self.plan(Lane(lane), &AnyRule(rule), opening, &mut terms, None);
        terms
    }
}
