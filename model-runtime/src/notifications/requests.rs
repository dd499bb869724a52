//! The builders for submissions, invitations and comments.

use super::{
    CommunityMembers, ContextGenerator, EntityResolve, Lookup, NotTheActor, Notification, NotificationBuilder,
    RecipientGenerator, Recipients, UserEmail, UserPreferences, UserRecipient, Webhooks,
};
use crate::records::{CommunityRole, Error};
use crate::storage::requests::Topic;

/// Whom of a request's two sides to tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Side {
    /// Who submits, or is invited.
    User,
    Community,
    Both,
}

pub(super) fn builders() -> impl Iterator<Item = (&'static str, NotificationBuilder)> {
    let kinds = [
        ("community-submission.submit", Side::Community),
        ("community-submission.accept", Side::User),
        ("community-submission.decline", Side::User),
        ("community-submission.cancel", Side::Community),
        ("community-invitation.submit", Side::User),
        ("community-invitation.accept", Side::Community),
        ("community-invitation.decline", Side::Community),
        ("community-invitation.cancel", Side::User),
        ("comment-request-event.create", Side::Both),
    ];
    let references = [
        "executing_user",
        "request",
        "request.created_by",
        "request.receiver",
        "request.topic",
        "request_event",
        "request_event.created_by",
    ];
    let shared =
        references.into_iter().map(EntityResolve::new).fold(NotificationBuilder::new(), NotificationBuilder::context);
    let shared = shared
        .context(Shorthands)
        .filter(NotTheActor)
        .filter(UserPreferences)
        .backend(UserEmail)
        .backend(Webhooks::new());
    kinds.into_iter().map(move |(kind, side)| (kind, shared.clone().recipients(side)))
}

/// Adds the `message` and the `role` that InvenioRDM's templates read.
struct Shorthands;

impl ContextGenerator for Shorthands {
    fn extend(&self, _: &Lookup, notification: &mut Notification) -> Result<(), Error> {
        for (key, path) in [("message", "request_event.payload.content"), ("role", "request.role")] {
            let value = notification.get(path).clone();
            crate::records::envelope::as_object(&mut notification.context).insert(key.to_owned(), value);
        }
        Ok(())
    }
}

impl RecipientGenerator for Side {
    fn add(&self, lookup: &Lookup, notification: &Notification, recipients: &mut Recipients) -> Result<(), Error> {
        let (user, community, role) = if notification.get("request.type") == Topic::SUBMISSION {
            ("request.created_by", "request.receiver", CommunityRole::Curator)
        } else {
            ("request.receiver", "request.created_by", CommunityRole::Manager)
        };
        if *self != Self::Community {
            UserRecipient::new(user).add(lookup, notification, recipients)?;
        }
        if *self != Self::User {
            CommunityMembers::new(community, role).add(lookup, notification, recipients)?;
        }
        Webhooks::with_community(community).add(lookup, notification, recipients)
    }
}
