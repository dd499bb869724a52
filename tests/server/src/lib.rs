//! Drives a repository as its users do: through its command line, and over HTTP on loopback.
#![expect(clippy::missing_panics_doc, reason = "a panic here is a failed test")]

mod client;
mod clock;
#[cfg(doctest)]
mod docs;
mod folders;
mod memory;
mod opensearch;
mod postgres;
mod s3;
mod site;

pub use client::{Client, Reply};
pub use clock::Clock;
pub use folders::{copy_folder, files_in};
pub use memory::{Memory, cap_processor_time, memory};
pub use opensearch::OpenSearch;
pub use postgres::Postgres;
pub use s3::S3;
pub use site::{Run, Server, Site};

use serde_json::{Value, json};

/// The least metadata that the example's `records` model publishes.
pub fn metadata(title: &str) -> Value {
    json!({
        "resource_type": { "id": "dataset" },
        "title": title,
        "publication_date": "2024-05",
        "creators": [{ "person_or_org": { "type": "organizational", "name": "Example Soil Laboratory" } }],
    })
}

/// The Python that has the packages of `tests/python/requirements.txt`, which `tests/run` installs.
pub fn python() -> std::process::Command {
    let installed = || model_tests::root().join("target/python/bin/python").into_os_string();
    std::process::Command::new(std::env::var_os("TEST_PYTHON").unwrap_or_else(installed))
}
