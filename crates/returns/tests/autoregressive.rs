//! The autoregression, against a known process and against its own closed forms.

use outlast_returns::{Autoregressive, Error, History, LANES, Random, ReturnModel, Scenarios};

/// The logs of 1 + stocks, 1 + inflation and closing CAPE.
const MEANS: [f64; 3] = [0.06, 0.03, 2.8];
const SLOPES: [[f64; 3]; 3] = [[0.1, -0.4, -0.1], [0.02, 0.6, 0.0], [0.0, -0.5, 0.85]];
const SHOCKS: [[f64; 3]; 3] = [[0.16, 0.0, 0.0], [-0.005, 0.02, 0.0], [0.13, 0.0, 0.06]];

fn times(matrix: &[[f64; 3]; 3], vector: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| (0..3).map(|part| row[part] * vector[part]).sum())
}

fn known_history() -> (History, Vec<[f64; 3]>) {
    let mut random = Random::new(5, 0);
    let states = std::iter::successors(Some([0.0; 3]), |state| {
        let (kept, shock) =
            (times(&SLOPES, *state), times(&SHOCKS, [(); 3].map(|()| random.normal())));
        Some([0, 1, 2].map(|part| kept[part] + shock[part]))
    });
    let logs = Vec::from_iter(
        states.take(5_001).map(|state| [0, 1, 2].map(|part| state[part] + MEANS[part])),
    );
    let history =
        History::new(1, [("stocks", logs[1..].iter().map(|state| state[0].exp_m1()))]).unwrap();
    let history = history.with_inflation(logs[1..].iter().map(|state| state[1].exp_m1())).unwrap();
    (
        history.with_cape(logs[..5_000].iter().map(|state| state[2].exp())).unwrap(),
        logs[1..5_000].to_vec(),
    )
}

fn slopes(model: &Autoregressive) -> [[f64; 3]; 3] {
    [0, 1, 2].map(|part| [0, 1, 2].map(|earlier| model.slope(part, earlier).unwrap()))
}

/// The state after `year`, on 64,000 paths.
fn states(model: &Autoregressive, year: usize) -> Vec<[f64; 3]> {
    let mut scenarios = Scenarios::new(1, year + 2).with_inflation(0.0).with_cape();
    let batch = |stream| {
        model.draw(&mut Random::new(1, stream), &mut scenarios);
        let (stocks, inflation, cape) = (
            scenarios.returns(year, 0),
            scenarios.inflation(year).unwrap(),
            scenarios.cape(year + 1).unwrap(),
        );
        Vec::from_iter(
            (0..LANES).map(|lane| [stocks[lane].ln_1p(), inflation[lane].ln_1p(), cape[lane].ln()]),
        )
    };
    (0..2_000).flat_map(batch).collect()
}

fn mean(rows: &[[f64; 3]]) -> [f64; 3] {
    [0, 1, 2].map(|part| rows.iter().map(|row| row[part]).sum::<f64>() / rows.len() as f64)
}

fn covariance(rows: &[[f64; 3]]) -> [[f64; 3]; 3] {
    let centre = mean(rows);
    [0, 1, 2].map(|one| {
        mean(&Vec::from_iter(rows.iter().map(|row| {
            [0, 1, 2].map(|other| (row[one] - centre[one]) * (row[other] - centre[other]))
        })))
    })
}

#[test]
fn a_known_process_is_fitted_back() {
    let (history, logs) = known_history();
    let (model, spread) = (Autoregressive::fit(&history).unwrap(), covariance(&logs));
    for (part, earlier) in (0..9).map(|cell| (cell / 3, cell % 3)) {
        let shock = SHOCKS[part].iter().map(|loading| loading * loading).sum::<f64>();
        let error = (shock / spread[earlier][earlier] / 5_000.0).sqrt();
        assert!(
            (slopes(&model)[part][earlier] - SLOPES[part][earlier]).abs() < 5.0 * error,
            "{:?}",
            slopes(&model)
        );
        assert!((model.means()[part] - MEANS[part]).abs() < 0.2 * spread[part][part].sqrt());
    }
}

#[test]
fn draws_have_the_fitted_processs_moments() {
    let (history, logs) = known_history();
    let model = Autoregressive::fit(&history).unwrap();
    let (slopes, means) = (slopes(&model), model.means().to_vec());
    let residual = |[before, after]: &[[f64; 3]; 2]| {
        let kept = times(&slopes, [0, 1, 2].map(|part| before[part] - means[part]));
        [0, 1, 2].map(|part| after[part] - means[part] - kept[part])
    };
    let shocks = covariance(&Vec::from_iter(logs.array_windows().map(residual)));
    // From a known state, the mean goes as Aᵗ, and the covariance as Σ → AΣAᵀ + V.
    let started = model.starting_at_cape(35.0).unwrap().starting_at_inflation(0.08).unwrap();
    let (mut gap, mut spread) =
        ([0.0, 0.08f64.ln_1p() - means[1], 35f64.ln() - means[2]], [[0.0; 3]; 3]);
    for year in 0..=40 {
        let half = slopes.map(|row| times(&spread, row));
        gap = times(&slopes, gap);
        spread = [0, 1, 2].map(|one| {
            [0, 1, 2].map(|other| times(&slopes, half[one])[other] + shocks[one][other])
        });
        if ![0, 3, 40].contains(&year) {
            continue;
        }
        let drawn = states(&started, year);
        let (centre, found) = (mean(&drawn), covariance(&drawn));
        for (one, other) in (0..9).map(|cell| (cell / 3, cell % 3)) {
            let size = |part: usize| spread[part][part].sqrt();
            assert!(
                (centre[one] - means[one] - gap[one]).abs() < 0.018 * size(one),
                "the mean of {one} in {year}"
            );
            assert!(
                (found[one][other] - spread[one][other]).abs() < 0.025 * size(one) * size(other),
                "{one} with {other} in {year}"
            );
        }
    }
}

#[test]
fn an_explosive_or_short_history_is_refused() {
    let growing = |years| {
        History::new(
            1900,
            [("stocks", (0..years).map(|year| (0.001 * 1.1f64.powi(year)).exp_m1()))],
        )
        .unwrap()
    };
    assert!(
        matches!(Autoregressive::fit(&growing(50)), Err(Error::Unstable(root)) if (root - 1.1).abs() < 1e-6)
    );
    assert!(matches!(Autoregressive::fit(&growing(5)), Err(Error::TooShort { .. })));
}
