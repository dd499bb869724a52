//! The example repository.

model_runtime::plugin!(repository);

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
