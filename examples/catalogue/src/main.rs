//! A catalogue in one binary. Its model is in the library beside this file.

model_runtime::plugin!(catalogue);

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
