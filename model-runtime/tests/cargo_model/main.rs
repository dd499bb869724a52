//! The program `cargo model`. `tests/server/packaging` builds and serves the crates that it makes.

mod convert;
mod converted;
mod new;

use std::path::Path;
use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_cargo-model");

#[derive(Debug)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

fn run(program: impl AsRef<Path>, folder: &Path, arguments: &[&str]) -> Run {
    let mut command = Command::new(program.as_ref());
    let output = command.args(arguments).current_dir(folder).stdin(Stdio::null()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
}
