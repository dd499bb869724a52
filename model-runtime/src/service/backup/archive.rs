//! Reading a backup of any released format, and checking it on the way.

use std::collections::HashMap;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use serde_json::Value;
use zip::ZipArchive;

use super::{BackupSize, FILES, FORMAT, LEFT_OUT, LeftOut, MANIFEST, Manifest, Report, object_path, table_path};
use crate::files::{Fixity, Hasher, PutError};
use crate::records::Error;
use crate::service::Result;
use crate::service::inventory::{EntryName, Inventory};
use crate::storage::tables::Table;
use crate::storage::{Cell, schema};

/// The longest row. It is far above the largest record, even with every character escaped.
const LINE_BYTES: u64 = 256 << 20;
const MANIFEST_BYTES: u64 = 1 << 20;
/// The table whose rows list the files.
const ENTRIES: &str = "entries";

/// An open backup. Each part's CRC is checked as the part is read.
pub(crate) struct Archive {
    zip: ZipArchive<BufReader<File>>,
    /// What stands for it in errors.
    name: String,
    pub(super) manifest: Manifest,
    rows_read: u64,
    /// The objects that the rows read so far need.
    needed: Inventory,
    /// The objects read so far, by their ids.
    found: HashMap<String, Fixity>,
}

fn not_whole(archive: &str, part: &str, why: impl Display) -> Error {
    Error::refused(format!("{archive} is not a whole backup: {}: {why}", part.escape_debug()))
}

impl Archive {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::Setup(format!("cannot read {name}: {error}")))?;
        Self::new(file, name)
    }

    pub(crate) fn new(file: File, name: String) -> Result<Self> {
        let mut zip =
            ZipArchive::new(BufReader::new(file)).map_err(|error| not_whole(&name, "its list of contents", error))?;
        // In a backup that is cut short, the last list of contents may be that of an uploaded ZIP file.
        if zip.offset() > 0 {
            return Err(not_whole(&name, "its list of contents", "it belongs to a file inside the archive"));
        }
        let manifest = read_manifest(&mut zip, &name)?;
        Ok(Self { zip, name, manifest, rows_read: 0, needed: Inventory::default(), found: HashMap::new() })
    }

    /// Reads all that a restore would, and keeps none of it.
    pub(crate) fn verify(mut self) -> Result<Report> {
        for table in self.manifest.tables.clone() {
            self.each_row(&table, |_, _| Ok(()))?;
        }
        self.each_object(|_, bytes| {
            let mut hasher = Hasher::default();
            Ok(io::copy(bytes, &mut hasher).map(|_| hasher.finish()).map_err(PutError::Interrupted))
        })?;
        self.into_report()
    }

    pub(super) fn not_whole(&self, part: &str, why: impl Display) -> Error {
        not_whole(&self.name, part, why)
    }

    /// Hands over each row of a table, with the number of bytes that it takes.
    pub(super) fn each_row(
        &mut self,
        table: &Table,
        mut visit: impl FnMut(Vec<Cell>, usize) -> Result<()>,
    ) -> Result<()> {
        let part = table_path(table);
        let refusal = |why: &dyn Display| not_whole(&self.name, &part, why);
        let mut lines = BufReader::new(self.zip.by_name(&part).map_err(|error| refusal(&error))?);
        for number in 1_u64.. {
            let mut line = Vec::new();
            if lines.by_ref().take(LINE_BYTES).read_until(b'\n', &mut line).map_err(|error| refusal(&error))? == 0 {
                break;
            }
            let no_row = || refusal(&format_args!("line {number} is not a row"));
            let row = serde_json::from_slice::<Vec<Cell>>(&line).ok().filter(|row| row.len() == table.columns.len());
            let row = row.ok_or_else(no_row)?;
            if table.name == ENTRIES {
                let (entry, body) = entry_in(table, &row).ok_or_else(no_row)?;
                self.needed.add(&entry, body);
            }
            self.rows_read += 1;
            visit(row, line.len())?;
        }
        Ok(())
    }

    /// Hands over the id and the bytes of each object. `consume` reads them to their end, and returns their fixity.
    pub(super) fn each_object(
        &mut self,
        mut consume: impl FnMut(&str, &mut dyn Read) -> Result<std::result::Result<Fixity, PutError>>,
    ) -> Result<()> {
        let ids = self.zip.file_names_raw().filter_map(|name| name.strip_prefix(FILES.as_bytes()));
        let ids: Vec<_> = ids.map(|id| String::from_utf8_lossy(id).into_owned()).collect();
        for id in ids {
            let part = object_path(&id);
            let refusal = |why: &dyn Display| not_whole(&self.name, &part, why);
            if id.is_empty() || !id.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                return Err(refusal(&"no object has such a name"));
            }
            let mut bytes = self.zip.by_name(&part).map_err(|error| refusal(&error))?;
            let fixity = consume(&id, &mut bytes)?.map_err(|error| match error {
                PutError::Store(fault) => fault.into(),
                PutError::Interrupted(why) => refusal(&why),
                PutError::TooLarge => refusal(&"it is too large"),
            })?;
            self.found.insert(id, fixity);
        }
        Ok(())
    }

    /// Compares the objects with the rows, once all of both have been read.
    ///
    /// Damage that the repository had before the backup is reported. An object that the archive has lost is an error.
    pub(super) fn into_report(mut self) -> Result<Report> {
        let left_out = self.left_out()?;
        let mut damage = std::mem::take(&mut self.needed.unreadable);
        for (id, object) in &self.needed.objects {
            let wrong = match (self.found.get(id), left_out.get(id)) {
                (Some(found), _) => object.fixity.check(found).err().map(|wrong| wrong.to_string()),
                (None, Some(why)) => Some(format!("is not in the backup, since the stored one {why}")),
                (None, None) => return Err(self.not_whole(&object_path(id), "it is missing")),
            };
            damage.extend(wrong.into_iter().flat_map(|wrong| object.report(id, wrong)));
        }
        Ok(Report { size: BackupSize { rows: self.rows_read, files: self.found.len() as u64 }, damage })
    }

    fn left_out(&mut self) -> Result<LeftOut> {
        if self.zip.index_for_name(LEFT_OUT).is_none() {
            return Ok(LeftOut::new());
        }
        let part = self.zip.by_name(LEFT_OUT).map_err(|error| not_whole(&self.name, LEFT_OUT, error))?;
        serde_json::from_reader(BufReader::new(part)).map_err(|error| not_whole(&self.name, LEFT_OUT, error))
    }
}

