//! InvenioRDM's routes, and its shape of a record.

use axum::http::{Method, StatusCode};
use serde_json::json;

use super::call::Call;
use super::links::RecordLinks;
use super::route::{Answer, Body, Route, path_of};
use super::{files, lists, removal, render, schemas};
use crate::limits;
use crate::records::object::Object;
use crate::records::wire::{ALWAYS_THERE, Entries};
use crate::records::{Action, Context, Envelope, Error};
use crate::schema::Stage;
use crate::service::{Form, JsonService};

pub(super) fn routes(service: &JsonService) -> Vec<Route> {
    use StatusCode as Code;
    let (name, has_drafts) = (service.name(), service.served.has_drafts);
    let at = |method, rest: &str, summary, handler| Route::new(method, format!("/api/{name}{rest}"), summary, handler);
    let (draft, record) = (Body::Record(Stage::Draft), Body::Record(Stage::Record));
    let (writable, written) = if has_drafts { ("/{id}/draft", draft) } else { ("/{id}", record) };
    let mut routes = vec![
        at(Method::GET, "", "List published records", lists::published).gives(Code::OK, Body::Hits),
        Route::new(Method::GET, format!("/api/user/{name}"), "List your own", lists::own)
            .gives(Code::OK, Body::Hits)
            .asks(&[("is_published", "boolean", "Only those that have, or have not, been published.")]),
        at(Method::POST, "", "Create", create).takes(written).gives(Code::CREATED, written),
        at(Method::PUT, writable, "Replace", update).conditional().takes(written).gives(Code::OK, written),
        at(Method::PATCH, writable, "Change with a JSON Patch", patch)
            .conditional()
            .takes(Body::Patch)
            .gives(Code::OK, written),
        removal::deletion(format!("/api/{name}/{{id}}/delete")),
    ];
    routes.extend(of_a_record(service));
    if has_drafts {
        routes.extend([
            at(Method::GET, "/{id}/draft", "Read a draft", read_draft).gives(Code::OK, draft),
            at(Method::POST, "/{id}/draft", "Open a draft of a record", edit).gives(Code::CREATED, draft),
            at(Method::DELETE, "/{id}/draft", "Discard a draft", discard)
                .conditional()
                .gives(Code::NO_CONTENT, Body::Nothing),
            at(Method::POST, "/{id}/draft/actions/publish", "Publish a draft", publish)
                .conditional()
                .gives(Code::ACCEPTED, record),
            at(Method::POST, "/{id}/actions/unpublish", "Turn a record into a draft", unpublish)
                .conditional()
                .gives(Code::OK, draft),
            at(Method::GET, "/{id}/versions", "List a record's versions", lists::versions).gives(Code::OK, Body::Hits),
            at(Method::POST, "/{id}/versions", "Start a new version", new_version).gives(Code::CREATED, draft),
            at(Method::GET, "/{id}/versions/latest", "Go to the latest version", latest)
                .gives(Code::MOVED_PERMANENTLY, Body::Redirect),
            at(Method::POST, "/{id}/draft/pids/{scheme}", "Refused: there is no provider of identifiers", reserve_pid)
                .gives(Code::BAD_REQUEST, Body::Json),
            at(Method::DELETE, "/{id}/draft/pids/{scheme}", "Take an identifier out of a draft", discard_pid)
                .conditional()
                .gives(Code::OK, draft),
        ]);
    }
    routes
}

/// The routes that the classic set has too.
pub(super) fn of_a_record(service: &JsonService) -> impl Iterator<Item = Route> + use<> {
    let path = path_of(service, Stage::Record, "{id}");
    [
        Route::new(Method::GET, &path, "Read a record, or go from a parent id to the latest version", read)
            .gives(StatusCode::OK, Body::Record(Stage::Record))
            .or(StatusCode::FOUND)
            .quick(),
        Route::new(Method::GET, format!("{path}/revisions"), "List a record's revisions, the newest first", revisions)
            .asks(&[("before", "integer", "Only the revisions below this one."), ("size", "integer", "How many: 100.")])
            .gives(StatusCode::OK, Body::Revisions),
    ]
    .into_iter()
    .chain(removal::routes(&path))
}

fn create(call: &Call) -> Answer {
    render::record(call, call.service()?.create(&call.identity, call.json()?)?)
}

fn update(call: &Call) -> Answer {
    render::record(call, call.service()?.update(&call.identity, call.id(), call.replacement()?, call.revision()?)?)
}

fn patch(call: &Call) -> Answer {
    render::record(call, call.service()?.patch(&call.identity, call.id(), &call.json()?, call.revision()?)?)
}

fn read(call: &Call) -> Answer {
    match call.read(|context| context.present(context.record_as(Form::Text, Action::Read, call.id())?)) {
        Err(absent @ Error::NotFound(_)) => match call.read(|context| context.latest_of(call.id()))? {
            Some(_) => to_latest(call, StatusCode::FOUND),
            None => Err(absent.into()),
        },
        record => render::record(call, record?),
    }
}

pub(super) fn read_draft(call: &Call) -> Answer {
    render::record(call, call.service()?.read_draft(&call.identity, &call.draft_id())?)
}

