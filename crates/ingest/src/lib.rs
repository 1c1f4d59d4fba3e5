//! Reads return histories and life tables from users' files, and writes tables.

mod atomic;
mod error;

pub use atomic::write_atomically;
pub use error::Error;
