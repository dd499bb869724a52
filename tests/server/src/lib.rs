//! Drives a repository as its users do: through its command line, and over HTTP on loopback.
#![expect(clippy::missing_panics_doc, reason = "a panic here is a failed test")]

mod client;
mod site;

pub use client::{Client, Reply};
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
