//! `outlast solve`, and the flags of `outlast run` that say how sure it is.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

const SHORT: &str = "--model lognormal --years 10 --rate 9%";

/// The exit code, standard output and standard error.
fn outlast(folder: &Path, arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_outlast"));
    let output = command.args(arguments.split_whitespace()).current_dir(folder).output().unwrap();
    let [printed, told] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (output.status.code().unwrap(), printed, told)
}

fn json(folder: &Path, arguments: &str) -> Value {
    let (code, printed, told) = outlast(folder, &format!("{arguments} --format json"));
    assert_eq!(code, 0, "{arguments}: {told}");
    serde_json::from_str(&printed).unwrap()
}

#[test]
fn each_question_has_its_json_key_and_prints_in_every_format() {
    let questions = [
        ("solve withdrawal --stocks 60% --max-failure 0 --min-utility -1", "rate", "3.731%"),
        ("solve saving --stocks 60% --set saving.years=9 --amount 90000", "amount", "60/40 needs"),
        (
            "solve saving --set saving.years=9 --target-wealth 2_000_000",
            "amount",
            "reaches 2,000,000",
        ),
        (
            "solve allocation --objective median-bequest --bound stocks=..62.5%",
            "weights",
            "62.5% stocks",
        ),
        (
            &format!("solve allocation {SHORT} --paths 900 --objective failure_rate"),
            "close",
            "cannot tell it",
        ),
        (&format!("solve glide {SHORT} --paths 100"), "stocks_by_year", "Shorter horizons"),
        (&format!("solve policy {SHORT} --paths 2000"), "policy", "gives up"),
    ];
    for (question, key, words) in questions {
        let solution = &json(Path::new("."), question)["solutions"][0];
        assert!(solution["objective"].is_number() && !solution[key].is_null(), "{question}");
        let [text, csv, markdown] = ["table", "csv", "markdown"]
            .map(|format| outlast(Path::new("."), &format!("{question} --format {format}")).1);
        assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
        assert!(csv.starts_with("label,") && csv.lines().count() > 1, "{csv}");
        assert!(markdown.contains(words), "{markdown}");
    }
}

#[test]
fn a_goal_that_cannot_be_met_prints_the_nearest_and_exits_with_1() {
    let (code, printed, told) =
        outlast(Path::new("."), "solve allocation --rate 7% --max-failure 1%");
    assert!(
        code == 1 && printed.contains("The nearest mix") && told.contains("the nearest is 100/0")
    );
}

#[test]
fn a_rule_that_only_cuts_its_way_out_of_failure_is_not_recommended() {
    let (code, page, error) =
        outlast(Path::new("."), "solve withdrawal --stocks 60% --rule percent");
    assert_eq!(code, 1);
    assert!(page.contains("never binds") && error.contains("give it a `floor`"), "{page}{error}");
}

#[test]
fn a_saved_policy_runs_in_the_plan_that_names_it_and_never_replaces_the_plan() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, plan) = (folder.path(), "allocation.policy = 'best.json'");
    std::fs::write(folder.join("plan.toml"), plan).unwrap();
    let solve = format!("solve policy plan.toml {SHORT} --paths 2000 --save");
    let solved = json(folder, &format!("{solve} best.json"));
    let results = json(folder, &format!("run plan.toml {SHORT} --exact"));
    assert_eq!(
        results["strategies"][0]["shortfall_probability"],
        solved["solutions"][0]["objective"]
    );
    assert_eq!(json(folder, "trace plan.toml --start 1966")["strategy"], "policy");

    assert_eq!(outlast(folder, &format!("{solve} ./plan.toml")).0, 2);
    assert_eq!(std::fs::read_to_string(folder.join("plan.toml")).unwrap(), plan);
}

#[test]
fn a_run_says_how_sure_it_is() {
    let runs = [
        (format!("{SHORT} --exact"), "grid's own error"),
        (format!("{SHORT} --precision 0.5% --precision utility=0.02"), "as the precision needs"),
        (format!("{SHORT} --paths 3000 --intervals"), "95% intervals"),
        (format!("{SHORT} --paths 3000"), "cannot choose between"),
        ("--intervals --histories 50 --block 5".into(), "runs of 5 years"),
    ];
    for (flags, words) in runs {
        let (code, text, told) = outlast(Path::new("."), &format!("run {flags}"));
        assert!(code == 0 && text.lines().all(|line| line.chars().count() <= 80), "{told}{text}");
        assert!(text.split_whitespace().collect::<Vec<_>>().join(" ").contains(words), "{text}");
    }
}

#[test]
fn bad_flags_exit_with_2_and_say_why() {
    let cases = [
        ("run --exact", "use the model lognormal"),
        ("run --precision 0.1%", "cannot add periods"),
        ("run --model normal --precision 0", "above zero"),
        ("run --intervals --block 0", "block"),
        ("solve withdrawal --max-failure 5", "\"5%\""),
        ("solve withdrawal --max coverage", "has no `=`"),
        ("solve allocation --save best.json", "for a policy"),
        ("solve allocation --assets stocks,gold", "gold"),
        ("solve policy --model normal --objective ras", "shortfall_probability"),
    ];
    for (arguments, words) in cases {
        let (code, _, told) = outlast(Path::new("."), arguments);
        assert!(code == 2 && told.contains(words), "{arguments}: {told}");
    }
}
