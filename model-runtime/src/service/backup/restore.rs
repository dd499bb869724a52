//! Reading a backup into an empty repository.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use serde_json::Value;
use zip::ZipArchive;

use super::{BackupSize, FILES, FORMAT, MANIFEST, Manifest, table_path};
use crate::files::{self, FileStore, PutError};
use crate::records::Error;
use crate::service::{Repository, Result, Settings, wait};
use crate::storage::tables::{self, Table};
use crate::storage::{Cell, Transaction, blobs, schema};

/// The most rows, and the most bytes of them, that are in memory together.
const BATCH: (usize, usize) = (1000, 8 << 20);
/// The longest row. It is far above the largest record, even with every character escaped.
const LINE_BYTES: u64 = 256 << 20;

impl Repository {
    /// Fills the empty repository that `settings` name from a [backup](Self::backup), whatever its
    /// back ends were. If that fails, the database stays empty.
    pub fn restore(settings: Settings, path: impl AsRef<Path>) -> Result<BackupSize> {
        let mut archive = Archive::open(path.as_ref())?;
        let manifest = archive.manifest()?;
        let repository = Self::connect(settings)?;
        repository.read(|transaction| archive.fitting_tables(transaction, &manifest))?;
        // Files come first, and outside the transaction. If the rest fails, the next try writes over them.
        let files = archive.copy_files(repository.file_store())?;
        repository.write(|transaction| {
            let mut rows = 0;
            for table in archive.fitting_tables(transaction, &manifest)? {
                rows += archive.load(transaction, &table)?;
            }
            blobs::release(transaction, "", i64::MAX)?;
            archive.check_files(transaction)?;
            Ok(BackupSize { rows, files })
        })
    }
}

struct Archive<'a> {
    zip: ZipArchive<BufReader<File>>,
    path: &'a Path,
}

fn damaged(path: &Path, part: &str, why: impl Display) -> Error {
    Error::refused(format!("{} is not a whole backup: {part}: {why}", path.display()))
}

impl<'a> Archive<'a> {
    fn open(path: &'a Path) -> Result<Self> {
        let file =
            File::open(path).map_err(|error| Error::Setup(format!("cannot read {}: {error}", path.display())))?;
        let zip =
            ZipArchive::new(BufReader::new(file)).map_err(|error| damaged(path, "its list of contents", error))?;
        Ok(Self { zip, path })
    }

    fn part(&mut self, name: &str) -> Result<impl Read + use<'_>> {
        self.zip.by_name(name).map_err(|error| damaged(self.path, name, error))
    }

    fn manifest(&mut self) -> Result<Manifest> {
        let path = self.path;
        let unreadable = |error| damaged(path, MANIFEST, error);
        let manifest: Value = serde_json::from_reader(self.part(MANIFEST)?.take(1 << 20)).map_err(unreadable)?;
        let (layout, tables) = (&manifest["format"], &manifest["database_format"]);
        if *layout != FORMAT || *tables != schema::FORMAT {
            return Err(Error::Setup(format!(
                "{} has format {layout} with tables of format {tables}, and this program reads {FORMAT} with {}; \
                restore it with the build that took it",
                path.display(),
                schema::FORMAT
            )));
        }
        serde_json::from_value(manifest).map_err(unreadable)
    }

    /// The archive's tables, if they are the database's and those are unused. So no other name reaches a statement.
    fn fitting_tables(&self, transaction: &dyn Transaction, manifest: &Manifest) -> Result<Vec<Table>> {
        let ours = tables::all(transaction)?;
        let shapes =
            |tables: &[Table]| tables.iter().map(|it| (it.name.clone(), it.columns.clone())).collect::<Vec<_>>();
        if shapes(&ours) != shapes(&manifest.tables) {
            return Err(damaged(self.path, MANIFEST, "its tables are not those of this program"));
        }
        for table in &ours {
            if table.is_used(transaction)? {
                let name = &table.name;
                return Err(Error::Setup(format!("the database has {name} in it; restore into a new, empty one")));
            }
        }
        Ok(manifest.tables.clone())
    }

    fn copy_files(&mut self, store: &FileStore) -> Result<u64> {
        let ids = self.zip.file_names_raw().filter_map(|name| name.strip_prefix(FILES.as_bytes()));
        let ids: Vec<_> = ids.map(|id| String::from_utf8_lossy(id).into_owned()).collect();
        let path = self.path;
        for id in &ids {
            let name = format!("{FILES}{id}");
            if id.is_empty() || !id.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                return Err(damaged(path, &name.escape_debug().to_string(), "no object has such a name"));
            }
            // A wrong checksum is an error of the last read, and then the store keeps nothing.
            let stored = store.put(id, files::chunks_of(self.part(&name)?), u64::MAX);
            wait(async {
                stored.await.map_err(|error| match error {
                    PutError::Store(fault) => fault.into(),
                    PutError::Interrupted(why) => damaged(path, &name, why),
                    PutError::TooLarge => damaged(path, &name, "it is too large"),
                })
            })?;
        }
        Ok(ids.len() as u64)
    }

    fn load(&mut self, transaction: &dyn Transaction, table: &Table) -> Result<u64> {
        let (path, name) = (self.path, table_path(table));
        table.clear(transaction)?;
        let mut lines = BufReader::new(self.part(&name)?);
        let (mut count, mut rows, mut bytes, mut line) = (0, Vec::new(), 0, Vec::new());
        while lines.by_ref().take(LINE_BYTES).read_until(b'\n', &mut line).map_err(|why| damaged(path, &name, why))? > 0
        {
            count += 1;
            let row = serde_json::from_slice::<Vec<Cell>>(&line).ok().filter(|row| row.len() == table.columns.len());
            rows.push(row.ok_or_else(|| damaged(path, &name, format_args!("line {count} is not a row")))?);
            bytes += std::mem::take(&mut line).len();
            if rows.len() >= BATCH.0 || bytes >= BATCH.1 {
                table.insert(transaction, &std::mem::take(&mut rows))?;
                bytes = 0;
            }
        }
        table.insert(transaction, &rows)?;
        if table.last_number > 0 {
            transaction.set_last_number(&table.name, table.last_number)?;
        }
        Ok(count)
    }

    fn check_files(&self, transaction: &dyn Transaction) -> Result<()> {
        let mut ids = blobs::used_after(transaction, "")?;
        while let Some(last) = ids.last() {
            let mut names = ids.iter().map(|id| format!("{FILES}{id}"));
            if let Some(name) = names.find(|name| self.zip.index_for_name(name).is_none()) {
                return Err(damaged(self.path, &name, "it is missing"));
            }
            ids = blobs::used_after(transaction, last)?;
        }
        Ok(())
    }
}
