//! The example catalogue.

model_runtime::plugin!(catalogue);

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
