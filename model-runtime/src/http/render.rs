//! Answers, and what both sets of routes put in a record.

use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::response::Response;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::call::Call;
use super::failure::{Failure, with_header};
use super::route::{Answer, style_of};
use super::{classic, rdm};
use crate::presets::ApiStyle;
use crate::records::{ComputedFields, Envelope, Error, LinkContext, Links};
use crate::schema::entries;

pub(crate) const JSON: &str = "application/json";
/// InvenioRDM's own pages, and inveniordm-py, ask for this.
pub(crate) const UI_JSON: &str = "application/vnd.inveniordm.v1+json";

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
    let wanted = call.negotiate(&[JSON, UI_JSON]);
    let media_type =
        if [Method::GET, Method::HEAD].contains(&call.request.method) { wanted? } else { wanted.unwrap_or(JSON) };
    let response = bytes(call.route.status, media_type, serde_json::to_vec(body).unwrap_or_default());
    Ok(with_header(response, header::VARY, "Accept, Authorization, Cookie"))
}

/// One draft or record, with the route's own status.
pub(crate) fn record(call: &Call, record: Envelope) -> Answer {
    let (revision, url) = (record.revision, call.url_of(&record)?);
    let (response, body) = if let Some(export) = super::formats::wanted(call)? {
        (export.record(call, record)?, None)
    } else {
        let body = record_json(call, record)?;
        (negotiated(call, &body)?, Some(body))
    };
    let mut response = with_header(response, header::ETAG, format!("\"{revision}\""));
    if call.route.status == StatusCode::CREATED {
        response = with_header(response, header::LOCATION, url);
    }
    if let (Some(body), Some(ApiStyle::Classic)) = (body, style_of(call.service()?)) {
        response = with_header(response, header::LINK, classic::link_header(&body));
    }
    Ok(response)
}

pub(crate) fn record_json(call: &Call, mut record: Envelope) -> Result<Map<String, Value>, Error> {
    let service = call.service()?;
    let model = service.served.blueprint;
    service.served.layout.hide_write_only(&mut record.content);

    let self_url = call.url_of(&record)?;
    let context = LinkContext { base_url: &call.base_url, self_url: &self_url, identity: &call.identity };
    let added = model.get(Links).into_iter().flat_map(crate::compose::Table::iter);
    let added: Vec<_> =
        added.filter_map(|(name, link)| Some((name.to_owned(), link.url(&context, &record)?.into()))).collect();
    let computed = model.get(ComputedFields).into_iter().flat_map(crate::compose::Table::iter);
    let computed: Vec<_> =
        computed.map(|(key, field)| (key.to_owned(), field.value(&record))).filter(|(_, it)| !it.is_null()).collect();
    let warning = |key| json!({ "field": key, "messages": ["Unknown field. It was not stored."] });
    let warnings: Vec<_> = record.seen.ignored.iter().take(crate::limits::ERRORS).map(warning).collect();

    let (mut json, mut links) = match style_of(service) {
        Some(ApiStyle::Classic) => classic::record_json(call, record)?,
        _ => rdm::record_json(call, record)?,
    };
    links.shift_insert(0, "self".into(), self_url.into());
    links.extend(added);
    json.insert("links".into(), links.into());
    json.extend(computed);
    if !warnings.is_empty() {
        json.insert("warnings".into(), warnings.into());
    }
    Ok(json)
}

/// A refusal for a stale revision carries the current record, so that no work has to be lost.
pub(crate) fn failure(call: &Call, failure: Failure) -> Answer {
    let Failure::Service(Error::Stale(current)) = &failure else { return Err(failure) };
    let revision = current.revision;
    let extra = entries(json!({ "revision_id": revision, "current": record_json(call, Envelope::clone(current))? }));
    Ok(with_header(failure.into_response_with(extra), header::ETAG, format!("\"{revision}\"")))
}
