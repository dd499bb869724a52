//! Notifications that are to be sent, and what became of each message.

use super::{Result, Transaction, params};

#[derive(Clone, Copy)]
pub(crate) struct Outbox<'a>(pub(crate) &'a dyn Transaction);

impl Outbox<'_> {
    pub(crate) fn add_event(self, kind: &str, body: &str, now: i64) -> Result<()> {
        let sql = "INSERT INTO notifications (kind, backend, recipient, body, state, attempts, due, note, created)
            VALUES (?1, '', '', ?2, 'pending', 0, ?3, '', ?3)";
        self.0.execute(sql, params![kind, body, now]).map(drop)
    }
}
