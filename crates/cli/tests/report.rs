//! `--report` and `--charts`, as a user meets them.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::tempdir;

const MARKUP: &str = r#"<img src=x onerror=alert(1)>"'&</svg>"#;

fn outlast(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_outlast"));
    let output = command.current_dir(folder).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

/// The text of the last element of this name.
fn last(html: &str, name: &str) -> String {
    let inside = html.rsplit(&format!("<{name}>")).next().unwrap().split('<').next().unwrap();
    let escapes = [("&quot;", "\""), ("&#39;", "'"), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];
    escapes.iter().fold(inside.into(), |text, (escape, plain)| text.replace(escape, plain))
}

#[test]
fn a_report_opens_with_the_answer_and_its_charts_can_be_saved() {
    let folder = tempdir().unwrap();
    let flags = "run --from 1900 --to 2014 --report a.html --charts charts --strategy 60/40";
    outlast(folder.path(), &Vec::from_iter(flags.split(' '))).unwrap();
    let html = fs::read_to_string(folder.path().join("a.html")).unwrap();
    assert_eq!(last(&html, "h1"), "The money lasts in 82 of 86 past retirements");
    assert!(html.contains("The shading holds 19 in 20 of 1,000 other histories"));
    assert!(html.contains("Shiller") && !html.contains("<script"));
    for name in ["wealth", "spending", "odds", "start-years", "frontier", "failure-rate", "utility"]
    {
        let svg = fs::read_to_string(folder.path().join(format!("charts/{name}.svg"))).unwrap();
        assert!(svg.starts_with("<svg"), "{name}");
    }
}

#[test]
fn names_stay_text_and_the_reports_plan_gives_the_same_results() {
    let folder = tempdir().unwrap();
    let plan = format!(
        "spending = [{{ name = {MARKUP:?} }}, {{ rule = 'vpw' }}]
        allocation = [{{}}, {{ rule = 'age-in-bonds', name = {MARKUP:?} }}]
        returns.model = 'bootstrap'\nsimulation.paths = 1000"
    );
    fs::write(folder.path().join("plan.toml"), plan).unwrap();
    let first = outlast(folder.path(), &["run", "plan.toml", "--format=json", "--report=a.html"]);
    let html = fs::read_to_string(folder.path().join("a.html")).unwrap();
    assert!(html.contains("&lt;img") && !html.contains("<img"));
    assert_eq!(html.matches("<svg").count(), html.matches("</svg>").count());
    fs::write(folder.path().join("again.toml"), last(&html, "pre")).unwrap();
    assert_eq!(outlast(folder.path(), &["run", "again.toml", "--format=json"]), Ok(first.unwrap()));
}

#[test]
fn a_sweep_gets_a_heat_map_and_the_command_that_repeats_it() {
    let folder = tempdir().unwrap();
    let flags = "sweep --from 1900 --to 2014 --stocks 60% --vary spending.rate=3%,4% --vary years=20,30 \
                 --format csv --report a.html";
    let first = outlast(folder.path(), &Vec::from_iter(flags.split_whitespace())).unwrap();
    let html = fs::read_to_string(folder.path().join("a.html")).unwrap();
    // 4 of the 86 periods fail.
    assert!(html.contains("<title>4%, 30: 4.7% at 60/40</title>"));
    fs::write(folder.path().join("plan.toml"), last(&html, "pre")).unwrap();
    let command = last(&html, "code");
    let axes = command.split('\'').skip(1).step_by(2).flat_map(|axis| ["--vary", axis]);
    let again = Vec::from_iter(["sweep", "plan.toml", "--format=csv"].into_iter().chain(axes));
    assert_eq!(outlast(folder.path(), &again), Ok(first));
}

#[test]
fn a_policys_map_shows_the_policy_that_is_saved() {
    let folder = tempdir().unwrap();
    let flags = "solve policy --model lognormal --years 12 --rate 7% --age 70 --paths 1000 --save policy.json --report a.html";
    let first = outlast(folder.path(), &Vec::from_iter(flags.split(' '))).unwrap();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let (html, saved) =
        (read("a.html"), serde_json::from_str::<serde_json::Value>(&read("policy.json")).unwrap());
    let steps = saved["years"][4]["everybody"].as_array().unwrap();
    for (multiple, wealth) in [(0.6, "600k"), (0.9, "900k"), (1.5, "1.50M")] {
        let step = steps.iter().rfind(|step| step[0].as_f64().unwrap() <= multiple).unwrap();
        let cell =
            format!("<title>{wealth}, 74: {:.0}%</title>", 100.0 * step[1].as_f64().unwrap());
        assert!(html.contains(&cell), "{cell}");
    }
    fs::write(folder.path().join("plan.toml"), last(&html, "pre")).unwrap();
    let command = last(&html, "code").replace('\'', "");
    assert_eq!(outlast(folder.path(), &Vec::from_iter(command.split(' ').skip(1))), Ok(first));
}

#[test]
fn no_input_is_overwritten() {
    let folder = tempdir().unwrap();
    for (input, flags, refusal) in [
        ("plan.toml", "run --report plan.toml", "end its name in .html"),
        ("plan.html", "run plan.html --report ./plan.html", "is an input"),
        ("plan.html", "sweep plan.html --vary years=20,30 --report plan.html", "is an input"),
        (
            "plan.html",
            "solve policy plan.html --model normal --years 2 --report plan.html",
            "is an input",
        ),
        ("odds.svg", "run odds.svg --charts .", "is an input"),
    ] {
        fs::write(folder.path().join(input), "years = 25").unwrap();
        let error = outlast(folder.path(), &Vec::from_iter(flags.split(' '))).unwrap_err();
        assert!(error.contains(refusal), "{error}");
        assert_eq!(fs::read_to_string(folder.path().join(input)).unwrap(), "years = 25");
    }
}

#[test]
fn a_mix_is_called_fixed_for_what_it_is_and_not_for_its_name() {
    let folder = tempdir().unwrap();
    for (mix, words) in [
        ("name = '2040', rule = 'glide', from = 0.6, to = 0.4", "2040 (60% in stocks at first)"),
        ("name = 'mine', stocks = 0.6", "mine (60% in stocks)"),
    ] {
        let mix = format!("allocation={{ {mix} }}");
        outlast(folder.path(), &["run", "--set", &mix, "--report", "a.html"]).unwrap();
        assert!(fs::read_to_string(folder.path().join("a.html")).unwrap().contains(words), "{mix}");
    }
}
