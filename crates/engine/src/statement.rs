//! A ledger's year of the accounts.

use outlast_tax::System;

use crate::AccountKind;
use crate::books::Entry;
use crate::pools::Pools;
use crate::treasury::{DEFERRED, Treasury, pools_of};

/// What a year did to the accounts, and how its tax came about. Amounts are in today's money. See
/// [`Study::trace`](crate::Study::trace) for how to get one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statement {
    /// The taxable pool, then each person's deferred one, then each person's tax-free one.
    pub pools: Vec<PoolYear>,
    /// The taxable pool's basis, after the date's payments.
    pub basis: f64,
    /// Required distributions.
    pub required: f64,
    /// What went from deferred to tax-free.
    pub conversion: f64,
    /// What was taxed of the household's income, and the national tax on it.
    pub household: Taxed,
    /// The same for each person, if each is taxed alone.
    pub people: Vec<Taxed>,
    /// The price level, as a multiple of today's.
    pub prices: f64,
    /// In the US: whether a joint return is filed.
    pub is_joint: Option<bool>,
    /// In the US: adjusted gross income.
    pub adjusted_gross_income: Option<f64>,
    /// State tax.
    pub state_tax: f64,
    /// The penalty on locked money.
    pub penalty: f64,
    /// Medicare's income surcharge.
    pub medicare: f64,
}

/// One pool in a [`Statement`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PoolYear {
    /// How it is taxed.
    pub kind: AccountKind,
    /// The person (0 or 1) whose it is; `None` for the taxable one.
    pub owner: Option<usize>,
    /// What left it, net of what was paid in. A conversion is not counted.
    pub withdrawal: f64,
    /// What it holds at the end of the year.
    pub balance_end: f64,
}

/// Income as it was taxed, in a [`Statement`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Taxed {
    /// Ordinary income, with interest and conversions, and without Social Security.
    pub ordinary_income: f64,
    /// The interest in that.
    pub interest: f64,
    /// Realised gains, with dividends.
    pub gains: f64,
    /// The dividends in those.
    pub dividends: f64,
    /// In the UK: the tax-free part of pension withdrawals, which is left out of ordinary income.
    pub tax_free_cash: f64,
    /// The national tax.
    pub tax: f64,
}

impl Statement {
    pub(crate) fn new(
        entry: &Entry<f64>,
        treasury: &Treasury,
        (pools, lane): (&Pools, usize),
        alive: [bool; 2],
        wealth_end: f64,
    ) -> Self {
        let taxed = |people: &[usize]| {
            let sum =
                |amount: &dyn Fn(usize) -> f64| people.iter().map(|person| amount(*person)).sum();
            Taxed {
                ordinary_income: sum(&|person| entry.ordinary_income(person)),
                interest: sum(&|person| entry.income.interest[person]),
                gains: sum(&|person| entry.gains(person)),
                dividends: sum(&|person| entry.income.dividends[person]),
                tax_free_cash: sum(&|person| entry.assessment.tax_free[person]),
                tax: sum(&|person| entry.assessment.taxes[person]),
            }
        };
        let of_kind = |kind| {
            pools_of(kind).enumerate().take(treasury.people.max(1)).map(move |(owner, pool)| {
                PoolYear {
                    kind,
                    owner: (kind != AccountKind::Taxable).then_some(owner),
                    withdrawal: entry.taken[pool]
                        + if kind == AccountKind::Deferred {
                            entry.required[pool - DEFERRED]
                        } else {
                            0.0
                        },
                    balance_end: pools.shares[pool][lane] * wealth_end,
                }
            })
        };
        let is_us = matches!(treasury.taxation.system, Some(System::Us(_)));
        let alone = if treasury.taxation.system.is_some() && !is_us { treasury.people } else { 0 };
        Self {
            pools: [AccountKind::Taxable, AccountKind::Deferred, AccountKind::TaxFree]
                .into_iter()
                .flat_map(of_kind)
                .collect(),
            basis: entry.basis,
            required: entry.required[0] + entry.required[1],
            conversion: entry.converted[0] + entry.converted[1],
            household: taxed(&[0, 1]),
            people: (0..alone).map(|person| taxed(&[person])).collect(),
            prices: entry.prices,
            is_joint: is_us.then_some(treasury.people == 2 && alive == [true; 2]),
            adjusted_gross_income: is_us.then_some(entry.assessment.adjusted_gross_income),
            state_tax: entry.state,
            penalty: entry.penalty,
            medicare: entry.medicare,
        }
    }
}
