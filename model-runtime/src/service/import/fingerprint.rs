//! The hashes by which a second import recognises a record that has no id.

use serde::Serialize;
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use super::canonical::CanonicalObject;
use super::dropped::is_hint;
use super::status::SourceStatus;

pub(super) type Hash = [u8; 12];

#[derive(Debug)]
pub(super) struct Fingerprint {
    /// Of what is stored of the row, apart from its access.
    pub(super) row: Hash,
    /// Of its status and its access.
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

/// The hash of what is stored of a row, and how many bytes went into it.
///
/// Columns that are left out have no part in it, because a row number or a count of views changes from file to file.
pub(super) fn hash_row(content: &Map<String, Value>, created: &Value) -> (Hash, usize) {
    let kept: CanonicalObject = content.iter().filter(|(key, value)| !is_hint(key, value)).collect();
    let text = json_text(&(kept, created));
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
