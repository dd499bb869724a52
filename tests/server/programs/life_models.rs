//! A repository of the models that the life-cycle tests declare.

#[path = "../suite/life/models.rs"]
mod models;

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
