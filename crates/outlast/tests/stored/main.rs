//! What users stored with a release opens whole in every later one. Each folder here holds the
//! files of one format, and is never edited.

use std::path::{Path, PathBuf};

use outlast::{Plan, Results};
use serde_json::Value;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1").join(name)
}

fn stored_results() -> Value {
    serde_json::from_str(&std::fs::read_to_string(stored("results.json")).unwrap()).unwrap()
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

#[test]
fn stored_results_open_whole() {
    let results: Results = serde_json::from_value(stored_results()).unwrap();
    assert_keeps(&serde_json::to_value(results).unwrap(), &stored_results(), "results");
}

#[test]
fn a_stored_plan_with_its_policy_and_the_plan_in_stored_results_give_what_they_gave() {
    for name in ["plan.toml", "results.json"] {
        let now =
            serde_json::to_value(outlast::run(&Plan::from_path(stored(name)).unwrap()).unwrap())
                .unwrap();
        for key in ["plan", "strategies", "best"] {
            assert_keeps(&now[key], &stored_results()[key], key);
        }
    }
}
