//! What an import asks about the records that are there already.

use super::entries::Entries;
use super::{Result, Row, params};

/// A record that a program of format 1 has imported without an id, and that no import has matched since.
#[derive(Debug)]
pub(crate) struct Format1Import {
    hash: String,
    place: String,
    pub(crate) id: String,
}

impl Format1Import {
    fn read(mut row: Row) -> Result<Self> {
        Ok(Self { hash: row.text()?, place: row.text()?, id: row.text()? })
    }
}

impl Entries<'_> {
    /// The fingerprints that start with these hexadecimal digits. Each ends with a dot and the id of its record.
    pub(crate) fn fingerprints_starting_with(self, digits: &str) -> Result<Vec<String>> {
        let sql = "SELECT fingerprint FROM imported WHERE model = ?1 AND fingerprint >= ?2 AND fingerprint < ?3";
        let end = format!("{digits}g");
        self.transaction.query(sql, params![self.model, digits, &end])?.into_iter().map(|mut row| row.text()).collect()
    }

    pub(crate) fn note_imported(self, digits: &str, id: &str) -> Result<()> {
        let fingerprint = format!("{digits}.{id}");
        self.transaction.write("INSERT INTO imported VALUES (?1, ?2, ?3)", params![self.model, &fingerprint, id])
    }

    /// Notes that a file has called this record a draft.
    pub(crate) fn note_held_back(self, id: &str) -> Result<()> {
        let sql = "INSERT INTO imports_held_back VALUES (?1, ?2) ON CONFLICT (model, id) DO NOTHING";
        self.transaction.write(sql, params![self.model, id])
    }

    pub(crate) fn is_held_back(self, id: &str) -> Result<bool> {
        let sql = "SELECT 1 FROM imports_held_back WHERE model = ?1 AND id = ?2";
        Ok(self.transaction.first(sql, params![self.model, id])?.is_some())
    }

    pub(crate) fn has_format_1_imports(self) -> Result<bool> {
        let sql = "SELECT 1 FROM imported_in_format_1 WHERE model = ?1 LIMIT 1";
        Ok(self.transaction.first(sql, params![self.model])?.is_some())
    }

    /// Some of those whose stored content has not been hashed yet.
    pub(crate) fn unhashed_format_1_imports(self, most: usize) -> Result<Vec<Format1Import>> {
        let sql =
            format!("SELECT hash, place, id FROM imported_in_format_1 WHERE model = ?1 AND content = '' LIMIT {most}");
        self.transaction.query(&sql, params![self.model])?.into_iter().map(Format1Import::read).collect()
    }

    pub(crate) fn set_format_1_content(self, import: &Format1Import, content: &str) -> Result<()> {
        let sql = "UPDATE imported_in_format_1 SET content = ?4 WHERE model = ?1 AND hash = ?2 AND place = ?3";
        self.transaction.write(sql, params![self.model, &import.hash, &import.place, content])
    }

    /// Removes the first one with this `hash`, or else with this hash of its `content`, and returns its id.
    pub(crate) fn take_format_1_import(self, hash: &str, content: Option<&str>) -> Result<Option<String>> {
        let sql =
            "SELECT hash, place, id FROM imported_in_format_1 WHERE model = ?1 AND hash = ?2 ORDER BY place LIMIT 1";
        let mut row = self.transaction.first(sql, params![self.model, hash])?;
        if let (None, Some(content)) = (&row, content) {
            let sql = "SELECT hash, place, id FROM imported_in_format_1 WHERE model = ?1 AND content = ?2 ORDER BY place LIMIT 1";
            row = self.transaction.first(sql, params![self.model, content])?;
        }
        let Some(import) = row.map(Format1Import::read).transpose()? else { return Ok(None) };
        let sql = "DELETE FROM imported_in_format_1 WHERE model = ?1 AND hash = ?2 AND place = ?3";
        self.transaction.write(sql, params![self.model, &import.hash, &import.place])?;
        Ok(Some(import.id))
    }

    /// Whether a published revision of this id has been replaced or taken back.
    pub(crate) fn has_history(self, id: &str) -> Result<bool> {
        let sql = "SELECT 1 FROM history WHERE model = ?1 AND id = ?2 LIMIT 1";
        Ok(self.transaction.first(sql, params![self.model, id])?.is_some())
    }

    /// Whether a review of this draft has been declined or called off.
    pub(crate) fn has_abandoned_review(self, id: &str) -> Result<bool> {
        let sql =
            "SELECT 1 FROM requests WHERE model = ?1 AND record = ?2 AND status IN ('declined', 'cancelled') LIMIT 1";
        Ok(self.transaction.first(sql, params![self.model, id])?.is_some())
    }
}
