//! The routes of invenio-records-draft, and its shape of a record.
//!
//! A client sends the metadata alone, and finds the id, `$schema` and a draft's report inside it.

use axum::http::{Method, StatusCode};
use serde_json::{Value, json};

use super::call::Call;
use super::failure::Failure;
use super::links::RecordLinks;
use super::route::{Answer, Body, Route};
use super::{files, lists, rdm, render, schemas};
use crate::errors::Errors;
use crate::records::envelope::as_object;
use crate::records::object::Object;
use crate::records::wire::Entries;
use crate::records::{Action, Envelope, Error};
use crate::schema::{Stage, entries};
use crate::service::JsonService;

pub(super) const REPORT: &str = "invenio_draft_validation";
/// What we put into the metadata, unless the model has a field of that name.
pub(super) const ADDED: [&str; 3] = ["$schema", "id", REPORT];

pub(super) fn routes(service: &JsonService) -> Vec<Route> {
    use StatusCode as Code;
    let (name, has_drafts) = (service.name(), service.served.has_drafts);
    let (records, drafts) = (format!("/api/{name}"), format!("/api/drafts/{name}"));
    let at = |method, root: &str, rest: &str, summary, handler| {
        Route::new(method, format!("{root}{rest}"), summary, handler)
    };
    let (draft, record) = (Body::Record(Stage::Draft), Body::Record(Stage::Record));
    let (writable, written) = if has_drafts { (&drafts, draft) } else { (&records, record) };
    let mut routes = vec![
        at(Method::GET, &records, "", "List published records", lists::published).gives(Code::OK, Body::Hits),
        at(Method::POST, writable, "", "Create", create).takes(written).gives(Code::FOUND, Body::Redirect),
        at(Method::PUT, writable, "/{id}", "Replace", update).conditional().takes(written).gives(Code::OK, written),
        at(Method::PATCH, writable, "/{id}", "Change with a JSON Patch", patch)
            .conditional()
            .takes(Body::Patch)
            .gives(Code::OK, written),
    ];
    routes.extend(rdm::of_a_record(service));
    if has_drafts {
        let moves = |root, rest, summary, handler| {
            at(Method::POST, root, rest, summary, handler).gives(Code::FOUND, Body::Redirect)
        };
        routes.extend([
            at(Method::GET, &drafts, "", "List drafts", lists::drafts).gives(Code::OK, Body::Hits),
            at(Method::GET, &drafts, "/{id}", "Read a draft", rdm::read_draft).gives(Code::OK, draft),
            at(Method::DELETE, &drafts, "/{id}", "Discard a draft", rdm::discard)
                .conditional()
                .gives(Code::NO_CONTENT, Body::Nothing),
            moves(&drafts, "/{id}/publish", "Publish a draft", publish).conditional(),
            moves(&records, "/{id}/edit", "Open a draft of a record", edit),
            moves(&records, "/{id}/unpublish", "Turn a record into a draft", unpublish).conditional(),
        ]);
    }
    routes
}

pub(super) fn declares(service: &JsonService, key: &str) -> bool {
    service.served.blueprint.spec.metadata.ty.fields().iter().any(|field| field.answers_to(key))
}

/// The envelope of what a client sent: bare metadata, or a whole answer of ours.
fn envelope(call: &Call, sent: Value) -> Result<Value, Failure> {
    let service = call.service()?;
    let is_whole = sent["metadata"].is_object() && (!declares(service, "metadata") || sent.get("links").is_some());
    let mut envelope = if is_whole { sent } else { json!({ "metadata": sent }) };
    if let Some(metadata) = envelope["metadata"].as_object_mut() {
        metadata.retain(|key, _| !ADDED.contains(&key.as_str()) || declares(service, key));
    }
    Ok(envelope)
}

fn go_to(call: &Call, record: Result<Envelope, Error>) -> Answer {
    Ok(render::redirect(StatusCode::FOUND, &call.url_of(&record?)?))
}

fn create(call: &Call) -> Answer {
    go_to(call, call.service()?.create(&call.identity, envelope(call, call.json()?)?))
}

