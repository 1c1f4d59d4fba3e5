//! The native half of the Python package. Plans and results cross as JSON text, arrays as bytes.

#![cfg(feature = "extension")]

mod failure;
mod job;
mod score;
mod view;
mod work;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    use crate::failure::Failure;
    #[pymodule_export]
    use crate::job::{Job, merge};
    #[pymodule_export]
    use crate::score::score;
    #[pymodule_export]
    use crate::view::{charts, html, text};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const GENERATOR: u32 = outlast::returns::GENERATOR_VERSION;

    /// Runs the command line, and gives its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| outlast_cli::main(arguments))
    }

    #[pyfunction]
    fn write_atomically(py: Python<'_>, path: PathBuf, text: &str) -> Result<(), Failure> {
        Ok(py.detach(|| outlast::ingest::write_atomically(&path, text.as_bytes()))?)
    }
}
