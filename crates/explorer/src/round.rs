//! Round numbers, and a search among them. A solver goes on to five digits and then says how sure it
//! is, which a page has no time for.

use crate::Refusal;

/// The search gives up this many times above or below its first guess.
const REACH: f64 = 1_000.0;

/// The unit of an amount's third digit.
pub fn step(amount: f64) -> f64 {
    (3..amount.abs().min(1e15).floor().to_string().len()).fold(1.0, |step, _| step * 10.0)
}

pub fn nearest(amount: f64) -> f64 {
    (amount / step(amount)).round() * step(amount)
}

pub fn down(amount: f64) -> f64 {
    (amount / step(amount)).floor() * step(amount)
}

/// The highest amount of three digits that `holds`, if all below it hold and some above do not.
pub fn highest(
    guess: f64,
    holds: impl Fn(f64) -> Result<bool, Refusal>,
) -> Result<Option<f64>, Refusal> {
    let guess = nearest(guess.max(100.0));
    let (is_low, mut near, mut factor) = (holds(guess)?, guess, 1.2);
    let far = loop {
        let far = nearest(if is_low { guess * factor } else { guess / factor });
        if holds(far)? != is_low {
            break far;
        } else if factor > REACH {
            return Ok(None);
        }
        (near, factor) = (far, factor * factor);
    };
    let (mut good, mut bad) = (near.min(far), near.max(far));
    while good + step(good) < bad {
        let middle = down(good.midpoint(bad)).max(good + step(good));
        *if holds(middle)? { &mut good } else { &mut bad } = middle;
    }
    Ok(Some(good))
}

#[test]
fn the_search_ends_on_the_last_round_amount_within_a_limit() {
    for (limit, wanted) in
        [(999.9, 999.0), (54_321.0, 54_300.0), (100_499.0, 100_000.0), (1e6, 1e6)]
    {
        for guess in [2_000.0, 54_300.0, 99_900.0, 400_000.0] {
            assert_eq!(highest(guess, |amount| Ok(amount <= limit)).unwrap(), Some(wanted));
        }
    }
    assert_eq!([true, false].map(|always| highest(5e4, |_| Ok(always)).unwrap()), [None, None]);
}
