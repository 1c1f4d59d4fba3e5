//! The withdrawal that pays for a gap and for its own tax.
//!
//! Tax is piecewise linear in the withdrawal, so a secant is exact once its two points share a
//! piece. It is not convex, and in the UK it jumps, so a bracket keeps the search from straying.

use outlast_simd::real::{Condition, Real, View, Where};

/// What is paid may miss what is due by this share of it.
const ACCURACY: f64 = 1e-12;
/// After so many steps, every other one halves the bracket. That ends any search within the limit.
const PATIENCE: u32 = 8;
const MOST_STEPS: u32 = 200;
/// The least that a guess leaves of one more unit, which bounds its step.
const LEAST_SLOPE: f64 = 0.05;

pub(super) struct Found<N, E> {
    pub amount: N,
    /// What else follows from it.
    pub entry: E,
    /// What is left over. It is negative if even the most is too little.
    pub surplus: N,
    /// What tax left of one more unit, near the amount.
    pub slope: N,
}

/// Solves amount − tax(amount) = gap, from 0 to `most`, starting from a guess of the tax and of the
/// slope. A lane that is done stays as it is, so its answer does not depend on its neighbours.
#[inline(always)]
pub(super) fn withdrawal<V: View, E>(
    view: V,
    gap: V::Real,
    most: V::Real,
    [guessed_tax, mut slope]: [V::Real; 2],
    is_wanted: Where<V>,
    tax_on: impl Fn(V::Real) -> (V::Real, E),
) -> Found<V::Real, E> {
    let (zero, infinity) = (view.all(0.0), view.all(f64::INFINITY));
    let (mut low, mut high) = (zero - infinity, infinity);
    let mut amount = (gap + guessed_tax).max(zero).min(most);
    let (mut earlier, mut step) = ([zero; 2], 0);
    loop {
        let (tax, entry) = tax_on(amount);
        let surplus = amount - tax - gap;
        let tolerance = (amount + tax) * ACCURACY;
        let (is_short, is_over) = (surplus.below(zero - tolerance), tolerance.below(surplus));
        let is_open =
            is_wanted & ((is_short & amount.below(most)) | (is_over & zero.below(amount)));
        if !is_open.any() || step == MOST_STEPS {
            return Found {
                amount,
                entry,
                surplus: (is_short | is_over).select(surplus, zero),
                slope,
            };
        }
        if step > 0 {
            let secant = (surplus - earlier[1]) / (amount - earlier[0]);
            let is_usable =
                is_open & view.all(LEAST_SLOPE).below(secant) & secant.below(view.all(2.0));
            slope = is_usable.select(secant, slope);
        }
        (low, high) = (is_short.select(amount, low), is_over.select(amount, high));
        let mut next = (amount - surplus / slope).max(zero).min(most);
        let middle = (low.max(zero) + high.min(most)) * 0.5;
        next = if step >= PATIENCE && step % 2 == 0 {
            middle
        } else {
            (next.at_most(low) | high.at_most(next)).select(middle, next)
        };
        earlier = [amount, surplus];
        (amount, step) = (is_open.select(next, amount), step + 1);
    }
}
