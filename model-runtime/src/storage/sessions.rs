//! The hashes of passwords and of sessions, and the count of attempts to sign in.

use super::users::{self, User};
use super::{Result, Transaction, params};

pub(crate) fn password(transaction: &dyn Transaction, user: i64) -> Result<Option<String>> {
    transaction
        .first("SELECT hash FROM passwords WHERE user_id = ?1", params![user])?
        .map(|mut row| row.text())
        .transpose()
}

/// Ends the user's sessions too.
pub(crate) fn set_password(transaction: &dyn Transaction, user: i64, hash: &str) -> Result<()> {
    let sql = "INSERT INTO passwords (user_id, hash) VALUES (?1, ?2) ON CONFLICT (user_id) DO UPDATE SET hash = ?2";
    transaction.execute(sql, params![user, hash])?;
    transaction.execute("DELETE FROM sessions WHERE user_id = ?1", params![user]).map(drop)
}

pub(crate) fn insert(transaction: &dyn Transaction, hash: &str, user: i64, now: i64, expires: i64) -> Result<()> {
    transaction.execute("DELETE FROM sessions WHERE expires <= ?1", params![now])?;
    let sql = "INSERT INTO sessions (hash, user_id, expires) VALUES (?1, ?2, ?3)";
    transaction.execute(sql, params![hash, user, expires]).map(drop)
}

pub(crate) fn user(transaction: &dyn Transaction, hash: &str, now: i64) -> Result<Option<User>> {
    let columns = users::COLUMNS;
    let sql =
        format!("SELECT {columns} FROM sessions JOIN users ON users.id = user_id WHERE hash = ?1 AND expires > ?2");
    transaction.first(&sql, params![hash, now])?.map(users::read).transpose()
}

pub(crate) fn remove(transaction: &dyn Transaction, hash: &str) -> Result<()> {
    transaction.execute("DELETE FROM sessions WHERE hash = ?1", params![hash]).map(drop)
}

/// Counts one more attempt of a client under a name, and returns its count. A first one is forgotten at `expires`.
pub(crate) fn count_attempt(
    transaction: &dyn Transaction,
    name_hash: &str,
    client: &str,
    now: i64,
    expires: i64,
) -> Result<i64> {
    transaction.execute("DELETE FROM login_attempts WHERE expires <= ?1", params![now])?;
    let sql = "INSERT INTO login_attempts (name_hash, client, attempts, expires) VALUES (?1, ?2, 1, ?3) \
        ON CONFLICT (name_hash, client) DO UPDATE SET attempts = login_attempts.attempts + 1 RETURNING attempts";
    Ok(transaction.integer(sql, params![name_hash, client, expires])?.unwrap_or(i64::MAX))
}

/// The attempts of all clients under a name, with at most `each` from one.
pub(crate) fn all_attempts(transaction: &dyn Transaction, name_hash: &str, each: i64) -> Result<i64> {
    let sql = "SELECT CAST(COALESCE(SUM(CASE WHEN attempts < ?2 THEN attempts ELSE ?2 END), 0) AS BIGINT) \
        FROM login_attempts WHERE name_hash = ?1";
    Ok(transaction.integer(sql, params![name_hash, each])?.unwrap_or(i64::MAX))
}

/// Forgets the attempts of one client under a name, or those of all.
pub(crate) fn forget_attempts(transaction: &dyn Transaction, name_hash: &str, client: Option<&str>) -> Result<()> {
    let sql = "DELETE FROM login_attempts WHERE name_hash = ?1 AND client = COALESCE(?2, client)";
    transaction.execute(sql, params![name_hash, client]).map(drop)
}
