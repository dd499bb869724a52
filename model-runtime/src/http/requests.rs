//! InvenioRDM's routes for reviews, requests and comments.

use axum::http::{Method, StatusCode, header};
use model_macros::model;
use serde_json::{Value, json};

use super::call::Call;
use super::failure::{Failure, with_header};
use super::render;
use super::route::{Answer, Body, Route};
use crate::communities::{Decision, Deed, Filter, Request, Status, Topic, wire};
use crate::errors::FieldError;
use crate::limits;
use crate::records::{CommunityRole, Context, Error, ReviewRules};
use crate::service::JsonService;
use crate::service::listing::Position;
use crate::storage::budget::PageBudget;
use crate::types::Model;

/// The routes of a model with `Review`.
pub(super) fn review_routes(service: &JsonService) -> Vec<Route> {
    let communities = service.repository.communities().ok().filter(|_| service.served.blueprint.has::<ReviewRules>());
    let Some(communities) = communities else { return Vec::new() };
    let accepted = format!("/api/{}/{{id}}/{}", communities.name(), service.name());
    let draft = super::route::path_of(service, crate::Stage::Draft, "{id}");
    let at = |method, rest: &str, summary, handler| Route::new(method, format!("{draft}{rest}"), summary, handler);
    vec![
        Route::new(Method::GET, accepted, "List a community's records", super::lists::in_community)
            .gives(StatusCode::OK, Body::Hits),
        at(Method::GET, "/review", "Read a draft's review", read_review),
        at(Method::PUT, "/review", "Choose the community that will review a draft", choose).takes(Body::Json),
        at(Method::DELETE, "/review", "Remove a review that is not open", remove_review)
            .gives(StatusCode::NO_CONTENT, Body::Nothing),
        at(Method::POST, "/actions/submit-review", "Submit a draft for review", submit)
            .takes(Body::Json)
            .gives(StatusCode::ACCEPTED, Body::Json),
        Route::new(
            Method::GET,
            format!("/api/{}/{{id}}/requests", service.name()),
            "List a record's requests",
            of_record,
        ),
    ]
}

/// The routes that come with the model of communities.
pub(super) fn routes(communities: &str) -> Vec<Route> {
    let at =
        |method, rest: &str, summary, handler| Route::new(method, format!("/api/requests{rest}"), summary, handler);
    let comment = "/{id}/comments/{comment}";
    vec![
        at(Method::GET, "", "List the requests that you can see", all),
        Route::new(Method::GET, "/api/user/requests", "List your submissions and invitations", own),
        Route::new(Method::GET, format!("/api/{communities}/{{id}}/requests"), "List a community's submissions", queue),
        at(Method::GET, "/{id}", "Read a request", read),
        at(Method::POST, "/{id}/actions/{action}", "Submit, accept, decline or cancel a request", decide)
            .conditional()
            .takes(Body::Json),
        at(Method::GET, "/{id}/timeline", "List a request's comments and decisions", timeline),
        at(Method::POST, "/{id}/comments", "Comment on a request", add_comment)
            .takes(Body::Json)
            .gives(StatusCode::CREATED, Body::Json),
        at(Method::GET, comment, "Read a comment", read_comment),
        at(Method::PUT, comment, "Change your comment", edit_comment).takes(Body::Json),
        at(Method::DELETE, comment, "Delete a comment", delete_comment).gives(StatusCode::NO_CONTENT, Body::Nothing),
    ]
}

#[model]
struct Choice {
    receiver: Receiver,
    #[serde(rename = "type")]
    kind: Option<ReviewKind>,
}

#[model]
struct Receiver {
    community: String,
}

#[model]
#[serde(rename_all = "kebab-case")]
enum ReviewKind {
    CommunitySubmission,
}

#[model]
struct Remark {
    payload: Option<Payload>,
    /// Every submission is reviewed, so this changes nothing.
    require_review: Option<bool>,
}

#[model]
struct Payload {
    content: Option<String>,
    format: Option<Markup>,
}

#[model]
#[serde(rename_all = "lowercase")]
enum Markup {
    Html,
}

/// The comment in the body. Other keys of a comment that is sent back are output only.
fn remark(call: &Call) -> Result<Option<String>, Failure> {
    let mut body = call.json()?;
    if let Some(body) = body.as_object_mut() {
        body.retain(|key, _| {
            !["id", "type", "created_by", "revision_id", "created", "updated", "links"].contains(&key.as_str())
        });
    }
    Ok(Remark::from_value(&body)?.payload.and_then(|payload| payload.content))
}

fn shown(call: &Call, context: &Context, request: &Request) -> Result<Value, Error> {
    Ok(wire::request(&call.base_url, request, &context.deeds(request)?))
}

/// One request, with its revision as the `ETag`.
fn answer(call: &Call, request: &Value) -> Answer {
    Ok(with_header(render::negotiated(call, request)?, header::ETAG, format!("\"{}\"", request["revision_id"])))
}

fn read_review(call: &Call) -> Answer {
    answer(call, &call.read(|context| shown(call, context, &context.review(call.id())?))?)
}

fn choose(call: &Call) -> Answer {
    let community = Choice::from_value(&call.json()?)?.receiver.community;
    let chosen = call.write(|context| shown(call, context, &context.choose_community(call.id(), &community)?))?;
    answer(call, &chosen)
}

fn remove_review(call: &Call) -> Answer {
    call.write(|context| context.remove_review(call.id()))?;
    Ok(render::empty(StatusCode::NO_CONTENT))
}

fn submit(call: &Call) -> Answer {
    let comment = remark(call)?;
    let request = call.write(|context| shown(call, context, &context.submit_review(call.id(), comment.as_deref())?))?;
    answer(call, &request)
}

