//! Criterion benchmarks on one core: `cargo bench -p outlast-benches`. An element is a path.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use outlast::engine::{Control, InstructionSet, RULES};
use outlast::metrics::{OutcomeBatch, Scoring, Summary};
use outlast::{Plan, Runner};

const PATHS: u64 = 1 << 15;
const LOGNORMAL: &str = "returns.model = 'lognormal'";
const ONE_MIX: &str = "allocation.stocks = '50%'";
const COUPLE: &str = "people = [{ sex = 'male', born = 1940 }, { sex = 'female', born = 1940 }]";

/// Times the plan that each case's lines make.
fn plans(
    criterion: &mut Criterion,
    group: &str,
    cases: impl IntoIterator<Item = (String, String, InstructionSet)>,
) {
    let mut group = criterion.benchmark_group(group);
    group.throughput(Throughput::Elements(PATHS));
    for (name, lines, instructions) in cases {
        let plan =
            Plan::from_toml(&format!("simulation.paths = {PATHS}\n{lines}")).expect("a valid plan");
        let prepared = Runner::new().prepare(&plan).expect("a valid plan");
        let control = Control::default().threads(1).instructions(instructions);
        group.bench_function(name, |bencher| {
            bencher.iter(|| prepared.study().run(&control).expect("a finite run"))
        });
    }
}

fn simulations(criterion: &mut Criterion) {
    let case = |name: &str, lines: String| (name.to_owned(), lines, InstructionSet::best());
    let mixes = [("1", "50%"), ("11", "0%..100%:10%"), ("101", "0%..100%:1%")];
    for (group, household) in [("strategies", ""), ("couple", COUPLE)] {
        plans(
            criterion,
            group,
            mixes.map(|(count, stocks)| {
                case(count, format!("{household}\n{LOGNORMAL}\nallocation.stocks = '{stocks}'"))
            }),
        );
    }
    let sets = InstructionSet::available().into_iter();
    plans(
        criterion,
        "instructions",
        sets.map(|set| (set.name().to_owned(), LOGNORMAL.to_owned(), set)),
    );

    let models = ["lognormal", "normal", "student-t", "bootstrap", "regimes", "hierarchical"];
    let models = models.map(|model| case(model, format!("{ONE_MIX}\nreturns.model = '{model}'")));
    let others = [
        case(
            "stationary bootstrap",
            format!("{ONE_MIX}\nreturns = {{ model = 'bootstrap', mean_block = 5 }}"),
        ),
        case("history, for a couple", format!("{ONE_MIX}\n{COUPLE}")),
    ];
    plans(criterion, "model", models.into_iter().chain(others));

    // The bootstrap has the CAPE that one rule needs.
    plans(
        criterion,
        "rule",
        RULES.iter().map(|rule| rule.declaration.name).map(|rule| {
            case(rule, format!("returns.model = 'bootstrap'\nspending.rule = '{rule}'"))
        }),
    );
}

fn summaries(criterion: &mut Criterion) {
    let mut batch = OutcomeBatch::default();
    batch.bequest = std::array::from_fn(|lane| 1e3 * 1.3f64.powi(lane as i32));
    (batch.count, batch.years) = (batch.bequest.len(), batch.bequest.map(|_| 30.0));
    batch.years_sustained = batch.bequest.map(|bequest| 30.0 + bequest / 4e4);
    let filled = || {
        let mut summary = Summary::new(Scoring::default()).expecting(PATHS);
        (0..PATHS / batch.count as u64)
            .for_each(|_| summary.add_batch(black_box(&batch), InstructionSet::best()));
        summary
    };
    let (mut group, summary) = (criterion.benchmark_group("summary"), filled());
    group.bench_function("merge", |bencher| bencher.iter(|| summary.clone().merge(&summary)));
    group.bench_function("score", |bencher| bencher.iter(|| summary.scores()));
    group
        .throughput(Throughput::Elements(PATHS))
        .bench_function("add", |bencher| bencher.iter(filled));
}

fn main() {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300));
    let mut criterion = brief.measurement_time(Duration::from_secs(1)).configure_from_args();
    simulations(&mut criterion);
    summaries(&mut criterion);
    criterion.final_summary();
}
