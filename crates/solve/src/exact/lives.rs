//! Who is alive, from one whole year after retirement to the next.

use outlast_engine::{Alive, Study};
use outlast_household::Person;
use outlast_metrics::Outcome;

/// The states that the study's household can be in.
pub(super) fn states(study: &Study) -> &'static [Alive] {
    if study.household().people().len() == 2 { &Alive::ALL } else { &[Alive::Everybody] }
}

/// From `alive` at a time, the chance of each state a year later. In the rest, retirement is over.
pub(super) fn next(study: &Study, time: u32, alive: Alive) -> [f64; 3] {
    let survival = |person: &Person, time| person.survival_under(study.settings().timing, time);
    let lives_on = |person: &Person| match survival(person, time) {
        0.0 => 0.0,
        now => survival(person, time + 1) / now,
    };
    match (study.household().people(), alive) {
        ([first, second], Alive::Everybody) => {
            let (first, second) = (lives_on(first), lives_on(second));
            [first * second, first * (1.0 - second), (1.0 - first) * second]
        }
        ([first, _], Alive::First) => [0.0, lives_on(first), 0.0],
        ([_, second], _) => [0.0, 0.0, lives_on(second)],
        ([only], _) => [lives_on(only), 0.0, 0.0],
        _ => {
            let last_date = study.settings().timing.date(study.household().planning_years() - 1);
            [f64::from(time < last_date), 0.0, 0.0]
        }
    }
}

/// The chance that retirement ends within a year.
pub(super) fn ending(next: [f64; 3]) -> f64 {
    Some(1.0 - next.iter().sum::<f64>()).filter(|chance| *chance > 1e-15).unwrap_or(0.0)
}

/// The coverage ratio of a path of `years`, as its value at no years sustained and its slope.
pub(super) fn coverage_line(study: &Study, years: u32) -> [f64; 2] {
    let [none, one] = [0.0, 1.0].map(|sustained| {
        let mut outcome = Outcome::default();
        (outcome.years, outcome.years_sustained) = (years, Some(sustained));
        study.settings().scoring.coverage(&outcome).unwrap_or_default()
    });
    [none, one - none]
}

/// The mean utility of paths that fail in `year`, and never sustain more than they then have.
pub(super) fn utility_of_failing(study: &Study, year: u32, alive: Alive, sustained: f64) -> f64 {
    let mut chances = Alive::ALL.map(|state| f64::from(state == alive));
    let (mut ends, mut ratios) = (Vec::new(), Vec::new());
    for last in year..study.household().most_years(study.settings().timing) {
        let (mut later, mut ended) = ([0.0; 3], 0.0);
        for state in states(study) {
            let next = next(study, study.settings().timing.date(last), *state);
            ended += chances[*state as usize] * ending(next);
            later = std::array::from_fn(|to| later[to] + chances[*state as usize] * next[to]);
        }
        chances = later;
        let [none, slope] = coverage_line(study, last + 1);
        ends.push(ended);
        ratios.push(none + slope * sustained);
    }
    study.settings().scoring.utility().of_each(&mut ratios);
    ends.iter()
        .zip(ratios)
        .filter(|(chance, _)| **chance > 0.0)
        .map(|(chance, utility)| chance * utility)
        .sum()
}
