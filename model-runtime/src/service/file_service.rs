//! The bytes of files, on their way in and out.

use std::io::{self, Read, Write};
use std::time::Duration;

use bytes::Bytes;
use futures::{Stream, TryStreamExt};

use super::download::Download;
use super::files::{NewFile, Ticket, too_large};
use super::workers::Job;
use super::{JsonService, Repository, Result, wait};
use crate::files::{Fixity, PutError, chunks_of};
use crate::records::timestamp::Timestamp;
use crate::records::{Blob, DraftId, Envelope, Error, FileEntry, Identity, RecordId};
use crate::schema::Stage;
use crate::storage::blobs;
use crate::types::Model;

/// The files of one model's records. Each change is a new revision of the draft.
#[derive(Debug, Clone)]
pub struct FileService(pub(crate) JsonService);

impl FileService {
    /// Adds a file to a draft, streaming it. If that fails, the draft has no trace of it.
    pub fn upload(&self, who: &Identity, id: &DraftId, key: &str, bytes: impl Read) -> Result<FileEntry> {
        let (service, id) = (&self.0, id.as_str());
        let file = NewFile { key: key.to_owned(), ..NewFile::default() };
        file.check().into_result()?;
        let ticket = service
            .write(who, |context| context.announce_files(id, vec![file]).and_then(|_| context.start_upload(id, key)))?;
        let received = wait(service.receive(&ticket, chunks_of(bytes)));
        let committed = service
            .finish_upload(who, &ticket, received)
            .and_then(|_| service.write(who, |it| it.commit_file(id, key)));
        let draft = committed.inspect_err(|_| drop(service.delete_files(who, id, Some(key))))?;
        draft.file(key).cloned()
    }

    /// Takes a file out of a draft.
    pub fn delete(&self, who: &Identity, id: &DraftId, key: &str) -> Result<()> {
        self.0.delete_files(who, id.as_str(), Some(key))
    }

    /// Gives the draft of a new version the files of the latest version, without copying them.
    pub fn reuse_previous(&self, who: &Identity, id: &DraftId) -> Result<Vec<FileEntry>> {
        self.0.write(who, |context| context.import_files(id.as_str())).map(|draft| draft.files)
    }

    /// Writes a published file to `target`.
    ///
    /// If the stored bytes do not have the file's size and checksum, it fails before it has written them all.
    pub fn download(&self, who: &Identity, id: &RecordId, key: &str, target: impl Write) -> Result<()> {
        self.copy(who, Stage::Record, id.as_str(), key, target)
    }

    /// Writes a draft's file to `target`, and checks it as [`download`](Self::download) does.
    pub fn download_draft(&self, who: &Identity, id: &DraftId, key: &str, target: impl Write) -> Result<()> {
        self.copy(who, Stage::Draft, id.as_str(), key, target)
    }

    fn copy(&self, who: &Identity, stage: Stage, id: &str, key: &str, mut target: impl Write) -> Result<()> {
        let record = self.0.read_with(who, |context| context.with_files(stage, id))?;
        let mut chunks = wait(Download::of(&record, record.file(key)?)?.start(&self.0.repository, None))?;
        while let Some(chunk) = wait(chunks.try_next())? {
            target
                .write_all(&chunk)
                .map_err(|error| Error::Unavailable(format!("Copying `{key}` failed: {error}.")))?;
        }
        Ok(())
    }
}

impl JsonService {
    /// Stores the bytes of an upload. No transaction is open meanwhile.
    pub(crate) async fn receive(&self, ticket: &Ticket, bytes: impl Stream<Item = io::Result<Bytes>>) -> Result<Blob> {
        match self.repository.file_store().put(&ticket.blob, bytes, ticket.most_bytes).await {
            Ok(Fixity { size, checksum }) => Ok(Blob { id: ticket.blob.clone(), size, checksum }),
            Err(PutError::TooLarge) => Err(too_large(ticket.most_bytes).at("size").into()),
            Err(PutError::Interrupted(cause)) => Err(Error::refused(format!("The upload broke off: {cause}."))),
            Err(PutError::Store(fault)) => Err(fault.into()),
        }
    }

    /// Gives the file its bytes, or clears them away.
    pub(crate) fn finish_upload(&self, who: &Identity, ticket: &Ticket, received: Result<Blob>) -> Result<Envelope> {
        let finished = received.and_then(|blob| self.write(who, |context| context.finish_upload(ticket, blob)));
        if finished.is_err() {
            // If this fails too, the bytes still fall due by themselves.
            let _ = self.repository.write(|transaction| Ok(blobs::add_uses(transaction, &ticket.blob, 0, 0)?));
        }
        self.repository.sweep_quietly();
        finished
    }

    pub(crate) fn delete_files(&self, who: &Identity, id: &str, key: Option<&str>) -> Result<()> {
        self.write(who, |context| context.delete_files(id, key)).map(|_| self.repository.sweep_quietly())
    }
}

impl Repository {
    pub(crate) const SWEEP: Job =
        Job { name: "unused files", rest: Duration::from_hours(1), follows_writes: false, round: Self::sweep };

    /// Deletes the bytes that no entry uses.
    fn sweep(&self) -> Result<()> {
        for id in self.read(|transaction| Ok(blobs::due(transaction, Timestamp::now().0)?))? {
            wait(self.file_store().delete(&id))?;
            self.write(|transaction| Ok(blobs::forget(transaction, &id)?))?;
        }
        Ok(())
    }

    /// The action has succeeded by now, and the next sweep tries again.
    pub(super) fn sweep_quietly(&self) {
        if let Err(error) = self.sweep() {
            tracing::warn!("unused files: {error}");
        }
    }
}
