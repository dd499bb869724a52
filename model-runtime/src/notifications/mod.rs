//! Telling people what has happened, by mail, in a chat channel or through a back end of your own.
//!
//! An action writes a [`Notification`] to the outbox with [`Context::notify`](crate::records::Context::notify).
//! A worker then hands it to the [`NotificationBuilder`] of its kind, which makes one message for each
//! recipient and [`Backend`]. Each message is sent, and tried again, on its own.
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
mod invitee;
mod lookup;
mod notifier;
mod pipeline;
mod requests;
mod settings;
mod templates;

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

use crate::service::notify::FORMAT;
pub use crate::service::notify::Notification;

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
