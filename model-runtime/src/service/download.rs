//! The checked bytes of a record's file, on their way to a reader.

use std::ops::Range;

use bytes::Bytes;
use futures::stream::{self, BoxStream};
use futures::{StreamExt, TryStreamExt};

use super::inventory::FileName;
use super::{Repository, Result, wait};
use crate::files::{Damage, ReadError};
use crate::records::{Blob, Envelope, Error, FileEntry, FileStatus};

/// A file up to this size is checked before any of it is sent, so that damage gets an error's status.
const BUFFERED_BYTES: u64 = 1024 * 1024;

/// A finished file of a draft or a record.
pub(super) struct Download {
    name: FileName,
    blob: Blob,
}

impl Download {
    pub(super) fn of(record: &Envelope, file: &FileEntry) -> Result<Self> {
        let blob = file.blob.clone().filter(|_| file.status == FileStatus::Completed);
        let blob = blob.ok_or_else(|| Error::NotFound(format!("The content of the unfinished file `{}`", file.key)))?;
        Ok(Self { name: FileName::of(record, file), blob })
    }

    /// Checks that the bytes are there and have their size. A failure is logged.
    pub(super) async fn check_size(&self, repository: &Repository) -> Result<()> {
        let checked = repository.file_store().check_size(&self.blob.id, &self.blob.fixity()).await;
        checked.map_err(|error| self.failure(error))
    }

    /// The bytes, or a range of them. A failure is logged, and comes before the last of them.
    pub(super) async fn start(
        self,
        repository: &Repository,
        range: Option<Range<u64>>,
    ) -> Result<BoxStream<'static, Result<Bytes>>> {
        match repository.file_store().read(&self.blob.id, &self.blob.fixity(), range).await {
            Ok(chunks) => Ok(chunks.map_err(move |error| self.failure(error)).boxed()),
            Err(error) => Err(self.failure(error)),
        }
    }

    fn failure(&self, error: ReadError) -> Error {
        tracing::error!("a download failed: {} {error} (object {})", self.name, self.blob.id);
        let key = self.name.key.escape_debug();
        match error {
            ReadError::Store(fault) => fault.into(),
            // The cause names paths, which are for the log.
            ReadError::Damaged(Damage::Unreadable(_)) => Error::Unavailable(format!("`{key}` cannot be read.")),
            ReadError::Damaged(damage) => Error::Internal(format!("The stored file `{key}` {damage}.")),
        }
    }
}

impl Repository {
    /// The bytes of a file, or a range of them, as the body of an answer.
    pub(crate) fn open_file(
        &self,
        record: &Envelope,
        file: &FileEntry,
        range: Option<Range<u64>>,
    ) -> Result<BoxStream<'static, Result<Bytes>>> {
        let chunks = wait(Download::of(record, file)?.start(self, range))?;
        if file.size().is_some_and(|size| size > BUFFERED_BYTES) {
            return Ok(chunks);
        }
        let checked: Vec<_> = wait(chunks.try_collect())?;
        Ok(stream::iter(checked).map(Ok).boxed())
    }
}
