//! What each record was, in a store and here, when the two last agreed.

use std::collections::HashMap;

use super::{Result, Transaction, params};

/// Two hashes, because components may change a record on its way in.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(crate) in_store: String,
    pub(crate) here: String,
}

pub(crate) fn all(transaction: &dyn Transaction, model: &str, store: &str) -> Result<HashMap<String, Mark>> {
    let sql = "SELECT id, in_store, here FROM store_marks WHERE model = ?1 AND store = ?2";
    let rows = transaction.query(sql, params![model, store])?;
    rows.into_iter().map(|mut row| Ok((row.text()?, Mark { in_store: row.text()?, here: row.text()? }))).collect()
}

pub(crate) fn set(transaction: &dyn Transaction, model: &str, store: &str, id: &str, mark: &Mark) -> Result<()> {
    let sql = "INSERT INTO store_marks VALUES (?1, ?2, ?3, ?4, ?5) \
               ON CONFLICT (model, store, id) DO UPDATE SET in_store = ?4, here = ?5";
    transaction.execute(sql, params![model, store, id, &mark.in_store, &mark.here]).map(drop)
}
