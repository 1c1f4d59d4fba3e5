//! Each solver on Smith and Gould's couple, beside one plain simulation of 11 mixes.
#![allow(missing_docs, reason = "criterion's macros write undocumented items")]

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use outlast_engine::{Allocation, Control, Mix, Settings, Study};
use outlast_household::{Household, Person, Sex, Timing};
use outlast_metrics::Metric;
use outlast_returns::{Lognormal, Moments};
use outlast_solve::*;
use outlast_spending::{Fixed, Start};

fn couple() -> Result<Study, Box<dyn std::error::Error>> {
    let person = |sex| -> Result<Person, Box<dyn std::error::Error>> {
        let mortality = outlast_data::mortality("ssa-cohort", sex).ok_or("no life table")?;
        Ok(Person::new(65, &mortality.cohort(1940)?)?)
    };
    let moments = Moments::new([("stocks", 0.092, 0.204), ("bonds", 0.028, 0.104)])?;
    let mixes = (0..=10).map(|tenths| Mix::stocks(f64::from(tenths) / 10.0).map(Allocation::fixed));
    let mut settings = Settings::default();
    settings.timing = Timing::End;
    Ok(Study::new(
        Lognormal::new(&moments.correlated(0.2)?)?,
        Household::couple(person(Sex::Male)?, person(Sex::Female)?),
        vec![Fixed::new(Start::Rate(0.04)).into()],
        mixes.collect::<Result<_, _>>()?,
        settings,
    )?)
}

fn solvers(criterion: &mut Criterion) {
    let (study, control) = (&couple().unwrap(), &Control::default());
    let (spending, bounds) = (&study.spending()[0], &Bounds::any(["stocks", "bonds"]).unwrap());
    let (metric, limits) =
        (Metric::ShortfallProbability, [Limit::at_most(Metric::FailureRate, 0.05)]);
    let (rule, goal) = (|rate| Fixed::new(Start::Rate(rate)).into(), &Goal::new(metric));

    let mut group = criterion.benchmark_group("couple");
    group
        .sample_size(10)
        .sampling_mode(SamplingMode::Flat)
        .warm_up_time(std::time::Duration::from_millis(200));
    let mut bench = |name: &str, job: &dyn Fn() -> bool| {
        group.bench_function(name, |bencher| bencher.iter(|| assert!(job())));
    };
    bench("simulation", &|| study.run(control).is_ok());
    bench("simulation in groups", &|| run_in_groups(study, control).is_ok());
    bench("exact", &|| exact(study, control).is_ok());
    bench("withdrawal", &|| highest_withdrawal(study, &rule, Unit::Rate, &limits, control).is_ok());
    bench("allocation", &|| best_mix(study, spending, bounds, goal, control).is_ok());
    bench("glide", &|| best_glides(study, spending, bounds, goal, control).is_ok());
    bench("policy", &|| best_policy(study, spending, bounds, metric, control).is_ok());
    group.finish();
}

criterion_group!(benches, solvers);
criterion_main!(benches);
