//! What submissions and invitations share: who sees them, and what can be done to them.

use serde_json::json;

use super::members::manages;
use super::{Filter, Request, Status, Topic};
use crate::records::timestamp::Timestamp;
use crate::records::{CommunityRole, Context, Error};
use crate::service::notify::Notification;
use crate::service::{Result, random_hex};
use crate::storage::requests::Reader;

/// Something that moves a request on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Deed {
    Submit,
    Accept,
    Decline,
    Cancel,
}

impl Deed {
    pub(crate) const ALL: [Self; 4] = [Self::Submit, Self::Accept, Self::Decline, Self::Cancel];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Submit => "submit",
            Self::Accept => "accept",
            Self::Decline => "decline",
            Self::Cancel => "cancel",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|deed| deed.name() == name)
    }

    /// The status that it needs, and the one that it leaves.
    fn statuses(self) -> (Status, Status) {
        match self {
            Self::Submit => (Status::Created, Status::Submitted),
            Self::Accept => (Status::Submitted, Status::Accepted),
            Self::Decline => (Status::Submitted, Status::Declined),
            Self::Cancel => (Status::Submitted, Status::Cancelled),
        }
    }
}

/// What became of an attempt to move a request on, with the request as it is afterwards.
pub(crate) enum Decision {
    Made(Request),
    /// The request, or its draft, has changed since the caller read it.
    Stale(Request),
}

impl Decision {
    pub(crate) const STALE: &str =
        "The request or its draft has changed since you read it. Read it again, then decide.";
}

impl Topic {
    /// The least role that sees such requests, and hears of them.
    pub(super) fn handled_by(&self) -> CommunityRole {
        match self {
            Self::Submission { .. } => CommunityRole::Curator,
            Self::Invitation { .. } => CommunityRole::Manager,
        }
    }
}

