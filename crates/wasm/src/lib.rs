//! The explorer's answers, for a worker in a web page.
//!
//! The worker asks for `room`, writes a route and a body into it, calls `answer`, and reads the JSON
//! at `reply`. Naming an export takes the word `unsafe`, but no pointer is followed on this side.

#![cfg(target_family = "wasm")]

use std::cell::RefCell;

use outlast::{DataFile, Runner};
use serde_json::json;

thread_local! {
    static MESSAGE: RefCell<Vec<u8>> = RefCell::default();
    static RUNNER: RefCell<Runner> = RefCell::new(Runner::new().threads(1).without_files());
}

/// Where to write a message of this many bytes.
#[unsafe(no_mangle)]
pub extern "C" fn room(length: usize) -> *mut u8 {
    MESSAGE.with_borrow_mut(|message| {
        message.resize(length, 0);
        message.as_mut_ptr()
    })
}

/// Answers the message, whose first bytes are its route, and gives the length of the reply.
#[unsafe(no_mangle)]
pub extern "C" fn answer(route_length: usize) -> usize {
    let message = MESSAGE.take();
    let (route, body) = message.split_at(route_length);
    let route = String::from_utf8_lossy(route);
    let reply = RUNNER.with_borrow_mut(|runner| match route.strip_prefix("files/") {
        Some(name) => {
            *runner = runner.clone().with_file(DataFile::new(name, body));
            json!({ "answer": {} })
        }
        None => match outlast_explorer::answer(runner, &route, body) {
            Ok(answer) => json!({ "answer": answer }),
            Err(refusal) => json!({ "refusal": refusal }),
        },
    });
    MESSAGE.set(reply.to_string().into_bytes());
    MESSAGE.with_borrow(Vec::len)
}

/// Where the last reply is.
#[unsafe(no_mangle)]
pub extern "C" fn reply() -> *const u8 {
    MESSAGE.with_borrow(|message| message.as_ptr())
}
