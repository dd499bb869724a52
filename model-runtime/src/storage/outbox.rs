//! Notifications that are to be sent, and what became of each message.

use super::{Result, Row, Transaction, params};

const COLUMNS: &str = "id, event, kind, backend, recipient, body, state, attempts, due, note, created";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Pending,
    /// A worker has it until it is due. After that, the worker is taken for dead.
    Sending,
    /// A message has been taken by its back end, or a notification has been turned into messages.
    Sent,
    Skipped,
    Failed,
}

impl Progress {
    const ALL: [Self; 5] = [Self::Pending, Self::Sending, Self::Sent, Self::Skipped, Self::Failed];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Pending => "pending",
            Self::Sending => "sending",
            Self::Sent => "sent",
            Self::Skipped => "skipped",
            Self::Failed => "failed",
        }
    }
}

/// A notification, or one of its messages.
#[derive(Debug, Clone)]
pub(crate) struct Item {
    pub(crate) id: i64,
    /// For a message, the id of its notification.
    pub(crate) event: Option<i64>,
    pub(crate) kind: String,
    /// Empty for a notification, and for a recipient who was skipped or not found.
    pub(crate) backend: String,
    pub(crate) recipient: String,
    pub(crate) body: String,
    pub(crate) progress: Progress,
    pub(crate) attempts: i64,
    pub(crate) due: i64,
    /// Why it failed, or was skipped.
    pub(crate) note: String,
    pub(crate) created: i64,
}

fn read(mut row: Row) -> Result<Item> {
    Ok(Item {
        id: row.integer()?,
        event: row.optional_integer()?,
        kind: row.text()?,
        backend: row.text()?,
        recipient: row.text()?,
        body: row.text()?,
        progress: row.one_of(&Progress::ALL, Progress::name)?,
        attempts: row.integer()?,
        due: row.integer()?,
        note: row.text()?,
        created: row.integer()?,
    })
}

#[derive(Clone, Copy)]
pub(crate) struct Outbox<'a>(pub(crate) &'a dyn Transaction);

impl Outbox<'_> {
    pub(crate) fn add_event(self, kind: &str, body: &str, now: i64) -> Result<()> {
        let sql = "INSERT INTO notifications (kind, backend, recipient, body, state, attempts, due, note, created)
            VALUES (?1, '', '', ?2, 'pending', 0, ?3, '', ?3)";
        self.0.execute(sql, params![kind, body, now]).map(drop)
    }

    /// Adds a message, unless the notification has one for this back end and recipient.
    pub(crate) fn add_message(
        self,
        event: &Item,
        (backend, recipient): (&str, &str),
        body: &str,
        progress: Progress,
        note: &str,
    ) -> Result<()> {
        let sql =
            "INSERT INTO notifications (event, kind, backend, recipient, body, state, attempts, due, note, created)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, 0, ?8, ?7, ?8) ON CONFLICT DO NOTHING";
        let values = params![event.id, &event.kind, backend, recipient, body, progress.name(), note, event.created];
        self.0.execute(sql, values).map(drop)
    }

    pub(crate) fn get(self, id: i64) -> Result<Option<Item>> {
        self.0.first(&format!("SELECT {COLUMNS} FROM notifications WHERE id = ?1"), params![id])?.map(read).transpose()
    }

    /// What has been due for longest, but for one back end and two messages that are busy.
    pub(crate) fn next_due(self, now: i64, backend: Option<&str>, [one, other]: [i64; 2]) -> Result<Option<Item>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM notifications WHERE state IN ('pending', 'sending') AND due <= ?1
            AND (?2 = '' OR backend <> ?2) AND id NOT IN (?3, ?4) ORDER BY due, id LIMIT 1"
        );
        self.0.first(&sql, params![now, backend.unwrap_or(""), one, other])?.map(read).transpose()
    }

    pub(crate) fn update(self, item: &Item) -> Result<()> {
        let sql = "UPDATE notifications SET body = ?2, state = ?3, attempts = ?4, due = ?5, note = ?6 WHERE id = ?1";
        self.0
            .execute(sql, params![item.id, &item.body, item.progress.name(), item.attempts, item.due, &item.note])
            .map(drop)
    }

    pub(crate) fn remove(self, id: i64) -> Result<()> {
        self.0.execute("DELETE FROM notifications WHERE id = ?1", params![id]).map(drop)
    }

    /// Removes the notifications whose body `matches`, and their messages.
    pub(crate) fn remove_events(self, matches: impl Fn(&str) -> bool) -> Result<()> {
        let mut events = Vec::new();
        self.0.each("SELECT id, body FROM notifications WHERE event IS NULL", &[], &mut |mut row| {
            let (id, body) = (row.integer()?, row.text()?);
            events.extend(matches(&body).then_some(id));
            Ok(())
        })?;
        let sql = "DELETE FROM notifications WHERE id = ?1 OR event = ?1";
        events.into_iter().try_for_each(|id| self.0.execute(sql, params![id]).map(drop))
    }

    /// What has failed or waits, oldest first; or that and every other message.
    pub(crate) fn list(self, all: bool) -> Result<Vec<Item>> {
        let more = if all { "OR event IS NOT NULL" } else { "" };
        let sql =
            format!("SELECT {COLUMNS} FROM notifications WHERE state NOT IN ('sent', 'skipped') {more} ORDER BY id");
        self.0.query(&sql, &[])?.into_iter().map(read).collect()
    }

    /// Whether a notification from before a time has nothing left to do.
    pub(crate) fn has_finished(self, before: i64) -> Result<bool> {
        Ok(self.0.first(&format!("SELECT 1 FROM notifications WHERE {FINISHED} LIMIT 1"), params![before])?.is_some())
    }

    pub(crate) fn forget_finished(self, before: i64) -> Result<()> {
        self.0.execute(&format!("DELETE FROM notifications WHERE {FINISHED}"), params![before]).map(drop)
    }
}

const FINISHED: &str = "created < ?1 AND COALESCE(event, id) NOT IN
    (SELECT COALESCE(event, id) FROM notifications WHERE state NOT IN ('sent', 'skipped'))";
