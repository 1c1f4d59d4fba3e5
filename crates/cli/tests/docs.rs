//! The docs' plans and commands, run as a reader would run them.

use std::path::{Path, PathBuf};
use std::process::Command;

/// A command with one of these words needs the network, a browser or the reader's own file.
const NEEDS_MORE: [&str; 5] = ["fetch", "jst", "serve", "returns.xlsx", "dms.csv"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|other| other == extension)).collect()
}

/// Runs a line of a shell, less its comment and redirection, and gives what it prints.
fn run(folder: &Path, line: &str) -> String {
    let line = line.split(" #").next().unwrap().split(" >").next().unwrap();
    let quoted = line.split(['"', '\'']).enumerate();
    let words: Vec<&str> = quoted
        .flat_map(
            |(place, part)| {
                if place % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect();
    let output = Command::new(env!("CARGO_BIN_EXE_outlast"))
        .args(&words[1..])
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{line}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A `toml` block that opens with a file's name is saved under it. An `sh` block's commands must
/// succeed, and a `console` block's must print each line that it shows.
#[test]
fn every_command_works_and_prints_what_the_docs_show() {
    let mut commands = 0;
    for page in files("docs", "md").into_iter().chain([root().join("README.md")]) {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(folder.path().join("docs/examples")).unwrap();
        for example in files("docs/examples", "toml") {
            std::fs::copy(
                &example,
                folder.path().join("docs/examples").join(example.file_name().unwrap()),
            )
            .unwrap();
        }
        let text = std::fs::read_to_string(&page).unwrap();
        if !text.contains("outlast init") {
            run(folder.path(), "outlast init");
        }
        for (language, block) in
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            let name = block
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("# "))
                .filter(|name| name.ends_with(".toml"));
            match (language, name) {
                ("csv", _) => std::fs::write(folder.path().join("book.csv"), block).unwrap(),
                ("toml", Some(name)) => std::fs::write(folder.path().join(name), block).unwrap(),
                ("toml", None) => drop(
                    outlast::Plan::from_toml(block)
                        .unwrap_or_else(|error| panic!("{block}\n{error}")),
                ),
                ("sh" | "console", _) => {
                    let mut printed = String::new();
                    for line in block.lines() {
                        let command = line.strip_prefix("$ ").unwrap_or(line);
                        if command.starts_with("outlast ")
                            && !NEEDS_MORE.iter().any(|word| command.contains(word))
                        {
                            (printed, commands) = (run(folder.path(), command), commands + 1);
                        } else if language == "console" && line.trim() != "…" {
                            assert!(
                                printed.contains(line),
                                "{} shows\n{line}\nbut the output is\n{printed}",
                                page.display()
                            );
                        }
                    }
                }
                _ => {}
            }
        }
    }
    assert!(commands >= 15, "only {commands} commands were found");
}

#[test]
fn every_example_runs_without_a_warning() {
    for example in files("docs/examples", "toml") {
        let results = outlast::run(&outlast::Plan::from_path(&example).unwrap()).unwrap();
        assert_eq!(results.warnings, [""; 0], "{}", example.display());
    }
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let slug = |heading: &str| {
        heading
            .to_lowercase()
            .replace(' ', "-")
            .replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    for page in
        [files("docs", "md"), files("docs/exhibits", "md"), files("data", "md"), files(".", "md")]
            .concat()
    {
        let text = std::fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', ' ']).next())
            .filter(|link| !link.starts_with("http"))
        {
            let (name, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if name.is_empty() { page.clone() } else { page.with_file_name(name) };
            let has_heading = || {
                std::fs::read_to_string(&target).unwrap().lines().any(|line| {
                    line.starts_with('#') && slug(line.trim_start_matches(['#', ' '])) == heading
                })
            };
            assert!(
                target.exists() && (heading.is_empty() || has_heading()),
                "{} links to {link}",
                page.display()
            );
        }
    }
}
