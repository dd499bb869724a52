//! The fuzz targets. Each takes any bytes, and panics if one of its properties does not hold.

// They need `model_runtime::__fuzzing`, which no other build has. Clippy keeps them compiling.
#![cfg(any(fuzzing, clippy))]

mod files;
mod forms;
mod query;
mod records;
mod specimen;

use tracing_subscriber::filter::LevelFilter;

/// Tries one input.
pub type Target = Box<dyn FnMut(&[u8])>;

/// The target that `FUZZ_TARGET` names.
///
/// # Panics
/// If it names none.
pub fn chosen() -> Target {
    // The cause of a 500 is only in the log.
    tracing_subscriber::fmt().with_max_level(LevelFilter::ERROR).with_writer(std::io::stderr).init();
    match std::env::var("FUZZ_TARGET").as_deref() {
        Ok("files") => Box::new(files::check),
        Ok("forms") => forms::target(),
        Ok("query") => query::target(),
        Ok("records") => Box::new(records::check),
        _ => panic!("FUZZ_TARGET is one of: files, forms, query, records"),
    }
}
