//! The explorer, over HTTP and in a real browser.

mod browser;
mod http;
mod page;
mod server;
