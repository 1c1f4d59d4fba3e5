mod bootstrap;
mod chi_squared;
mod elliptical;
mod gaussian;
mod hierarchical;
mod lognormal;
mod quadrature;
mod regimes;
mod rolling;
mod stressed;
mod table;

pub use bootstrap::{Blocks, Bootstrap};
pub use elliptical::{Normal, StudentT};
pub use hierarchical::Hierarchical;
pub use lognormal::Lognormal;
pub use regimes::Regimes;
pub use rolling::Rolling;
pub use stressed::Stressed;
