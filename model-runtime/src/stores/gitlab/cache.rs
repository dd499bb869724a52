//! The local copy of a project's records. Whatever is wrong with it, it is built again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use sha2::Digest;

use super::api::Head;
use crate::owner_only;
use crate::stores::disk::{Locked, failed};
use crate::stores::document::id_at;
use crate::stores::error::Result;

const VERSION: u64 = 1;
const RECORDS: &str = "records";

/// A project at one commit.
#[derive(Debug, Clone, Default)]
pub(super) struct Index {
    /// `None` for a project with no commits.
    pub(super) head: Option<Head>,
    /// The blob id of each file below `records`, by its path.
    pub(super) blobs: BTreeMap<String, String>,
    /// The last commit that changed each record, by its id.
    pub(super) commits: BTreeMap<String, String>,
}

impl Index {
    pub(super) fn head_id(&self) -> Option<&str> {
        self.head.as_ref().map(|head| head.id.as_str())
    }

    /// The id, the path and the blob id of each record.
    pub(super) fn records(&self) -> impl Iterator<Item = (&str, &str, &str)> {
        self.blobs.iter().filter_map(|(path, blob)| Some((id_at(path).ok()?, path.as_str(), blob.as_str())))
    }
}

/// The JSON files of records, by id.
pub(super) type Contents = BTreeMap<String, Vec<u8>>;

/// The cache of one branch of one project, held against other processes.
pub(super) struct Cache {
    locked: Locked,
    folder: PathBuf,
    address: String,
}

impl Cache {
    pub(super) fn open(folder: &Path, address: String) -> Result<Self> {
        // The project may be private, and may hold restricted records.
        let records = folder.join(RECORDS);
        owner_only::create_folder(&records).map_err(|error| failed("write to", folder, &error))?;
        owner_only::restrict(&records);
        Ok(Self { locked: Locked::open(folder)?, folder: folder.to_owned(), address })
    }

    /// `None` if there is none, or it is damaged, of another version or of another project.
    pub(super) fn index(&self) -> Option<Index> {
        self.part::<String>("head_commit.json", "source").filter(|source| *source == self.address)?;
        Some(Index {
            head: self.part("head_commit.json", "commit")?,
            blobs: self.part("hashes.json", "hashes")?,
            commits: self.part("commits.json", "commits")?,
        })
    }

    fn part<T: DeserializeOwned>(&self, file: &str, key: &str) -> Option<T> {
        let mut json: Value = serde_json::from_slice(&std::fs::read(self.folder.join(file)).ok()?).ok()?;
        (json["version"] == VERSION).then(|| serde_json::from_value(json.get_mut(key)?.take()).ok())?
    }

    /// The records of `index` whose files are whole.
    pub(super) fn contents(&self, index: &Index) -> Contents {
        let whole = |(id, _, blob): (&str, &str, &str)| {
            let bytes = std::fs::read(self.folder.join(file_of(id))).ok()?;
            (blob_id(&bytes, blob) == blob).then(|| (id.to_owned(), bytes))
        };
        index.records().filter_map(whole).collect()
    }

    /// Moves the cache to `index`, in one step. `changed` has the records that are not there yet.
    pub(super) fn save(&self, index: &Index, changed: &Contents) -> Result<()> {
        let old = self.part::<BTreeMap<String, String>>("hashes.json", "hashes").unwrap_or_default();
        let parts = [
            ("head_commit.json", json!({ "version": VERSION, "source": self.address, "commit": index.head })),
            ("hashes.json", json!({ "version": VERSION, "hashes": index.blobs })),
            ("commits.json", json!({ "version": VERSION, "commits": index.commits })),
        ]
        .map(|(file, json)| (file, format!("{json:#}")));
        let records: Vec<_> = changed.iter().map(|(id, bytes)| (file_of(id), bytes)).collect();
        let records = records.iter().map(|(file, bytes)| (file.as_str(), bytes.as_slice()));
        self.locked.replace(records.chain(parts.iter().map(|(file, text)| (*file, text.as_bytes()))))?;
        for id in old.keys().filter(|path| !index.blobs.contains_key(*path)).filter_map(|path| id_at(path).ok()) {
            // No index names it any more, so it does no harm if it stays.
            let _ = std::fs::remove_file(self.folder.join(file_of(id)));
        }
        Ok(())
    }
}

fn file_of(id: &str) -> String {
    format!("{RECORDS}/{id}.json")
}

/// Git's name for these bytes, in a repository that has object ids such as `sample`.
pub(super) fn blob_id(bytes: &[u8], sample: &str) -> String {
    let header = format!("blob {}\0", bytes.len());
    match sample.len() {
        64 => hex::encode(sha2::Sha256::new().chain_update(header).chain_update(bytes).finalize()),
        _ => hex::encode(sha1::Sha1::new().chain_update(header).chain_update(bytes).finalize()),
    }
}
