//! Recognising the records that a program of format 1 has imported without an id.
//!
//! Its hash depends on the order of keys, so each of these records also gets a hash of what is stored.

use serde_json::{Map, Value};

use super::canonical::CanonicalObject;
use super::fingerprint::hash;
use crate::records::input::Layout;
use crate::records::{Context, Identity};
use crate::service::panics::catch_panic;
use crate::service::{JsonService, Result};

/// How many stored records are hashed in one transaction.
const BATCH: usize = 256;
/// Stands for the hash of a record that is gone or cannot be read. It matches no row.
const NO_CONTENT: &str = "none";

#[derive(Debug)]
pub(super) struct Hashes {
    /// The hash that format 1 stored.
    as_written: String,
    as_published: Option<String>,
}

impl Hashes {
    /// `content` is without its undeclared keys, and has the access that the file gives it.
    pub(super) fn of(content: &Map<String, Value>, layout: &Layout) -> Self {
        Self { as_written: hex::encode(hash(content)), as_published: hash_as_published(content.clone(), layout) }
    }
}

/// `None` if a plug-in's type panics on the content.
fn hash_as_published(mut content: Map<String, Value>, layout: &Layout) -> Option<String> {
    content.retain(|key, _| !["access", "files"].contains(&key.as_str()));
    catch_panic(|| layout.finish(&mut content)).ok()?;
    Some(hex::encode(hash(&content.iter().collect::<CanonicalObject>())))
}

impl JsonService {
    /// Hashes the records that only format 1 has a fingerprint of. Returns whether there are any.
    pub(super) fn prepare_format_1_imports(&self) -> Result<bool> {
        let system = Identity::system();
        if !self.read_with(&system, |context| Ok(context.entries().has_format_1_imports()?))? {
            return Ok(false);
        }
        while self.write(&system, |context| Ok(context.hash_format_1_imports()? == BATCH))? {}
        Ok(true)
    }
}

impl Context<'_> {
    fn hash_format_1_imports(&self) -> Result<usize> {
        let batch = self.entries().unhashed_format_1_imports(BATCH)?;
        for import in &batch {
            let entry = self.entries().living(&import.id)?.into_iter().next();
            let stored = entry.and_then(|entry| self.served.decode(entry).ok());
            let hash = stored.and_then(|stored| hash_as_published(stored.content, &self.served.layout));
            self.entries().set_format_1_content(import, hash.as_deref().unwrap_or(NO_CONTENT))?;
        }
        Ok(batch.len())
    }

    /// Removes the first fingerprint of format 1 that matches, and returns the id of its record.
    pub(super) fn take_format_1_import(&self, hashes: &Hashes) -> Result<Option<String>> {
        Ok(self.entries().take_format_1_import(&hashes.as_written, hashes.as_published.as_deref())?)
    }
}
