//! The bytes of uploaded files, behind `object_store`'s trait.
//!
//! An object is named by a random id, never by the user's key, and is written once.

#[cfg(feature = "s3")]
mod s3;

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytes::Bytes;
use futures::stream::BoxStream;
use futures::{Stream, StreamExt, TryStreamExt};
use md5::{Digest, Md5};
use object_store::local::LocalFileSystem;
use object_store::{GetOptions, GetResultPayload, ObjectStore, ObjectStoreExt, WriteMultipart};

use crate::storage::Fault;

/// S3 takes 10,000 parts, so this size reaches 100 GB. Three are in memory at a time.
const REMOTE_PART_BYTES: usize = 10 * 1024 * 1024;
/// How much of a local file is read or written at a time.
const LOCAL_PART_BYTES: usize = 512 * 1024;

pub(crate) type ByteStream = BoxStream<'static, io::Result<Bytes>>;

pub(crate) struct FileStore {
    objects: Arc<dyn ObjectStore>,
    folder: Option<PathBuf>,
}

/// Why an upload did not become an object.
#[derive(Debug)]
pub(crate) enum PutError {
    TooLarge,
    Interrupted(io::Error),
    Store(Fault),
}

impl FileStore {
    /// Opens the store that `url` names, or else `files` in `folder`.
    pub(crate) fn open(url: Option<&str>, folder: &Path) -> Result<Self, Fault> {
        let folder = match url.map(|url| url.split_once("://").unwrap_or(("file", url))) {
            None => folder.join("files"),
            Some(("file", path)) => path.into(),
            #[cfg(feature = "s3")]
            Some(("s3", address)) => {
                let objects = s3::open(address).map_err(|why| Fault::Setup(format!("cannot use S3: {why}")))?;
                return Ok(Self { objects, folder: None });
            }
            Some((scheme, _)) => {
                return Err(Fault::Setup(format!(
                    "the files URL has the scheme `{scheme}`; this program takes `file://PATH`, and `s3://…` if it is built with the feature `s3`"
                )));
            }
        };
        let setup =
            |error: &dyn std::error::Error| Fault::Setup(format!("cannot keep files in {}: {error}", folder.display()));
        std::fs::create_dir_all(&folder).map_err(|error| setup(&error))?;
        let objects = LocalFileSystem::new_with_prefix(&folder).map_err(|error| setup(&error))?.with_fsync(true);
        Ok(Self { objects: Arc::new(objects), folder: Some(folder) })
    }

    /// The most bytes of one upload that are in memory.
    pub(crate) fn upload_bytes(&self) -> usize {
        3 * self.part_bytes()
    }

    fn part_bytes(&self) -> usize {
        if self.folder.is_some() { LOCAL_PART_BYTES } else { REMOTE_PART_BYTES }
    }

    /// Writes an object whole or not at all. Returns its size and its MD5.
    pub(crate) async fn put(
        &self,
        id: &str,
        bytes: impl Stream<Item = io::Result<Bytes>>,
        most: u64,
    ) -> Result<(u64, [u8; 16]), PutError> {
        let (mut size, mut digest) = (0, Md5::new());
        let counted = bytes.map(|chunk| {
            let chunk = chunk.map_err(PutError::Interrupted)?;
            size += chunk.len() as u64;
            digest.update(&chunk);
            if size > most { Err(PutError::TooLarge) } else { Ok(chunk) }
        });
        self.write(&location(id), counted).await?;
        Ok((size, digest.finalize().into()))
    }

    /// What is smaller than a part goes to a remote store in one request.
    async fn write(
        &self,
        place: &object_store::path::Path,
        chunks: impl Stream<Item = Result<Bytes, PutError>>,
    ) -> Result<(), PutError> {
        let store = |error| PutError::Store(fault(&error));
        let (mut chunks, mut start) = (std::pin::pin!(chunks), Vec::new());
        while self.folder.is_none() && start.len() < self.part_bytes() {
            match chunks.try_next().await? {
                Some(chunk) => start.extend_from_slice(&chunk),
                None => return self.objects.put(place, start.into()).await.map(drop).map_err(store),
            }
        }
        let upload = self.objects.put_multipart(place).await.map_err(store)?;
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

    pub(crate) async fn get(&self, id: &str, range: Option<Range<u64>>) -> Result<ByteStream, Fault> {
        let options = GetOptions { range: range.map(Into::into), ..GetOptions::default() };
        let found = self.objects.get_opts(&location(id), options).await.map_err(|error| fault(&error))?;
        match found.payload {
            GetResultPayload::File(file, _) => {
                read_local(file, found.range).map_err(|error| Fault::Internal(format!("file store: {error}")))
            }
            GetResultPayload::Stream(chunks) => Ok(chunks.map_err(io::Error::other).boxed()),
        }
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

/// `object_store`'s own stream goes to another thread for every 8 KiB.
fn read_local(mut file: std::fs::File, range: Range<u64>) -> io::Result<ByteStream> {
    let runtime = crate::blocking::runtime()?;
    file.seek(SeekFrom::Start(range.start))?;
    let next = |mut rest: io::Take<std::fs::File>| {
        let length = usize::try_from(rest.limit()).map_or(LOCAL_PART_BYTES, |left| left.min(LOCAL_PART_BYTES));
        let mut chunk = vec![0; length];
        rest.read_exact(&mut chunk).map(|()| (length > 0).then(|| (Bytes::from(chunk), rest)))
    };
    let chunks = futures::stream::try_unfold(file.take(range.end - range.start), move |rest| async move {
        runtime.spawn_blocking(move || next(rest)).await?
    });
    Ok(chunks.boxed())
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
    [id.get(..2).unwrap_or("00"), id].into_iter().collect()
}

fn fault(error: &object_store::Error) -> Fault {
    if matches!(error, object_store::Error::NotFound { .. }) {
        return Fault::Internal(format!("file store: {error}"));
    }
    // The details name paths and hosts, which are for the log.
    tracing::error!("file store: {error}");
    let causes = std::iter::successors(Some(error as &dyn std::error::Error), |cause| cause.source());
    let is_full =
        causes.filter_map(|cause| cause.downcast_ref::<io::Error>()).any(|it| it.kind() == io::ErrorKind::StorageFull);
    Fault::Unavailable(
        if is_full { "The disk of the file store is full." } else { "The file store is not available." }.to_owned(),
    )
}

/// Drafts and restricted files are in it, so it is not for the machine's other users.
pub(crate) fn make_private_folder(path: &std::path::Path) -> std::io::Result<()> {
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}
