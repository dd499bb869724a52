//! The bytes of uploaded files, behind `object_store`'s trait.
//!
//! An object is named by a random id, never by the user's key, and is written once.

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
            Some((scheme, _)) => {
                return Err(Fault::Setup(format!(
                    "the files URL has the scheme `{scheme}`; this program takes `file://PATH`"
                )));
            }
        };
        let setup =
            |error: &dyn std::error::Error| Fault::Setup(format!("cannot keep files in {}: {error}", folder.display()));
        std::fs::create_dir_all(&folder).map_err(|error| setup(&error))?;
        let objects = LocalFileSystem::new_with_prefix(&folder).map_err(|error| setup(&error))?.with_fsync(true);
        Ok(Self { objects: Arc::new(objects), folder: Some(folder) })
    }

    /// Writes an object whole or not at all. Returns its size and its MD5.
    pub(crate) async fn put(
        &self,
        id: &str,
        bytes: impl Stream<Item = io::Result<Bytes>>,
        most: u64,
    ) -> Result<(u64, [u8; 16]), PutError> {
        let store = |error| PutError::Store(fault(&error));
        let upload = self.objects.put_multipart(&location(id)).await.map_err(store)?;
        let part_bytes = if self.folder.is_some() { LOCAL_PART_BYTES } else { REMOTE_PART_BYTES };
        let mut writer = WriteMultipart::new_with_chunk_size(upload, part_bytes);
        let (mut size, mut digest) = (0, Md5::new());
        let copy = async {
            let mut bytes = std::pin::pin!(bytes);
            while let Some(chunk) = bytes.try_next().await.map_err(PutError::Interrupted)? {
                size += chunk.len() as u64;
                if size > most {
                    return Err(PutError::TooLarge);
                }
                digest.update(&chunk);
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
        writer.finish().await.map_err(store)?;
        Ok((size, digest.finalize().into()))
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
