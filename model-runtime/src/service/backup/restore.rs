//! Filling an empty repository from a backup.

use std::collections::HashSet;
use std::path::Path;

use super::contents::Contents;
use super::{Archive, BackupSize, MANIFEST, Report};
use crate::files::chunks_of;
use crate::records::Error;
use crate::service::{Repository, Result, Settings, wait};
use crate::storage::schema::{self, Schema};
use crate::storage::tables::{self, Table};
use crate::storage::{Transaction, blobs};

/// The most rows that are in memory together.
const BATCH_ROWS: usize = 1000;
/// The most bytes of rows that are in memory together.
const BATCH_BYTES: usize = 8 << 20;

impl Repository {
    /// Fills the empty repository that `settings` name from a [backup](Self::backup), whatever its back ends
    /// were. A backup of an earlier release is upgraded. The whole backup is verified before anything is written,
    /// and after a later failure the database stays empty. A stored file that is whole is never replaced.
    ///
    /// Files that were damaged before the backup was taken do not stop it. Everything else is then restored,
    /// and the result is an [`Error::Refused`] that names each record and key.
    pub fn restore(settings: Settings, path: impl AsRef<Path>) -> Result<BackupSize> {
        Self::restore_archive(settings, Archive::open(path.as_ref())?)?.into_size("The backup has been restored")
    }

    pub(crate) fn restore_archive(settings: Settings, mut archive: Archive) -> Result<Report> {
        let contents = archive.verify()?;
        let repository = Self::connect_if(settings, check_unused)?;
        // Files come first, and outside the transaction. If the rest fails, the next try finds them there.
        let whole = repository.whole_objects(&contents)?;
        for id in contents.found.keys().filter(|id| !whole.contains(id.as_str())) {
            archive.read_object(id, |bytes| {
                wait(async { Ok::<_, Error>(repository.file_store().put(id, chunks_of(bytes), u64::MAX).await) })
            })?;
        }
        repository.write(|transaction| {
            check_unused(transaction)?;
            // The rows go into tables of their own format, and are upgraded as those of a database would be.
            let (schema, format) =
                (Schema { database: repository.database(), transaction }, archive.manifest.database_format);
            schema.recreate_as(format)?;
            for table in fitting_tables(&archive, transaction)? {
                load(&mut archive, &table, transaction)?;
            }
            schema.upgrade(format..schema::FORMAT)?;
            blobs::release(transaction, "", i64::MAX)?;
            Ok(contents.report_except(&whole))
        })
    }

    /// The ids of the needed objects that the store has already, with their recorded size and checksum.
    fn whole_objects<'a>(&self, contents: &'a Contents) -> Result<HashSet<&'a str>> {
        let mut whole = HashSet::new();
        for (id, object) in &contents.needed.objects {
            if self.damage_to(id, object)?.is_none() {
                whole.insert(id.as_str());
            }
        }
        Ok(whole)
    }
}

fn check_unused(transaction: &dyn Transaction) -> Result<()> {
    match tables::first_used(transaction)? {
        Some(name) => Err(Error::Setup(format!("the database has {name} in it; restore into a new, empty one"))),
        None => Ok(()),
    }
}

/// The archive's tables, if they are the database's. So no other name reaches a statement.
fn fitting_tables(archive: &Archive, transaction: &dyn Transaction) -> Result<Vec<Table>> {
    let shapes = |tables: &[Table]| tables.iter().map(|it| (it.name.clone(), it.columns.clone())).collect::<Vec<_>>();
    if shapes(&tables::all(transaction)?) != shapes(&archive.manifest.tables) {
        return Err(archive.not_whole(MANIFEST, "its tables are not those of this program"));
    }
    Ok(archive.manifest.tables.clone())
}

fn load(archive: &mut Archive, table: &Table, transaction: &dyn Transaction) -> Result<()> {
    // The steps that made the table may have put rows in it, which the archive has too.
    table.clear(transaction)?;
    let (mut rows, mut bytes) = (Vec::new(), 0);
    archive.each_row(table, |row, length| {
        rows.push(row);
        bytes += length;
        if rows.len() >= BATCH_ROWS || bytes >= BATCH_BYTES {
            table.insert(transaction, &std::mem::take(&mut rows))?;
            bytes = 0;
        }
        Ok(())
    })?;
    table.insert(transaction, &rows)?;
    if table.last_number > 0 {
        transaction.set_last_number(&table.name, table.last_number)?;
    }
    Ok(())
}
