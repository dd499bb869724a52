//! What an import asks about the records that are there already.

use super::entries::Entries;
use super::{Result, params};

impl Entries<'_> {
    /// The id that an import gave to the record with this fingerprint.
    pub(crate) fn imported_as(self, fingerprint: &str) -> Result<Option<String>> {
        let sql = "SELECT id FROM imported WHERE model = ?1 AND fingerprint = ?2";
        self.transaction.first(sql, params![self.model, fingerprint])?.map(|mut row| row.text()).transpose()
    }

    pub(crate) fn note_imported(self, fingerprint: &str, id: &str) -> Result<()> {
        self.transaction.write("INSERT INTO imported VALUES (?1, ?2, ?3)", params![self.model, fingerprint, id])
    }

    pub(crate) fn has_format_1_imports(self) -> Result<bool> {
        let sql = "SELECT 1 FROM imported_in_format_1 WHERE model = ?1 LIMIT 1";
        Ok(self.transaction.first(sql, params![self.model])?.is_some())
    }

    /// Gives `fingerprint` to the first record that format 1 knew by `hash`, and returns its id.
    pub(crate) fn upgrade_format_1_import(self, hash: &str, fingerprint: &str) -> Result<Option<String>> {
        let sql = "SELECT place, id FROM imported_in_format_1 WHERE model = ?1 AND hash = ?2 ORDER BY place LIMIT 1";
        let Some(mut row) = self.transaction.first(sql, params![self.model, hash])? else { return Ok(None) };
        let (place, id) = (row.text()?, row.text()?);
        let sql = "DELETE FROM imported_in_format_1 WHERE model = ?1 AND hash = ?2 AND place = ?3";
        self.transaction.write(sql, params![self.model, hash, &place])?;
        self.note_imported(fingerprint, &id)?;
        Ok(Some(id))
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
