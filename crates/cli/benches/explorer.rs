//! From slider to picture, at 100,000 paths and 11 mixes, beside the bare run of the same plan.
//!
//! `cargo bench --workspace --bench explorer`

#[allow(dead_code, reason = "shared with the tests")]
#[path = "../tests/explorer/browser.rs"]
mod browser;
#[allow(dead_code, reason = "shared with the tests")]
#[path = "../tests/explorer/server.rs"]
mod server;

use std::time::Instant;

use outlast::Plan;
use serde_json::json;

use browser::Browser;
use server::{Server, answer};

const MOVES: usize = 41;
const PLANS: [(&str, &str); 2] = [
    ("30 years", "returns.model = 'lognormal'"),
    (
        "a couple",
        "returns.model = 'lognormal'
        people = [{ sex = 'female', born = 1961 }, { sex = 'male', born = 1961 }]",
    ),
];

/// Moves the slider, and times until the frame with the new charts has been painted.
const MOVE: &str = "
    await until(() => $('results').ariaBusy === 'false');
    const slider = $('spending[1].rate-slider');
    const drawn = new Promise((done) => new MutationObserver(done).observe($('results'), { childList: true }));
    const start = performance.now();
    slider.stepUp();
    slider.dispatchEvent(new Event('input'));
    await drawn;
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;";

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let build = if cfg!(debug_assertions) { "development" } else { "release" };
    println!("Milliseconds over {MOVES} moves of the spending slider, in a {build} build");
    println!("{:10}{:20}{:>8}{:>10}{:>16}", "plan", "", "median", "9 in 10", "× the bare run");
    let (browser, folder) = (Browser::start(), tempfile::tempdir().unwrap());
    for (name, text) in PLANS {
        std::fs::write(folder.path().join("plan.toml"), text).unwrap();
        let server = Server::start(folder.path(), &["plan.toml"]);
        browser.iter().for_each(|browser| browser.open(&server.address()));
        let plan = Plan::from_toml(text).unwrap();
        let question = json!({ "plan": plan, "width": 1040 });
        // The three take turns, so that other load on the machine falls on all alike.
        let mut times = [(); 3].map(|()| Vec::new());
        for _ in 0..MOVES {
            times[0].push(timed(|| {
                let results = outlast::run(&plan).unwrap();
                assert_eq!((results.paths, results.strategies.len()), (100_000, 11));
            }));
            times[1].push(timed(|| assert_eq!(answer(server.ask("run", &question)).0, 200)));
            times[2].extend(browser.iter().map(|browser| browser.run(MOVE).as_f64().unwrap()));
        }
        times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
        let steps = ["bare run", "request to answer", "slider to picture"].iter().zip(&times);
        for (step, sorted) in steps.filter(|(_, sorted)| !sorted.is_empty()) {
            let (median, slow) = (sorted[MOVES / 2], sorted[MOVES * 9 / 10]);
            println!(
                "{name:10}{step:20}{median:8.0}{slow:10.0}{:16.1}",
                median / times[0][MOVES / 2]
            );
        }
    }
}

fn timed(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}
