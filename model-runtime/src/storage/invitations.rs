//! How many people each user has contacted, and which invitations were made by name.

use super::{Result, Transaction, params};

/// Notes that a user has contacted some people. The note counts until `expires`.
pub(crate) fn add_contacts(transaction: &dyn Transaction, user: i64, people: usize, expires: i64) -> Result<()> {
    let sql = "INSERT INTO contacts (user_id, people, expires) VALUES (?1, ?2, ?3)";
    transaction.execute(sql, params![user, people, expires]).map(drop)
}

/// The number of people and the expiry of each of a user's notes that still counts, newest first.
pub(crate) fn contacts(transaction: &dyn Transaction, user: i64, now: i64) -> Result<Vec<(i64, i64)>> {
    transaction.execute("DELETE FROM contacts WHERE user_id = ?1 AND expires <= ?2", params![user, now])?;
    let sql = "SELECT people, expires FROM contacts WHERE user_id = ?1 ORDER BY expires DESC";
    transaction.query(sql, params![user])?.into_iter().map(|mut row| Ok((row.integer()?, row.integer()?))).collect()
}

pub(crate) fn note_name_given(transaction: &dyn Transaction, request: &str) -> Result<()> {
    transaction.execute("INSERT INTO invitations_by_name (request) VALUES (?1)", params![request]).map(drop)
}

/// Whether the inviter gave the user's name, or the user has written a comment, even one that is deleted by now.
pub(crate) fn is_name_known(transaction: &dyn Transaction, request: &str, user: i64) -> Result<bool> {
    let sql = "SELECT 1 FROM invitations_by_name WHERE request = ?1
        UNION ALL SELECT 1 FROM request_events
        WHERE request = ?1 AND user_id = ?2 AND (is_comment = 1 OR content = 'comment_deleted') LIMIT 1";
    Ok(transaction.first(sql, params![request, user])?.is_some())
}