fn read(call: &Call) -> Answer {
    answer(call, &call.read(|context| shown(call, context, &context.request(call.id())?))?)
}

fn decide(call: &Call) -> Answer {
    let deed = Deed::named(call.parameter("action")).ok_or_else(|| Error::NotFound("The action".to_owned()))?;
    let (comment, revision) = (remark(call)?, call.revision()?);
    let (request, is_stale) = call.write(|context| {
        Ok(match context.decide(call.id(), deed, comment.as_deref(), revision)? {
            Decision::Made(request) => (shown(call, context, &request)?, false),
            Decision::Stale(request) => (shown(call, context, &request)?, true),
        })
    })?;
    if !is_stale {
        return answer(call, &request);
    }
    let (tag, revision) = (format!("\"{}\"", request["revision_id"]), &request["revision_id"]);
    let refusal = Failure::Http(StatusCode::PRECONDITION_FAILED, Decision::STALE.to_owned());
    let current = crate::schema::entries(json!({ "revision_id": revision, "current": request }));
    Ok(with_header(refusal.into_response_with(current), header::ETAG, tag))
}

fn all(call: &Call) -> Answer {
    list(call, Filter::default(), shown)
}

fn own(call: &Call) -> Answer {
    list(call, Filter { user: call.identity.user_id(), ..Filter::default() }, shown)
}

fn of_record(call: &Call) -> Answer {
    list(call, Filter { record: Some(call.id()), ..Filter::default() }, shown)
}

fn queue(call: &Call) -> Answer {
    call.read(|context| context.require_role(call.id(), CommunityRole::Curator))?;
    list(call, Filter { community: Some(call.id()), kind: Some(Topic::SUBMISSION), ..Filter::default() }, shown)
}

/// The requests that fit `filter` and the query string.
pub(super) fn list(call: &Call, filter: Filter, show: fn(&Call, &Context, &Request) -> Result<Value, Error>) -> Answer {
    let one_of = |name: &str, values: &[&str]| match call.argument(name) {
        Some(value) if !values.contains(&value.as_str()) => {
            Err(FieldError::new("one_of", format!("Must be one of: {}.", values.join(", "))).at(name))
        }
        value => Ok(value),
    };
    let (kind, words) = (one_of("type", &[Topic::SUBMISSION, Topic::INVITATION])?, call.argument("q"));
    let filter = Filter {
        kind: filter.kind.or(kind.as_deref()),
        status: one_of("status", &Status::ALL.map(Status::name))?.as_deref().and_then(Status::named),
        is_open: call.flag("is_open")?,
        words: words.as_deref(),
        oldest_first: one_of("sort", &["bestmatch", "newest", "oldest"])?.is_some_and(|sort| sort == "oldest"),
        ..filter
    };
    page(call, if filter.oldest_first { "oldest" } else { "newest" }, |context, offset, size| {
        let (requests, total) = context.requests(&filter, offset, size)?;
        Ok((requests.iter().map(|request| show(call, context, request)).collect::<Result<_, _>>()?, total))
    })
}

/// One page of hits. `find` gets an offset and a size, and returns at most that many hits, and their total.
pub(super) fn page(
    call: &Call,
    sort: &str,
    find: impl FnOnce(&Context, usize, usize) -> Result<(Vec<Value>, u64), Error>,
) -> Answer {
    let page = call.count("page", u32::MAX as usize)?.unwrap_or(1);
    let size = call.count("size", limits::PAGE_SIZE)?.unwrap_or(25);
    let position = Position::new((page - 1).saturating_mul(size), call.argument("after").as_deref())?;
    let (hits, total) = call.read(|context| find(context, position.offset, size))?;
    let cursor = position.next_cursor(hits.len(), size, total);
    let links = call.page_links(page, position.has_next(hits.len(), total), cursor.as_deref());
    let body = json!({ "hits": { "hits": hits, "total": total }, "aggregations": {}, "sortBy": sort, "page": page, "links": links });
    render::negotiated(call, &body)
}

/// Comments are read this many at a time, so that a page of long ones ends before all are in memory.
const EVENTS_AT_ONCE: usize = 50;

fn timeline(call: &Call) -> Answer {
    page(call, "oldest", |context, offset, size| {
        let (mut hits, mut budget) = (Vec::new(), PageBudget::default());
        loop {
            let (before, wanted) = (hits.len(), EVENTS_AT_ONCE.min(size - hits.len()));
            let (events, total) = context.timeline(call.id(), offset.saturating_add(before), wanted)?;
            let shown = events.iter().map(|event| wire::event(&call.base_url, event));
            hits.extend(shown.take_while(|event| budget.admit(event.to_string().len())));
            if hits.len() < before + EVENTS_AT_ONCE {
                return Ok((hits, total));
            }
        }
    })
}

fn add_comment(call: &Call) -> Answer {
    let html = remark(call)?.unwrap_or_default();
    render::negotiated(call, &wire::event(&call.base_url, &call.write(|context| context.comment(call.id(), &html))?))
}

fn read_comment(call: &Call) -> Answer {
    let event = call.read(|context| context.event(call.id(), call.parameter("comment")))?;
    render::negotiated(call, &wire::event(&call.base_url, &event))
}

fn edit_comment(call: &Call) -> Answer {
    let html = remark(call)?.unwrap_or_default();
    let event = call.write(|context| context.edit_comment(call.id(), call.parameter("comment"), &html))?;
    render::negotiated(call, &wire::event(&call.base_url, &event))
}

fn delete_comment(call: &Call) -> Answer {
    call.write(|context| context.delete_comment(call.id(), call.parameter("comment")))?;
    Ok(render::empty(StatusCode::NO_CONTENT))
}
