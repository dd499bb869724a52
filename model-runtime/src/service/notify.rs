//! Writing a notification to the outbox, in the transaction of its action.

use serde_json::{Value, json};

use super::Result;
use crate::records::timestamp::Timestamp;
use crate::records::{Context, Error};
use crate::storage::outbox::Outbox;

/// The version of the outbox's `body` column.
pub(crate) const FORMAT: u64 = 1;

/// Something that has happened.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Notification {
    /// The name of its builder and of its templates, such as `community-submission.submit`.
    pub kind: String,
    /// What it is about: references at first, which the builder replaces with what they name.
    pub context: Value,
}

impl Notification {
    /// A notification of a kind. `context` is an object of references, such as `{"owner": {"user": "3"}}`.
    pub fn new(kind: impl Into<String>, context: Value) -> Self {
        Self { kind: kind.into(), context }
    }

    /// The value at a dotted path of the context, such as `request.receiver`. `null` if there is none.
    pub fn get(&self, path: &str) -> &Value {
        path.split('.').fold(&self.context, |value, key| &value[key])
    }
}

impl Context<'_> {
    /// Writes a notification to the outbox. It is sent if, and only if, this action commits.
    ///
    /// It refuses a kind that has no builder, and a context that is not an object.
    pub fn notify(&self, notification: &Notification) -> Result<()> {
        let kind = &notification.kind;
        self.repository.notifier().builder(kind)?;
        if !notification.context.is_object() {
            return Err(Error::Setup(format!("the context of the notification `{kind}` is not a JSON object")));
        }
        crate::validate::json::check_nesting(&notification.context)?;
        let body = json!({ "format": FORMAT, "context": notification.context }).to_string();
        Ok(Outbox(self.transaction).add_event(kind, &body, Timestamp::now().0)?)
    }

    /// Removes each notification that has a reference for which `is_about` holds, with its messages, sent or not.
    pub(crate) fn forget_notifications(&self, is_about: impl Fn(&Value) -> bool) -> Result<()> {
        let matches =
            |body: &str| serde_json::from_str(body).is_ok_and(|body: Value| contains(&body["context"], &is_about));
        Ok(Outbox(self.transaction).remove_events(matches)?)
    }
}

fn contains(value: &Value, is_wanted: &impl Fn(&Value) -> bool) -> bool {
    match value {
        Value::Object(entries) => is_wanted(value) || entries.values().any(|inner| contains(inner, is_wanted)),
        Value::Array(items) => items.iter().any(|item| contains(item, is_wanted)),
        _ => false,
    }
}
