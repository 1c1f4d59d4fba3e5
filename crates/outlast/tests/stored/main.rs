//! What users stored with a release opens whole in every later one. Each folder here holds the
//! files of one format, which are never edited.

use std::path::{Path, PathBuf};

use outlast::{Plan, Results};
use serde_json::Value;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1").join(name)
}

/// The plan's results, as each version of the random draws gave them.
const RESULTS: [&str; 2] = ["results.json", "results-generator-2.json"];

fn read(name: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(stored(name)).unwrap()).unwrap()
}

/// A later release may add keys, and must keep every value that was there.
fn assert_keeps(now: &Value, then: &Value, path: &str) {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().for_each(|(key, then)| {
                assert_keeps(now.get(key).expect(key), then, &format!("{path}.{key}"))
            });
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_keeps(now, then, path));
        }
        (Value::Number(now), Value::Number(then)) => {
            let [now, then] = [now, then].map(|number| number.as_f64().unwrap());
            assert!((now - then).abs() <= 1e-9 * then.abs(), "{path} was {then}, and is {now}");
        }
        _ => assert_eq!(now, then, "{path}"),
    }
}

/// What methods 2 left as it was: the failures of the first rule, which is fixed spending. They
/// capped the coverage of a path that fails, and mended guardrails beside a pension.
fn assert_uncorrected(now: &Value, then: &Value) {
    let has_same_draws = now["generator"] == then["generator"];
    let [now, then] = [now, then].map(|results| results["strategies"].as_array().unwrap());
    assert_eq!(now.len(), then.len());
    for (now, then) in now.iter().zip(then).take(3) {
        assert_eq!(now["label"], then["label"]);
        for metric in [
            "failure_rate",
            "shortfall_years",
            "shortfall_probability",
            "years_sustained_success",
            "median_bequest",
        ] {
            let [value, was] = [now, then].map(|scores| scores[metric].as_f64().unwrap());
            let [error, old_error] =
                [now, then].map(|scores| scores["standard_error"][metric].as_f64().unwrap());
            let allowed = if has_same_draws { 1e-9 * was } else { 4.0 * error.hypot(old_error) };
            assert!((value - was).abs() <= allowed, "{metric} was {was}, and is {value}");
        }
    }
}

#[test]
fn stored_results_open_whole() {
    for name in RESULTS {
        let results: Results = serde_json::from_value(read(name)).unwrap();
        assert_keeps(&serde_json::to_value(results).unwrap(), &read(name), name);
    }
}

#[test]
fn a_stored_plan_with_its_policy_and_the_plan_in_stored_results_give_what_they_gave() {
    for (results, plan) in RESULTS.into_iter().flat_map(|name| [(name, "plan.toml"), (name, name)])
    {
        let now = outlast::run(&Plan::from_path(stored(plan)).unwrap()).unwrap();
        let (now, then) = (serde_json::to_value(now).unwrap(), read(results));
        assert_keeps(&now["plan"], &then["plan"], "plan");
        assert_uncorrected(&now, &then);
        assert_eq!(
            now["warnings"].to_string().contains("methods have been corrected"),
            plan == results
        );
    }
}

#[test]
fn stored_results_have_the_outline_of_their_plan() {
    for name in RESULTS {
        let results: Results = serde_json::from_value(read(name)).unwrap();
        let outline = results.outline();
        assert_eq!(outline.rules.len() * outline.mixes.len(), results.strategies.len());
    }
}
