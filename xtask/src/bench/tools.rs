//! The programs that are timed, and how to run them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use outlast::Results;

/// Each time is the least of this many, since other work on a machine only ever adds to it.
const ROUNDS: usize = 3;

pub struct Tools {
    root: PathBuf,
    release: PathBuf,
    python: PathBuf,
    pub scratch: tempfile::TempDir,
}

/// One `outlast run`, from the start of the process to its end.
pub struct Timed {
    pub seconds: f64,
    pub results: Results,
}

impl Tools {
    /// Builds Outlast as `cargo install` would, and installs the peers in a virtual environment.
    pub fn build() -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let target =
            std::env::var_os("CARGO_TARGET_DIR").map_or(root.join("target"), PathBuf::from);
        for package in ["outlast-cli", "outlast-benches"] {
            output(
                Command::new(env!("CARGO"))
                    .args(["build", "--release", "--package", package])
                    .current_dir(&root),
            )?;
        }
        let environment = target.join("peers");
        let python =
            environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        if !python.exists() {
            output(Command::new("python3").args(["-m", "venv"]).arg(&environment))
                .context("the peers need Python 3.11 or later")?;
        }
        output(
            Command::new(&python)
                .args(["-m", "pip", "install", "--quiet", "-r"])
                .arg(root.join("benches/requirements.txt")),
        )?;
        Ok(Self { root, release: target.join("release"), python, scratch: tempfile::tempdir()? })
    }

    /// A subcommand with its flags, on this plan.
    pub fn command(&self, plan: &str, words: &str) -> Result<Command> {
        let path = self.scratch.path().join("plan.toml");
        std::fs::write(&path, plan)?;
        let mut command = Command::new(self.release.join("outlast"));
        command.args(words.split_whitespace()).arg(path).args(["--format", "json"]);
        Ok(command)
    }

    pub fn outlast(&self, plan: &str, flags: &str) -> Result<Timed> {
        let (seconds, text) = time(&mut self.command(plan, &format!("run {flags}"))?)?;
        Ok(Timed { seconds, results: serde_json::from_str(&text)? })
    }

    /// The most megabytes that a run holds, where the system says (on Linux).
    pub fn peak_memory(&self, plan: &str, flags: &str) -> Result<Option<f64>> {
        let mut child =
            self.command(plan, &format!("run {flags}"))?.stdout(Stdio::null()).spawn()?;
        let (status_file, mut peak) = (format!("/proc/{}/status", child.id()), None);
        loop {
            let status = std::fs::read_to_string(&status_file).unwrap_or_default();
            let kilobytes = status.lines().find_map(|line| {
                line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok()
            });
            peak = kilobytes.map(|kilobytes| kilobytes / 1024.0).or(peak);
            if let Some(status) = child.try_wait()? {
                ensure!(status.success(), "outlast failed");
                return Ok(peak);
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// The CPU seconds and the failure rate that a script in `benches` prints.
    pub fn peer(&self, script: &str, arguments: &[u64]) -> Result<(f64, f64)> {
        let mut command = Command::new(&self.python);
        command
            .arg(self.root.join("benches").join(script))
            .args(arguments.iter().map(u64::to_string));
        command.env("OPENBLAS_NUM_THREADS", "1");
        least(|| {
            let text = output(&mut command)?;
            let (seconds, failure_rate) = text
                .trim()
                .split_once(' ')
                .with_context(|| format!("{script} printed {text:?}"))?;
            Ok((seconds.parse()?, failure_rate.parse()?))
        })
    }

    /// Nanoseconds for the random `bytes` or `normals` of one path-year.
    pub fn random_numbers(&self, what: &str) -> Result<f64> {
        let mut command = Command::new(self.release.join("random-numbers"));
        command.arg(what);
        Ok(least(|| Ok((output(&mut command)?.trim().parse()?, ())))?.0)
    }
}

/// The least seconds that a command takes, and what it prints.
pub fn time(command: &mut Command) -> Result<(f64, String)> {
    least(|| {
        let start = Instant::now();
        output(command).map(|text| (start.elapsed().as_secs_f64(), text))
    })
}

fn least<T>(mut measure: impl FnMut() -> Result<(f64, T)>) -> Result<(f64, T)> {
    (1..ROUNDS).try_fold(measure()?, |best, _| {
        measure().map(|next| if next.0 < best.0 { next } else { best })
    })
}

fn output(command: &mut Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}
