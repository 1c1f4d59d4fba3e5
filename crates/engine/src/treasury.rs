//! What the law and a strategy say of the accounts in each year, before any path is drawn.

use outlast_tax::System;

use crate::world::World;
use crate::{Account, AccountKind, Order, Taxation, Withdrawals};

/// The pools are the taxable one, each person's deferred one, and each person's tax-free one.
pub(crate) const POOLS: usize = 5;
pub(crate) const TAXABLE: usize = 0;
pub(crate) const DEFERRED: usize = 1;
pub(crate) const TAX_FREE: usize = 3;

pub(crate) fn pools_of(kind: AccountKind) -> std::ops::Range<usize> {
    match kind {
        AccountKind::Taxable => TAXABLE..DEFERRED,
        AccountKind::Deferred => DEFERRED..TAX_FREE,
        AccountKind::TaxFree => TAX_FREE..POOLS,
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Treasury {
    pub taxation: Taxation,
    pub flat_rate: f64,
    pub people: usize,
    /// The sum of each pool's accounts.
    pub pools: [Account; POOLS],
    /// The pools in turn; `None` if they are drawn on in proportion.
    pub turns: Option<[usize; POOLS]>,
    /// What it costs to use locked money; `None` if it cannot be used.
    pub penalty: Option<f64>,
    /// The years of saving come first.
    pub years: Vec<TaxYear>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TaxYear {
    pub calendar_year: i32,
    pub ages: [i64; 2],
    pub is_saving: bool,
    pub required_share: [f64; 2],
    pub is_locked: [bool; 2],
    pub is_on_medicare: [bool; 2],
    pub convert_to: f64,
}

impl Treasury {
    /// `None` without accounts.
    pub fn new(
        World { household, settings, .. }: &World,
        years: usize,
        withdrawals: Withdrawals,
    ) -> Option<Self> {
        settings.accounts.first()?;
        let mut pools = [Account::new(AccountKind::Taxable, 0.0); POOLS];
        for account in &settings.accounts {
            let own = pools_of(account.kind);
            let pool = &mut pools[(own.start + account.owner).min(own.end - 1)];
            pool.balance += account.balance;
            pool.saving += account.saving;
            pool.basis += account.basis;
            pool.tax_free_used += account.tax_free_used;
        }
        let (system, people) = (&settings.taxation.system, household.people());
        let year = |index: i64| {
            let mut year = TaxYear { is_saving: index < 0, ..TaxYear::default() };
            year.calendar_year =
                (settings.first_calendar_year(household).unwrap_or_default() + index) as i32;
            for (person, own) in people.iter().enumerate() {
                year.ages[person] = i64::from(own.age()) + index;
                let age = year.ages[person].max(0) as u32;
                match system {
                    Some(System::Us(law)) => {
                        year.is_locked[person] = age < law.penalty_age();
                        if index >= 0 {
                            year.required_share[person] =
                                law.required_share(settings.births[person], age);
                            year.is_on_medicare[person] =
                                settings.taxation.medicare && age >= law.medicare_age();
                        }
                    }
                    Some(System::Uk(law)) => {
                        year.is_locked[person] = age < law.pension_age(year.calendar_year)
                    }
                    _ => {}
                }
            }
            if let Some(System::Us(law)) = system.as_ref().filter(|_| index >= 0) {
                let last_age = withdrawals
                    .convert_until_age
                    .unwrap_or(law.required_age(settings.births[0]) - 1);
                year.convert_to =
                    if year.ages[0] <= last_age.into() { withdrawals.convert_to } else { 0.0 };
            }
            year
        };
        Some(Self {
            taxation: settings.taxation.clone(),
            flat_rate: settings.tax,
            people: people.len(),
            pools,
            turns: match withdrawals.order {
                Order::InTurn(kinds) => {
                    Vec::from_iter(kinds.into_iter().flat_map(pools_of)).try_into().ok()
                }
                Order::Proportional => None,
            },
            penalty: if let Some(System::Us(law)) = system {
                Some(law.penalty_rate())
            } else {
                None
            },
            years: (-(settings.saving_years() as i64)..years as i64).map(year).collect(),
        })
    }
}
