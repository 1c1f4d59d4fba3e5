//! `cargo xtask site`: the explorer and its engine in one HTML file.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;

const TARGET: &str = "wasm32-unknown-unknown";
const MOST_BYTES: usize = 6_000_000;

pub fn run() -> Result<()> {
    let root =
        Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("xtask is in the workspace")?;
    let mut packed = GzEncoder::new(Vec::new(), Compression::best());
    packed.write_all(&std::fs::read(build(root)?)?)?;
    let page = outlast_explorer::one_file(&BASE64_STANDARD.encode(packed.finish()?));
    ensure!(
        page.len() < MOST_BYTES,
        "the page has {} bytes, and may have {MOST_BYTES}",
        page.len()
    );
    std::fs::create_dir_all(root.join("target/site"))?;
    outlast_ingest::write_atomically(&root.join("target/site/index.html"), page.as_bytes())?;
    println!(
        "Wrote target/site/index.html, of {:.1} MB. Open it in a browser.",
        page.len() as f64 / 1e6
    );
    Ok(())
}

/// Compiles the engine, with the compiler that `OUTLAST_WASM_RUSTC` names if it is set.
fn build(root: &Path) -> Result<PathBuf> {
    let folder = root.join("target/wasm");
    // Relaxed SIMD would change the bits. Messages of panics should not name the builder's folders.
    let mut flags = vec!["-Ctarget-feature=+simd128".to_owned()];
    flags.extend(
        std::env::home_dir().map(|home| format!("--remap-path-prefix={}=", home.display())),
    );
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root).args([
        "build",
        "--locked",
        "--package=outlast-wasm",
        "--profile=site",
        "--target",
        TARGET,
    ]);
    cargo.arg("--target-dir").arg(&folder).env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
    cargo.envs(std::env::var_os("OUTLAST_WASM_RUSTC").map(|rustc| ("RUSTC", rustc)));
    ensure!(
        cargo.status()?.success(),
        "the engine did not build; if its target is missing, run `rustup target add {TARGET}`"
    );
    Ok(folder.join(TARGET).join("site/outlast_wasm.wasm"))
}
