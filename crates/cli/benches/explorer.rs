//! How long the US couple wait for the page, from the one file and from the server, beside the bare
//! run of their plan.
//!
//! `cargo xtask site && cargo bench -p outlast-cli --bench explorer`

#![allow(dead_code, reason = "the modules are shared with the tests")]

#[path = "../tests/explorer/browser.rs"]
mod browser;
#[path = "../tests/explorer/server.rs"]
mod server;
#[path = "../tests/explorer/user.rs"]
mod user;
#[path = "../tests/explorer/visit.rs"]
mod visit;

use std::time::Instant;

use outlast::Plan;
use serde_json::json;

use visit::Visit;

const ROUNDS: usize = 15;
const STEPS: [&str; 5] = [
    "bare run",
    "opening to first answer",
    "slider to first picture",
    "slider to refined answer",
    "longest task after opening",
];

/// Runs before the page's own script. `painted` gives the time once a test holds and a frame is drawn.
const WATCH: &str = "
    window.painted = (test) => new Promise((done) => {
        const observer = new MutationObserver(() => {
            if (!test()) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => done(performance.now())));
        });
        observer.observe(document, { subtree: true, childList: true, attributes: true });
    });
    window.opened = painted(() => document.querySelector('.chart'));";

const MOVE: &str = "
    let longest = 0;
    new PerformanceObserver((tasks) => tasks.getEntries().forEach(({ duration }) => (longest = Math.max(longest, duration)))).observe({ type: 'longtask' });
    const [slider, line] = [$('spending[1].amount-slider'), () => document.querySelector('.spent').getAttribute('d') + document.querySelector('.readout').textContent];
    const [before, start] = [line(), performance.now()];
    const [first, refined] = [painted(() => line() !== before), painted(() => $('headline').matches('.done'))];
    slider.stepUp();
    slider.dispatchEvent(new Event('input'));
    return [await opened, (await first) - start, (await refined) - start, longest];";

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let plan = Plan::from_toml(include_str!("../../explorer/examples/us-couple.toml")).unwrap();
    println!("Milliseconds over {ROUNDS} rounds. A task under 50 counts as 0.");
    println!("{:8}{:30}{:>8}{:>10}{:>16}", "page", "", "median", "9 in 10", "× the bare run");
    for visit in Visit::both() {
        let (browser, file) = (&visit.browser, visit.address.strip_prefix("file://"));
        visit.example(2);
        browser.settle();
        browser.command("/goog/cdp/execute", json!({ "cmd": "Page.addScriptToEvaluateOnNewDocument", "params": { "source": WATCH } }));
        let mut times = STEPS.map(|_| Vec::new());
        for _ in 0..ROUNDS {
            let start = Instant::now();
            outlast::run(&plan).unwrap();
            times[0].push(start.elapsed().as_secs_f64() * 1e3);
            browser.open(&visit.address);
            browser.settle();
            let waits: Vec<f64> = serde_json::from_value(browser.run(MOVE)).unwrap();
            times[1..].iter_mut().zip(waits).for_each(|(times, wait)| times.push(wait));
            browser.settle();
        }
        times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
        let name = if file.is_some() { "file" } else { "server" };
        for (step, sorted) in STEPS.iter().zip(&times) {
            let (median, slow) = (sorted[ROUNDS / 2], sorted[ROUNDS * 9 / 10]);
            println!(
                "{name:8}{step:30}{median:8.0}{slow:10.0}{:16.1}",
                median / times[0][ROUNDS / 2]
            );
        }
        if let Some(file) = file {
            println!("The file has {:.1} MB.", std::fs::metadata(file).unwrap().len() as f64 / 1e6);
        }
    }
}
