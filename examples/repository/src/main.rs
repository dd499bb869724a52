//! A whole repository in one binary. Its models are in the library beside this file.

model_runtime::plugin!(repository);

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
