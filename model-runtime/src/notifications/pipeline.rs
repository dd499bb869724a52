//! From one notification to a message for each recipient and back end.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde_json::Value;

use super::{Lookup, Notification};
use crate::records::Error;

/// Someone, or some channel, to tell.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recipient {
    /// What tells them from others, such as `user:ada`. One id gets one message from each back end.
    pub id: String,
    /// What back ends and templates need, such as `email` and `preferences.locale`.
    pub data: Value,
}

impl Recipient {
    /// Any recipient.
    pub fn new(id: impl Into<String>, data: Value) -> Self {
        Self { id: id.into(), data }
    }

    /// A user, as the resolver `user` gives one.
    pub fn user(user: Value) -> Self {
        Self::new(format!("user:{}", user["username"].as_str().or(user["id"].as_str()).unwrap_or_default()), user)
    }
}

/// Those whom the generators have found so far, and those whom they have passed over.
#[derive(Debug, Default)]
pub struct Recipients {
    found: BTreeMap<String, Recipient>,
    skipped: BTreeMap<String, String>,
    missing: BTreeMap<String, String>,
}

impl Recipients {
    /// Adds a recipient, in place of any with the same id.
    pub fn add(&mut self, recipient: Recipient) {
        self.found.insert(recipient.id.clone(), recipient);
    }

    /// Records why someone is not told, unless a generator adds them.
    pub fn skip(&mut self, id: impl Into<String>, reason: impl Into<String>) {
        self.skipped.insert(id.into(), reason.into());
    }

    /// Records a failure: someone should be told, and cannot be found. The others are still told.
    pub fn fail(&mut self, id: impl Into<String>, reason: impl Into<String>) {
        self.missing.insert(id.into(), reason.into());
    }

    /// Those who have been added, by id.
    pub fn iter(&self) -> impl Iterator<Item = &Recipient> {
        self.found.values()
    }
}

/// Adds to a notification's context. An error fails the whole notification.
pub trait ContextGenerator: Send + Sync {
    /// Changes the context in place.
    fn extend(&self, lookup: &Lookup, notification: &mut Notification) -> Result<(), Error>;
}

/// Finds whom to tell, from the finished context.
pub trait RecipientGenerator: Send + Sync {
    /// Adds to those whom earlier generators have found.
    fn add(&self, lookup: &Lookup, notification: &Notification, recipients: &mut Recipients) -> Result<(), Error>;
}

/// Leaves recipients out.
pub trait RecipientFilter: Send + Sync {
    /// Why this recipient is not told, or `None` if they are.
    fn skips(&self, notification: &Notification, recipient: &Recipient) -> Option<String>;
}

/// Chooses how to reach a recipient.
pub trait BackendGenerator: Send + Sync {
    /// Adds the names of back ends, and to the recipient whatever those need.
    fn add(&self, notification: &Notification, recipient: &mut Recipient, backends: &mut BTreeSet<String>);
}

/// The steps for one kind of notification. Those of each sort run in the order that they were added.
#[derive(Clone, Default)]
#[must_use]
pub struct NotificationBuilder {
    context: Vec<Arc<dyn ContextGenerator>>,
    recipients: Vec<Arc<dyn RecipientGenerator>>,
    filters: Vec<Arc<dyn RecipientFilter>>,
    backends: Vec<Arc<dyn BackendGenerator>>,
}

/// What is to become of one recipient.
#[derive(Debug)]
pub(super) enum Fate {
    Told { data: Value, backends: BTreeSet<String> },
    Skipped(String),
    Missing(String),
}

impl NotificationBuilder {
    /// One with no steps, which tells nobody. Register it to turn a built-in kind off.
    pub fn new() -> Self {
        Self::default()
    }

    /// The built-in builder of a kind, to add steps to.
    pub fn built_in(kind: &str) -> Option<Self> {
        super::requests::builders().find(|(known, _)| *known == kind).map(|(_, builder)| builder)
    }

    /// Adds a context generator.
    pub fn context(mut self, generator: impl ContextGenerator + 'static) -> Self {
        self.context.push(Arc::new(generator));
        self
    }

    /// Adds a recipient generator.
    pub fn recipients(mut self, generator: impl RecipientGenerator + 'static) -> Self {
        self.recipients.push(Arc::new(generator));
        self
    }

    /// Adds a filter.
    pub fn filter(mut self, filter: impl RecipientFilter + 'static) -> Self {
        self.filters.push(Arc::new(filter));
        self
    }

    /// Adds a back-end generator.
    pub fn backend(mut self, generator: impl BackendGenerator + 'static) -> Self {
        self.backends.push(Arc::new(generator));
        self
    }

    /// Finishes the context, and returns the fate of each recipient by id.
    pub(super) fn run(&self, lookup: &Lookup, notification: &mut Notification) -> Result<Vec<(String, Fate)>, Error> {
        self.context.iter().try_for_each(|generator| generator.extend(lookup, notification))?;
        let mut recipients = Recipients::default();
        self.recipients.iter().try_for_each(|generator| generator.add(lookup, notification, &mut recipients))?;
        let mut fates = BTreeMap::new();
        fates.extend(recipients.skipped.into_iter().map(|(id, reason)| (id, Fate::Skipped(reason))));
        fates.extend(recipients.missing.into_iter().map(|(id, reason)| (id, Fate::Missing(reason))));
        fates.extend(recipients.found.into_iter().map(|(id, recipient)| (id, self.fate(notification, recipient))));
        Ok(fates.into_iter().collect())
    }

    fn fate(&self, notification: &Notification, mut recipient: Recipient) -> Fate {
        if let Some(reason) = self.filters.iter().find_map(|filter| filter.skips(notification, &recipient)) {
            return Fate::Skipped(reason);
        }
        let mut backends = BTreeSet::new();
        for generator in &self.backends {
            generator.add(notification, &mut recipient, &mut backends);
        }
        if backends.is_empty() {
            return Fate::Missing(
                "no back end reaches them: they have no e-mail address, or none was chosen".to_owned(),
            );
        }
        Fate::Told { data: recipient.data, backends }
    }
}

impl std::fmt::Debug for NotificationBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("NotificationBuilder").finish_non_exhaustive()
    }
}
