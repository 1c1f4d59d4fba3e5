//! Answers without sampling noise.
//!
//! With independent years and a rule that remembers nothing, wealth and who is alive are the whole
//! state. Carrying their distribution forward over a grid of wealth gives a strategy's scores, and
//! carrying values backward over it gives the best policy.

mod backward;
mod forward;
mod grid;
mod lives;
mod policy;
mod scores;
mod spread;

pub use policy::{BestPolicy, best_policy};
pub use scores::{Exact, exact};
