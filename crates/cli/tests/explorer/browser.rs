//! Headless Chromium, driven through chromedriver's WebDriver protocol.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// The first few keep Chromium from calling home.
const FLAGS: [&str; 8] = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--headless",
    "--disable-gpu",
    "--window-size=1400,1000",
];

/// Ends when dropped.
pub struct Browser {
    driver: Child,
    agent: ureq::Agent,
    session: String,
    pub downloads: TempDir,
}

impl Browser {
    /// `None` if the machine has no browser.
    pub fn start() -> Option<Self> {
        let chromium = find("chromium").or_else(|| find("chromium-browser"));
        let Some((chromium, driver)) = chromium.zip(find("chromedriver")) else {
            return left_out(
                "chromium and chromedriver are not on PATH (Debian: chromium, chromium-driver)",
            );
        };
        // It can choose a port that is free in IPv6 alone, and then gives up.
        let (driver, port) =
            (0..10).find_map(|_| start_driver(&driver)).expect("chromedriver starts");
        let mut browser = Self {
            driver,
            agent: ureq::Agent::config_builder()
                .proxy(None)
                .http_status_as_error(false)
                .build()
                .into(),
            session: format!("http://127.0.0.1:{port}/session"),
            downloads: tempfile::tempdir().unwrap(),
        };
        // Chromium refuses to start as root with its sandbox on.
        let flags = Vec::from_iter(FLAGS.into_iter().chain(is_root().then_some("--no-sandbox")));
        let preferences = json!({
            "download.default_directory": browser.downloads.path(),
            "profile.default_content_setting_values.automatic_downloads": 1,
        });
        let wanted = json!({
            "goog:chromeOptions": { "binary": chromium, "args": flags, "prefs": preferences },
            "goog:loggingPrefs": { "performance": "ALL", "browser": "SEVERE" },
            "timeouts": { "script": 120_000 },
        });
        let session = browser.command("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        Some(browser)
    }

    pub fn command(&self, path: &str, body: Value) -> Value {
        let request = self.agent.post(format!("{}{path}", self.session));
        let mut response = request.content_type("application/json").send(body.to_string()).unwrap();
        let text = response.body_mut().read_to_string().unwrap();
        assert!(response.status().is_success(), "{body} gave {text}");
        serde_json::from_str::<Value>(&text).unwrap()["value"].take()
    }

    /// Loads a page afresh, even if its address differs from the last only after the `#`.
    pub fn open(&self, address: &str) {
        self.command("/url", json!({ "url": "about:blank" }));
        self.command("/url", json!({ "url": address }));
    }

    /// Runs the body of an async function. `$` finds an element by its id, and `until` waits for a
    /// function to give something.
    pub fn run(&self, script: &str) -> Value {
        let script = format!(
            "const $ = (id) => document.getElementById(id);
            const until = async (test) => {{
                for (let tries = 0; tries < 3000 && !test(); tries++) await new Promise((wake) => setTimeout(wake, 20));
                if (!test()) throw new Error(`never came true: ${{test}}; the page says: ${{$('problem')?.textContent}}`);
                return test();
            }};
            return (async () => {{ {script} }})();"
        );
        self.command("/execute/sync", json!({ "script": script, "args": [] }))
    }

    /// Waits for an expression to be true, and gives its value.
    pub fn until(&self, expression: &str) -> Value {
        self.run(&format!("return until(() => {expression})"))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.agent.delete(&self.session).call();
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}

/// Says aloud that a test cannot run here, or fails it if `OUTLAST_REQUIRE_BROWSER` is 1.
pub fn left_out<T>(reason: &str) -> Option<T> {
    assert!(!std::env::var("OUTLAST_REQUIRE_BROWSER").is_ok_and(|value| value == "1"), "{reason}");
    let name = std::thread::current().name().unwrap_or_default().to_owned();
    // `eprintln!` would be captured by the test harness.
    let _ = writeln!(std::io::stderr(), "LEFT OUT: {name}: {reason}");
    None
}

/// The process, and its port.
fn start_driver(program: &Path) -> Option<(Child, String)> {
    let mut command = Command::new(program);
    let mut driver =
        command.arg("--port=0").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    let port = BufReader::new(driver.stdout.as_mut()?).lines().find_map(|line| {
        Some(line.ok()?.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned())
    });
    if port.is_none() {
        let _ = driver.wait();
    }
    Some((driver, port?))
}

fn find(program: &str) -> Option<PathBuf> {
    let name = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(&name)).find(|path| path.is_file())
}

fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout.trim_ascii() == b"0")
}
