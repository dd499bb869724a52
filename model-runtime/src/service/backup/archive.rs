//! Reading a backup of any released format, and checking it on the way.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use serde_json::Value;
use zip::ZipArchive;
use zip::result::ZipError;

use super::contents::Contents;
use super::{FILES, FORMAT, LEFT_OUT, LeftOut, MANIFEST, Manifest, object_path, source, table_path};
use crate::files::{Fixity, Hasher, PutError};
use crate::records::Error;
use crate::service::Result;
use crate::service::inventory::EntryName;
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
}

fn not_whole(archive: &str, part: &str, why: impl Display) -> Error {
    Error::refused(format!("{archive} is not a whole backup: {}: {why}", part.escape_debug()))
}

/// An error of the operating system says nothing about the backup, which may be whole.
fn read_failure(archive: &str, part: &str, error: impl Into<ZipError>) -> Error {
    match error.into() {
        // A damaged offset makes a seek fail as invalid input.
        ZipError::Io(error) if error.raw_os_error().is_some() && error.kind() != io::ErrorKind::InvalidInput => {
            source::unreadable(archive, &error)
        }
        ZipError::Io(error) => not_whole(archive, part, error),
        error => not_whole(archive, part, error),
    }
}

impl Archive {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        Self::new(source::open(path, &name)?, name)
    }

    pub(crate) fn from_pipe(pipe: impl Read, name: &str) -> Result<Self> {
        Self::new(source::copy(pipe, name)?, name.to_owned())
    }

    fn new(file: File, name: String) -> Result<Self> {
        source::refuse_gzip(&file, &name)?;
        let mut zip = ZipArchive::new(BufReader::new(file))
            .map_err(|error| read_failure(&name, "its list of contents", error))?;
        // In a backup that is cut short, the last list of contents may be that of an uploaded ZIP file.
        if zip.offset() > 0 {
            return Err(not_whole(&name, "its list of contents", "it belongs to a file inside the archive"));
        }
        let manifest = read_manifest(&mut zip, &name)?;
        Ok(Self { zip, name, manifest })
    }

    /// Reads all that a restore would, and writes nothing. Damage to the archive itself is an error.
    pub(crate) fn verify(&mut self) -> Result<Contents> {
        let mut contents = Contents { left_out: self.left_out()?, ..Contents::default() };
        for table in self.manifest.tables.clone() {
            self.each_row(&table, |row, _| {
                contents.rows += 1;
                if table.name == ENTRIES
                    && let Some((entry, body)) = entry_in(&table, &row)
                {
                    contents.needed.add(&entry, body);
                }
                Ok(())
            })?;
        }
        for id in self.object_ids()? {
            let fixity = self.read_object(&id, |bytes| {
                let mut hasher = Hasher::default();
                Ok(io::copy(bytes, &mut hasher).map(|_| hasher.finish()).map_err(PutError::Interrupted))
            })?;
            contents.found.insert(id, fixity);
        }
        match contents.lost_object() {
            Some(id) => Err(self.not_whole(&object_path(id), "it is missing")),
            None => Ok(contents),
        }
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
        let mut lines =
            BufReader::new(self.zip.by_name(&part).map_err(|error| read_failure(&self.name, &part, error))?);
        let is_row = |row: &Vec<Cell>| {
            row.len() == table.columns.len() && (table.name != ENTRIES || entry_in(table, row).is_some())
        };
        for number in 1_u64.. {
            let mut line = Vec::new();
            let length = lines.by_ref().take(LINE_BYTES).read_until(b'\n', &mut line);
            if length.map_err(|error| read_failure(&self.name, &part, error))? == 0 {
                break;
            }
            let row = serde_json::from_slice(&line).ok().filter(is_row);
            let row = row.ok_or_else(|| not_whole(&self.name, &part, format_args!("line {number} is not a row")))?;
            visit(row, line.len())?;
        }
        Ok(())
    }

    fn object_ids(&self) -> Result<Vec<String>> {
        let names = self.zip.file_names_raw().filter_map(|name| name.strip_prefix(FILES.as_bytes()));
        let ids: Vec<_> = names.map(|id| String::from_utf8_lossy(id).into_owned()).collect();
        match ids.iter().find(|id| id.is_empty() || !id.bytes().all(|byte| byte.is_ascii_hexdigit())) {
            Some(id) => Err(self.not_whole(&object_path(id), "no object has such a name")),
            None => Ok(ids),
        }
    }

    /// Hands over the bytes of an object. `consume` reads them to their end, and returns their fixity.
    pub(super) fn read_object(
        &mut self,
        id: &str,
        consume: impl FnOnce(&mut dyn Read) -> Result<std::result::Result<Fixity, PutError>>,
    ) -> Result<Fixity> {
        let part = object_path(id);
        let mut bytes = self.zip.by_name(&part).map_err(|error| read_failure(&self.name, &part, error))?;
        consume(&mut bytes)?.map_err(|error| match error {
            PutError::Store(fault) => fault.into(),
            PutError::Interrupted(error) => read_failure(&self.name, &part, error),
            PutError::TooLarge => not_whole(&self.name, &part, "it is too large"),
        })
    }

    fn left_out(&mut self) -> Result<LeftOut> {
        if self.zip.index_for_name(LEFT_OUT).is_none() {
            return Ok(LeftOut::new());
        }
        let part = self.zip.by_name(LEFT_OUT).map_err(|error| read_failure(&self.name, LEFT_OUT, error))?;
        serde_json::from_reader(BufReader::new(part))
            .map_err(|error| read_failure(&self.name, LEFT_OUT, io::Error::from(error)))
    }
}

fn read_manifest(zip: &mut ZipArchive<BufReader<File>>, name: &str) -> Result<Manifest> {
    let refusal = |why: &dyn Display| not_whole(name, MANIFEST, why);
    let part = zip.by_name(MANIFEST).map_err(|error| read_failure(name, MANIFEST, error))?;
    let json: Value = serde_json::from_reader(part.take(MANIFEST_BYTES))
        .map_err(|error| read_failure(name, MANIFEST, io::Error::from(error)))?;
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
