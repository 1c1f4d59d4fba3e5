use std::sync::LazyLock;

use outlast_simd::real::{Condition, Real, View};
use serde::Deserialize;

use crate::system::{excess, in_force};
use crate::{Assessment, Filers, Income, TaxSystem};

/// Each year's law, oldest first.
static LAWS: LazyLock<[Uk; 1]> = LazyLock::new(|| {
    [include_str!("../law/uk-2026.toml")]
        .map(|law| toml::from_str(law).expect("the tests read this file"))
});

/// Income tax and capital gains tax in England. Each person is taxed alone, and 2026/27 counts as
/// 2026. The personal allowance always comes off other income first.
///
/// ```
/// use outlast_tax::{Filing, TaxSystem, Taxpayer, Uk};
///
/// let mut retiree = Taxpayer::aged(60);
/// retiree.pension_withdrawal = 40_000.0;
/// assert_eq!(Uk::latest().tax(&Filing::new(2026, [retiree]))?, 3_486.0);
/// # Ok::<(), outlast_tax::Error>(())
/// ```
#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Uk {
    year: i32,
    frozen_through: i32,
    personal_allowance: f64,
    basic_band: f64,
    starting_band: f64,
    taper_threshold: f64,
    savings_allowances: [f64; 3],
    dividend_allowance: f64,
    gains_allowance: f64,
    rates: [f64; 3],
    interest_rates: Vec<(i32, [f64; 3])>,
    dividend_rates: [f64; 3],
    gains_rates: [f64; 3],
    tax_free_share: f64,
    tax_free_cap: f64,
    pension_ages: Vec<(i32, u32)>,
}

impl Uk {
    /// The newest law that this release has.
    pub fn latest() -> &'static Self {
        &LAWS[LAWS.len() - 1]
    }

    /// The law of a year, if this release has it.
    pub fn of_year(year: i32) -> Option<&'static Self> {
        LAWS.iter().find(|law| law.year == year)
    }

    /// The year of the law.
    pub fn year(&self) -> i32 {
        self.year
    }

    /// The last year in which the allowances and the basic band do not rise with prices.
    pub fn frozen_through(&self) -> i32 {
        self.frozen_through
    }

    /// The first age at which a pension can be drawn in a calendar year.
    pub fn pension_age(&self, year: i32) -> u32 {
        in_force(&self.pension_ages, year)
    }
}

#[doc(hidden)]
pub struct Terms<N> {
    fixed: N,
    frozen: N,
    /// Where the basic and the higher band end.
    bands: [N; 2],
    tax_free_left: [N; 2],
    interest_rates: [f64; 3],
}

/// The tax on the slice of taxable income between two levels.
#[inline(always)]
fn on_slice<V: View>(
    view: V,
    [from, to]: [V::Real; 2],
    bands: [V::Real; 2],
    rates: [f64; 3],
) -> V::Real {
    excess(view, to, from) * rates[0]
        + excess(view, to, from.max(bands[0])) * (rates[1] - rates[0])
        + excess(view, to, from.max(bands[1])) * (rates[2] - rates[1])
}

impl TaxSystem for Uk {
    type Terms<N> = Terms<N>;

    #[inline(always)]
    fn terms<V: View>(&self, view: V, filers: &Filers<V::Real>) -> Terms<V::Real> {
        let Filers { fixed, frozen, tax_free_used: [first, second], .. } = *filers;
        let (basic, cap) = (frozen * self.basic_band, view.all(self.tax_free_cap));
        Terms {
            fixed,
            frozen,
            bands: [
                basic,
                basic.max(fixed * self.taper_threshold + frozen * (2.0 * self.personal_allowance)),
            ],
            tax_free_left: [excess(view, cap, first) * fixed, excess(view, cap, second) * fixed],
            interest_rates: in_force(&self.interest_rates, filers.year),
        }
    }

    #[inline(always)]
    fn assess<V: View>(
        &self,
        view: V,
        terms: &Terms<V::Real>,
        income: &Income<V::Real>,
    ) -> Assessment<V::Real> {
        let (&Terms { fixed, frozen, bands, .. }, zero) = (terms, view.all(0.0));
        let mut due =
            Assessment { taxes: [zero; 2], tax_free: [zero; 2], adjusted_gross_income: zero };
        for person in 0..2 {
            let pension = income.pension[person];
            due.tax_free[person] = (pension * self.tax_free_share).min(terms.tax_free_left[person]);
            let other = income.other[person] + pension - due.tax_free[person];
            let with_interest = other + income.interest[person];
            let total = with_interest + income.dividends[person];
            let taper = excess(view, total, fixed * self.taper_threshold) * 0.5;
            let allowance = excess(view, frozen * self.personal_allowance, taper);

            // The top of each slice of taxable income.
            let other = excess(view, other, allowance);
            let interest = excess(view, with_interest, allowance);
            let dividends = excess(view, total, allowance);
            let gains =
                dividends + excess(view, income.gains[person], fixed * self.gains_allowance);

            let [basic, higher, additional] = self.savings_allowances;
            let savings = bands[0].below(dividends).select(view.all(higher), view.all(basic));
            let savings = bands[1].below(dividends).select(view.all(additional), savings) * fixed;
            let free_interest = other.max(frozen * self.starting_band) + savings;
            due.taxes[person] = on_slice(view, [zero, other], bands, self.rates)
                + on_slice(view, [free_interest, interest], bands, terms.interest_rates)
                + on_slice(
                    view,
                    [interest + fixed * self.dividend_allowance, dividends],
                    bands,
                    self.dividend_rates,
                )
                + on_slice(view, [dividends, gains], bands, self.gains_rates);
        }
        due
    }
}
