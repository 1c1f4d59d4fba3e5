//! `cargo xtask install-check`: four ways to install Outlast, each tried in an empty folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use serde_json::Value;

/// Estrada's 60/40 on the bundled history, of which 4 periods in 86 fail.
const PLAN: &str = "allocation.stocks = '60%'\nreturns = { from = 1900, to = 2014 }\n";

const RUST_PROGRAM: &str = r#"fn main() -> Result<(), Box<dyn std::error::Error>> {
    let results = outlast::run(&outlast::Plan::from_path("plan.toml")?)?;
    println!("{}", serde_json::to_string(&results)?);
    Ok(())
}
"#;

const PYTHON_PROGRAM: &str =
    "import json, outlast; print(json.dumps(outlast.run('plan.toml').to_dict()))";

#[derive(Args)]
pub struct Arguments {
    /// Which to try [default: all]
    #[arg(value_enum)]
    ways: Vec<Way>,
    /// Build in the dev profile, which is far quicker
    #[arg(long)]
    debug: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Way {
    /// `cargo install` from a git URL
    CargoGit,
    /// A new crate that depends on the packaged crates, with its own rule and model
    Crates,
    /// `pip install` of the wheel
    Wheel,
    /// `pip install` from a git URL
    PipGit,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("no workspace")?;
    let changes = output(Command::new("git").current_dir(checkout).args(["status", "--short"]))?;
    ensure!(changes.is_empty(), "a git URL gives only what is committed; commit these:\n{changes}");
    let target = std::env::var_os("CARGO_TARGET_DIR");
    let target = std::path::absolute(target.map_or(checkout.join("target/installs"), Into::into))?;
    let ways = if arguments.ways.is_empty() { Way::value_variants() } else { &arguments.ways };
    for way in ways {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("plan.toml"), PLAN)?;
        let trial =
            Trial { checkout, target: &target, folder: folder.path(), debug: arguments.debug };
        trial.forget_own_crates()?;
        match way {
            Way::CargoGit => trial.cargo_git(),
            Way::Crates => trial.crates(),
            Way::Wheel => trial.wheel(),
            Way::PipGit => trial.pip_git(),
        }
        .with_context(|| format!("{way:?} failed"))?;
        println!("{way:?}: installed, and ran the plan");
    }
    Ok(())
}

struct Trial<'a> {
    checkout: &'a Path,
    /// Shared by all the builds, so that they reuse what they can.
    target: &'a Path,
    folder: &'a Path,
    debug: bool,
}

impl Trial<'_> {
    /// Cargo can take a build of another copy of a crate for this one's, so only dependencies stay.
    fn forget_own_crates(&self) -> Result<()> {
        let mut clean = self.command("cargo");
        clean.current_dir(self.checkout).args(["clean", "--quiet", "--workspace"]);
        output(clean.args(self.release())).map(drop)
    }

    fn cargo_git(&self) -> Result<()> {
        let mut install = self.command("cargo");
        install.args(["install", "--locked", "--root", ".", "--git", &self.url(), "outlast-cli"]);
        output(install.args(self.debug.then_some("--debug")))?;
        self.check_command("bin/outlast")
    }

    fn crates(&self) -> Result<()> {
        // The new crate builds what it uses, so packaging need not build it first.
        let mut package = self.command("cargo");
        package.current_dir(self.checkout).args(["package", "--workspace", "--no-verify"]);
        let unpublished = ["xtask", "outlast-benches", "outlast-python", "outlast-wasm"];
        package.args(unpublished.into_iter().flat_map(|name| ["--exclude", name]));
        output(package.arg("--target-dir").arg(self.folder))?;

        let version = env!("CARGO_PKG_VERSION");
        let dependencies: String = ["", "-engine", "-household", "-returns", "-spending"]
            .map(|suffix| format!("outlast{suffix} = '{version}'\n"))
            .concat();
        let mut manifest = format!(
            "[package]\nname = 'newcomer'\nedition = '2024'\n\n\
             [dependencies]\n{dependencies}serde_json = '1'\n\n\
             [profile.dev]\ndebug = false\n\n[patch.crates-io]\n"
        );
        for archive in files(&self.folder.join("package"), "crate")? {
            output(self.command("tar").arg("-xzf").arg(&archive))?;
            let unpacked = archive.file_stem().unwrap_or_default().to_string_lossy();
            let name = unpacked.trim_end_matches(&format!("-{version}"));
            manifest += &format!("{name} = {{ path = '{unpacked}' }}\n");
        }
        fs::create_dir(self.folder.join("src"))?;
        fs::write(self.folder.join("src/main.rs"), RUST_PROGRAM)?;
        fs::write(self.folder.join("Cargo.toml"), manifest)?;
        // A newcomer's first build is not optimised, and nothing else runs the kernels that way.
        check(self.command("cargo").arg("run"))?;
        let examples = self.folder.join(format!("outlast-engine-{version}/examples"));
        fs::rename(examples, self.folder.join("examples"))?;
        for example in ["own_rule", "own_model"] {
            output(self.command("cargo").args(["run", "--example", example]))?;
        }
        Ok(())
    }

    fn wheel(&self) -> Result<()> {
        self.pip_install("tools", "maturin")?;
        let mut build = self.command(self.folder.join("tools/bin/maturin"));
        build.current_dir(self.checkout).args(["build", "--locked"]).args(self.release());
        output(build.arg("--out").arg(self.folder))?;
        let wheels = files(self.folder, "whl")?;
        ensure!(wheels.len() == 1, "there should be one wheel, not {wheels:?}");
        let wheel = wheels[0].to_string_lossy();
        ensure!(wheel.contains("-abi3-"), "{wheel} is for one version of Python alone");
        self.check_package(&wheel)
    }

    fn pip_git(&self) -> Result<()> {
        self.check_package(&format!("git+{}", self.url()))
    }

    fn check_package(&self, requirement: &str) -> Result<()> {
        self.pip_install("venv", requirement)?;
        check(self.command(self.folder.join("venv/bin/python")).args(["-c", PYTHON_PROGRAM]))?;
        self.check_command("venv/bin/outlast")
    }

    fn check_command(&self, program: &str) -> Result<()> {
        check(self.command(self.folder.join(program)).args(["run", "plan.toml", "--format=json"]))
    }

    /// Installs into a new virtual environment.
    fn pip_install(&self, environment: &str, requirement: &str) -> Result<()> {
        output(self.command("python3").args(["-m", "venv", environment]))?;
        let mut pip = self.command(self.folder.join(environment).join("bin/pip"));
        pip.envs(self.debug.then_some(("MATURIN_PEP517_ARGS", "--profile dev")));
        output(pip.args(["install", "--quiet", requirement])).map(drop)
    }

    fn command(&self, program: impl Into<PathBuf>) -> Command {
        let mut command = Command::new(program.into());
        command.current_dir(self.folder).env("CARGO_TARGET_DIR", self.target);
        command
    }

    fn release(&self) -> Option<&str> {
        (!self.debug).then_some("--release")
    }

    fn url(&self) -> String {
        format!("file://{}", self.checkout.display())
    }
}

/// Runs a program that prints the plan's results.
fn check(command: &mut Command) -> Result<()> {
    let results: Value = serde_json::from_str(&output(command)?)?;
    let (paths, rate) = (&results["paths"], &results["strategies"][0]["failure_rate"]);
    ensure!(*paths == 86 && *rate == 4.0 / 86.0, "the failure rate is {rate} of {paths} periods");
    Ok(())
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths: Vec<PathBuf> = paths.collect::<Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    Ok(paths)
}
