//! Reports in a browser.

use std::fs;

use serde_json::json;
use tempfile::tempdir;

use crate::browser::Browser;
use crate::server::printed;

/// Gives the labels of charts that are cut off or overlap, as the browser has really set them.
pub const CROWDED_LABELS: &str = "
    const faults = document.documentElement.scrollWidth > innerWidth ? ['the page is too wide'] : [];
    const charts = [...document.querySelectorAll('svg')].filter((svg) => svg.checkVisibility());
    for (const svg of charts) {
        const all = svg.getBoundingClientRect();
        const texts = [...svg.querySelectorAll('text')].map((text) => [text.textContent, text.getBoundingClientRect()]);
        texts.forEach(([text, a], place) => {
            if (a.left < all.left || a.right > all.right || a.top < all.top || a.bottom > all.bottom) faults.push(text);
            for (const [other, b] of texts.slice(0, place)) {
                if (a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom) faults.push(`${text} | ${other}`);
            }
        });
    }
    return charts.length ? faults : ['no charts'];";

#[test]
fn reports_open_without_the_network_and_no_label_is_crowded() {
    let Some(browser) = Browser::start() else { return };
    let folder = tempdir().unwrap();
    let couple = "people = [{ sex = 'female', born = 1961 }, { sex = 'male', born = 1959 }]
        spending = [{}, { rule = 'guardrails' }]\nallocation = [{}, { rule = 'age-in-bonds' }]
        returns.model = 'lognormal'\nsimulation.paths = 2000";
    fs::write(folder.path().join("couple.toml"), couple).unwrap();
    for command in [
        "run",
        "run couple.toml",
        "sweep --vary spending.rate=3%..5%:0.5% --vary years=20..50:5",
        "solve policy --model lognormal --years 12 --paths 1000",
    ] {
        printed(folder.path(), &format!("{command} --report plan.html"));
        browser.requests();
        browser.open(&format!("file://{}", folder.path().join("plan.html").display()));
        browser.until("document.querySelector('h1')?.textContent");
        for width in [1000, 360] {
            browser.resize(width);
            assert_eq!(browser.run(CROWDED_LABELS), json!([]), "{command} at {width}");
        }
        let requests = browser.requests();
        assert!(matches!(&requests[..], [only] if only.starts_with("file:")), "{requests:?}");
    }
}
