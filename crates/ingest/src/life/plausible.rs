//! Whether numbers could be the death rates of people, whatever their file calls them.
//!
//! The bounds are far outside any population's, in war or plague too, and most of a span of ages must
//! break one. They catch improvement scales, factors, chances of surviving and slips of units.

use super::rates::Rate;

fn most(age: u32) -> f64 {
    0.15 * (0.06 * f64::from(age.saturating_sub(65))).exp()
}

fn least(age: u32) -> f64 {
    (0.0005 * (0.09 * (f64::from(age) - 60.0)).exp()).min(0.02)
}

/// The rate to blame among one sex's, and what is wrong.
pub fn fault<'a>(rates: &[&'a Rate]) -> Option<(&'a Rate, &'static str)> {
    // A table may close with certain death.
    let last = rates.iter().map(|rate| rate.age).max()?;
    let (closing, rates): (Vec<&Rate>, Vec<&Rate>) = rates
        .iter()
        .filter(|rate| !rate.value.is_nan())
        .partition(|rate| rate.age == last && rate.value == 1.0);
    // So may one that only sets the age of death.
    if !closing.is_empty() && rates.iter().all(|rate| rate.value == 0.0) {
        return None;
    }
    let span = |ages: std::ops::Range<u32>| {
        Vec::from_iter(rates.iter().copied().filter(|rate| ages.contains(&rate.age)))
    };
    let mostly = |ages, breaks: fn(&Rate) -> bool| {
        let all = span(ages);
        let broken = Vec::from_iter(all.iter().copied().filter(|rate| breaks(rate)));
        broken.first().copied().filter(|_| 2 * broken.len() > all.len())
    };
    let mean =
        |rates: &[&Rate]| rates.iter().map(|rate| rate.value).sum::<f64>() / rates.len() as f64;
    let (young, old) = (span(50..66), span(80..96));
    let is_flat =
        mean(&old) < 0.9 * mean(&young) || (mean(&old) < 1.5 * mean(&young) && mean(&old) < 0.02);
    let high = mostly(10..90, |rate| rate.value > most(rate.age));
    let low = [60..131, 85..131]
        .into_iter()
        .find_map(|ages| mostly(ages, |rate| rate.value < least(rate.age)));
    (high.map(|rate| (rate, "far more than people have")))
        .or(low.map(|rate| (rate, "far less than people have")))
        .or(old.first().filter(|_| is_flat).map(|rate| (*rate, "no more than in middle age")))
}
