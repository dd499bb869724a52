//! Everything that needs a running repository, in one binary.

mod communities;
mod deployment;
mod cluster;
mod fields;
mod formats;
mod life;
mod notifications;
mod real_records;
mod search;
mod web;
mod stores;

use server_tests::Site;

/// The example repository, in a new folder.
fn site() -> Site {
    Site::new(env!("CARGO_BIN_EXE_repository-under-test"))
}
