//! An archive of everything, which any set of back ends can write and read.
//!
//! It is a ZIP file: `backup.json`, a file of JSON lines for each table, and the objects of the file
//! store. The search index is left out, since it is made again from the tables.

mod restore;
mod take;

use serde::{Deserialize, Serialize};

use crate::storage::tables::Table;

/// The version of the archive's layout.
const FORMAT: u32 = 1;
const MANIFEST: &str = "backup.json";

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    /// The version of the tables.
    database_format: usize,
    taken: String,
    tables: Vec<Table>,
}

/// How much a backup holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BackupSize {
    /// The rows of all tables.
    pub rows: u64,
    /// The uploaded files. Bytes that several versions share count once.
    pub files: u64,
}

fn table_path(table: &Table) -> String {
    format!("tables/{}.jsonl", table.name)
}

const FILES: &str = "files/";
