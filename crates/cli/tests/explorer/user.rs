//! What a person does to a page.

use std::fs;
use std::time::Duration;

use serde_json::{Value, json};

use crate::browser::Browser;

pub const TAB: &str = "\u{e004}";
pub const ENTER: &str = "\u{e007}";
pub const LEFT: &str = "\u{e012}";
pub const RIGHT: &str = "\u{e014}";
const CLEAR: &str = "\u{e009}a\u{e000}\u{e003}";

impl Browser {
    fn on(&self, using: &str, selector: &str, action: &str, body: Value) {
        let found = self.command("/element", json!({ "using": using, "value": selector }));
        let id = found.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.command(&format!("/element/{id}/{action}"), body);
    }

    fn wait_for(&self, id: &str) -> String {
        self.until(&format!("Boolean($({id:?}))"));
        format!("//*[@id='{id}']")
    }

    pub fn click(&self, id: &str) {
        self.on("xpath", &self.wait_for(id), "click", json!({}));
    }

    /// Clicks the first button or label that has these words.
    pub fn click_on(&self, words: &str) {
        self.on(
            "xpath",
            &format!("//*[self::button or self::label or self::summary][contains(., '{words}')]"),
            "click",
            json!({}),
        );
    }

    pub fn unfold(&self, id: &str) {
        self.on("xpath", &format!("{}/summary", self.wait_for(id)), "click", json!({}));
    }

    pub fn choose(&self, id: &str, words: &str) {
        self.on(
            "xpath",
            &format!("{}/option[contains(., '{words}')]", self.wait_for(id)),
            "click",
            json!({}),
        );
    }

    pub fn enter(&self, id: &str, text: &str) {
        self.on(
            "xpath",
            &self.wait_for(id),
            "value",
            json!({ "text": format!("{CLEAR}{text}{ENTER}") }),
        );
    }

    /// Presses keys, wherever the focus is.
    pub fn press(&self, keys: &str) {
        let strokes = keys
            .chars()
            .flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": key })));
        self.command("/actions", json!({ "actions": [{ "type": "key", "id": "keys", "actions": Vec::from_iter(strokes) }] }));
    }

    /// Waits until every answer on the page is final.
    pub fn settle(&self) {
        self.until("$('headline') && !document.querySelector('[aria-busy=true]')");
    }

    /// The text of a part of the settled page.
    pub fn text(&self, id: &str) -> String {
        self.settle();
        self.run(&format!("return $({id:?}).textContent")).as_str().unwrap().into()
    }

    #[track_caller]
    pub fn shows(&self, id: &str, words: &str) {
        let text = self.text(id);
        assert!(text.contains(words), "{id} lacks {words:?}: {text}");
    }

    pub fn notices(&self, words: &str) {
        self.until(&format!("$('notice')?.textContent.includes({words:?})"));
    }

    pub fn value(&self, id: &str) -> Value {
        self.run(&format!("return $({id:?}).value"))
    }

    /// The rows of the table whose first heading is this, with a space between cells.
    pub fn rows(&self, heading: &str) -> Vec<String> {
        self.settle();
        let rows = self.until(&format!(
            "[...document.querySelectorAll('table')].filter((table) => table.rows[0].cells[0].textContent === {heading:?})
            .map((table) => [...table.tBodies[0].rows].map((row) => [...row.cells].map((cell) => cell.textContent).join(' ')))[0]"
        ));
        serde_json::from_value(rows).unwrap()
    }

    fn emulate(&self, what: &str, params: Value) {
        self.command(
            "/goog/cdp/execute",
            json!({ "cmd": format!("Emulation.{what}"), "params": params }),
        );
        self.run(
            "await new Promise((wake) => requestAnimationFrame(() => requestAnimationFrame(wake)))",
        );
    }

    pub fn resize(&self, width: u32) {
        self.emulate(
            "setDeviceMetricsOverride",
            json!({ "width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false }),
        );
    }

    pub fn prefer(&self, scheme: &str) {
        self.emulate(
            "setEmulatedMedia",
            json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] }),
        );
    }

    /// The addresses that pages asked for since the last call.
    pub fn requests(&self) -> Vec<String> {
        let log = self.command("/se/log", json!({ "type": "performance" }));
        let events = log.as_array().unwrap().iter().map(|entry| entry["message"].as_str().unwrap());
        let events =
            events.map(|text| serde_json::from_str::<Value>(text).unwrap()["message"].take());
        let sent = events.filter(|event| event["method"] == "Network.requestWillBeSent");
        let addresses =
            sent.map(|event| event["params"]["request"]["url"].as_str().unwrap().to_owned());
        addresses
            .filter(|address| !address.starts_with("data:") && !address.starts_with("blob:"))
            .collect()
    }

    /// Saves by an item of the File menu, and takes the file.
    pub fn save(&self, item: &str, name: &str) -> String {
        self.unfold("file-menu");
        self.click(item);
        self.downloaded(name)
    }

    pub fn downloaded(&self, name: &str) -> String {
        let path = self.downloads.path().join(name);
        let read = |_| {
            std::thread::sleep(Duration::from_millis(50));
            fs::read_to_string(&path).ok().filter(|text| !text.is_empty())
        };
        let text = (0..1200).find_map(read).expect("the file is saved");
        fs::remove_file(path).unwrap();
        text
    }

    pub fn drop_file(&self, name: &str, text: &str) {
        self.run(&format!(
            "const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([{text:?}], {name:?}));
            document.body.dispatchEvent(new DragEvent('drop', {{ dataTransfer, bubbles: true }}));"
        ));
        self.notices(name);
    }
}
