//! Running a plug-in's code so that its panic ends only the work on one record.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`. If it panics, the error is a sentence with the panic's message.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
        format!("the program panicked: {}", message.unwrap_or("no message"))
    })
}
