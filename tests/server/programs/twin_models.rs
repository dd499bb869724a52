//! A program that cannot start: its model has the name of one in a plug-in.

use model_runtime::prelude::*;

model_runtime::plugin!(repository);

#[model(name = "notes", presets(Records))]
struct Memo {}

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
