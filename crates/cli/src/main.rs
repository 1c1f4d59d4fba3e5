//! The `outlast` command.

fn main() -> std::process::ExitCode {
    outlast_cli::main(std::env::args_os()).into()
}
