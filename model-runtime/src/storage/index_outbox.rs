//! The ids whose documents are to be made again. An entry stays until the index has it for good.
//!
//! Writers take turns, so entries become visible in the order of their numbers.

use std::collections::HashSet;

use super::{Result, Transaction, params};

/// The outbox of one model.
#[derive(Clone, Copy)]
pub(crate) struct IndexOutbox<'a> {
    pub(crate) transaction: &'a dyn Transaction,
    pub(crate) model: &'a str,
}

impl IndexOutbox<'_> {
    pub(crate) fn add(self, id: &str, now: i64) -> Result<()> {
        let sql = "INSERT INTO index_outbox (model, is_done, id, created) VALUES (?1, 0, ?2, ?3)";
        self.transaction.write(sql, params![self.model, id, now])
    }

    pub(crate) fn first_waiting(self) -> Result<Option<i64>> {
        let sql = "SELECT MIN(number) FROM index_outbox WHERE model = ?1 AND is_done = 0";
        self.transaction.integer(sql, params![self.model])
    }

    pub(crate) fn last_waiting(self) -> Result<Option<i64>> {
        let sql = "SELECT MAX(number) FROM index_outbox WHERE model = ?1 AND is_done = 0";
        self.transaction.integer(sql, params![self.model])
    }

    pub(crate) fn has(self, number: i64) -> Result<bool> {
        Ok(self.transaction.first("SELECT 1 FROM index_outbox WHERE number = ?1", params![number])?.is_some())
    }

    /// The ids of all entries, done or not.
    pub(crate) fn ids(self) -> Result<HashSet<String>> {
        let rows = self.transaction.query("SELECT id FROM index_outbox WHERE model = ?1", params![self.model])?;
        rows.into_iter().map(|mut row| row.text()).collect()
    }

    /// The next entries that wait, or the next that are done and have been kept.
    pub(crate) fn after(self, number: i64, is_done: bool, most: usize) -> Result<Vec<(i64, String)>> {
        let sql = "SELECT number, id FROM index_outbox WHERE model = ?1 AND is_done = ?2 AND number > ?3
            ORDER BY number LIMIT ?4";
        let rows = self.transaction.query(sql, params![self.model, is_done, number, most])?;
        rows.into_iter().map(|mut row| Ok((row.integer()?, row.text()?))).collect()
    }

    /// Marks the entries up to `number` as done, and keeps them for a rebuild that is under way.
    pub(crate) fn keep(self, number: i64) -> Result<()> {
        let sql = "UPDATE index_outbox SET is_done = 1 WHERE model = ?1 AND is_done = 0 AND number <= ?2";
        self.transaction.execute(sql, params![self.model, number]).map(drop)
    }

    /// Removes the entries up to `number`, and all that were kept.
    pub(crate) fn remove(self, number: i64) -> Result<()> {
        let sql = "DELETE FROM index_outbox WHERE model = ?1 AND is_done = ?2 AND number <= ?3";
        self.transaction.execute(sql, params![self.model, false, number])?;
        self.transaction.execute(sql, params![self.model, true, i64::MAX]).map(drop)
    }

    /// Notes that a document of this id cannot be made.
    pub(crate) fn set_aside(self, id: &str) -> Result<()> {
        let sql = "INSERT INTO index_set_aside VALUES (?1, ?2) ON CONFLICT (model, id) DO NOTHING";
        self.transaction.write(sql, params![self.model, id])
    }

    /// Forgets that ids were set aside, if they wait in the entries up to `number`.
    pub(crate) fn clear_set_aside_among_waiting(self, number: i64) -> Result<()> {
        // The list of waiting ids is long during an import, and mostly nothing is set aside.
        if self
            .transaction
            .first("SELECT 1 FROM index_set_aside WHERE model = ?1 LIMIT 1", params![self.model])?
            .is_none()
        {
            return Ok(());
        }
        let sql = "DELETE FROM index_set_aside WHERE model = ?1
            AND id IN (SELECT id FROM index_outbox WHERE model = ?1 AND is_done = 0 AND number <= ?2)";
        self.transaction.execute(sql, params![self.model, number]).map(drop)
    }

    pub(crate) fn clear_set_aside(self) -> Result<()> {
        self.transaction.execute("DELETE FROM index_set_aside WHERE model = ?1", params![self.model]).map(drop)
    }
}
