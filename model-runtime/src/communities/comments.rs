//! The conversation on a request.

use super::{Event, Request, Status};
use crate::errors::FieldError;
use crate::limits;
use crate::records::timestamp::Timestamp;
use crate::records::{Context, Error};
use crate::service::Result;

impl Context<'_> {
    /// One page of a request's comments and decisions, oldest first, and their number on all pages.
    pub(crate) fn timeline(&self, request: &str, offset: usize, size: usize) -> Result<(Vec<Event>, u64)> {
        Ok(self.stored_requests().events(&self.request(request)?.id, offset, size)?)
    }

    /// Adds a comment, and tells the other parties. The HTML is cleaned; for plain text, escape it first.
    pub(crate) fn comment(&self, request: &str, html: &str) -> Result<Event> {
        let request = self.request(request)?;
        if request.status == Status::Created {
            return Err(Error::refused("Submit the request before you comment on it."));
        }
        self.confirm_own_groups(&request.community)?;
        self.spend_on_message(&request)?;
        let comment = self.add_comment(&request, html)?;
        self.tell("comment-request-event.create".to_owned(), &request, Some(comment.id)).map(|()| comment)
    }

    pub(super) fn add_comment(&self, request: &Request, html: &str) -> Result<Event> {
        let (user, now) = (self.identity.user_id(), Timestamp::now().0);
        Ok(self.stored_requests().add_event(&request.id, true, user, &cleaned(html)?, now)?)
    }

    pub(crate) fn event(&self, request: &str, id: &str) -> Result<Event> {
        let request = self.request(request)?;
        let event = id.parse().map_or(Ok(None), |id| self.stored_requests().event(id))?;
        event.filter(|event| event.request == request.id).ok_or_else(|| Error::NotFound("The comment".to_owned()))
    }

    /// Only its author changes a comment.
    pub(crate) fn edit_comment(&self, request: &str, id: &str, html: &str) -> Result<Event> {
        let comment = self.event(request, id)?;
        if !comment.is_comment || comment.user != self.identity.user_id() {
            return Err(Error::Forbidden);
        }
        self.store_event(Event { content: cleaned(html)?, ..comment })
    }

    /// Its author, or someone who speaks for the community, wipes a comment. A mark stays.
    pub(crate) fn delete_comment(&self, request: &str, id: &str) -> Result<()> {
        let comment = self.event(request, id)?;
        let may = comment.user == self.identity.user_id() || self.handler_role(&self.request(request)?)?.is_some();
        if !comment.is_comment || !may {
            return Err(Error::Forbidden);
        }
        self.store_event(Event { is_comment: false, content: "comment_deleted".to_owned(), ..comment }).map(drop)
    }

    fn store_event(&self, event: Event) -> Result<Event> {
        let event = Event { revision: event.revision + 1, updated: Timestamp::now().0, ..event };
        self.stored_requests().update_event(&event)?;
        Ok(event)
    }
}

fn cleaned(html: &str) -> Result<String> {
    let refuse = |message: String| FieldError::new("length", message).at("payload.content").into();
    if html.chars().count() > limits::COMMENT_CHARACTERS {
        return Err(refuse(format!("Longer than maximum length {}.", limits::COMMENT_CHARACTERS)));
    }
    let clean = crate::html::clean_comment(html).map_err(|error| error.at("payload.content"))?;
    if clean.trim().is_empty() { Err(refuse("A comment needs some text.".to_owned())) } else { Ok(clean) }
}
