//! The one list of rules. The engine, plans, the laws and the benchmarks all read it.

mod amortize;
mod cape;
mod clyatt;
mod elastic;
mod endowment;
mod fixed;
mod guardrails;
mod hebeler;
mod life_expectancy;
mod one_over_n;
mod percent;
mod ratchet;
mod sensible;
mod vanguard;
mod vpw;

pub use amortize::Amortize;
pub use cape::Cape;
pub use clyatt::Clyatt;
pub use elastic::Elastic;
pub use endowment::Endowment;
pub use fixed::Fixed;
pub use guardrails::Guardrails;
pub use hebeler::Hebeler;
pub use life_expectancy::LifeExpectancy;
pub use one_over_n::OneOverN;
pub use percent::Percent;
pub use ratchet::Ratchet;
pub use sensible::Sensible;
pub use vanguard::Vanguard;
pub use vpw::Vpw;

/// Calls a macro with every rule's type, in the order in which people are shown them.
#[doc(hidden)]
#[macro_export]
macro_rules! with_every_rule {
    ($macro:ident) => {
        $macro! {
            Fixed, Elastic, Guardrails, Ratchet, Percent, Vanguard, Clyatt, Endowment, Cape,
            OneOverN, Vpw, LifeExpectancy, Hebeler, Sensible, Amortize
        }
    };
}
