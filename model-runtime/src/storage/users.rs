//! Users, and the hashes of their tokens.

use super::{Result, Row, Transaction, params};

pub(super) const COLUMNS: &str = "users.id, name, email, roles";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct User {
    pub(crate) id: i64,
    pub(crate) name: String,
    pub(crate) email: Option<String>,
    pub(crate) roles: Vec<String>,
}

pub(super) fn read(mut row: Row) -> Result<User> {
    Ok(User {
        id: row.integer()?,
        name: row.text()?,
        email: row.optional_text()?,
        roles: row.text()?.split_whitespace().map(str::to_owned).collect(),
    })
}

/// Roles have no white space in them.
pub(crate) fn insert(
    transaction: &dyn Transaction,
    name: &str,
    email: Option<&str>,
    roles: &[&str],
    now: i64,
) -> Result<i64> {
    let sql = "INSERT INTO users (name, email, roles, created) VALUES (?1, ?2, ?3, ?4) RETURNING id";
    Ok(transaction.integer(sql, params![name, email, &roles.join(" "), now])?.unwrap_or_default())
}

pub(crate) fn set_email(transaction: &dyn Transaction, user: i64, email: Option<&str>) -> Result<()> {
    transaction.execute("UPDATE users SET email = ?2 WHERE id = ?1", params![user, email]).map(drop)
}

pub(crate) fn named(transaction: &dyn Transaction, name: &str) -> Result<Option<User>> {
    transaction.first(&format!("SELECT {COLUMNS} FROM users WHERE name = ?1"), params![name])?.map(read).transpose()
}

pub(crate) fn all(transaction: &dyn Transaction) -> Result<Vec<User>> {
    transaction.query(&format!("SELECT {COLUMNS} FROM users ORDER BY name"), &[])?.into_iter().map(read).collect()
}

/// The model and the id of one entry that this user does not own, if there is any.
pub(crate) fn entry_of_another(transaction: &dyn Transaction, user: Option<i64>) -> Result<Option<(String, String)>> {
    // Ids start at 1.
    let sql = "SELECT model, id FROM entries WHERE owner IS NULL OR owner <> ?1 LIMIT 1";
    transaction.first(sql, params![user.unwrap_or(0)])?.map(|mut row| Ok((row.text()?, row.text()?))).transpose()
}

pub(crate) fn with_token(transaction: &dyn Transaction, hash: &str) -> Result<Option<User>> {
    let sql = format!("SELECT {COLUMNS} FROM tokens JOIN users ON users.id = user_id WHERE hash = ?1");
    transaction.first(&sql, params![hash])?.map(read).transpose()
}

pub(crate) fn insert_token(transaction: &dyn Transaction, user: i64, hash: &str, now: i64) -> Result<()> {
    transaction
        .execute("INSERT INTO tokens (hash, user_id, created) VALUES (?1, ?2, ?3)", params![hash, user, now])
        .map(drop)
}

/// The id and the time of each of a user's tokens.
pub(crate) fn tokens(transaction: &dyn Transaction, user: i64) -> Result<Vec<(i64, i64)>> {
    let rows = transaction.query("SELECT id, created FROM tokens WHERE user_id = ?1 ORDER BY id", params![user])?;
    rows.into_iter().map(|mut row| Ok((row.integer()?, row.integer()?))).collect()
}

/// Removes one of a user's tokens, or all. Returns how many.
pub(crate) fn remove_tokens(transaction: &dyn Transaction, user: i64, id: Option<i64>) -> Result<usize> {
    transaction.execute("DELETE FROM tokens WHERE user_id = ?1 AND id = COALESCE(?2, id)", params![user, id])
}

pub(crate) fn with_id(transaction: &dyn Transaction, id: i64) -> Result<Option<User>> {
    transaction.first(&format!("SELECT {COLUMNS} FROM users WHERE id = ?1"), params![id])?.map(read).transpose()
}

/// A user's locale and whether they want notifications, if they have ever chosen.
pub(crate) fn preferences(transaction: &dyn Transaction, user: i64) -> Result<Option<(Option<String>, bool)>> {
    let row = transaction.first("SELECT locale, is_notified FROM preferences WHERE user_id = ?1", params![user])?;
    row.map(|mut row| Ok((row.optional_text()?, row.boolean()?))).transpose()
}

pub(crate) fn set_preferences(
    transaction: &dyn Transaction,
    user: i64,
    locale: Option<&str>,
    is_notified: bool,
) -> Result<()> {
    let sql =
        "INSERT INTO preferences VALUES (?1, ?2, ?3) ON CONFLICT (user_id) DO UPDATE SET locale = ?2, is_notified = ?3";
    transaction.execute(sql, params![user, locale, is_notified]).map(drop)
}
