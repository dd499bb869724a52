//! The hashes by which a second import recognises a record that has no id.

use serde::Serialize;
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use super::canonical::CanonicalObject;
use super::dropped::is_hint;
use super::status::SourceStatus;
use crate::records::input::Layout;

pub(super) type Hash = [u8; 12];

#[derive(Debug)]
pub(super) struct Fingerprint {
    /// Of the row as it was read, apart from the keys that state its status and access.
    pub(super) row: Hash,
    /// Of the status and the access that those keys amount to.
    pub(super) visibility: Hash,
    /// The size of what `row` is the hash of.
    pub(super) bytes: usize,
    /// Made only while the database has fingerprints of format 1.
    pub(super) format_1: Option<super::format_1::Hashes>,
}

impl Fingerprint {
    /// What is stored for a record, up to its id.
    pub(super) fn prefix(&self) -> String {
        hex::encode([self.row, self.visibility].as_flattened())
    }
}

/// The hash of a row before anything is left out of it, and how many bytes went into the hash.
pub(super) fn hash_row(row: &Value, layout: &Layout) -> (Hash, usize) {
    let section = layout.writable.iter().find(|section| section.name == "metadata");
    let declared = section.map_or(&[][..], |section| section.ty.fields());
    let is_declared = |key: &str| declared.iter().any(|field| field.names().any(|name| name == key));
    // An undeclared column of a table lands in the metadata.
    let metadata = row["metadata"].as_object().into_iter().flatten();
    let metadata: CanonicalObject = metadata.filter(|(key, value)| is_declared(key) || !is_hint(key, value)).collect();
    let rest = row.as_object().into_iter().flatten();
    let rest: CanonicalObject = rest.filter(|(key, value)| *key != "metadata" && !is_hint(key, value)).collect();
    let text = json_text(&(metadata, rest));
    (hash_bytes(&text), text.len())
}

pub(super) fn hash_visibility(status: SourceStatus, content: &Map<String, Value>) -> Hash {
    let status = match status {
        SourceStatus::Unstated | SourceStatus::Published | SourceStatus::Edited => "published",
        SourceStatus::Draft => "draft",
        SourceStatus::Withdrawn => "withdrawn",
    };
    hash(&(status, content.iter().filter(|(key, value)| is_hint(key, value)).collect::<CanonicalObject>()))
}

pub(super) fn hash(value: &impl Serialize) -> Hash {
    hash_bytes(&json_text(value))
}

fn json_text(value: &impl Serialize) -> Vec<u8> {
    // Writing JSON values to memory cannot fail.
    serde_json::to_vec(value).unwrap_or_default()
}

fn hash_bytes(bytes: &[u8]) -> Hash {
    Sha256::digest(bytes).first_chunk().copied().unwrap_or_default()
}
