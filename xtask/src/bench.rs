//! `cargo xtask bench`: the release build beside its peers, and against its own targets.

mod peers;
mod targets;
mod tools;

use anyhow::Result;
use outlast::engine::InstructionSet;

use tools::Tools;

/// The returns of Smith and Gould, and of `benches/baseline.py`.
const LOGNORMAL: &str = "
[returns]
model = 'lognormal'
assets = [{ name = 'stocks', mean = '9.2%', sd = '20.4%' }, { name = 'bonds', mean = '2.8%', sd = '10.4%' }]
correlation = 0.2
";

/// Numbers of strategies, with the mixes that make them.
const MIXES: [(u32, &str); 3] = [(1, "50%"), (11, "0%..100%:10%"), (101, "0%..100%:1%")];

pub fn run() -> Result<()> {
    let tools = Tools::build()?;
    let cores = std::thread::available_parallelism()?;
    println!(
        "{cores} cores, {}. Each time is the least of several runs.\n",
        InstructionSet::best().name()
    );
    for section in [
        peers::compare,
        targets::rules,
        targets::models,
        targets::growth,
        targets::jobs,
        targets::solvers,
    ] {
        println!("{}", section(&tools)?.to_markdown());
    }
    Ok(())
}
