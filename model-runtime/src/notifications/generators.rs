//! The steps that come with the library.

use std::collections::BTreeSet;

use serde_json::json;

use super::backends::{EMAIL, WEBHOOK, channels};
use super::{
    BackendGenerator, ContextGenerator, Lookup, Notification, Recipient, RecipientFilter, RecipientGenerator,
    Recipients,
};
use crate::records::{CommunityRole, Error};
use crate::storage::members::Members;

/// Replaces the reference at a dotted path of the context with what it names. `null` stays.
#[derive(Debug, Clone)]
pub struct EntityResolve(String);

impl EntityResolve {
    /// For a path such as `request.receiver`.
    pub fn new(path: impl Into<String>) -> Self {
        Self(path.into())
    }
}

impl ContextGenerator for EntityResolve {
    fn extend(&self, lookup: &Lookup, notification: &mut Notification) -> Result<(), Error> {
        let reference = self.0.split('.').try_fold(&mut notification.context, |value, key| value.get_mut(key));
        if let Some(reference) = reference.filter(|reference| !reference.is_null()) {
            *reference = lookup.resolve(reference)?;
        }
        Ok(())
    }
}

/// The user at a dotted path of the context, who has been resolved.
#[derive(Debug, Clone)]
pub struct UserRecipient(String);

impl UserRecipient {
    /// For a path such as `request.created_by`.
    pub fn new(path: impl Into<String>) -> Self {
        Self(path.into())
    }
}

impl RecipientGenerator for UserRecipient {
    fn add(&self, _: &Lookup, notification: &Notification, recipients: &mut Recipients) -> Result<(), Error> {
        match notification.get(&self.0) {
            user if user["id"].is_string() => recipients.add(Recipient::user(user.clone())),
            _ => recipients.fail(&self.0, "the context has no resolved user here"),
        }
        Ok(())
    }
}

/// The members with at least a role, of the resolved community at a dotted path of the context.
///
/// A group stands for its people, unless it was added with `notify` off; they are then recorded as
/// skipped. A community with nobody in the role is a failure.
#[derive(Debug, Clone)]
pub struct CommunityMembers(String, CommunityRole);

impl CommunityMembers {
    /// For a path such as `request.receiver`.
    pub fn new(path: impl Into<String>, least: CommunityRole) -> Self {
        Self(path.into(), least)
    }
}

impl RecipientGenerator for CommunityMembers {
    fn add(&self, lookup: &Lookup, notification: &Notification, recipients: &mut Recipients) -> Result<(), Error> {
        let community = notification.get(&self.0)["id"].as_str().unwrap_or(&self.0);
        let people = Members { transaction: lookup.transaction, community }.people(self.1.rank())?;
        if !people.iter().any(|person| person.is_notified) {
            let reason = format!("it has no member to tell with the role {} or above", self.1.name());
            recipients.fail(format!("community:{community}"), reason);
        }
        for person in people {
            let user = Recipient::user(lookup.resolve(&json!({ "user": person.user.to_string() }))?);
            match person.group.filter(|_| !person.is_notified) {
                Some(group) => {
                    recipients.skip(user.id, format!("a member through the group {group}, which is not notified"));
                }
                None => recipients.add(user),
            }
        }
        Ok(())
    }
}

/// The chat channels of the settings. It both finds them and sends them to the back end `webhook`,
/// so a builder lists it among its recipient generators and among its back-end generators.
#[derive(Debug, Clone, Default)]
pub struct Webhooks(Option<String>);

impl Webhooks {
    /// The site's channel.
    pub fn new() -> Self {
        Self::default()
    }

    /// The site's channel, and that of the resolved community at a dotted path of the context.
    pub fn with_community(path: impl Into<String>) -> Self {
        Self(Some(path.into()))
    }
}

impl RecipientGenerator for Webhooks {
    fn add(&self, lookup: &Lookup, notification: &Notification, recipients: &mut Recipients) -> Result<(), Error> {
        let community = self.0.as_ref().and_then(|path| notification.get(path)["id"].as_str());
        let mut urls = BTreeSet::new();
        for (id, own, url) in channels(&lookup.repository.settings().notifications) {
            if (own.is_none() || own == community) && urls.insert(url) {
                recipients.add(Recipient::new(id, json!({ "is_channel": true })));
            }
        }
        Ok(())
    }
}

impl BackendGenerator for Webhooks {
    fn add(&self, _: &Notification, recipient: &mut Recipient, backends: &mut BTreeSet<String>) {
        backends.extend((recipient.data["is_channel"] == true).then(|| WEBHOOK.to_owned()));
    }
}

/// Leaves out those who have turned notifications off.
#[derive(Debug, Clone, Copy)]
pub struct UserPreferences;

impl RecipientFilter for UserPreferences {
    fn skips(&self, _: &Notification, recipient: &Recipient) -> Option<String> {
        (recipient.data["preferences"]["notifications"]["enabled"] == false)
            .then(|| "has turned notifications off".to_owned())
    }
}

/// Leaves out the resolved user at the context's `executing_user`, who knows already.
#[derive(Debug, Clone, Copy)]
pub struct NotTheActor;

impl RecipientFilter for NotTheActor {
    fn skips(&self, notification: &Notification, recipient: &Recipient) -> Option<String> {
        let actor = notification.get("executing_user.id");
        (!actor.is_null() && *actor == recipient.data["id"]).then(|| "did it themselves".to_owned())
    }
}

/// Sends a recipient with an `email` to the back end `email`.
#[derive(Debug, Clone, Copy)]
pub struct UserEmail;

impl BackendGenerator for UserEmail {
    fn add(&self, _: &Notification, recipient: &mut Recipient, backends: &mut BTreeSet<String>) {
        backends.extend(recipient.data["email"].is_string().then(|| EMAIL.to_owned()));
    }
}
