//! Writing a backup.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use futures::{TryFutureExt, TryStreamExt};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{BackupSize, FILES, FORMAT, MANIFEST, Manifest, table_path};
use crate::files::FileStore;
use crate::records::Error;
use crate::records::timestamp::Timestamp;
use crate::service::{Repository, Result, random_hex, wait};
use crate::storage::{Fault, Transaction, blobs, schema, tables};

/// How long a backup keeps files from being deleted, if it is killed or takes that long.
const HOLD: Duration = Duration::from_hours(48);

impl Repository {
    /// Writes everything as it is at one moment to a new file, while others go on reading and writing.
    ///
    /// The file appears only when it is whole. It holds drafts and restricted files, so only its owner may read it.
    pub fn backup(&self, path: impl AsRef<Path>) -> Result<BackupSize> {
        let (path, name) = (path.as_ref(), random_hex::<8>()?);
        if path.exists() {
            return Err(Error::Setup(format!("{} is there already; name a new file", path.display())));
        }
        let partial = path.with_added_extension(format!("{name}.partial"));
        let archive = Archive::create(&partial, path)?;
        // A full disk takes no hold, and is a good reason for a backup.
        let held = self.write(|transaction| Ok(blobs::hold(transaction, &name, Timestamp::now().plus(HOLD).0)?));
        if let Err(error) = &held {
            tracing::warn!("the backup will fail if a file is deleted meanwhile: {error}");
        }
        let written = self.read(|transaction| archive.fill(transaction, self.file_store()));
        if held.is_ok() {
            // If this fails, the hold expires.
            let _ = self.write(|transaction| Ok(blobs::release(transaction, &name, Timestamp::now().0)?));
        }
        let named = written.and_then(|size| Ok(publish(&partial, path).map(|()| size).map_err(unwritable(path))?));
        named.inspect_err(|_| drop(std::fs::remove_file(&partial)))
    }
}

fn publish(partial: &Path, path: &Path) -> io::Result<()> {
    std::fs::rename(partial, path)?;
    // Only now does the name survive a power cut.
    #[cfg(unix)]
    File::open(std::path::absolute(path)?.parent().unwrap_or(path))?.sync_all()?;
    Ok(())
}

fn unwritable<E: Into<io::Error>>(path: &Path) -> impl Fn(E) -> Fault {
    move |error| Fault::Setup(format!("cannot write {}: {}", path.display(), error.into()))
}

struct Archive<'a> {
    zip: ZipWriter<BufWriter<File>>,
    path: &'a Path,
}

impl<'a> Archive<'a> {
    fn create(partial: &Path, path: &'a Path) -> Result<Self> {
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = options.write(true).create_new(true).open(partial).map_err(unwritable(path))?;
        Ok(Self { zip: ZipWriter::new(BufWriter::with_capacity(1 << 20, file)), path })
    }

    fn fill(mut self, transaction: &dyn Transaction, store: &FileStore) -> Result<BackupSize> {
        // This is the first look at the database, and so the moment of the backup.
        let tables = tables::all(transaction)?;
        let manifest =
            Manifest { format: FORMAT, database_format: schema::FORMAT, taken: Timestamp::now().to_string(), tables };
        self.start(MANIFEST)?;
        self.line(&manifest)?;
        let mut size = BackupSize::default();
        for table in &manifest.tables {
            self.start(&table_path(table))?;
            table.each_row(transaction, |row| self.line(row).map(|()| size.rows += 1))?;
        }
        let mut ids = blobs::used_after(transaction, "")?;
        while let Some(last) = ids.last() {
            for id in &ids {
                self.copy(store, id)?;
                size.files += 1;
            }
            ids = blobs::used_after(transaction, last)?;
        }
        let mut file = self.zip.finish().map_err(unwritable(self.path))?;
        file.flush().and_then(|()| file.get_ref().sync_all()).map_err(unwritable(self.path))?;
        Ok(size)
    }

    fn start(&mut self, name: &str) -> Result<()> {
        let options = SimpleFileOptions::default().large_file(true).unix_permissions(0o600);
        Ok(self.zip.start_file(name, options).map_err(unwritable(self.path))?)
    }

    fn line(&mut self, value: &(impl serde::Serialize + ?Sized)) -> std::result::Result<(), Fault> {
        let mut line = serde_json::to_vec(value).map_err(unwritable(self.path))?;
        line.push(b'\n');
        self.zip.write_all(&line).map_err(unwritable(self.path))
    }

    fn copy(&mut self, store: &FileStore, id: &str) -> Result<()> {
        self.start(&format!("{FILES}{id}"))?;
        let mut chunks = wait(store.get(id, None))?;
        let unread = |error| Error::Unavailable(format!("Reading the object {id} of the file store failed: {error}."));
        while let Some(chunk) = wait(chunks.try_next().map_err(unread))? {
            self.zip.write_all(&chunk).map_err(unwritable(self.path))?;
        }
        Ok(())
    }
}
