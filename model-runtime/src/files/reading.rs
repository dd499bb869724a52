//! Reading an object, and checking its size and checksum on the way.

use std::collections::HashSet;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use futures::stream::{self, BoxStream};
use futures::{StreamExt, TryStreamExt};
use object_store::{GetOptions, GetResultPayload, ObjectStoreExt};
use parking_lot::Mutex;

use super::fixity::{Damage, Fixity, Hasher};
use super::{FileStore, LOCAL_PART_BYTES, fault, location};
use crate::storage::Fault;

/// An object up to this size is read whole even for a range, so that its checksum is checked.
const ALWAYS_HASHED_BYTES: u64 = 8 * 1024 * 1024;

/// A shorter range at the end of a large object is not hashed, so that a ZIP reader gets its list of contents at once.
///
/// At least this much waits for the checksum, so the rest of a download that failed is never such a range.
const TAIL_BYTES: u64 = 256 * 1024;

pub(crate) type Chunks = BoxStream<'static, Result<Bytes, ReadError>>;

/// The ids of the objects whose checksum was wrong when this process last read them.
///
/// Every range of these is hashed, however short it is.
pub(super) type FailedChecksums = Arc<Mutex<HashSet<String>>>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error(transparent)]
    Damaged(#[from] Damage),
    /// The store as a whole has failed, which says nothing about the object.
    #[error("cannot be read: {0}")]
    Store(#[from] Fault),
}

impl ReadError {
    /// The damage that a read has found, if any. A failure of the store stays an error.
    pub(crate) fn damage_in(outcome: Result<(), Self>) -> Result<Option<Damage>, Fault> {
        match outcome {
            Ok(()) => Ok(None),
            Err(Self::Damaged(damage)) => Ok(Some(damage)),
            Err(Self::Store(fault)) => Err(fault),
        }
    }
}

impl FileStore {
    /// The bytes of an object, or a range of them. If they are damaged, an error comes in place of the last chunk.
    ///
    /// Only the size of a large object is checked for a range that stops before its end, or is a short tail.
    pub(crate) async fn read(
        &self,
        id: &str,
        expected: &Fixity,
        range: Option<Range<u64>>,
    ) -> Result<Chunks, ReadError> {
        let wanted = range.unwrap_or(0..expected.size);
        let tail = expected.size.saturating_sub(TAIL_BYTES)..expected.size;
        if wanted == (0..expected.size)
            || wanted == tail
            || expected.size <= ALWAYS_HASHED_BYTES
            || self.failed_checksums.lock().contains(id)
        {
            return self.read_hashed(id, expected, wanted).await;
        }
        if wanted.end < tail.end || wanted.start > tail.start {
            return self.read_range(id, expected, wanted).await;
        }
        // This may complete a download. Only its tail waits for the checksum, so a player that seeks starts at once.
        let before_tail = self.read_range(id, expected, wanted.start..tail.start).await?;
        let (store, id, expected) = (self.clone(), id.to_owned(), expected.clone());
        let tail = stream::once(async move { store.read_hashed(&id, &expected, tail).await });
        Ok(before_tail.chain(tail.try_flatten()).boxed())
    }

    /// Checks that an object is there and has its size, without reading it.
    pub(crate) async fn check_size(&self, id: &str, expected: &Fixity) -> Result<(), ReadError> {
        let object = self.objects.head(&location(id)).await.map_err(|error| self.read_error(&error))?;
        Ok(expected.check_size(object.size)?)
    }

    async fn read_hashed(&self, id: &str, expected: &Fixity, wanted: Range<u64>) -> Result<Chunks, ReadError> {
        let (size, chunks) = self.open_object(id, None).await?;
        expected.check_size(size)?;
        let verifier = Verifier {
            id: id.to_owned(),
            expected: expected.clone(),
            failed_checksums: Arc::clone(&self.failed_checksums),
            chunks,
            wanted,
            hasher: Hasher::default(),
            held: Bytes::new(),
        };
        let chunks = stream::try_unfold(Some(verifier), |verifier| async {
            match verifier {
                Some(verifier) => verifier.advance().await.map(Some),
                None => Ok(None),
            }
        });
        Ok(chunks.boxed())
    }

    /// The bytes of an object whose size and checksum are not known.
    pub(crate) async fn read_unchecked(&self, id: &str) -> Result<Chunks, ReadError> {
        self.open_object(id, None).await.map(|(_, chunks)| chunks)
    }

    async fn read_range(&self, id: &str, expected: &Fixity, range: Range<u64>) -> Result<Chunks, ReadError> {
        match self.open_object(id, Some(range)).await {
            Ok((size, chunks)) => Ok(expected.check_size(size).map(|()| chunks)?),
            Err(error) => {
                // A store refuses a range that starts beyond the end of a truncated object.
                if let Ok(object) = self.objects.head(&location(id)).await {
                    expected.check_size(object.size)?;
                }
                Err(error)
            }
        }
    }

    /// Returns the size of the whole object too.
    async fn open_object(&self, id: &str, range: Option<Range<u64>>) -> Result<(u64, Chunks), ReadError> {
        let options = GetOptions { range: range.map(Into::into), ..GetOptions::default() };
        let found = self.objects.get_opts(&location(id), options).await.map_err(|error| self.read_error(&error))?;
        let chunks = match found.payload {
            GetResultPayload::File(file, _) => read_local(file, found.range)?,
            GetResultPayload::Stream(chunks) => chunks.map_err(|error| fault(&error).into()).boxed(),
        };
        Ok((found.meta.size, chunks))
    }

    fn read_error(&self, error: &object_store::Error) -> ReadError {
        match error {
            object_store::Error::NotFound { .. } => Damage::Missing.into(),
            _ if self.folder.is_some() => unreadable(error),
            _ => fault(error).into(),
        }
    }
}

/// Hashes a whole object, and passes the wanted range on one chunk late.
struct Verifier {
    id: String,
    expected: Fixity,
    failed_checksums: FailedChecksums,
    chunks: Chunks,
    wanted: Range<u64>,
    hasher: Hasher,
    /// The latest bytes of the range. They may be its tail, which has to wait for the checksum.
    held: Bytes,
}

impl Verifier {
    /// The next chunk, and the verifier unless that chunk is the last.
    async fn advance(mut self) -> Result<(Bytes, Option<Self>), ReadError> {
        while let Some(chunk) = self.chunks.try_next().await? {
            let part = part_within(&chunk, self.hasher.size(), &self.wanted);
            let is_in_tail = self.wanted.end.saturating_sub(self.hasher.size()) < TAIL_BYTES;
            let mut hasher = self.hasher;
            self.hasher = on_blocking_thread(move || {
                hasher.update(&chunk);
                hasher
            })
            .await?;
            if part.is_empty() {
                continue;
            }
            if self.held.is_empty() {
                self.held = part;
            } else if is_in_tail {
                self.held = [self.held, part].concat().into();
            } else {
                return Ok((std::mem::replace(&mut self.held, part), Some(self)));
            }
        }
        if let Err(damage) = self.expected.check(&self.hasher.finish()) {
            self.failed_checksums.lock().insert(self.id);
            return Err(damage.into());
        }
        self.failed_checksums.lock().remove(&self.id);
        Ok((self.held, None))
    }
}

/// The bytes of a chunk that lie in `range`, if the chunk starts at `offset`.
fn part_within(chunk: &Bytes, offset: u64, range: &Range<u64>) -> Bytes {
    let index = |position: u64| usize::try_from(position.saturating_sub(offset)).unwrap_or(usize::MAX).min(chunk.len());
    chunk.slice(index(range.start.min(range.end))..index(range.end))
}

/// `object_store`'s own stream goes to another thread for every 8 KiB.
fn read_local(mut file: std::fs::File, range: Range<u64>) -> Result<Chunks, ReadError> {
    file.seek(SeekFrom::Start(range.start)).map_err(|error| unreadable(&error))?;
    let next = |mut rest: io::Take<std::fs::File>| {
        let length = usize::try_from(rest.limit()).map_or(LOCAL_PART_BYTES, |left| left.min(LOCAL_PART_BYTES));
        let mut chunk = vec![0; length];
        rest.read_exact(&mut chunk).map(|()| (length > 0).then(|| (Bytes::from(chunk), rest)))
    };
    let chunks = stream::try_unfold(file.take(range.end - range.start), move |rest| async move {
        on_blocking_thread(move || next(rest)).await?.map_err(|error| unreadable(&error))
    });
    Ok(chunks.boxed())
}

/// The server's few asynchronous threads are for moving bytes, and neither read the disk nor hash.
async fn on_blocking_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Fault> {
    let failed = |error: io::Error| Fault::Internal(format!("file store: {error}"));
    crate::blocking::runtime().map_err(failed)?.spawn_blocking(work).await.map_err(|error| failed(error.into()))
}

fn unreadable(error: &dyn std::error::Error) -> ReadError {
    Damage::Unreadable(error.to_string()).into()
}
