//! What an open form shows of its draft, so that a change made elsewhere is noticed.

use std::collections::BTreeSet;
use std::fmt;

use sha2::{Digest, Sha256};

use crate::records::Envelope;

/// A hash of the fields and the id of each file, joined by dots.
///
/// The draft's revision would not do, because the form's own uploads raise it. Instead its script adds and
/// removes the ids of those files. A save hands the ids back as they came, so it never vouches for another file.
pub(super) struct Fingerprint {
    fields: String,
    files: BTreeSet<String>,
}

impl Fingerprint {
    pub(super) fn of(record: &Envelope) -> Self {
        Self { fields: hash_of_fields(record), files: record.files.iter().map(|file| file.id.clone()).collect() }
    }

    pub(super) fn parse(text: &str) -> Self {
        let mut parts = text.split('.').map(str::to_owned);
        Self { fields: parts.next().unwrap_or_default(), files: parts.collect() }
    }

    pub(super) fn with_fields_of(&self, record: &Envelope) -> Self {
        Self { fields: hash_of_fields(record), files: self.files.clone() }
    }

    pub(super) fn has_fields_of(&self, record: &Envelope) -> bool {
        self.fields == hash_of_fields(record)
    }

    pub(super) fn has_files_of(&self, record: &Envelope) -> bool {
        self.files.len() == record.files.len() && record.files.iter().all(|file| self.files.contains(&file.id))
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.fields)?;
        self.files.iter().try_for_each(|id| write!(f, ".{id}"))
    }
}

fn hash_of_fields(record: &Envelope) -> String {
    let shown: Vec<_> = record.content.iter().filter(|(key, _)| *key != "files").collect();
    hex::encode(Sha256::digest(serde_json::to_vec(&shown).unwrap_or_default()))
}
