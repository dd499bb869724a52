//! Telling people what has happened, by mail, in a chat channel or through a back end of your own.
//!
//! An action writes a [`Notification`] to the outbox with [`Context::notify`]. A worker then hands it
//! to the [`NotificationBuilder`] of its kind, which makes one message for each recipient and
//! [`Backend`]. Each message is sent, and tried again, on its own.
//!
//! ```
//! use model_runtime::notifications::{Builders, EntityResolve, NotificationBuilder, UserEmail, UserPreferences, UserRecipient};
//!
//! model_runtime::register!(
//!     Builders,
//!     "record.published",
//!     NotificationBuilder::new()
//!         .context(EntityResolve::new("owner"))
//!         .recipients(UserRecipient::new("owner"))
//!         .filter(UserPreferences)
//!         .backend(UserEmail)
//! );
//! ```

mod backends;
mod delivery;
mod generators;
mod lookup;
mod notifier;
mod pipeline;
mod requests;
mod settings;
mod templates;

use serde_json::{Value, json};

pub use backends::{Backend, Message, SendError};
pub use generators::{
    CommunityMembers, EntityResolve, NotTheActor, UserEmail, UserPreferences, UserRecipient, Webhooks,
};
pub use lookup::{Lookup, Resolver};
pub(crate) use notifier::Notifier;
pub use pipeline::{
    BackendGenerator, ContextGenerator, NotificationBuilder, Recipient, RecipientFilter, RecipientGenerator, Recipients,
};
pub use settings::NotificationSettings;
pub use templates::Block;

use crate::records::timestamp::Timestamp;
use crate::records::{Context, Error};
use crate::service::Result;
use crate::storage::outbox::Outbox;

/// The version of the `body` column.
const FORMAT: u64 = 1;

crate::part! {
    /// Builders, by the kind of notification. One with the name of a built-in one replaces it.
    pub Builders: Table<NotificationBuilder>;
    /// Back ends, by name. `email` and `webhook` are built in, and can be replaced.
    pub Backends: Table<dyn Backend>;
    /// Resolvers, by the key of their references. `user`, `record`, `community`, `request` and
    /// `request_event` are built in, and can be replaced.
    pub Resolvers: Table<dyn Resolver>;
    /// Templates by file name, such as `record.published.cs.jinja`. They override the built-in
    /// ones, and those of the site's folder override them.
    pub Templates: Table<&'static str>;
}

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
}
