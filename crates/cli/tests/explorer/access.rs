//! The page on a phone and a laptop, in light and dark, and without a mouse.

use serde_json::json;

use crate::reports::CROWDED_LABELS;
use crate::user::{ENTER, LEFT, RIGHT, TAB};
use crate::visit::{Visit, made};

const TABS: [&str; 7] = ["overview", "retire", "spend", "claim", "what-if", "compare", "research"];
const FAULTS: &str = "
    const { violations } = await axe.run();
    const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
    const controls = [...document.querySelectorAll('button, select, summary, input')].filter((own) => own.checkVisibility());
    return [
        ...serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        ...controls.filter((own) => own.getBoundingClientRect().height < 44).map((own) => `small: ${own.outerHTML}`),
        ...(document.documentElement.scrollWidth > innerWidth ? ['too wide'] : []),
    ];";

#[test]
fn axe_finds_no_serious_fault_and_every_control_is_large_enough() {
    let axe =
        made("crates/explorer/node_modules/axe-core/axe.min.js", "npm ci --prefix crates/explorer");
    let Some((axe, visit)) = axe.zip(Visit::served(&[])) else { return };
    let browser = &visit.browser;
    browser.command(
        "/execute/sync",
        json!({ "script": std::fs::read_to_string(axe).unwrap(), "args": [] }),
    );
    visit.example(2);
    browser.unfold("people[1]-more");
    for (width, scheme) in [(1300, "light"), (360, "dark")] {
        browser.resize(width);
        browser.prefer(scheme);
        for tab in TABS.into_iter().chain((width < 900).then_some("household")) {
            browser.click(&format!("tab-{tab}"));
            browser.settle();
            assert_eq!(browser.run(FAULTS), json!([]), "{tab} at {width}");
            if !["claim", "compare", "household"].contains(&tab) {
                assert_eq!(browser.run(CROWDED_LABELS), json!([]), "{tab} at {width}");
            }
        }
    }
    let top = browser.run("return $('headline').getBoundingClientRect().top + scrollY");
    assert!(top.as_f64().unwrap() < 100.0, "on a phone, the answer starts {top} pixels down");
}

#[test]
fn a_keyboard_is_enough() {
    let Some(visit) = Visit::served(&[]) else { return };
    let browser = &visit.browser;
    let reach = |selector: &str| {
        browser.settle();
        let is_there =
            || browser.run(&format!("return document.activeElement.matches({selector:?})")) == true;
        assert!(
            (0..200).any(|_| is_there() || {
                browser.press(TAB);
                false
            }),
            "{selector} cannot be reached"
        );
    };
    let operate = |selector: &str, keys: &str| {
        reach(selector);
        browser.press(keys);
    };
    operate("#examples summary", ENTER);
    operate("#example-2", ENTER);
    operate("#tab-claim", ENTER);
    operate("[name=claim]", LEFT);
    browser.shows("offer", "at 69 for your partner");
    operate("#adopt", ENTER);
    assert_eq!(browser.value("people[2].social_security.claim_age"), "69");
    operate("[id='spending[1].amount-slider']", RIGHT);
    assert_eq!(browser.value("spending[1].amount"), "95,500");
    operate("#tab-retire", ENTER);
    operate("#curve", &RIGHT.repeat(2));
    operate("#adopt", ENTER);
    assert_eq!(browser.value("people[1].age"), "64");
    operate("#undo", ENTER);
    assert_eq!(browser.value("people[1].age"), "62");
    operate("#file-menu summary", ENTER);
    operate("#save-plan", ENTER);
    assert!(browser.downloaded("plan.toml").contains("amount = 95500"));
}