fn read_manifest(zip: &mut ZipArchive<BufReader<File>>, name: &str) -> Result<Manifest> {
    let refusal = |why: &dyn Display| not_whole(name, MANIFEST, why);
    let part = zip.by_name(MANIFEST).map_err(|error| refusal(&error))?;
    let json: Value = serde_json::from_reader(part.take(MANIFEST_BYTES)).map_err(|error| refusal(&error))?;
    // The versions are read first, because a newer manifest may have any other keys.
    let (layout, tables) = (&json["format"], &json["database_format"]);
    if layout.as_u64() > Some(FORMAT) || tables.as_u64() > Some(schema::FORMAT as u64) {
        return Err(Error::Setup(format!(
            "{name} has format {layout} with tables of format {tables}, and this program reads up to {FORMAT} with {}; \
            use a newer build",
            schema::FORMAT
        )));
    }
    let manifest: Manifest = serde_json::from_value(json).map_err(|error| refusal(&error))?;
    if manifest.format == 0 || manifest.database_format == 0 || manifest.tables.iter().all(|it| it.name != ENTRIES) {
        return Err(refusal(&"no release has written it"));
    }
    Ok(manifest)
}

/// The name and the body in a row of [`ENTRIES`].
fn entry_in<'a>(table: &Table, row: &'a [Cell]) -> Option<(EntryName, &'a str)> {
    let text = |column: &str| match row.get(table.columns.iter().position(|name| name == column)?)? {
        Cell::Text(text) => Some(text.as_str()),
        Cell::Null | Cell::Integer(_) => None,
    };
    let name = EntryName { model: text("model")?.into(), id: text("id")?.into(), state: text("state")?.into() };
    Some((name, text("body")?))
}
