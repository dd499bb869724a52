//! Recognising a record that has no id by its content, so that a second import finds it.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use crate::records::Context;
use crate::service::Result;

type Hash = [u8; 12];

#[derive(Debug)]
pub(super) struct Fingerprint {
    /// The hash of the content, and how many equal records came before it in the file.
    pub(super) key: String,
    /// The hash that format 1 stored, which depends on the order of keys.
    format_1_hash: Option<String>,
}

/// Makes the fingerprints of one file.
#[derive(Debug)]
pub(super) struct Fingerprints {
    /// How often each content has occurred. Equal rows are separate records.
    occurrences: foldhash::HashMap<Hash, u32>,
    /// Whether the database has fingerprints of format 1 that no import has matched yet.
    has_format_1: bool,
    buffer: Vec<u8>,
}

impl Fingerprints {
    pub(super) fn new(context: &Context) -> Result<Self> {
        let has_format_1 = context.entries().has_format_1_imports()?;
        Ok(Self { occurrences: foldhash::HashMap::default(), has_format_1, buffer: Vec::new() })
    }

    pub(super) fn next(&mut self, content: &Map<String, Value>) -> Fingerprint {
        let hash = self.hash(&SortedObject(content));
        let occurrences = self.occurrences.entry(hash).or_default();
        let key = format!("{}.{occurrences}", hex::encode(hash));
        *occurrences = occurrences.saturating_add(1);
        Fingerprint { key, format_1_hash: self.has_format_1.then(|| hex::encode(self.hash(content))) }
    }

    fn hash(&mut self, content: &impl Serialize) -> Hash {
        self.buffer.clear();
        // Writing JSON values to memory cannot fail.
        let _ = serde_json::to_writer(&mut self.buffer, content);
        Sha256::digest(&self.buffer).first_chunk().copied().unwrap_or_default()
    }
}

impl Context<'_> {
    /// The id that an earlier import gave to this record.
    pub(super) fn recognise(&self, fingerprint: &Fingerprint) -> Result<Option<String>> {
        Ok(match (self.entries().imported_as(&fingerprint.key)?, &fingerprint.format_1_hash) {
            (None, Some(hash)) => self.entries().upgrade_format_1_import(hash, &fingerprint.key)?,
            (known, _) => known,
        })
    }
}

/// Serializes with its keys in order, at every depth.
struct SortedObject<'a>(&'a Map<String, Value>);

struct Sorted<'a>(&'a Value);

impl Serialize for SortedObject<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut entries: Vec<_> = self.0.iter().map(|(key, value)| (key, Sorted(value))).collect();
        entries.sort_unstable_by_key(|(key, _)| *key);
        serializer.collect_map(entries)
    }
}

impl Serialize for Sorted<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self.0 {
            Value::Object(object) => SortedObject(object).serialize(serializer),
            Value::Array(items) => serializer.collect_seq(items.iter().map(Sorted)),
            scalar => scalar.serialize(serializer),
        }
    }
}
