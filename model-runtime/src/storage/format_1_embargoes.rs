//! The entries whose embargo the upgrade from format 1 has to look at.

use super::entries::{Entries, State};
use super::{Result, Transaction, params};

/// The model, id and state of each entry that may have an embargo. Drafts come last.
pub(crate) fn candidates(transaction: &dyn Transaction) -> Result<Vec<(String, String, State)>> {
    let sql = r#"SELECT model, id, state FROM entries WHERE body LIKE '%"embargo":{%' ORDER BY state DESC, model, id"#;
    transaction
        .query(sql, &[])?
        .into_iter()
        .map(|mut row| Ok((row.text()?, row.text()?, State::read(&mut row)?)))
        .collect()
}

impl Entries<'_> {
    /// Whether `holds` for the body of any version of a record, or of any earlier revision of one.
    pub(crate) fn any_body_in_family(self, parent: &str, holds: impl Fn(&str) -> bool) -> Result<bool> {
        let sql = "SELECT body FROM entries WHERE model = ?1 AND parent = ?2 UNION ALL SELECT body FROM history
            WHERE model = ?1 AND id IN (SELECT id FROM entries WHERE model = ?1 AND parent = ?2)";
        self.any_body(sql, parent, holds)
    }

    /// Whether `holds` for the body of any earlier revision of one version.
    pub(crate) fn any_earlier_body(self, id: &str, holds: impl Fn(&str) -> bool) -> Result<bool> {
        self.any_body("SELECT body FROM history WHERE model = ?1 AND id = ?2", id, holds)
    }

    fn any_body(self, sql: &str, key: &str, holds: impl Fn(&str) -> bool) -> Result<bool> {
        let mut found = false;
        self.transaction.each(sql, params![self.model, key], &mut |mut row| {
            found = found || holds(&row.text()?);
            Ok(())
        })?;
        Ok(found)
    }
}