impl Context<'_> {
    /// One page of the requests that the caller may see, and their number on all pages.
    ///
    /// The queue of a curator is `Filter { is_open: Some(true), .. }`.
    pub(crate) fn requests(&self, filter: &Filter, offset: usize, size: usize) -> Result<(Vec<Request>, u64)> {
        let role = filter.community.map(|community| self.role_in(community)).transpose()?.flatten();
        let reader = Reader {
            user: self.identity.user_id().or(role.map(|_| 0)).ok_or(Error::Forbidden)?,
            rank: role.map_or(0, CommunityRole::rank),
            submissions_from: CommunityRole::Curator.rank(),
            invitations_from: CommunityRole::Manager.rank(),
        };
        Ok(self.stored_requests().page(reader, filter, offset, size)?)
    }

    /// A request that the caller is a party to.
    pub(crate) fn request(&self, id: &str) -> Result<Request> {
        let request = self.stored_requests().get(id)?.ok_or_else(|| Error::NotFound("The request".to_owned()))?;
        if self.is_user_of(&request) || self.handler_role(&request)?.is_some() {
            Ok(request)
        } else {
            Err(Error::Forbidden)
        }
    }

    pub(super) fn is_user_of(&self, request: &Request) -> bool {
        self.identity.user_id() == Some(request.user)
    }

    /// The caller's role, if they speak for the community in this request.
    pub(super) fn handler_role(&self, request: &Request) -> Result<Option<CommunityRole>> {
        let role = self.role_in(&request.community)?;
        Ok(role.filter(|role| request.status != Status::Created && *role >= request.topic.handled_by()))
    }

    fn is_entitled(&self, request: &Request, deed: Deed) -> Result<bool> {
        let answers = matches!(deed, Deed::Accept | Deed::Decline);
        Ok(match request.topic {
            Topic::Submission { .. } if answers => self.handler_role(request)?.is_some(),
            Topic::Invitation { rank, .. } if !answers => {
                self.handler_role(request)?.is_some_and(|own| manages(own, rank))
            }
            _ => self.is_user_of(request),
        })
    }

    /// What the caller can do to a request now.
    pub(crate) fn deeds(&self, request: &Request) -> Result<Vec<Deed>> {
        let mut deeds = Vec::new();
        for deed in Deed::ALL {
            if deed.statuses().0 == request.status && self.is_entitled(request, deed)? {
                deeds.push(deed);
            }
        }
        Ok(deeds)
    }

    /// Does a deed, with a comment in HTML if there is one. Accepting a submission publishes it.
    ///
    /// If `revision` is given and is not the request's, nothing is done.
    pub(crate) fn decide(
        &self,
        id: &str,
        deed: Deed,
        comment: Option<&str>,
        revision: Option<u64>,
    ) -> Result<Decision> {
        let request = self.request(id)?;
        if !self.is_entitled(&request, deed)? {
            return Err(Error::Forbidden);
        }
        // A request that is closed already gets the refusal that says so.
        if request.status == deed.statuses().0 && revision.is_some_and(|read| read != request.revision.unsigned_abs()) {
            return Ok(Decision::Stale(request));
        }
        self.carry_out(request, deed, comment).map(Decision::Made)
    }

    pub(super) fn carry_out(&self, mut request: Request, deed: Deed, comment: Option<&str>) -> Result<Request> {
        let (needed, next) = deed.statuses();
        if request.status != needed {
            let (deed, status) = (deed.name(), request.status.name());
            return Err(Error::refused(format!("You cannot {deed} a request whose status is `{status}`.")));
        }
        self.confirm_own_groups(&request.community)?;
        // A request can always be closed without a comment, and that happens only once.
        if deed == Deed::Submit || comment.is_some_and(|html| !html.trim().is_empty()) {
            self.spend_on_message(&request)?;
        }
        request.status = next;
        match request.topic.clone() {
            Topic::Submission { model, record, .. } => self.of_model(&model)?.move_submission(&mut request, &record)?,
            Topic::Invitation { rank, is_visible } => {
                self.store_request(&mut request)?;
                if deed == Deed::Accept {
                    self.join(&request, rank, is_visible)?;
                }
            }
        }
        self.announce(&request, deed, comment).map(|()| request)
    }

    /// Puts a deed on the timeline and in the outbox. Its comment goes in the same notification.
    pub(super) fn announce(&self, request: &Request, deed: Deed, comment: Option<&str>) -> Result<()> {
        let comment = comment.filter(|html| !html.trim().is_empty());
        let comment = comment.map(|html| self.add_comment(request, html)).transpose()?;
        if deed != Deed::Submit {
            let (user, now) = (self.identity.user_id(), Timestamp::now().0);
            self.stored_requests().add_event(&request.id, false, user, request.status.name(), now)?;
        }
        self.tell(format!("{}.{}", request.topic.kind(), deed.name()), request, comment.map(|comment| comment.id))
    }

    pub(super) fn tell(&self, kind: String, request: &Request, comment: Option<i64>) -> Result<()> {
        let context = json!({
            "request": { "request": request.id },
            "request_event": comment.map(|id| json!({ "request_event": id.to_string() })),
            "executing_user": self.identity.user_id().map(|id| json!({ "user": id.to_string() })),
        });
        self.notify(&Notification::new(kind, context))
    }

    pub(super) fn new_request(
        &self,
        community: &str,
        user: i64,
        topic: Topic,
        status: Status,
        title: String,
    ) -> Result<Request> {
        let (hex, now) = (random_hex::<16>()?, Timestamp::now().0);
        // InvenioRDM's clients expect a UUID.
        let id = format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[13..16], &hex[17..20], &hex[20..]);
        let community = community.to_owned();
        let request =
            Request { number: 0, id, status, title, community, user, topic, revision: 1, created: now, updated: now };
        Ok(Request { number: self.stored_requests().insert(&request)?, ..request })
    }

    pub(super) fn store_request(&self, request: &mut Request) -> Result<()> {
        (request.revision, request.updated) = (request.revision + 1, Timestamp::now().0);
        Ok(self.stored_requests().update(request)?)
    }
}
