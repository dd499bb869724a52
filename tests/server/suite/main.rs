//! Everything that needs a running repository, in one binary.

mod access;
mod cluster;
mod communities;
mod deployment;
mod fields;
mod formats;
mod html;
mod life;
mod notifications;
mod real_records;
mod releases;
mod search;
mod stores;
mod typescript;
mod web;

use server_tests::Site;

/// The example repository, in a new folder.
fn site() -> Site {
    Site::new(env!("CARGO_BIN_EXE_repository-under-test"))
}
