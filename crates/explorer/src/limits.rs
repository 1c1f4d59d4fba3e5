//! What one question may cost.

use outlast::Prepared;
use outlast::words::thousands;

use crate::{Fault, Refusal};

/// The most bytes in a question.
pub const MOST_QUESTION_BYTES: usize = 1 << 20;
const MOST_STRATEGIES: usize = 250;
/// Of paths times strategies.
const MOST_RETIREMENTS: u64 = 50_000_000;

pub fn check_length(bytes: usize) -> Result<(), Refusal> {
    let message = "this is larger than the 1 MB that the explorer takes";
    if bytes > MOST_QUESTION_BYTES { Err(Refusal::new(Fault::TooLarge, message)) } else { Ok(()) }
}

/// Refuses a plan that would keep the page waiting.
pub fn check_size(prepared: &Prepared) -> Result<(), Refusal> {
    let (strategies, paths) = (prepared.labels().len(), prepared.study().paths());
    if strategies > MOST_STRATEGIES {
        let message = format!(
            "this makes {strategies} strategies, and the explorer compares at most {MOST_STRATEGIES}; \
             use fewer mixes, or `outlast run`"
        );
        return Err(Refusal::invalid(message).at("allocation.stocks"));
    }
    let most = MOST_RETIREMENTS / strategies as u64;
    if paths > most {
        let [paths, most] = [paths, most].map(thousands);
        let message = format!(
            "{paths} paths are too many for the explorer; use at most {most} with these strategies, \
             or `outlast run`"
        );
        return Err(Refusal::invalid(message).at("simulation.paths"));
    }
    Ok(())
}
