//! Writing a backup.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use futures::TryStreamExt;

use super::sink::{Sink, unwritable};
use super::{BackupSize, FORMAT, LEFT_OUT, LeftOut, MANIFEST, Manifest, Report, object_path, table_path};
use crate::files::{Damage, FileStore, Fixity, ReadError};
use crate::owner_only;
use crate::records::Error;
use crate::records::timestamp::Timestamp;
use crate::service::inventory::Inventory;
use crate::service::{Repository, Result, random_hex, wait};
use crate::storage::{Transaction, blobs, schema, tables};

/// How long a backup keeps files from being deleted, if it is killed or takes that long.
const HOLD: Duration = Duration::from_hours(48);

impl Repository {
    /// Writes everything as it is at one moment to a new file, while others go on reading and writing.
    ///
    /// The file appears only when it is finished. It holds drafts and restricted files, so only its owner may read it.
    ///
    /// A stored file that is missing, or whose size or checksum is wrong, is left out. The backup is then written
    /// all the same, and the result is an [`Error::Refused`] that names each record and key.
    pub fn backup(&self, path: impl AsRef<Path>) -> Result<BackupSize> {
        let path = path.as_ref();
        self.write_backup_file(path)?.into_size(&format!("{} has been written", path.display()))
    }

    pub(crate) fn write_backup_file(&self, path: &Path) -> Result<Report> {
        let name = path.display().to_string();
        if path.exists() {
            return Err(Error::Setup(format!("{name} is there already; name a new file")));
        }
        let partial = path.with_added_extension(format!("{}.partial", random_hex::<8>()?));
        let file = owner_only::create_file(&partial).map_err(unwritable(&name))?;
        let written = self.write_backup(&file, &name).and_then(|report| {
            file.sync_all().and_then(|()| publish(&partial, path)).map_err(unwritable(&name))?;
            Ok(report)
        });
        written.inspect_err(|_| drop(std::fs::remove_file(&partial)))
    }

    /// Writes a backup to a target that need not seek. `name` stands for it in errors.
    pub(crate) fn write_backup(&self, target: impl Write, name: &str) -> Result<Report> {
        let holder = random_hex::<8>()?;
        // A full disk takes no hold, and is a good reason for a backup.
        let held = self.write(|transaction| Ok(blobs::hold(transaction, &holder, Timestamp::now().plus(HOLD).0)?));
        if let Err(error) = &held {
            tracing::warn!("a file that is deleted meanwhile will be missing from the backup: {error}");
        }
        let written = self.read(|transaction| {
            let mut sink = Sink::new(target, name);
            let rows = write_tables(&mut sink, transaction)?;
            let (files, damage) = write_objects(&mut sink, transaction, self.file_store())?;
            sink.finish()?;
            Ok(Report { size: BackupSize { rows, files }, damage })
        });
        if held.is_ok() {
            // If this fails, the hold expires.
            let _ = self.write(|transaction| Ok(blobs::release(transaction, &holder, Timestamp::now().0)?));
        }
        written
    }
}

fn publish(partial: &Path, path: &Path) -> io::Result<()> {
    std::fs::rename(partial, path)?;
    // Only now does the name survive a power cut.
    #[cfg(unix)]
    std::fs::File::open(std::path::absolute(path)?.parent().unwrap_or(path))?.sync_all()?;
    Ok(())
}

/// Returns the number of rows.
fn write_tables(sink: &mut Sink<impl Write>, transaction: &dyn Transaction) -> Result<u64> {
    // This is the first look at the database, and so the moment of the backup.
    let tables = tables::all(transaction)?;
    let manifest =
        Manifest { format: FORMAT, database_format: schema::FORMAT, taken: Timestamp::now().to_string(), tables };
    sink.start(MANIFEST)?;
    sink.write_line(&manifest)?;
    let mut rows = 0;
    for table in &manifest.tables {
        sink.start(&table_path(table))?;
        table.each_row(transaction, |row| sink.write_line(row).map(|()| rows += 1))?;
    }
    Ok(rows)
}

/// Returns the number of objects that are written, and a line for each file that is left out.
fn write_objects(
    sink: &mut Sink<impl Write>,
    transaction: &dyn Transaction,
    store: &FileStore,
) -> Result<(u64, Vec<String>)> {
    let Inventory { objects, unreadable: mut lines } = Inventory::read(transaction, None)?;
    // An object of an entry that cannot be read is known only by its count of uses, and is worth keeping too.
    let ids: BTreeSet<_> = blobs::used(transaction)?.into_iter().chain(objects.keys().cloned()).collect();
    let (mut written, mut left_out) = (0, LeftOut::new());
    for id in ids {
        let object = objects.get(&id);
        let Some(damage) = write_object(sink, store, &id, object.map(|object| &object.fixity))? else {
            written += 1;
            continue;
        };
        match object {
            Some(object) => lines.extend(object.report(&id, &damage)),
            None => lines.push(format!("the object {id} {damage}")),
        }
        left_out.insert(id, damage.to_string());
    }
    if !left_out.is_empty() {
        sink.start(LEFT_OUT)?;
        sink.write_line(&left_out)?;
    }
    Ok((written, lines))
}

/// Returns the damage for which the object is left out, if there is any.
fn write_object(
    sink: &mut Sink<impl Write>,
    store: &FileStore,
    id: &str,
    expected: Option<&Fixity>,
) -> Result<Option<Damage>> {
    let part = object_path(id);
    sink.start(&part)?;
    let copy = async {
        let mut chunks = match expected {
            Some(expected) => store.read(id, expected, None).await?,
            None => store.read_unchecked(id).await?,
        };
        while let Some(chunk) = chunks.try_next().await? {
            sink.write(&chunk)?;
        }
        Ok(())
    };
    let damage = wait(async { ReadError::damage_in(copy.await) })?;
    if damage.is_some() {
        sink.withdraw(&part)?;
    }
    Ok(damage)
}
