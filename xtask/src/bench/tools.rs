//! The programs that are timed, and how to run them.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use outlast::Results;

/// Each time is the least of this many, since other work on a machine only ever adds to it.
const ROUNDS: usize = 7;

pub struct Tools {
    root: PathBuf,
    release: PathBuf,
    python: PathBuf,
    pub scratch: tempfile::TempDir,
}

/// A command, whose time is that of its whole process, or a script that prints its own time first.
pub enum Job {
    Whole(Command),
    SelfTimed(Command),
}

/// A job's least seconds, and what else it prints.
pub struct Timed {
    pub seconds: f64,
    pub printed: String,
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

    fn command(&self, plan: &str, words: &str) -> Result<Command> {
        let (mut file, path) =
            tempfile::Builder::new().suffix(".toml").tempfile_in(&self.scratch)?.keep()?;
        file.write_all(plan.as_bytes())?;
        let mut command = Command::new(self.release.join("outlast"));
        command.args(words.split_whitespace()).arg(path).args(["--format", "json"]);
        Ok(command)
    }

    /// A subcommand with its flags, on this plan.
    pub fn outlast(&self, plan: &str, words: &str) -> Result<Job> {
        self.command(plan, words).map(Job::Whole)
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

    /// A script in `benches`, which prints its CPU seconds and a failure rate.
    pub fn peer(&self, script: &str, arguments: &[u64]) -> Job {
        let mut command = Command::new(&self.python);
        command
            .arg(self.root.join("benches").join(script))
            .args(arguments.iter().map(u64::to_string))
            .env("OPENBLAS_NUM_THREADS", "1");
        Job::SelfTimed(command)
    }

    /// The random `bytes` or `normals` of this many path-years.
    pub fn random_numbers(&self, what: &str, path_years: u64) -> Job {
        let mut command = Command::new(self.release.join("random-numbers"));
        command.arg(what).arg(path_years.to_string());
        Job::SelfTimed(command)
    }
}

impl Job {
    pub fn once(&mut self) -> Result<Timed> {
        let start = Instant::now();
        match self {
            Self::Whole(command) => {
                let printed = output(command)?;
                Ok(Timed { seconds: start.elapsed().as_secs_f64(), printed })
            }
            Self::SelfTimed(command) => {
                let text = output(command)?;
                let (seconds, rest) = text.trim().split_once(' ').unwrap_or((text.trim(), ""));
                let seconds =
                    seconds.parse().with_context(|| format!("{command:?} printed {text:?}"))?;
                Ok(Timed { seconds, printed: rest.into() })
            }
        }
    }
}

impl Timed {
    /// The failure rate of the middle strategy of an `outlast run`.
    pub fn failure_rate(&self) -> Result<f64> {
        let Results { strategies, .. } = serde_json::from_str(&self.printed)?;
        Ok(strategies[strategies.len() / 2].scores.failure_rate)
    }
}

/// Times jobs in turn, round after round, so that a slow spell of the machine slows them all.
pub fn race(jobs: impl IntoIterator<Item = Result<Job>>) -> Result<Vec<Timed>> {
    let mut jobs: Vec<Job> = jobs.into_iter().collect::<Result<_>>()?;
    let mut least: Vec<Timed> = jobs.iter_mut().map(Job::once).collect::<Result<_>>()?;
    for _ in 1..ROUNDS {
        for (job, least) in jobs.iter_mut().zip(&mut least) {
            least.seconds = least.seconds.min(job.once()?.seconds);
        }
    }
    Ok(least)
}

fn output(command: &mut Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}
