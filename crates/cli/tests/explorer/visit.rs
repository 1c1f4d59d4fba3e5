//! The page in a browser, from the server and from the one file.

use std::path::{Path, PathBuf};

use tempfile::{TempDir, tempdir};

use crate::browser::{Browser, left_out};
use crate::server::{Server, printed};

pub struct Visit {
    pub browser: Browser,
    pub address: String,
    pub folder: TempDir,
    _server: Option<Server>,
}

/// A file under the workspace's root that a command makes.
pub fn made(path: &str, command: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path);
    path.canonicalize().ok().or_else(|| left_out(&format!("first run `{command}`")))
}

impl Visit {
    pub fn served(arguments: &[&str]) -> Option<Self> {
        let (browser, folder) = (Browser::start()?, tempdir().unwrap());
        let server = Server::start(folder.path(), arguments);
        Some(Self { browser, address: server.address(), folder, _server: Some(server) }.begun())
    }

    pub fn from_disk() -> Option<Self> {
        let address =
            format!("file://{}", made("target/site/index.html", "cargo xtask site")?.display());
        Some(
            Self { browser: Browser::start()?, address, folder: tempdir().unwrap(), _server: None }
                .begun(),
        )
    }

    /// One after the other.
    pub fn both() -> impl Iterator<Item = Self> {
        [|| Self::served(&[]), Self::from_disk].into_iter().filter_map(|start| start())
    }

    fn begun(self) -> Self {
        self.browser.requests();
        self.browser.open(&self.address);
        self.browser.settle();
        self
    }

    pub fn example(&self, number: usize) {
        self.browser.unfold("examples");
        self.browser.click(&format!("example-{number}"));
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.folder.path().join(name), text).unwrap();
    }

    /// Checks that each row is a line of what a command prints.
    #[track_caller]
    pub fn assert_printed(&self, rows: &[String], count: usize, command: &str) {
        let text = printed(self.folder.path(), command);
        let lines = Vec::from_iter(
            text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")),
        );
        assert_eq!(rows.len(), count);
        rows.iter().for_each(|row| assert!(lines.contains(row), "{row} is not in {text}"));
    }

    /// Checks that the page asked for nothing but its own files.
    pub fn assert_private(&self) {
        let requests = self.browser.requests();
        assert!(
            !requests.is_empty() && requests.iter().all(|sent| sent.starts_with(&self.address)),
            "{requests:?}"
        );
    }
}
