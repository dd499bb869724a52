//! Filling an empty repository from a backup.

use std::path::Path;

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
    /// were. A backup of an earlier release is upgraded. If that fails, the database stays empty.
    ///
    /// Files that were damaged before the backup was taken do not stop it. Everything else is then restored,
    /// and the result is an [`Error::Refused`] that names each record and key.
    pub fn restore(settings: Settings, path: impl AsRef<Path>) -> Result<BackupSize> {
        Self::restore_archive(settings, Archive::open(path.as_ref())?)?.into_size("The backup has been restored")
    }

    pub(crate) fn restore_archive(settings: Settings, mut archive: Archive) -> Result<Report> {
        let repository = Self::connect(settings)?;
        repository.read(check_unused)?;
        // Files come first, and outside the transaction. If the rest fails, the next try writes over them.
        archive.each_object(|id, bytes| {
            // A wrong CRC is an error of the last read, and then the store keeps nothing.
            wait(async { Ok::<_, Error>(repository.file_store().put(id, chunks_of(bytes), u64::MAX).await) })
        })?;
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
            archive.into_report()
        })
    }
}

fn check_unused(transaction: &dyn Transaction) -> Result<()> {
    for table in tables::all(transaction)? {
        if table.is_used(transaction)? {
            let name = &table.name;
            return Err(Error::Setup(format!("the database has {name} in it; restore into a new, empty one")));
        }
    }
    Ok(())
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
