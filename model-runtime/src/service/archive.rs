//! All of a record's files as one zip, made while it is sent.

use std::io::{self, Write};
use std::sync::Arc;

use bytes::Bytes;
use futures::{StreamExt, TryStreamExt, stream};
use parking_lot::Mutex;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::download::Download;
use super::{Repository, wait};
use crate::files::ByteStream;
use crate::records::{Envelope, FileStatus};

/// How many files a remote store is asked about together.
const CHECKS_AT_ONCE: usize = 16;

enum Step {
    Start(String, SimpleFileOptions),
    Chunk(Bytes),
    End,
}

/// What the zip writer has put out, and the reader has not yet been given.
#[derive(Clone, Default)]
struct Spool(Arc<Mutex<Vec<u8>>>);

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Repository {
    /// A zip of the finished files, not compressed. It holds no thread while its reader is slow.
    pub(crate) fn archive(&self, record: &Envelope) -> super::Result<ByteStream> {
        let finished = record.files.iter().filter(|file| file.status == FileStatus::Completed);
        let members = finished.map(|file| {
            let options = SimpleFileOptions::default()
                .large_file(file.size().is_some_and(|size| size >= u32::MAX.into()))
                .last_modified_time(zip_time(file.updated.0).unwrap_or_default());
            Ok((Step::Start(file.key.clone(), options), Download::of(record, file)?))
        });
        let (members, repository) = (members.collect::<super::Result<Vec<_>>>()?, self.clone());
        // Once the answer has started, only a broken connection tells of damage, and HTTP/1.0 takes that for the end.
        let checks: Vec<_> = members.iter().map(|(_, download)| download.check_size(self)).collect();
        wait(stream::iter(checks).buffered(CHECKS_AT_ONCE).try_collect::<()>())?;
        let steps = stream::iter(members).then(move |(start, download)| steps(repository.clone(), start, download));
        let spool = Spool::default();
        let mut open = Some(ZipWriter::new_stream(spool.clone()));
        let write = move |step: io::Result<Step>| {
            // After a failure the zip gets no end, so that it cannot pass for whole.
            let mut zip = open.take().ok_or(io::ErrorKind::BrokenPipe)?;
            open = match step? {
                Step::Start(name, options) => zip.start_file(name, options).map(|()| Some(zip))?,
                Step::Chunk(bytes) => zip.write_all(&bytes).map(|()| Some(zip))?,
                Step::End => zip.finish().map(|_| None)?,
            };
            Ok(std::mem::take(&mut *spool.0.lock()).into())
        };
        Ok(steps.try_flatten().chain(stream::iter([Ok(Step::End)])).map(write).boxed())
    }
}

async fn steps(
    repository: Repository,
    start: Step,
    download: Download,
) -> io::Result<stream::BoxStream<'static, io::Result<Step>>> {
    let chunks = download.start(&repository, None).await.map_err(io::Error::other)?;
    Ok(stream::iter([Ok(start)]).chain(chunks.map_ok(Step::Chunk).map_err(io::Error::other)).boxed())
}

fn zip_time(microsecond: i64) -> Option<zip::DateTime> {
    let time = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::from_microsecond(microsecond).ok()?);
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(i8::unsigned_abs);
    zip::DateTime::from_date_and_time(time.year().unsigned_abs(), month, day, hour, minute, second).ok()
}
