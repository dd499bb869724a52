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
    let sql = "SELECT id FROM blobs WHERE uses = 0 AND due <= ?1 AND NOT EXISTS (SELECT 1 FROM blob_holds WHERE expires > ?1)";
    transaction.query(sql, params![now])?.into_iter().map(|mut row| row.text()).collect()
}

/// The objects that are in use.
pub(crate) fn used(transaction: &dyn Transaction) -> Result<Vec<String>> {
    transaction.query("SELECT id FROM blobs WHERE uses > 0", &[])?.into_iter().map(|mut row| row.text()).collect()
}

pub(crate) fn is_any_used(transaction: &dyn Transaction) -> Result<bool> {
    Ok(transaction.first("SELECT 1 FROM blobs WHERE uses > 0 LIMIT 1", &[])?.is_some())
}

/// Whether an object belongs to this repository, even if it is not in use.
pub(crate) fn is_known(transaction: &dyn Transaction, id: &str) -> Result<bool> {
    Ok(transaction.first("SELECT 1 FROM blobs WHERE id = ?1", params![id])?.is_some())
}

pub(crate) fn is_used(transaction: &dyn Transaction, id: &str) -> Result<bool> {
    Ok(transaction.first("SELECT 1 FROM blobs WHERE id = ?1 AND uses > 0", params![id])?.is_some())
}

/// Hands over the model, the id, the state and the body of each entry of one model, or of all. A body lists its files.
pub(crate) fn each_entry(
    transaction: &dyn Transaction,
    model: Option<&str>,
    mut visit: impl FnMut(String, String, String, &str),
) -> Result<()> {
    let sql = "SELECT model, id, state, body FROM entries WHERE ?1 = '' OR model = ?1";
    transaction.each(sql, params![model.unwrap_or("")], &mut |mut row| {
        visit(row.text()?, row.text()?, row.text()?, &row.text()?);
        Ok(())
    })
}

/// Keeps every object from being deleted, until it is released or expires.
pub(crate) fn hold(transaction: &dyn Transaction, holder: &str, expires: i64) -> Result<()> {
    transaction.execute("INSERT INTO blob_holds VALUES (?1, ?2)", params![holder, expires]).map(drop)
}

/// Ends a hold, and forgets those that expire by a time.
pub(crate) fn release(transaction: &dyn Transaction, holder: &str, by: i64) -> Result<()> {
    transaction.execute("DELETE FROM blob_holds WHERE id = ?1 OR expires <= ?2", params![holder, by]).map(drop)
}

pub(crate) fn forget(transaction: &dyn Transaction, id: &str) -> Result<()> {
    transaction.execute("DELETE FROM blobs WHERE id = ?1", params![id]).map(drop)
}
