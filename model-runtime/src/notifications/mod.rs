//! Telling people what has happened.

use serde_json::{Value, json};

use crate::records::Context;
use crate::records::timestamp::Timestamp;
use crate::service::Result;
use crate::storage::outbox::Outbox;

/// Something that has happened, with references to what it is about.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Notification {
    /// The name of its builder and of its templates, such as `community-submission.submit`.
    pub kind: String,
    /// What it is about.
    pub context: Value,
}

impl Notification {
    /// A notification of a kind. `context` is an object of references, such as `{"by": {"user": "3"}}`.
    pub fn new(kind: impl Into<String>, context: Value) -> Self {
        Self { kind: kind.into(), context }
    }
}

impl Context<'_> {
    /// Writes a notification to the outbox. It is sent if, and only if, this action commits.
    pub fn notify(&self, notification: &Notification) -> Result<()> {
        let body = json!({ "format": 1, "context": notification.context }).to_string();
        Ok(Outbox(self.transaction).add_event(&notification.kind, &body, Timestamp::now().0)?)
    }
}
