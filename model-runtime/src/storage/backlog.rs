//! How far behind the outboxes are.

use std::time::Duration;

use super::{Result, Transaction};

#[derive(Debug)]
pub(crate) struct Backlog {
    pub(crate) outbox: &'static str,
    pub(crate) waiting: i64,
    /// The age of the oldest entry that waits.
    pub(crate) lag: Duration,
    pub(crate) failed: i64,
}

/// Each outbox, with a query for how many entries wait, since when, and how many have failed.
const OUTBOXES: [(&str, &str); 2] = [
    (
        "index",
        "SELECT COUNT(*), MIN(created), (SELECT COUNT(*) FROM index_set_aside) FROM index_outbox WHERE is_done = 0",
    ),
    (
        "notifications",
        "SELECT COUNT(*), MIN(created), (SELECT COUNT(*) FROM notifications WHERE state = 'failed')
        FROM notifications WHERE state IN ('pending', 'sending')",
    ),
];

pub(crate) fn all(transaction: &dyn Transaction, now: i64) -> Result<Vec<Backlog>> {
    let mut backlogs = Vec::new();
    for (outbox, sql) in OUTBOXES {
        let Some(mut row) = transaction.first(sql, &[])? else { continue };
        let (waiting, oldest, failed) = (row.integer()?, row.optional_integer()?, row.integer()?);
        let lag = Duration::from_micros(now.saturating_sub(oldest.unwrap_or(now)).try_into().unwrap_or(0));
        backlogs.push(Backlog { outbox, waiting, lag, failed });
    }
    Ok(backlogs)
}
