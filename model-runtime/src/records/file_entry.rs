//! What a record says about one of its files.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::timestamp::Timestamp;

/// One file of a record.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FileEntry {
    pub(crate) key: String,
    pub(crate) id: String,
    pub(crate) status: FileStatus,
    pub(crate) created: Timestamp,
    pub(crate) updated: Timestamp,
    /// The bytes in the file store, once they are all there.
    pub(crate) blob: Option<Blob>,
    /// As announced. The bytes must match.
    pub(crate) size: Option<u64>,
    pub(crate) checksum: Option<String>,
    pub(crate) media_type: String,
    pub(crate) metadata: Map<String, Value>,
}

/// Bytes in the file store. Versions of a record share them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Blob {
    pub(crate) id: String,
    pub(crate) size: u64,
    pub(crate) checksum: String,
}

/// How far an upload is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FileStatus {
    /// Announced, and not yet committed.
    Pending,
    /// Whole.
    Completed,
}

impl FileEntry {
    /// The file's name.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// How far the upload is.
    pub fn status(&self) -> FileStatus {
        self.status
    }

    /// The number of bytes.
    pub fn size(&self) -> Option<u64> {
        self.blob.as_ref().map(|blob| blob.size).or(self.size)
    }

    /// `md5:` and the digest in hexadecimal.
    pub fn checksum(&self) -> Option<&str> {
        self.blob.as_ref().map(|blob| blob.checksum.as_str()).or(self.checksum.as_deref())
    }

    /// The media type that the name suggests.
    pub fn media_type(&self) -> &str {
        &self.media_type
    }

    /// What the client has stored about the file.
    pub fn metadata(&self) -> &Map<String, Value> {
        &self.metadata
    }
}