fn revisions(call: &Call) -> Answer {
    let before = call.count("before", usize::MAX)?.map(|before| before as u64);
    let size = call.count("size", limits::PAGE_SIZE)?.unwrap_or(100);
    let page = call.read(|context| context.revisions(call.id(), before, size))?;
    let response = render::negotiated_text(call, render::records(call, page.revisions)?)?;
    let Some(before) = page.next else { return Ok(response) };
    let next = call.url(&format!("{}?size={size}&before={before}", call.request.uri.path()));
    Ok(super::failure::with_header(response, axum::http::header::LINK, format!("<{next}>; rel=\"next\"")))
}

pub(super) fn discard(call: &Call) -> Answer {
    call.service()?.discard(&call.identity, &call.draft_id(), call.revision()?)?;
    Ok(render::empty(StatusCode::NO_CONTENT))
}

fn reserve_pid(call: &Call) -> Answer {
    call.read(|context| context.writable(call.id(), None))?;
    let message = "This repository issues no identifiers. Get one elsewhere, and put it in the draft's `pids`.";
    Err(Error::refused(message).into())
}

fn discard_pid(call: &Call) -> Answer {
    let revision = call.revision()?;
    let discard = |context: &Context| context.discard_pid(call.id(), call.parameter("scheme"), revision);
    render::record(call, call.service()?.change(&call.identity, discard)?)
}

fn edit(call: &Call) -> Answer {
    render::record(call, call.service()?.edit(&call.identity, &call.record_id())?)
}

fn publish(call: &Call) -> Answer {
    render::record(call, call.service()?.publish(&call.identity, &call.draft_id(), call.revision()?)?)
}

fn unpublish(call: &Call) -> Answer {
    render::record(call, call.service()?.unpublish(&call.identity, &call.record_id(), call.revision()?)?)
}

fn new_version(call: &Call) -> Answer {
    render::record(call, call.service()?.new_version(&call.identity, &call.record_id())?)
}

fn latest(call: &Call) -> Answer {
    to_latest(call, StatusCode::MOVED_PERMANENTLY)
}

fn to_latest(call: &Call, status: StatusCode) -> Answer {
    let latest = call.read(|context| context.latest(Action::Read, call.id()))?;
    // The latest version changes, so not even a permanent redirect may be kept.
    Ok(super::failure::with_header(
        render::redirect(status, &call.url_of(&latest)?),
        axum::http::header::CACHE_CONTROL,
        "no-store",
    ))
}

pub(super) fn write_record(call: &Call, record: Envelope, to: &mut Object) -> Result<(), Error> {
    let service = call.service()?;
    let status = record.access_status();
    let may_edit = service.served.policy.allows(&call.identity, Action::ReadDraft, &record);

    to.text("$schema", &call.url(&schemas::path(service, record.stage)));
    record.write_header(may_edit.then_some(record.seen.is_latest_draft), to);
    let is_other = |key: &&str| !ALWAYS_THERE.contains(key) && !["access", "files"].contains(key);
    let others = record.content.keys().map(String::as_str).filter(is_other);
    ALWAYS_THERE.into_iter().chain(others).for_each(|key| to.section(key, &record));
    to.object("access", |to| {
        record.access_in_full().filter(|(key, _)| *key != "status").for_each(|(key, value)| to.entry(key, value));
        to.text("status", status);
    });
    to.entry("files", &files::summary(call, &record)?);
    to.raw("media_files", r#"{"enabled":false}"#);
    to.raw("deletion_status", r#"{"is_deleted":false,"status":"P"}"#);
    // nrp-cmd looks here before it publishes, edits or starts a version.
    to.raw("expanded", r#"{"requests":[]}"#);
    if !record.seen.errors.is_empty() {
        to.entry("errors", &record.seen.errors.by_field());
    }
    if call.negotiate(&[render::JSON, render::UI_JSON]).is_ok_and(|wanted| wanted == render::UI_JSON) {
        let (is_draft, mut displayed) =
            (record.stage == Stage::Draft, service.served.layout.for_display(record.content));
        let custom_fields = displayed.shift_remove("custom_fields").unwrap_or_else(|| json!({}));
        to.entry(
            "ui",
            &json!({ "is_draft": is_draft, "access_status": { "id": status }, "custom_fields": custom_fields }),
        );
    }
    Ok(())
}

pub(super) fn add_links(call: &Call, record: &Envelope, own: &str, links: &mut RecordLinks) -> Result<(), Error> {
    let served = &call.service()?.served;
    let published = call.url_at(Stage::Record, &record.id)?;
    links.set("files", [own, "/files"]);
    if served.files.is_some() {
        links.set("archive", [own, "/files-archive"]);
    }
    if served.has_drafts {
        links.set("versions", [&published, "/versions"]);
    }
    match record.stage {
        Stage::Draft => {
            links.set("publish", [own, "/actions/publish"]);
            links.set("record", [&published]);
        }
        Stage::Record if served.has_drafts => {
            links.set("draft", [&published, "/draft"]);
            links.set("latest", [&published, "/versions/latest"]);
            links.set("parent", [&call.url_at(Stage::Record, &record.parent)?]);
        }
        Stage::Record => {}
    }
    if served.blueprint.has::<crate::records::ReviewRules>() {
        links.set("requests", [&published, "/requests"]);
        if record.stage == Stage::Draft {
            links.set("review", [own, "/review"]);
            links.set("submit-review", [own, "/actions/submit-review"]);
        }
    }
    if let Some(doi) = record.section("pids")["doi"]["identifier"].as_str() {
        let steps: Vec<_> = doi.split('/').map(files::encode).collect();
        links.set("doi", ["https://doi.org/", &steps.join("/")]);
    }
    Ok(())
}
