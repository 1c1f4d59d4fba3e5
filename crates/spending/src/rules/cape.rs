use crate::declaration::declare;
use crate::{Basis, Error, Needs, SpendingRule, Year};

/// Draws more when stocks are cheap: (base + weight ÷ CAPE) × W.
///
/// Source: Jeske (2017), Early Retirement Now's series on safe withdrawal rates, part 18.
///
/// ```
/// use outlast_spending::{Cape, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 25);
/// year.cape = 40.0;
/// assert!((Cape::default().amount(&year, &mut 0.0) - 22.5).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cape {
    /// The share drawn at any price; 0.01 by default.
    pub base: f64,
    /// The share of the earnings yield, 1 ÷ CAPE, that is added; 0.5 by default.
    pub weight: f64,
}

impl Default for Cape {
    fn default() -> Self {
        Self { base: 0.01, weight: 0.5 }
    }
}

impl SpendingRule for Cape {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        (self.base + self.weight / year.cape) * year.wealth
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        Basis::Draw
    }

    #[inline(always)]
    fn recalls_only_amount(&self) -> bool {
        true
    }

    fn needs(&self) -> Needs {
        Needs::CAPE
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("base", self.base, -1.0, 1.0)?;
        Error::check_number("weight", self.weight, 0.0, 10.0)
    }
}

declare! {
    Cape as "cape", Own, |_| Self::default();
    title: "Less when stocks are dear";
    words: "draws {base} of wealth plus {weight} times the earnings yield (1 / CAPE)";
    keys {
        base: Share, "the share drawn at any price";
        weight: Number, "the share of the earnings yield that is added";
    }
}
