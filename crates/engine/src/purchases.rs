//! The annuities of a batch: what a unit of each pays on a date, and how many units each path holds.

use outlast_household::Timing;
use outlast_simd::real::{Condition, Real, View};
use outlast_simd::{Aligned, LANES, Lanes};
use outlast_spending::Bound;

use crate::books::Books;
use crate::cash_flows::Seen;
use crate::schedule::Date;
use crate::terms::Rates;
use crate::treasury::POOLS;
use crate::{Alive, Annuity, Settings};

/// One annuity on one date, for each unit of its cost.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Unit {
    /// 1 where it is bought, or would be by those who are now alive.
    is_bought: Lanes,
    /// A year's payment, whether or not it has begun, and the first person's share of it.
    worth: Lanes,
    first_share: Lanes,
    /// What is still to come for heirs, at the end of the year.
    left: Lanes,
}

/// An annuity, with what the schedule keeps of it from date to date.
#[derive(Clone, Debug)]
pub(crate) struct Contract {
    annuity: Annuity,
    /// By year: what is still to come for heirs, as a multiple of that year's payment.
    left: Vec<f64>,
    level: Lanes,
}

impl Contract {
    pub fn new(annuity: Annuity, settings: &Settings) -> Self {
        let to_year_end =
            if settings.timing == Timing::Start { 1.0 + annuity.real_yield } else { 1.0 };
        let left = |index| {
            annuity
                .worths_after(index, settings.inflation)
                .map(|(_, worth)| worth * to_year_end)
                .sum()
        };
        let years = annuity.ladder_years.map_or(0, |years| annuity.first() + years);
        Self { annuity, left: (0..years).map(left).collect(), level: [1.0; LANES] }
    }

    /// Moves on to a date, which each batch reaches in order.
    #[inline(always)]
    pub fn advance(&mut self, index: u32, inflation: &Lanes) {
        for lane in 0..LANES {
            self.level[lane] = if index == 0 {
                1.0
            } else {
                self.level[lane] * self.annuity.change_into(index, inflation[lane])
            };
        }
    }

    #[inline(always)]
    pub fn unit(&self, index: u32, seen: &Seen, alive: &[Lanes; 2]) -> Unit {
        let (annuity, mut unit) = (&self.annuity, Unit::default());
        let (decided, left) = (
            f64::from(index.min(annuity.bought())),
            self.left.get(index as usize).filter(|_| index >= annuity.bought()),
        );
        for lane in 0..LANES {
            let buyers = [decided < seen[0][lane], decided < seen[1][lane]];
            let payout = match buyers {
                _ if annuity.owner.is_some_and(|owner| !buyers[owner]) => 0.0,
                [true, true] => annuity.payouts[Alive::Everybody as usize],
                [true, false] => annuity.payouts[Alive::First as usize],
                [false, true] => annuity.payouts[Alive::Second as usize],
                [false, false] => 0.0,
            };
            let is_whole = annuity.owner.is_none_or(|owner| f64::from(index) < seen[owner][lane]);
            let share = if annuity.has_ended(index) {
                0.0
            } else if is_whole {
                1.0
            } else {
                annuity.survivor_share
            };
            unit.is_bought[lane] = f64::from(payout > 0.0);
            unit.worth[lane] = payout * share * if index == 0 { 1.0 } else { self.level[lane] };
            unit.first_share[lane] = crate::cash_flows::first_share(annuity.owner, alive, lane);
            unit.left[lane] = unit.worth[lane] * left.unwrap_or(&0.0);
        }
        unit
    }
}

/// What a batch's paths have bought.
#[derive(Clone, Debug, Default)]
pub(crate) struct Holdings {
    /// For each annuity: what it cost, and the part of that which was deferred money.
    costs: Vec<[Aligned<Lanes>; 2]>,
    /// What heirs get of ladders.
    pub bequest: Aligned<Lanes>,
    /// On the latest date: what was bought, and the flat tax on what was paid.
    pub bought: Aligned<Lanes>,
    pub tax: Aligned<Lanes>,
    /// What each pool gave for it.
    pub taken: [Aligned<Lanes>; POOLS],
    /// That date, with the annuities in it.
    pub date: Date,
}

