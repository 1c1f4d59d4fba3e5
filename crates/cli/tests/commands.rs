//! The command line as a user meets it.

use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_outlast"));
    command.args(arguments.split_whitespace()).current_dir(folder);
    command
}

fn outlast(folder: &Path, arguments: &str) -> Output {
    command(folder, arguments).output().unwrap()
}

/// What a command that succeeds prints.
#[track_caller]
fn printed(folder: &Path, arguments: &str) -> String {
    let output = outlast(folder, arguments);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn json(folder: &Path, arguments: &str) -> Value {
    serde_json::from_str(&printed(folder, &format!("{arguments} --format json"))).unwrap()
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

fn history_csv() -> String {
    (1950..2000).fold("year,stocks_real,bonds_real\n".to_owned(), |csv, year| {
        csv + &format!("{year},0.05,0.01\n")
    })
}

#[test]
fn json_has_the_promised_keys() {
    let results = json(Path::new("."), "run --rate 3.5% --years 40 --stocks 40%,60%");
    assert_eq!(
        (&results["format"], &results["paths"], &results["plan"]["years"]),
        (&1.into(), &115.into(), &40.into())
    );
    assert_eq!(results["best"][0]["spending"], "fixed 3.5%");
    assert_eq!(results["best"][0]["picks"]["utility"][0], "60/40");
    let keys = "label spending stocks failure_rate shortfall_years years_sustained_failure years_sustained_success expected_years \
                sd_years semideviation_mean semideviation_horizon ras d_ras coverage utility shortfall_probability median_bequest standard_error";
    assert!(keys.split_whitespace().all(|key| results["strategies"][1].get(key).is_some()));
    let year = &json(Path::new("."), "trace --start 1966 --strategy 60/40")["years"][0];
    assert!(
        "year wealth_start spending income withdrawal fee wealth_end"
            .split(' ')
            .all(|key| year[key].is_number())
    );
}

#[test]
fn every_format_prints_and_tables_fit_80_columns_with_no_styles_or_bar_in_a_pipe() {
    let plan = format!(
        "wealth = 9e11\nfee = 0.01\ntax = 0.1\nincome.amount = 1e9\nexpense.amount = 1e8\nsimulation.paths = 2000
         spending = [{{ name = '{}' }}, {{ rule = 'vpw' }}]\nallocation = [{{ rule = 'age-in-bonds', offset = 35 }}, {{ stocks = 1 }}]",
        "a very long name ".repeat(8)
    );
    let folder = folder_with(&[("plan.toml", &plan)]);
    for arguments in [
        "run plan.toml --model normal",
        "trace plan.toml",
        "sweep plan.toml --vary years=20,30 --vary metrics.lambda=1,5 --set returns.late_starts=wrap",
    ] {
        let output = outlast(folder.path(), arguments);
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(
            text.starts_with(if arguments.starts_with("run") {
                "The answer\n"
            } else {
                "Assumed\n"
            }) && !text.contains('\x1b')
                && output.stderr.is_empty(),
            "{arguments}"
        );
        assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
        assert!(printed(folder.path(), &format!("{arguments} --format markdown")).contains("\n| "));
        assert!(printed(folder.path(), &format!("{arguments} --format csv")).lines().count() > 4);
    }
}

#[test]
fn bad_input_exits_with_2_and_prints_no_result() {
    let folder = folder_with(&[
        ("bad.toml", "[spending]\nrat = '4%'"),
        ("bad.csv", "year,stocks_real\n2000,x"),
    ]);
    let cases = [
        ("run bad.toml", "bad.toml, line 2, spending.rat"),
        ("run missing.toml", "missing.toml"),
        ("run --data bad.csv", "bad.csv"),
        ("run --rate 4", "\"4%\""),
        ("run --rate -1%", "rate"),
        ("run --set years", "--set spending.rate=3.5%"),
        ("run --outcomes out.xlsx", ".parquet"),
        ("trace --start 2020", "1872 to 1996"),
        ("trace --strategy 60-40", "\"60/40\""),
        ("sweep --vary years=30,500", "1 to 150"),
    ];
    for (arguments, words) in cases {
        let output = outlast(folder.path(), arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && output.stdout.is_empty() && message.contains(words),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn the_starting_plan_runs_with_and_without_its_optional_lines_and_is_never_overwritten() {
    let folder = folder_with(&[]);
    printed(folder.path(), "init");
    assert_eq!(
        json(folder.path(), "run plan.toml")["strategies"],
        json(folder.path(), "run --set returns.late_starts=wrap")["strategies"]
    );
    let path = folder.path().join("plan.toml");
    let all =
        std::fs::read_to_string(&path).unwrap().replace("\n# ", "\n").replace("\nyears = 30", "\n");
    std::fs::write(&path, &all).unwrap();
    assert_eq!(
        json(folder.path(), "run plan.toml --paths 1000")["strategies"].as_array().unwrap().len(),
        22
    );
    assert_eq!(outlast(folder.path(), "init").status.code(), Some(2));
    assert_eq!(std::fs::read_to_string(path).unwrap(), all);
}

#[test]
fn outcomes_add_up_to_the_scores_and_keep_names_as_text() {
    let folder = folder_with(&[("plan.toml", "allocation = { name = '=1+1', stocks = 0.3 }")]);
    let results = json(folder.path(), "run plan.toml --outcomes out.csv");
    let csv = std::fs::read_to_string(folder.path().join("out.csv")).unwrap();
    let rows: Vec<Vec<&str>> = csv.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert!(
        csv.starts_with("strategy,path,start,years,failed,")
            && rows[0][..3] == ["'=1+1", "1", "1872"],
        "{csv}"
    );
    let failures = rows.iter().filter(|row| row[4] == "true").count();
    assert_eq!(results["strategies"][0]["failure_rate"], failures as f64 / rows.len() as f64);
    printed(folder.path(), "run --outcomes out.parquet");
    assert!(std::fs::read(folder.path().join("out.parquet")).unwrap().ends_with(b"PAR1"));
}

#[test]
fn paths_start_from_the_plan_and_an_input_is_never_overwritten() {
    let folder = folder_with(&[("mine.csv", &history_csv())]);
    std::fs::create_dir(folder.path().join("plans")).unwrap();
    std::fs::write(folder.path().join("plans/plan.toml"), "returns.data = '../mine.csv'").unwrap();
    assert_eq!(json(folder.path(), "run plans/plan.toml")["paths"], 21);
    assert_eq!(json(folder.path(), "run plans/plan.toml --data mine.csv")["paths"], 21);
    assert_eq!(
        outlast(folder.path(), "run plans/plan.toml --outcomes mine.csv").status.code(),
        Some(2)
    );
    assert_eq!(std::fs::read_to_string(folder.path().join("mine.csv")).unwrap(), history_csv());
}

#[test]
fn every_format_says_how_a_file_was_read_and_which_periods_ran() {
    let folder = folder_with(&[("mine.csv", &history_csv())]);
    for format in ["table", "json", "csv", "markdown"] {
        let output = outlast(folder.path(), &format!("run --data mine.csv --format {format}"));
        let all = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(all.contains("fractions") && all.contains("1970"), "{all}");
    }
}

#[test]
fn a_ledger_says_when_savings_run_out_though_income_pays() {
    let arguments = "trace --rule percent --stocks 30% --start 1965 --set expense.amount=60000 --set income.amount=70000";
    assert!(printed(Path::new("."), arguments).contains("The money runs short in year"));
    let with_floor = format!("{arguments} --set spending.floor=9000");
    assert!(printed(Path::new("."), &with_floor).contains("The savings run out in year"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = command(Path::new("."), "run --stocks 0%..100%:0.2% --format json")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &[][..]));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_quietly_and_leaves_the_old_file_whole() {
    let folder = folder_with(&[("out.csv", "old")]);
    let files = || std::fs::read_dir(folder.path()).unwrap().count();
    let mut run = command(
        folder.path(),
        "run --model lognormal --stocks 60% --paths 50000000 --outcomes out.csv",
    );
    let mut child = run.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while files() == 1 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stdout.len(), output.stderr.len()), (Some(130), 0, 0));
    assert_eq!(
        (files(), std::fs::read_to_string(folder.path().join("out.csv")).unwrap().as_str()),
        (1, "old")
    );
}

#[test]
fn help_lists_the_plan_under_arguments() {
    for command in ["run", "trace", "sweep", "solve", "serve"] {
        let help = printed(Path::new("."), &format!("{command} -h"));
        let arguments =
            help.split("Arguments:").nth(1).and_then(|rest| rest.split("Options:").next());
        assert!(arguments.is_some_and(|arguments| arguments.contains("[PLAN]")), "{help}");
    }
}

#[test]
fn help_explains_the_metrics_and_completions_know_the_flags() {
    assert!(
        printed(Path::new("."), "run --help")
            .contains("How often a year's spending cannot be paid")
    );
    assert!(printed(Path::new("."), "completions bash").contains("--outcomes"));
}
