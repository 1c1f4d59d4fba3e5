//! The explorer, over HTTP and in a real browser.

mod access;
mod browser;
mod households;
mod http;
mod page;
mod reports;
mod server;
mod user;
mod visit;