/// The annuities of some lanes, in one year.
pub(crate) struct Purchases<'a> {
    pub annuities: &'a [Annuity],
    pub holdings: &'a mut Holdings,
}

impl Purchases<'_> {
    /// Buys what is due out of `wealth`, and gives the wealth that is left. The holdings' date is
    /// then this one, with what the annuities pay and promise.
    #[inline(never)]
    pub fn open<V: View>(
        &mut self,
        view: V,
        (date, index): (&Date, u32),
        rates: &Rates,
        [mut wealth, initial_wealth]: [V::Real; 2],
        books: &mut Option<Books<V::Real>>,
    ) -> V::Real {
        let Holdings { costs, bequest, bought, tax, taken, date: own } = &mut *self.holdings;
        costs.resize(self.annuities.len(), Default::default());
        own.worths.resize(date.worths.len() + 2 * self.annuities.len(), Default::default());
        // With accounts, the books tax what is paid.
        let (after_tax, heirs) = books
            .as_ref()
            .map_or((rates.after_tax, 0.0), |books| (1.0, books.treasury.taxation.heirs));
        view.enter(
            #[inline(always)]
            || {
                let zero = view.all(0.0);
                own.copy(view, date);
                for row in taken.iter_mut() {
                    view.write(zero, row);
                }
                let (mut spent, mut due, mut left, mut annuitised) = (zero, zero, zero, zero);
                macro_rules! add {
                    ($row:expr, $amount:expr) => {
                        view.write(view.read(&$row) + $amount, &mut $row)
                    };
                }
                for (which, (annuity, unit)) in
                    self.annuities.iter().zip(&date.annuities).enumerate()
                {
                    let [cost_row, deferred_row] = &mut costs[which];
                    let planned = view.read(&unit.is_bought)
                        * if let Bound::Share(share) = annuity.cost {
                            initial_wealth * share
                        } else {
                            view.all(annuity.cost.amount(0.0))
                        };
                    if index <= annuity.bought() {
                        let cost =
                            if index == annuity.bought() { planned.min(wealth) } else { planned };
                        let mut deferred = cost;
                        if index == annuity.bought() {
                            if let Some(books) = books {
                                deferred = books.pools.pay_for_annuity(view, wealth, cost, taken);
                            }
                            (wealth, spent) = (wealth - cost, spent + cost);
                        }
                        view.write(cost, cost_row);
                        view.write(deferred, deferred_row);
                    }
                    let (cost, deferred, worth) =
                        (view.read(cost_row), view.read(deferred_row), view.read(&unit.worth));
                    let (income, to_come) = (
                        cost * worth * after_tax,
                        if index < annuity.bought() { cost } else { zero },
                    );
                    add!(own.flows.lasting, income);
                    add!(
                        own.flows.bridge,
                        income
                            * (f64::from(annuity.first().saturating_sub(index)) * rates.gross_up)
                            + to_come
                    );
                    if annuity.is_paid_in(index) {
                        add!(own.flows.inflow, income);
                        add!(own.flows.income, income);
                        add!(own.flows.regular, income);
                        let first_share = view.read(&unit.first_share);
                        add!(own.fiscal.taxed[0], deferred * worth * first_share);
                        add!(own.fiscal.taxed[1], deferred * worth * (view.all(1.0) - first_share));
                        due = due + (cost * worth - income);
                    }
                    annuitised = annuitised + (cost - to_come);
                    left = left + (cost - deferred * heirs) * view.read(&unit.left);
                    view.write(cost * worth, &mut own.worths[date.worths.len() + 2 * which]);
                    view.write(to_come, &mut own.worths[date.worths.len() + 2 * which + 1]);
                }
                let goes_on =
                    zero.below(view.read(&date.fiscal.alive[0]) + view.read(&date.fiscal.alive[1]));
                view.write(
                    goes_on.select(left, if index == 0 { zero } else { view.read(bequest) }),
                    bequest,
                );
                view.write(annuitised, &mut own.annuitised);
                view.write(spent, bought);
                view.write(due, tax);
                wealth
            },
        )
    }
}