fn update(call: &Call) -> Answer {
    let sent = envelope(call, call.replacement()?)?;
    let revision = call.revision()?;
    render::record(
        call,
        call.service()?.change(&call.identity, |context| {
            let stored = context.writable(call.id(), revision)?;
            let mut sent = sent;
            // Bare metadata says nothing about custom fields.
            as_object(&mut sent).entry("custom_fields").or_insert_with(|| stored.section("custom_fields").clone());
            context.update(&stored, sent)
        })?,
    )
}

fn patch(call: &Call) -> Answer {
    let (patch, revision) = (call.json()?, call.revision()?);
    let patched = |context: &crate::records::Context| {
        context.patch(&context.writable(call.id(), revision)?, Some("metadata"), &patch)
    };
    render::record(call, call.service()?.change(&call.identity, patched)?)
}

fn publish(call: &Call) -> Answer {
    go_to(call, call.service()?.publish(&call.identity, &call.draft_id(), call.revision()?))
}

fn edit(call: &Call) -> Answer {
    go_to(call, call.service()?.edit(&call.identity, &call.record_id()))
}

fn unpublish(call: &Call) -> Answer {
    go_to(call, call.service()?.unpublish(&call.identity, &call.record_id(), call.revision()?))
}

pub(super) fn write_record(call: &Call, mut record: Envelope, to: &mut Object) -> Result<(), Error> {
    let service = call.service()?;
    record.parse_verbatim();
    let files = service.served.files.map(|_| files::summary(call, &record).map(|it| json!(it))).transpose()?;
    let mut metadata = entries(json!({ "$schema": call.url(&schemas::path(service, record.stage)), "id": record.id }));
    metadata.retain(|key, _| !declares(service, key));
    metadata.extend(entries(record.content.shift_remove("metadata").unwrap_or_default()));
    if record.stage == Stage::Draft {
        metadata.insert(REPORT.into(), report(&record.seen.errors));
    }
    let mut json = entries(json!({
        "id": record.id,
        "created": record.created.to_string(),
        "updated": record.updated.to_string(),
        "revision": record.revision,
        "metadata": metadata,
    }));
    json.extend(record.content);
    json.extend(files.map(|files| ("files".to_owned(), files)));
    json.iter().for_each(|(key, value)| to.entry(key, value));
    Ok(())
}

fn report(errors: &Errors) -> Value {
    let one = |error: &crate::FieldError| json!({ "field": error.field().strip_prefix("metadata.").unwrap_or(error.field()), "message": error.message() });
    if errors.is_empty() {
        return json!({ "valid": true });
    }
    json!({ "errors": { "marshmallow": errors.iter().map(one).collect::<Vec<_>>() }, "valid": false })
}

pub(super) fn add_links(call: &Call, record: &Envelope, own: &str, to: &mut RecordLinks) -> Result<(), Error> {
    let served = &call.service()?.served;
    let may = |action| served.has_drafts && served.policy.allows(&call.identity, action, record);
    let (draft, published) = (call.url_at(Stage::Draft, &record.id)?, call.url_at(Stage::Record, &record.id)?);
    let has_twin = record.seen.has_twin;
    let mut links = match record.stage {
        Stage::Draft => {
            vec![("publish", may(Action::Publish), format!("{draft}/publish")), ("published", has_twin, published)]
        }
        Stage::Record => vec![
            ("edit", !has_twin && may(Action::Edit), format!("{published}/edit")),
            ("unpublish", may(Action::Unpublish), format!("{published}/unpublish")),
            ("draft", has_twin && may(Action::UpdateDraft), draft),
        ],
    };
    links.push(("files", served.files.is_some(), format!("{own}/files")));
    links.into_iter().filter(|(_, applies, _)| *applies).for_each(|(name, _, url)| to.set(name, [&url]));
    Ok(())
}

pub(super) fn link_header(links: &RecordLinks) -> String {
    let is_plain = |text: &str| text.bytes().all(|byte| byte.is_ascii_graphic() && !b"<>\"".contains(&byte));
    let links = links.iter().filter(|(name, url)| is_plain(name) && is_plain(url));
    links.map(|(name, url)| format!("<{url}>; rel=\"{name}\"")).collect::<Vec<_>>().join(", ")
}
