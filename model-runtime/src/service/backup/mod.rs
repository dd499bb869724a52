//! An archive of everything, which any set of back ends can write and read.
//!
//! It is a ZIP file: `backup.json`, a file of JSON lines for each table, the objects of the file store,
//! and `damaged.json` if any were left out. The search index is left out, since it is made again from the tables.

mod archive;
mod contents;
mod restore;
mod sink;
mod source;
mod take;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub(crate) use archive::Archive;

use super::Result;
use crate::records::Error;
use crate::storage::tables::Table;

/// The version of the archive's layout.
const FORMAT: u64 = 1;
const MANIFEST: &str = "backup.json";
const LEFT_OUT: &str = "damaged.json";
const FILES: &str = "files/";

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u64,
    /// The version of the tables.
    database_format: usize,
    taken: String,
    tables: Vec<Table>,
}

/// What was wrong with each object that the backup left out, by its id.
type LeftOut = BTreeMap<String, String>;

/// How much a backup holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BackupSize {
    /// The rows of all tables.
    pub rows: u64,
    /// The uploaded files. Bytes that several versions share count once.
    pub files: u64,
}

/// The result of writing, verifying or restoring an archive to its end.
#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) size: BackupSize,
    /// A line for each record and key whose bytes are damaged.
    pub(crate) damage: Vec<String>,
}

impl Report {
    /// Damage is an error, so that no caller takes the result for whole. `done` says what has happened all the same.
    fn into_size(self, done: &str) -> Result<BackupSize> {
        if self.damage.is_empty() {
            return Ok(self.size);
        }
        Err(Error::refused(format!("{done}, but these are damaged:\n{}", self.damage.join("\n"))))
    }
}

fn table_path(table: &Table) -> String {
    format!("tables/{}.jsonl", table.name)
}

fn object_path(id: &str) -> String {
    format!("{FILES}{id}")
}
