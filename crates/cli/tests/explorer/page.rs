//! The explorer and the report in a browser, as a person uses them.

use std::fs;
use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::browser::Browser;
use crate::server::{Server, printed, steady_returns};

const RIGHT: &str = "\u{e014}";
const ENTER: &str = "\u{e007}";
const SELECT_ALL: &str = "\u{e009}a\u{e000}";
const RATE: &str = "spending[1].rate";
const HEADLINE: &str = "document.querySelector('h1')?.textContent";

/// Gives the labels of charts that are cut off or overlap, as the browser has really set them.
const CROWDED_LABELS: &str = "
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

impl Browser {
    fn on(&self, selector: &str, action: &str, body: Value) {
        let found = self.command("/element", json!({ "using": "css selector", "value": selector }));
        let id = found.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.command(&format!("/element/{id}/{action}"), body);
    }

    fn click(&self, selector: &str) {
        self.on(selector, "click", json!({}));
    }

    fn press(&self, id: &str, keys: &str) {
        self.on(&format!("[id='{id}']"), "value", json!({ "text": keys }));
    }

    fn enter(&self, id: &str, text: &str) {
        self.press(id, &format!("{SELECT_ALL}{text}{ENTER}"));
    }

    fn shows(&self, text: &str) {
        self.until(&format!(
            "$('results').ariaBusy === 'false' && $('results').textContent.includes({text:?})"
        ));
    }

    /// The rows of the table whose first heading is this, with a space between cells.
    fn rows(&self, heading: &str) -> Vec<String> {
        let rows = self.until(&format!(
            "[...document.querySelectorAll('table')].filter((table) => table.rows[0].cells[0].textContent === {heading:?})
            .map((table) => [...table.tBodies[0].rows].map((row) => [...row.cells].map((cell) => cell.textContent).join(' ')))[0]"
        ));
        serde_json::from_value(rows).unwrap()
    }

