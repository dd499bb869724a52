//! The review queue, and the page of one submission or invitation.

use axum::http::StatusCode;
use serde_json::{Value, json};

use super::paging::Paging;
use super::{Visit, communities, not_found};
use crate::communities::{Decision, Deed, Event, Filter, Request, Status, Topic};
use crate::http::{Answer, Failure};
use crate::records::timestamp::Timestamp;
use crate::records::{CommunityRole, Context, Error};

const EVENTS: usize = 100;

fn read_with<T>(visit: &Visit, work: impl FnOnce(&Context) -> Result<T, Error>) -> Result<T, Error> {
    visit.require_user()?;
    visit.call.repository.communities()?.read_with(&visit.call.identity, work)
}

fn summary(visit: &Visit, request: &Request) -> Result<Value, Error> {
    let (role, record) = match &request.topic {
        Topic::Invitation { rank, .. } => (Some(CommunityRole::of_rank(*rank).name()), None),
        Topic::Submission { model, record, .. } => {
            let query = if request.status == Status::Accepted { "" } else { "?preview=1" };
            (None, visit.site.model(model).map(|_| visit.link(&format!("/{model}/{record}{query}"))))
        }
    };
    Ok(json!({
        "id": request.id,
        "title": request.title,
        "status": request.status.name(),
        "revision": request.revision,
        "role": role,
        "record": record,
        "user": read_with(visit, |context| context.name_in(request, request.user))?,
        "community": communities::named(visit, &request.community),
        "created": Timestamp(request.created).to_string(),
    }))
}

pub(super) fn list(visit: &Visit) -> Answer {
    let (paging, community) = (Paging::of(visit)?, visit.call.argument("community"));
    let is_open = visit.call.flag("is_open")?.unwrap_or(true);
    let filter = Filter { is_open: Some(is_open), community: community.as_deref(), ..Filter::default() };
    let (requests, total) = read_with(visit, |context| context.requests(&filter, paging.offset(), Paging::SIZE))?;
    let requests = requests.iter().map(|request| summary(visit, request)).collect::<Result<Vec<_>, _>>()?;
    let tab = |is_open| visit.again(|name, _| name == "community", Some(("is_open", is_open)));
    let context = json!({
        "requests": requests,
        "is_open": is_open,
        "tabs": { "open": tab("true"), "closed": tab("false") },
        "paging": paging.links(visit, total, None),
    });
    visit.page("requests", context)
}

pub(super) fn read(visit: &Visit) -> Answer {
    page(visit, StatusCode::OK, &Value::Null)
}

fn page(visit: &Visit, status: StatusCode, problem: &Value) -> Answer {
    let (id, paging) = (visit.call.id(), Paging::of(visit)?.of_size(EVENTS));
    let (request, deeds, events, total) = read_with(visit, |context| {
        let request = context.request(id)?;
        let event = |event: &Event| {
            Ok(json!({
                "user": event.user.map(|user| context.name_in(&request, user)).transpose()?,
                "html": event.is_comment.then(|| crate::html::clean_for_page(&event.content)),
                "event": (!event.is_comment).then_some(&event.content),
                // A run of changes to the draft is one event, which shows the time of the last.
                "created": Timestamp(if event.is_comment { event.created } else { event.updated }).to_string(),
            }))
        };
        let (events, total) = context.timeline(id, paging.offset(), EVENTS)?;
        let deeds: Vec<_> = context.deeds(&request)?.into_iter().map(Deed::name).collect();
        let events = events.iter().map(event).collect::<Result<Vec<_>, Error>>()?;
        Ok((request, deeds, events, total))
    })?;
    let context = json!({
        "request": summary(visit, &request)?,
        "deeds": deeds,
        "events": events,
        "paging": paging.links(visit, total, None),
        "problem": problem,
        "comment": visit.call.form_field("comment"),
    });
    visit.page_with_status(status, "request", context)
}

/// A comment, or a decision with or without one. After a refusal the comment is still in its box.
pub(super) fn act(visit: &Visit) -> Answer {
    let call = visit.call;
    let (action, comment) = (call.form_field("action"), paragraphs(&call.form_field("comment")));
    let deed = if action == "comment" { None } else { Some(Deed::named(&action).ok_or_else(not_found)?) };
    if visit.require_user().is_err() {
        let next = format!("/me/requests/{}", crate::http::encode(call.id()));
        let context = json!({ "next": next, "unsent": call.form_field("comment") });
        return visit.page_with_status(StatusCode::FORBIDDEN, "login", context);
    }
    let revision = call.form_field("revision").parse().ok();
    let done = call.repository.communities()?.write(&call.identity, |context| match deed {
        Some(deed) => decide(context, call.id(), deed, &comment, revision).map(Some),
        None => context.comment(call.id(), &comment).map(|_| None),
    });
    let done = done.map_err(Failure::from).and_then(|decision| match decision {
        Some(Decision::Stale(_)) => Err(Failure::Http(StatusCode::PRECONDITION_FAILED, Decision::STALE.to_owned())),
        Some(Decision::Made(_)) | None => Ok(()),
    });
    match done {
        Ok(()) => Ok(visit.redirect(&format!("/me/requests/{}", call.id()))),
        Err(failure) => visit.show_failure(failure, |status, problem| page(visit, status, &problem)),
    }
}

fn decide(context: &Context, id: &str, deed: Deed, comment: &str, revision: Option<u64>) -> Result<Decision, Error> {
    let request = context.request(id)?;
    // A form that does not say what it showed may be from before the change.
    if revision.is_none() && deed == Deed::Accept && context.has_changed_under_review(&request)? {
        return Ok(Decision::Stale(request));
    }
    context.decide(id, deed, Some(comment).filter(|it| !it.is_empty()), revision)
}

/// Plain text as HTML.
fn paragraphs(text: &str) -> String {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.flat_map(|line| ["<p>".into(), quick_xml::escape::partial_escape(line), "</p>".into()]).collect()
}
