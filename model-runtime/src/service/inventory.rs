//! Which objects the file store should hold, and which records use each.
//!
//! It is read from the stored entries without their models, so it covers those that the program no longer has.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde::Deserialize;

use super::stored::state_of;
use crate::files::Fixity;
use crate::records::{Blob, Envelope, FileEntry};
use crate::storage::entries::State;
use crate::storage::{self, Transaction, blobs};

/// A draft, a record or a deleted record, as an operator is told of it.
#[derive(Debug, Clone)]
pub(super) struct EntryName {
    pub(super) model: String,
    pub(super) id: String,
    /// The name of a [`State`], which is kept as text so that no row stops a backup.
    pub(super) state: String,
}

impl Display for EntryName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.model, self.id)?;
        if self.state == State::Record.name() { Ok(()) } else { write!(f, " ({})", self.state) }
    }
}

/// One file of one entry.
#[derive(Debug, Clone)]
pub(super) struct FileName {
    entry: EntryName,
    pub(super) key: String,
}

impl FileName {
    pub(super) fn of(record: &Envelope, file: &FileEntry) -> Self {
        let state = state_of(record).name().to_owned();
        let entry = EntryName { model: record.model.to_owned(), id: record.id.clone(), state };
        Self { entry, key: file.key.clone() }
    }
}

impl Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: the file `{}`", self.entry, self.key)
    }
}

impl Blob {
    pub(super) fn fixity(&self) -> Fixity {
        Fixity { size: self.size, checksum: self.checksum.clone() }
    }
}

#[derive(Default)]
pub(super) struct Inventory {
    /// By their ids.
    pub(super) objects: BTreeMap<String, Object>,
    /// A line for each entry whose list of files cannot be read.
    pub(super) unreadable: Vec<String>,
}

/// Bytes that one or more files share.
pub(super) struct Object {
    pub(super) fixity: Fixity,
    files: Vec<FileName>,
}

impl Object {
    /// A line for each file that has these bytes.
    pub(super) fn report(&self, id: &str, damage: impl Display) -> impl Iterator<Item = String> {
        self.files.iter().map(move |file| format!("{file} {damage} (object {id})"))
    }
}

/// What every format has in an entry's `body` about its files.
#[derive(Deserialize)]
struct Body {
    files: Vec<StoredFile>,
}

#[derive(Deserialize)]
struct StoredFile {
    key: String,
    blob: Option<Blob>,
}

impl Inventory {
    /// Reads the entries of one model, or of all.
    pub(super) fn read(transaction: &dyn Transaction, model: Option<&str>) -> storage::Result<Self> {
        let mut inventory = Self::default();
        blobs::each_entry(transaction, model, |model, id, state, body| {
            inventory.add(&EntryName { model, id, state }, body);
        })?;
        Ok(inventory)
    }

    pub(super) fn add(&mut self, entry: &EntryName, body: &str) {
        let files = match serde_json::from_str::<Body>(body) {
            Ok(body) => body.files,
            Err(error) => return self.unreadable.push(format!("{entry}: the list of files cannot be read: {error}")),
        };
        for (key, blob) in files.into_iter().filter_map(|file| Some((file.key, file.blob?))) {
            let fixity = blob.fixity();
            let object = self.objects.entry(blob.id).or_insert(Object { fixity, files: Vec::new() });
            object.files.push(FileName { entry: entry.clone(), key });
        }
    }
}