    fn resize(&self, width: u32) {
        let size =
            json!({ "width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false });
        self.command(
            "/goog/cdp/execute",
            json!({ "cmd": "Emulation.setDeviceMetricsOverride", "params": size }),
        );
    }

    /// The addresses that pages asked for since the last call.
    fn requests(&self) -> Vec<String> {
        let log = self.command("/se/log", json!({ "type": "performance" }));
        let events = log.as_array().unwrap().iter().map(|entry| entry["message"].as_str().unwrap());
        let events =
            events.map(|text| serde_json::from_str::<Value>(text).unwrap()["message"].take());
        let sent = events.filter(|event| event["method"] == "Network.requestWillBeSent");
        let addresses =
            sent.map(|event| event["params"]["request"]["url"].as_str().unwrap().to_owned());
        addresses.filter(|address| !address.starts_with("data:")).collect()
    }

    fn download(&self, button: &str, name: &str) -> String {
        self.click(button);
        let read = |_| {
            std::thread::sleep(Duration::from_millis(50));
            fs::read_to_string(self.downloads.path().join(name))
                .ok()
                .filter(|text| !text.is_empty())
        };
        (0..1200).find_map(read).expect("the file is saved")
    }
}

fn explore(arguments: &[&str]) -> Option<(Browser, Server, TempDir)> {
    let (browser, folder) = (Browser::start()?, tempdir().unwrap());
    let server = Server::start(folder.path(), arguments);
    browser.open(&server.address());
    browser.shows("The money lasts");
    Some((browser, server, folder))
}

/// Checks that each row is a line of what a command prints.
fn assert_printed(rows: &[String], count: usize, folder: &Path, command: &str) {
    let text = printed(folder, command);
    let lines =
        Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")));
    assert_eq!(rows.len(), count);
    rows.iter().for_each(|row| assert!(lines.contains(row), "{row} is not in {text}"));
}

#[test]
fn a_slider_gives_the_numbers_of_outlast_run_and_the_address_restores_them() {
    let Some((browser, server, folder)) = explore(&["--model", "lognormal"]) else { return };
    browser.press(&format!("{RATE}-slider"), &RIGHT.repeat(10));
    browser.shows("fixed 4.5%");
    let rows = browser.rows("Mix");
    assert_printed(&rows, 11, folder.path(), "run --model lognormal --rate 4.5%");

    let address =
        browser.until("decodeURIComponent(location.hash).includes('4.5%') && location.href");
    browser.open(address.as_str().unwrap());
    browser.shows("fixed 4.5%");
    assert_eq!(browser.rows("Mix"), rows);
    assert_eq!(browser.run(&format!("return $('{RATE}').value")), "4.5%");
    browser.open(&format!("{}#%7Bcut", server.address()));
    browser.until("$('problem').textContent.includes('damaged')");

    let requests = browser.requests();
    assert!(
        requests.len() > 6 && requests.iter().all(|sent| sent.starts_with(&server.address())),
        "{requests:?}"
    );
    assert_eq!(browser.command("/se/log", json!({ "type": "browser" })), json!([]));
}

#[test]
fn an_error_shows_in_place_and_keeps_the_last_result_until_it_is_mended() {
    let Some((browser, _server, folder)) = explore(&[]) else { return };
    let before = browser.rows("Mix");
    browser.enter("wealth", "plenty");
    browser.until("$('wealth').ariaInvalid === 'true' && $('wealth-message').textContent.includes('not an amount')");
    browser.enter("years", "40");
    browser.until("$('results').ariaBusy === 'false' && !$('problem').hidden");
    assert_eq!(browser.rows("Mix"), before);

    browser.enter("wealth", "750,000");
    browser.shows("750,000");
    browser.until("$('problem').hidden && $('wealth').ariaInvalid === 'false' && !$('wealth-message').textContent");
    assert_printed(
        &browser.rows("Mix"),
        11,
        folder.path(),
        "run --wealth 750000 --years 40 --set returns.late_starts=wrap",
    );

    browser.enter("years", "0");
    browser.until("$('years').ariaInvalid === 'true'");
    browser.click("#undo");
    browser.until("$('problem').hidden && $('years').value === '40'");
}

#[test]
fn a_slow_old_answer_never_replaces_a_newer_one() {
    let Some((browser, _server, _folder)) = explore(&[]) else { return };
    // The next answer is held back, and is deaf to being called off.
    browser.run(
        "const real = fetch;
        window.fetch = async (path, { signal, ...rest }) => {
            window.fetch = real;
            const answer = await (await real(path, rest)).json();
            await new Promise((wake) => (window.release = wake));
            return { ok: true, json: () => answer };
        };",
    );
    browser.enter(RATE, "3");
    browser.until("Boolean(window.release)");
    browser.enter(RATE, "5");
    browser.shows("fixed 5%");
    let text = browser.run(
        "release(); await new Promise((wake) => setTimeout(wake)); return $('results').textContent",
    );
    assert!(text.as_str().unwrap().contains("fixed 5%"));
}

#[test]
fn a_strategy_is_pinned_solved_traced_and_saved() {
    let Some((browser, _server, folder)) = explore(&["--stocks", "60%"]) else { return };
    browser.click("#pin");
    browser.shows("Pinned");
    browser.enter("risk", "0");
    browser.click("#find-safe");
    browser.shows("fixed 3.73%");
    let compared = browser.rows("");
    assert!(
        compared[0].starts_with("Now fixed 3.73%, 60/40 1,000,000 37,300 0.0% n/a"),
        "{compared:?}"
    );
    assert!(
        compared[1].starts_with("Pinned fixed 4%, 60/40 1,000,000 40,000 2.6%"),
        "{compared:?}"
    );

    browser.click("[data-name='start-years'] [data-key='1921'] rect");
    assert_printed(
        &browser.rows("Year"),
        30,
        folder.path(),
        "trace --stocks 60% --rate 3.73% --start 1921",
    );
    browser.click("#close-ledger");

    fs::write(folder.path().join("saved.toml"), browser.download("#save-plan", "plan.toml"))
        .unwrap();
    assert_printed(&browser.rows("Mix"), 1, folder.path(), "run saved.toml");
    let report = browser.download("#save-report", "plan.html");
    assert!(report.contains("<h1>The money lasts in 154 of 154") && report.contains("Pinned"));
    assert!(
        browser
            .download("[data-name='wealth'] button", "wealth.svg")
            .contains("prefers-color-scheme")
    );
}

#[test]
fn a_dropped_file_is_used_and_names_stay_text() {
    let Some((browser, _server, _folder)) = explore(&[]) else { return };
    let drop = |name: &str, text: &str| {
        browser.run(&format!(
            "const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([{text:?}], {name:?}));
            document.body.dispatchEvent(new DragEvent('drop', {{ dataTransfer, bubbles: true }}));"
        ))
    };
    let markup = "<img src=x>\"'</svg>";
    drop(
        "plan.toml",
        &format!(
            "spending = [{{ name = {markup:?} }}, {{}}]\nallocation = [{{}}, {{ rule = 'age-in-bonds', name = {markup:?} }}]"
        ),
    );
    browser.shows(markup);
    drop("<img src=y>.csv", "nothing of use");
    browser.until("$('returns.data').ariaInvalid === 'true' && $('problem').textContent.includes('<img src=y>')");
    drop("<img src=z>.csv", &steady_returns());
    browser.shows("<img src=z>.csv");
    assert_eq!(browser.until(HEADLINE), "The money lasts in 40 of 40 past retirements");
    assert_eq!(browser.run("return document.images.length"), 0);
}

#[test]
fn every_choice_and_every_added_part_gives_a_plan_that_runs() {
    let Some((browser, _server, _folder)) = explore(&["--paths", "1000"]) else { return };
    let problems = browser.run(
        "const problems = [];
        const settle = async (step) => {
            await until(() => $('results').ariaBusy === 'false');
            if (!$('problem').hidden) problems.push(`${step}: ${$('problem').textContent}`);
        };
        const choose = (id, place) => {
            $(id).selectedIndex = place;
            $(id).dispatchEvent(new Event('change'));
            return settle(`${id} ${place}`);
        };
        const click = (id) => ($(id).click(), settle(id));
        for (const id of ['spending[1].rule', 'returns.model', 'people']) {
            for (let place = $(id).length - 1; place >= 0; place--) await choose(id, place);
        }
        await choose('people', 2);
        await choose('returns.model', 2);
        for (const { id } of [...document.querySelectorAll('#controls button.link')]) await click(id);
        for (let button; (button = document.querySelector('[id^=remove-]')) && !problems.length; ) await click(button.id);
        await choose('returns.model', 0);
        return problems;",
    );
    assert_eq!(problems, json!([]));
    for width in [360, 900] {
        browser.resize(width);
        browser.until("$('results').ariaBusy === 'false' && document.querySelector('svg').width.baseVal.value === $('results').clientWidth + 24");
        assert_eq!(browser.run(CROWDED_LABELS), json!([]));
    }
}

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
        browser.until(HEADLINE);
        for width in [1000, 360] {
            browser.resize(width);
            assert_eq!(browser.run(CROWDED_LABELS), json!([]), "{command} at {width}");
        }
        let requests = browser.requests();
        assert!(matches!(&requests[..], [only] if only.starts_with("file:")), "{requests:?}");
    }
}
