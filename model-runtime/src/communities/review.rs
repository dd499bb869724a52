//! A draft's way through a community's review.

use super::{Deed, Event, Request, Status, Topic, title_of};
use crate::errors::FieldError;
use crate::records::timestamp::Timestamp;
use crate::records::{Action, Context, Envelope, Error, Identity, ReviewRules, Transition};
use crate::service::Result;
use crate::storage::entries::State;
use crate::storage::users;

/// The event of a draft that was changed while it was under review.
const DRAFT_CHANGED: &str = "draft_changed";

impl Context<'_> {
    /// The submission that binds a record and its other versions: chosen, open, declined or accepted.
    pub(super) fn submission_of(&self, record: &Envelope) -> Result<Option<Request>> {
        Ok(self.stored_requests().current(record.model, &record.parent)?)
    }

    /// The id of the community that a record is in.
    pub(crate) fn accepted_by(&self, record: &Envelope) -> Result<Option<String>> {
        let submission = if self.model.has::<ReviewRules>() { self.submission_of(record)? } else { None };
        Ok(submission.filter(|submission| submission.status == Status::Accepted).map(|accepted| accepted.community))
    }

    /// The review of a draft.
    pub(crate) fn review(&self, id: &str) -> Result<Request> {
        self.review_for(Action::ReadDraft, id)
    }

    fn review_for(&self, action: Action, id: &str) -> Result<Request> {
        let review = self.submission_of(&self.draft_for(action, id)?)?;
        review
            .filter(|review| review.status != Status::Accepted)
            .ok_or_else(|| Error::NotFound("The review".to_owned()))
    }

    /// Chooses the community that a draft will be submitted to, in place of any other.
    pub(crate) fn choose_community(&self, id: &str, community: &str) -> Result<Request> {
        let draft = self.draft_for(Action::UpdateDraft, id)?;
        let user = self.identity.user_id().ok_or(Error::Forbidden)?;
        let earlier = self.submission_of(&draft)?;
        if self.was_published(&draft)? || earlier.as_ref().is_some_and(|earlier| earlier.status == Status::Accepted) {
            return Err(Error::refused("Only a draft that has never been published can be reviewed."));
        }
        self.check_may_submit(community)?;
        // What blocks a draft is indexed, and depends on its community.
        self.reindex(id)?;
        earlier.map(|earlier| self.release(&earlier)).transpose()?;
        let (model, record, parent) = (draft.model.to_owned(), draft.id.clone(), draft.parent.clone());
        self.new_request(
            community,
            user,
            Topic::Submission { model, record, parent },
            Status::Created,
            title_of(&draft),
        )
    }

    /// Takes back the choice of a community, or a review that was declined.
    pub(crate) fn remove_review(&self, id: &str) -> Result<()> {
        self.release(&self.review_for(Action::UpdateDraft, id)?)?;
        self.reindex(id)
    }

    /// Submits a draft to the chosen community, with a comment in HTML if there is one.
    pub(crate) fn submit_review(&self, id: &str, comment: Option<&str>) -> Result<Request> {
        let mut request = self.review_for(Action::UpdateDraft, id)?;
        // Each round, and each submitter, has a request of their own.
        if request.status == Status::Declined || (request.status == Status::Created && !self.is_user_of(&request)) {
            request = self.choose_community(id, &request.community)?;
        }
        self.carry_out(request, Deed::Submit, comment)
    }

    /// Raises the revision of the draft's open request, so that nobody accepts what they have not read.
    pub(crate) fn note_change_under_review(&self, draft: &Envelope, before: &Envelope) -> Result<()> {
        if !self.model.has::<ReviewRules>() || (draft.content == before.content && draft.files == before.files) {
            return Ok(());
        }
        let open = self.submission_of(draft)?.filter(|request| request.status == Status::Submitted);
        let Some(mut request) = open else { return Ok(()) };
        request.title = title_of(draft);
        self.store_request(&mut request)?;
        let (events, user, now) = (self.stored_requests(), self.identity.user_id(), Timestamp::now().0);
        match events.last_event(&request.id, None)? {
            // One upload is three changes, and they should not crowd out the conversation.
            Some(last) if !last.is_comment && last.content == DRAFT_CHANGED && last.user == user => {
                events.update_event(&Event { revision: last.revision + 1, updated: now, ..last })?;
            }
            _ => drop(events.add_event(&request.id, false, user, DRAFT_CHANGED, now)?),
        }
        Ok(())
    }

    /// Whether the draft of a request has changed since it was submitted.
    pub(crate) fn has_changed_under_review(&self, request: &Request) -> Result<bool> {
        Ok(self.stored_requests().last_event(&request.id, Some(DRAFT_CHANGED))?.is_some())
    }

    pub(super) fn was_published(&self, draft: &Envelope) -> Result<bool> {
        Ok(self.entries().family(&draft.parent)?.iter().any(|relative| relative.state != State::Draft))
    }

    pub(super) fn release(&self, request: &Request) -> Result<()> {
        if request.status == Status::Submitted {
            return Err(Error::refused("The draft is under review. Cancel the request first."));
        }
        Ok(self.stored_requests().release(&request.id)?)
    }

    fn check_may_submit(&self, id: &str) -> Result<()> {
        let refuse = |message| Err(FieldError::new("community", message).at("receiver.community").into());
        match self.community(id) {
            Err(Error::NotFound(_) | Error::Gone(_) | Error::Forbidden) => refuse("There is no such community."),
            Ok(community)
                if community.section("access")["record_submission_policy"] == "closed"
                    && self.role_in(id)?.is_none() =>
            {
                refuse("Only its members submit to this community.")
            }
            other => other.map(drop),
        }
    }

    /// Stores a submission that has a new status, and does what that status means for the draft.
    pub(super) fn move_submission(&self, request: &mut Request, id: &str) -> Result<()> {
        let community = request.community.clone();
        let members = self.members_of(&community);
        // The index knows which communities have a grant.
        self.reindex(id)?;
        if request.status == Status::Submitted {
            let draft = self.draft_for(Action::UpdateDraft, id)?;
            self.check_may_submit(&community)?;
            self.report(&draft)?.into_result()?;
            request.title = title_of(&draft);
            self.store_request(request)?;
            return Ok(members.grant(draft.model, id)?);
        }
        self.store_request(request)?;
        match request.status {
            Status::Accepted => self.publish_accepted(request, id)?,
            Status::Cancelled => self.release(request)?,
            _ => {}
        }
        Ok(members.revoke(self.model.name(), id)?)
    }

    /// Anyone can found a community, so accepting gives no right of its own: the policy must let
    /// the curator publish, or else the depositor.
    fn publish_accepted(&self, request: &Request, id: &str) -> Result<()> {
        if self.load(State::Draft, id)?.is_some_and(|draft| self.may(Action::Publish, &draft)) {
            return self.transition(Transition::Publish, id, None).map(drop);
        }
        let user = users::with_id(self.transaction, request.user)?.ok_or(Error::Forbidden)?;
        let depositor = Identity::user(user.id, user.name, user.roles);
        Context { identity: &depositor, ..*self }.transition(Transition::Publish, id, None).map(drop)
    }
}
