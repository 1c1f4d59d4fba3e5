//! What a batch's paths carry of their accounts from one year to the next.

use outlast_simd::real::{Condition, Real, View};
use outlast_simd::{Aligned, LANES, Lanes};

use crate::treasury::{DEFERRED, POOLS, TAX_FREE, TAXABLE, Treasury};

/// The years for which a conversion stays locked.
pub(crate) const SEASONING: usize = 5;

/// Every pool earns the same return, so each is kept as a share of wealth, which no return changes.
/// The amounts are nominal.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Pools {
    pub shares: [Lanes; POOLS],
    pub basis: Lanes,
    /// What each person may take from a locked tax-free pool, and the conversions that will join
    /// it, by their year modulo the seasoning.
    pub unlocked: [Lanes; 2],
    pub conversions: [[Lanes; SEASONING]; 2],
    pub tax_free_used: [Lanes; 2],
    /// The last two years' AGI and numbers of filers, by their year modulo 2. An income below zero
    /// stands for a year before retirement.
    pub incomes: [Lanes; 2],
    pub filers: [Lanes; 2],
    /// The last date's tax, and what it left of one more unit. The next search starts from them.
    pub last_tax: Lanes,
    pub last_slope: Lanes,
    /// In today's money.
    pub lifetime_tax: Lanes,
}

impl Pools {
    /// As they are today.
    pub fn reset(&mut self, treasury: &Treasury) {
        let (pools, row) = (&treasury.pools, |value: f64| [value; LANES]);
        let wealth: f64 = pools.iter().map(|pool| pool.balance).sum();
        *self = Self {
            shares: pools.map(|pool| row(if wealth > 0.0 { pool.balance / wealth } else { 0.0 })),
            basis: row(pools[TAXABLE].basis),
            unlocked: [0, 1].map(|person| row(pools[TAX_FREE + person].basis)),
            tax_free_used: [0, 1].map(|person| row(pools[DEFERRED + person].tax_free_used)),
            incomes: [row(-1.0); 2],
            filers: [row(treasury.people as f64); 2],
            last_slope: row(1.0),
            ..Self::default()
        };
    }

    /// Gives a survivor the other's pools, and unlocks old conversions. Doing it twice in a year
    /// changes nothing.
    #[inline(always)]
    pub fn open_year<V: View>(
        &mut self,
        view: V,
        year: usize,
        alive: [V::Real; 2],
        has_locks: bool,
    ) {
        if (alive[0].below(alive[1]) | alive[1].below(alive[0])).any() {
            for first in [DEFERRED, TAX_FREE] {
                let (one, other) = self.shares[first..].split_at_mut(1);
                inherit(view, alive, &mut one[0], &mut other[0]);
            }
            if has_locks {
                let ([one, other], [ones, others]) = (&mut self.unlocked, &mut self.conversions);
                inherit(view, alive, one, other);
                for slot in 0..SEASONING {
                    inherit(view, alive, &mut ones[slot], &mut others[slot]);
                }
            }
        }
        for person in 0..if has_locks { 2 } else { 0 } {
            let seasoned = &mut self.conversions[person][year % SEASONING];
            view.write(
                view.read(&self.unlocked[person]) + view.read(seasoned),
                &mut self.unlocked[person],
            );
            view.write(view.all(0.0), seasoned);
        }
    }

    /// Notes what a person's tax-free pool took in and gave. What it gives comes from the unlocked
    /// part, and then from the oldest conversions.
    #[inline(always)]
    pub fn note_tax_free<V: View>(
        &mut self,
        view: V,
        year: usize,
        person: usize,
        [saved, converted, taken]: [V::Real; 3],
    ) {
        let (unlocked, mut rest) = (view.read(&self.unlocked[person]) + saved, taken);
        view.write(unlocked - rest.min(unlocked), &mut self.unlocked[person]);
        rest = rest - rest.min(unlocked);
        for age in 1..SEASONING {
            let row = &mut self.conversions[person][(year + age) % SEASONING];
            let part = rest.min(view.read(row));
            view.write(view.read(row) - part, row);
            rest = rest - part;
        }
        view.write(converted, &mut self.conversions[person][year % SEASONING]);
    }

    /// Takes an annuity's cost from deferred money, which it stands in for, then from tax-free, and
    /// then from taxable. Adds to what each has `given`, and gives the part that was deferred.
    #[inline(always)]
    pub fn pay_for_annuity<V: View>(
        &mut self,
        view: V,
        wealth: V::Real,
        cost: V::Real,
        given: &mut [Aligned<Lanes>; POOLS],
    ) -> V::Real {
        let (mut rest, mut deferred, tiny) = (cost, view.all(0.0), view.all(1e-300));
        let (is_bought, per_wealth) =
            (deferred.below(cost), view.all(1.0) / (wealth - cost).max(tiny));
        for pool in (DEFERRED..POOLS).chain([TAXABLE]) {
            let (share, balance) =
                (view.read(&self.shares[pool]), view.read(&self.shares[pool]) * wealth);
            let taken = rest.min(balance);
            rest = rest - taken;
            view.write(view.read(&given[pool]) + taken, &mut given[pool]);
            view.write(
                is_bought.select(((balance - taken) * per_wealth).min(view.all(1.0)), share),
                &mut self.shares[pool],
            );
            if pool == TAXABLE {
                view.write(
                    view.read(&self.basis) * (view.all(1.0) - taken / balance.max(tiny)),
                    &mut self.basis,
                );
            } else if pool < TAX_FREE {
                deferred = deferred + taken;
            }
        }
        deferred
    }

    /// The share of wealth that heirs keep.
    #[inline(always)]
    pub fn after_heirs<V: View>(&self, view: V, treasury: &Treasury) -> V::Real {
        let deferred = view.read(&self.shares[DEFERRED]) + view.read(&self.shares[DEFERRED + 1]);
        (view.all(1.0) - deferred * treasury.taxation.heirs).max(view.all(0.0))
    }
}

#[inline(always)]
fn inherit<V: View>(view: V, alive: [V::Real; 2], first: &mut Lanes, second: &mut Lanes) {
    let (one, other) = (view.read(first), view.read(second));
    let is_alone = alive[0].below(alive[1]) | alive[1].below(alive[0]);
    view.write(is_alone.select((one + other) * alive[0], one), first);
    view.write(is_alone.select((one + other) * alive[1], other), second);
}
