//! The bytes of uploaded files, behind `object_store`'s trait.
//!
//! An object is named by a random id, never by the user's key, and is written once.

mod fixity;
mod reading;
#[cfg(feature = "s3")]
mod s3;
mod subfolders;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytes::Bytes;
use futures::stream::BoxStream;
use futures::{Stream, StreamExt, TryStreamExt};
use object_store::local::LocalFileSystem;
use object_store::{ObjectStore, ObjectStoreExt, WriteMultipart};

pub(crate) use fixity::{Damage, Fixity, Hasher};
pub(crate) use reading::ReadError;

use crate::owner_only;
use crate::storage::Fault;

/// S3 takes 10,000 parts, so this size reaches 100 GB. Three are in memory at a time.
const REMOTE_PART_BYTES: usize = 10 * 1024 * 1024;
/// How much of a local file is read or written at a time.
const LOCAL_PART_BYTES: usize = 512 * 1024;

pub(crate) type ByteStream = BoxStream<'static, io::Result<Bytes>>;

#[derive(Clone)]
pub(crate) struct FileStore {
    objects: Arc<dyn ObjectStore>,
    folder: Option<PathBuf>,
    failed_checksums: reading::FailedChecksums,
}

/// Why an upload did not become an object.
#[derive(Debug)]
pub(crate) enum PutError {
    TooLarge,
    Interrupted(io::Error),
    Store(Fault),
}

/// The folder of the store that `url` names, or else `files` in the data folder. `None` if the store is remote.
pub(crate) fn local_folder(url: Option<&str>, data: &Path) -> Option<PathBuf> {
    match url.map(|url| url.split_once("://").unwrap_or(("file", url))) {
        None => Some(data.join("files")),
        Some(("file", path)) => Some(path.into()),
        Some(_) => None,
    }
}

fn open_remote(url: Option<&str>) -> Result<Arc<dyn ObjectStore>, Fault> {
    match url.and_then(|url| url.split_once("://")).unwrap_or_default() {
        #[cfg(feature = "s3")]
        ("s3", address) => s3::open(address).map_err(|why| Fault::Setup(format!("cannot use S3: {why}"))),
        (scheme, _) => Err(Fault::Setup(format!(
            "the files URL has the scheme `{scheme}`; this program takes `file://PATH`, and `s3://…` if it is built with the feature `s3`"
        ))),
    }
}

impl FileStore {
    /// Opens the store that `url` names, or else that of the data folder. A folder that is absent is made.
    pub(crate) fn open(url: Option<&str>, data: &Path) -> Result<Self, Fault> {
        let Some(folder) = local_folder(url, data) else {
            return Ok(Self { objects: open_remote(url)?, folder: None, failed_checksums: Arc::default() });
        };
        let setup =
            |error: &dyn std::error::Error| Fault::Setup(format!("cannot keep files in {}: {error}", folder.display()));
        owner_only::create_folder(&folder)
            .and_then(|()| subfolders::restrict_all(&folder))
            .map_err(|error| setup(&error))?;
        let objects = LocalFileSystem::new_with_prefix(&folder).map_err(|error| setup(&error))?.with_fsync(true);
        Ok(Self { objects: Arc::new(objects), folder: Some(folder), failed_checksums: Arc::default() })
    }

    /// The id of one object in a store, if it has any. Nothing is made or changed.
    pub(crate) async fn any_object(url: Option<&str>, data: &Path) -> Result<Option<String>, Fault> {
        if let Some(folder) = local_folder(url, data) {
            return Ok(subfolders::any_object(&folder));
        }
        let mut listing = open_remote(url)?.list(None);
        while let Some(object) = listing.try_next().await.map_err(|error| fault(&error))? {
            if let Some(id) = object.location.filename().filter(|name| subfolders::is_object(name)) {
                return Ok(Some(id.to_owned()));
            }
        }
        Ok(None)
    }

    /// The most bytes of one upload that are in memory.
    pub(crate) fn upload_bytes(&self) -> usize {
        3 * self.part_bytes()
    }

    fn part_bytes(&self) -> usize {
        if self.folder.is_some() { LOCAL_PART_BYTES } else { REMOTE_PART_BYTES }
    }

