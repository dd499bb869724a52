//! Answers, and what both sets of routes put in a record.

use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::response::Response;
use serde::Serialize;
use serde_json::{Value, json};

use super::call::Call;
use super::failure::{Failure, with_header};
use super::links::RecordLinks;
use super::route::{Answer, style_of};
use super::{classic, rdm};
use crate::compose::Table;
use crate::presets::ApiStyle;
use crate::records::object::Object;
use crate::records::wire::Entries;
use crate::records::{ComputedFields, Envelope, Error};
use crate::schema::entries;

pub(crate) const JSON: &str = "application/json";
/// InvenioRDM's own pages, and inveniordm-py, ask for this.
pub(crate) const UI_JSON: &str = "application/vnd.inveniordm.v1+json";

/// What decides the form of a record in an answer.
pub(super) const VARY: &str = "Accept, Authorization, Cookie";

/// Most records fit in this.
const USUAL_BYTES: usize = 6 << 10;

pub(crate) fn bytes(status: StatusCode, media_type: &'static str, body: impl Into<axum::body::Body>) -> Response {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(media_type));
    response
}

pub(crate) fn json(status: StatusCode, body: &impl Serialize) -> Response {
    bytes(status, JSON, serde_json::to_vec(body).unwrap_or_default())
}

pub(crate) fn empty(status: StatusCode) -> Response {
    let mut response = Response::default();
    *response.status_mut() = status;
    response
}

pub(crate) fn redirect(status: StatusCode, location: &str) -> Response {
    let body = json!({ "status": status.as_u16(), "message": "Redirecting.", "location": location });
    with_header(json(status, &body), header::LOCATION, location)
}

/// JSON in the media type that the client asked for. A write has happened, so it is never refused.
pub(crate) fn negotiated(call: &Call, body: &impl Serialize) -> Answer {
    negotiated_text(call, serde_json::to_vec(body).unwrap_or_default())
}

pub(super) fn negotiated_text(call: &Call, json: Vec<u8>) -> Answer {
    let wanted = call.negotiate(&[JSON, UI_JSON]);
    let media_type =
        if [Method::GET, Method::HEAD].contains(&call.request.method) { wanted? } else { wanted.unwrap_or(JSON) };
    let mut response = bytes(call.route.status, media_type, json);
    response.headers_mut().insert(header::VARY, HeaderValue::from_static(VARY));
    Ok(response)
}

/// One draft or record, with the route's own status.
pub(crate) fn record(call: &Call, record: Envelope) -> Answer {
    let revision = record.revision;
    let location = (call.route.status == StatusCode::CREATED).then(|| call.url_of(&record)).transpose()?;
    let mut response = if let Some(export) = super::formats::wanted(call)? {
        export.record(call, record)?
    } else {
        let mut text = Vec::with_capacity(USUAL_BYTES);
        let links = write_record(call, record, &mut text)?;
        let response = negotiated_text(call, text)?;
        match style_of(call.service()?) {
            Some(ApiStyle::Classic) => with_header(response, header::LINK, classic::link_header(&links)),
            _ => response,
        }
    };
    if let Some(location) = location {
        response = with_header(response, header::LOCATION, location);
    }
    Ok(with_header(response, header::ETAG, format!("\"{revision}\"")))
}

/// Records as a JSON list.
pub(super) fn records(call: &Call, records: Vec<Envelope>) -> Result<Vec<u8>, Error> {
    let mut text = Vec::with_capacity(records.len() * USUAL_BYTES);
    text.push(b'[');
    for (position, record) in records.into_iter().enumerate() {
        text.extend((position > 0).then_some(b','));
        write_record(call, record, &mut text)?;
    }
    text.push(b']');
    Ok(text)
}

/// Appends a record, and returns its links.
fn write_record(call: &Call, mut record: Envelope, text: &mut Vec<u8>) -> Result<RecordLinks, Error> {
    let service = call.service()?;
    let (model, is_classic) = (service.served.blueprint, style_of(service) == Some(ApiStyle::Classic));
    service.served.layout.hide_write_only(&mut record.content);

    let links = RecordLinks::of(call, &record)?;
    let computed = model.get(ComputedFields).into_iter().flat_map(Table::iter);
    let computed: Vec<_> = computed.map(|(key, it)| (key, it.value(&record))).filter(|(_, it)| !it.is_null()).collect();
    let warning = |key| json!({ "field": key, "messages": ["Unknown field. It was not stored."] });
    let warnings: Vec<_> = record.seen.ignored.iter().take(crate::limits::ERRORS).map(warning).collect();

    let mut object = Object::open(text, &computed);
    let write = if is_classic { classic::write_record } else { rdm::write_record };
    write(call, record, &mut object)?;
    object.object("links", |object| links.iter().for_each(|(name, url)| object.text(name, url)));
    if !warnings.is_empty() {
        object.entry("warnings", &warnings);
    }
    Ok(links)
}

/// A refusal for a stale revision carries the current record, so that no work has to be lost.
pub(crate) fn failure(call: &Call, failure: Failure) -> Answer {
    let Failure::Service(Error::Stale(current)) = &failure else { return Err(failure) };
    let revision = current.revision;
    let mut text = Vec::new();
    write_record(call, Envelope::clone(current), &mut text)?;
    let current: Value = serde_json::from_slice(&text).unwrap_or_default();
    let extra = entries(json!({ "revision_id": revision, "current": current }));
    Ok(with_header(failure.into_response_with(extra), header::ETAG, format!("\"{revision}\"")))
}
