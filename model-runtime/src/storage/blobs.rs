//! Which objects of the file store are in use.

use super::{Result, Transaction, params};

/// Notes an object before it is written, so that an upload which dies is cleared away when `due`.
pub(crate) fn announce(transaction: &dyn Transaction, id: &str, due: i64) -> Result<()> {
    transaction.execute("INSERT INTO blobs VALUES (?1, 0, ?2)", params![id, due]).map(drop)
}

/// Adds to an object's uses; with none left it is due at once. `false` if it is due already.
pub(crate) fn add_uses(transaction: &dyn Transaction, id: &str, uses: i64, now: i64) -> Result<bool> {
    let sql = "UPDATE blobs SET uses = uses + ?2, due = 0 WHERE id = ?1 AND (uses > 0 OR due > ?3)";
    Ok(transaction.execute(sql, params![id, uses, now])? == 1)
}

pub(crate) fn due(transaction: &dyn Transaction, now: i64) -> Result<Vec<String>> {
    let rows = transaction.query("SELECT id FROM blobs WHERE uses = 0 AND due <= ?1", params![now])?;
    Ok(rows.into_iter().map(|mut row| row.text()).collect())
}

pub(crate) fn forget(transaction: &dyn Transaction, id: &str) -> Result<()> {
    transaction.execute("DELETE FROM blobs WHERE id = ?1", params![id]).map(drop)
}