    /// Writes an object whole or not at all.
    pub(crate) async fn put(
        &self,
        id: &str,
        bytes: impl Stream<Item = io::Result<Bytes>>,
        most: u64,
    ) -> Result<Fixity, PutError> {
        let mut hasher = Hasher::default();
        let counted = bytes.map(|chunk| {
            let chunk = chunk.map_err(PutError::Interrupted)?;
            hasher.update(&chunk);
            if hasher.size() > most { Err(PutError::TooLarge) } else { Ok(chunk) }
        });
        if let Some(folder) = &self.folder {
            subfolders::prepare(folder, id).map_err(|error| PutError::Store(fault(&error)))?;
        }
        self.write(&location(id), counted).await?;
        if let Some(folder) = &self.folder {
            owner_only::restrict(&folder.join(location(id).as_ref()));
        }
        Ok(hasher.finish())
    }

    /// What is smaller than a part goes to a remote store in one request.
    async fn write(
        &self,
        place: &object_store::path::Path,
        chunks: impl Stream<Item = Result<Bytes, PutError>>,
    ) -> Result<(), PutError> {
        let store = |error: object_store::Error| PutError::Store(fault(&error));
        let (mut chunks, mut start) = (std::pin::pin!(chunks), Vec::new());
        while self.folder.is_none() && start.len() < self.part_bytes() {
            match chunks.try_next().await? {
                Some(chunk) => start.extend_from_slice(&chunk),
                None => return self.objects.put(place, start.into()).await.map(drop).map_err(store),
            }
        }
        let upload = self.objects.put_multipart(place).await.map_err(store)?;
        if let Some(folder) = &self.folder {
            // A subfolder that holds other things too is open to others. `object_store` stages the bytes under this name.
            owner_only::restrict(&folder.join(format!("{place}#1")));
        }
        let mut writer = WriteMultipart::new_with_chunk_size(upload, self.part_bytes());
        writer.put(start.into());
        let copy = async {
            while let Some(chunk) = chunks.try_next().await? {
                writer.wait_for_capacity(2).await.map_err(store)?;
                writer.put(chunk);
            }
            Ok(())
        };
        if let Err(error) = copy.await {
            // What an abort leaves behind, `delete` clears away later.
            let _ = writer.abort().await;
            return Err(error);
        }
        writer.finish().await.map(drop).map_err(store)
    }

    /// Deletes an object, and what a killed upload has left of it.
    pub(crate) async fn delete(&self, id: &str) -> Result<(), Fault> {
        if let Some(folder) = &self.folder {
            let _ = std::fs::remove_file(folder.join(format!("{}#1", location(id))));
        }
        match self.objects.delete(&location(id)).await {
            Ok(()) | Err(object_store::Error::NotFound { .. }) => Ok(()),
            Err(error) => Err(fault(&error)),
        }
    }
}

/// What a reader gives, for [`FileStore::put`].
pub(crate) fn chunks_of(mut bytes: impl Read) -> impl Stream<Item = io::Result<Bytes>> {
    futures::stream::iter(std::iter::from_fn(move || {
        let mut chunk = Vec::new();
        let read = bytes.by_ref().take(256 * 1024).read_to_end(&mut chunk);
        read.map(|length| (length > 0).then(|| chunk.into())).transpose()
    }))
}

fn location(id: &str) -> object_store::path::Path {
    [subfolders::name(id), id].into_iter().collect()
}

fn fault(error: &(dyn std::error::Error + 'static)) -> Fault {
    if matches!(error.downcast_ref(), Some(object_store::Error::NotFound { .. })) {
        return Fault::Internal(format!("file store: {error}"));
    }
    // The details name paths and hosts, which are for the log.
    tracing::error!("file store: {error}");
    let causes = std::iter::successors(Some(error), |cause| cause.source());
    let is_full =
        causes.filter_map(|cause| cause.downcast_ref::<io::Error>()).any(|it| it.kind() == io::ErrorKind::StorageFull);
    Fault::Unavailable(
        if is_full { "The disk of the file store is full." } else { "The file store is not available." }.to_owned(),
    )
}
