//! The ways in which a message leaves.

mod email;
#[cfg(feature = "smtp")]
mod smtp;
mod webhook;

use std::sync::Arc;

pub(super) use webhook::channels;

use super::{Block, Notification, Recipient};
use crate::records::Error;
use crate::service::{Repository, Settings};

pub(super) const EMAIL: &str = "email";
pub(super) const WEBHOOK: &str = "webhook";

/// Sends messages. Any fitting function is one.
///
/// It is called outside any transaction, by two threads at most. After a crash it may be given a
/// message again, with the same [`id`](Message::id).
///
/// ```
/// use model_runtime::notifications::{Backends, Block, Message, SendError};
///
/// fn print(message: &Message) -> Result<(), SendError> {
///     println!("{}: {}", message.recipient().id, message.render(Block::Subject)?);
///     Ok(())
/// }
///
/// model_runtime::register!(Backends, "console", print);
/// ```
pub trait Backend: Send + Sync {
    /// Returns once the message is safely in other hands.
    fn send(&self, message: &Message) -> Result<(), SendError>;
}

impl<F: Fn(&Message) -> Result<(), SendError> + Send + Sync> Backend for F {
    fn send(&self, message: &Message) -> Result<(), SendError> {
        self(message)
    }
}

type Named = (&'static str, Arc<dyn Backend>);

pub(super) fn built_in(settings: &Settings) -> Result<[Named; 2], Error> {
    Ok([
        (EMAIL, Arc::new(email::Email::new(settings)?)),
        (WEBHOOK, Arc::new(webhook::Webhook::new(&settings.notifications)?)),
    ])
}

/// One notification, for one recipient and one back end.
#[derive(Debug)]
pub struct Message<'a> {
    pub(super) id: String,
    pub(super) notification: Notification,
    pub(super) recipient: Recipient,
    pub(super) backend: &'a str,
    pub(super) repository: &'a Repository,
}

impl Message<'_> {
    /// Digits and a dot, which are the same in every attempt and in no other message.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The notification, with its context resolved.
    pub fn notification(&self) -> &Notification {
        &self.notification
    }

    /// Whom it is for.
    pub fn recipient(&self) -> &Recipient {
        &self.recipient
    }

    /// The recipient's locale, or else the site's.
    pub fn locale(&self) -> &str {
        self.recipient.data["preferences"]["locale"]
            .as_str()
            .unwrap_or(&self.repository.settings().notifications.locale)
    }

    /// A block of the most specific template for this kind, back end and locale.
    pub fn render(&self, block: Block) -> Result<String, SendError> {
        let (notifier, Notification { kind, context }) = (self.repository.notifier(), &self.notification);
        let url = notifier.base_url();
        let variables = serde_json::json!({
            "notification": { "type": kind, "context": context },
            "recipient": { "id": self.recipient.id, "data": self.recipient.data },
            "locale": self.locale(),
            "config": { "SITE_UI_URL": url, "SITE_API_URL": format!("{url}/api") },
        });
        let locales = [self.locale(), &self.repository.settings().notifications.locale];
        let name = notifier.templates.choose(kind, self.backend, locales);
        let name = name.ok_or_else(|| SendError::lasting(format!("there is no template `{kind}.jinja`")))?;
        notifier.templates.render(&name, block, &variables).map_err(SendError::lasting)
    }
}

/// Why a message was not sent. `notifications list` shows the reason, so keep secrets out of it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct SendError {
    reason: String,
    is_passing: bool,
}

impl SendError {
    /// A failure that may end by itself, such as a server that is down. The message is tried again.
    pub fn passing(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), is_passing: true }
    }

    /// A failure that needs a person, such as an unknown address. The message waits for `notifications retry`.
    pub fn lasting(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), is_passing: false }
    }

    /// Whether the message will be tried again.
    pub fn is_passing(&self) -> bool {
        self.is_passing
    }
}

impl From<Error> for SendError {
    fn from(error: Error) -> Self {
        Self { is_passing: matches!(error, Error::Unavailable(_)), reason: error.to_string() }
    }
}

impl From<crate::storage::Fault> for SendError {
    fn from(fault: crate::storage::Fault) -> Self {
        Error::from(fault).into()
    }
}
