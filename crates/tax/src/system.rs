//! What every tax system does. Its formulas are written once, for one path or for vectors of them.

use outlast_simd::real::{Lane, Real, View};

use crate::{Brackets, Error, Filing, Uk, Us};

/// A way to tax a household. It is for this crate's types to implement. See the
/// [crate's example](crate).
pub trait TaxSystem {
    /// The national tax on a year's incomes, in today's money.
    fn tax(&self, filing: &Filing) -> Result<f64, Error> {
        Ok(assess(self, filing)?.taxes.iter().sum())
    }

    /// The law's amounts as they stand for one household on one date.
    #[doc(hidden)]
    type Terms<N>;

    #[doc(hidden)]
    fn terms<V: View>(&self, view: V, filers: &Filers<V::Real>) -> Self::Terms<V::Real>;

    #[doc(hidden)]
    fn assess<V: View>(
        &self,
        view: V,
        terms: &Self::Terms<V::Real>,
        income: &Income<V::Real>,
    ) -> Assessment<V::Real>;
}

/// Who is taxed, and when.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Filers<N> {
    pub year: i32,
    pub ages: [i64; 2],
    /// 1 for somebody who is alive, and otherwise 0.
    pub alive: [N; 2],
    /// What a fixed and a frozen amount of 1 are worth.
    pub fixed: N,
    pub frozen: N,
    /// In nominal money.
    pub tax_free_used: [N; 2],
}

/// Each person's income.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Income<N> {
    pub other: [N; 2],
    pub pension: [N; 2],
    pub interest: [N; 2],
    pub dividends: [N; 2],
    pub gains: [N; 2],
    pub social_security: N,
}

/// What is due. A joint return is all the first person's.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Assessment<N> {
    pub taxes: [N; 2],
    /// The part of each pension withdrawal that is not taxed.
    pub tax_free: [N; 2],
    pub adjusted_gross_income: N,
}

pub(crate) fn assess<T: TaxSystem + ?Sized>(
    system: &T,
    filing: &Filing,
) -> Result<Assessment<f64>, Error> {
    filing.check()?;
    let people = [0, 1].map(|index| filing.people.get(index).copied().unwrap_or_default());
    let filers = Filers {
        year: filing.year,
        ages: people.map(|person| person.age.into()),
        alive: [1.0, (filing.people.len() - 1) as f64],
        fixed: 1.0 / filing.prices,
        frozen: 1.0 / filing.frozen_prices.unwrap_or(filing.prices),
        tax_free_used: people.map(|person| person.tax_free_used),
    };
    let income = Income {
        other: people.map(|person| person.other_income),
        pension: people.map(|person| person.pension_withdrawal),
        interest: people.map(|person| person.interest),
        dividends: people.map(|person| person.dividends),
        gains: people.map(|person| person.gains),
        social_security: people[0].social_security + people[1].social_security,
    };
    Ok(system.assess(Lane(0), &system.terms(Lane(0), &filers), &income))
}

/// How far `amount` is above `threshold`, or zero.
#[inline(always)]
pub(crate) fn excess<V: View>(view: V, amount: V::Real, threshold: V::Real) -> V::Real {
    (amount - threshold).max(view.all(0.0))
}

/// The value that holds in a year, of those that each hold from some year on.
pub(crate) fn in_force<T: Copy>(dated: &[(i32, T)], year: i32) -> T {
    dated.iter().rfind(|(from, _)| *from <= year).unwrap_or(&dated[0]).1
}

/// One of the tax systems.
///
/// ```
/// assert_eq!(outlast_tax::System::Uk(outlast_tax::Uk::latest()).year(), Some(2026));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum System {
    /// US federal tax.
    Us(&'static Us),
    /// That of England.
    Uk(&'static Uk),
    /// Plain brackets.
    Brackets(Brackets),
}

impl System {
    /// The year of its law, if it is a country's.
    pub fn year(&self) -> Option<i32> {
        match self {
            Self::Us(law) => Some(law.year()),
            Self::Uk(law) => Some(law.year()),
            Self::Brackets(_) => None,
        }
    }
}
