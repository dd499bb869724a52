//! A model's exports by `Accept`, its imports by `Content-Type`, and OAI-PMH.

use axum::http::{HeaderName, Method, StatusCode, header};
use axum::response::Response;
use serde_json::Value;

use super::call::Call;
use super::failure::{Failure, with_header};
use super::render::{self, JSON, UI_JSON};
use super::route::{Answer, Body, Route};
use crate::formats::Exporter;
use crate::formats::input::{Hints, Reader};
use crate::oai::Provider;
use crate::records::{Envelope, Error};
use crate::service::Repository;

/// The export that the client prefers to the API's own JSON.
pub(super) struct Wanted {
    exporter: Exporter<'static>,
    media_type: &'static str,
}

/// The media types of the exports that a route can answer in.
pub(super) fn offered(route: &Route) -> impl Iterator<Item = &'static str> {
    let service = route.service.iter().filter(|_| matches!(route.gives, Body::Record(_) | Body::Hits));
    let formats = service.flat_map(|service| Exporter::offered(service.served.blueprint));
    formats.map(|(_, format)| format.media_type).filter(|media_type| *media_type != JSON)
}

pub(super) fn wanted(call: &Call) -> Result<Option<Wanted>, Failure> {
    if call.takes_first(JSON) {
        return Ok(None);
    }
    let model = call.service()?.served.blueprint;
    let exports = || Exporter::offered(model).flat_map(|(name, format)| format.media_types().map(move |it| (name, it)));
    let theirs = exports().map(|(_, media_type)| media_type).filter(|media_type| *media_type != JSON);
    let media_type = match call.negotiate(&[JSON, UI_JSON].into_iter().chain(theirs).collect::<Vec<_>>()) {
        Err(refusal) if [Method::GET, Method::HEAD].contains(&call.request.method) => return Err(refusal),
        // A write has happened, so it is never refused.
        Ok(JSON | UI_JSON) | Err(_) => return Ok(None),
        Ok(media_type) => media_type,
    };
    let name = exports().find(|(_, offered)| *offered == media_type).map_or("", |(name, _)| name);
    Ok(Some(Wanted { exporter: Exporter::new(model, name)?.at_site(&call.base_url), media_type }))
}

impl Wanted {
    pub(super) fn record(&self, call: &Call, record: Envelope) -> Answer {
        Ok(self.response(call, self.exporter.record(record)?.into_bytes()))
    }

    /// One page of a list. These formats have no place for its `links` and its total, so headers hold them.
    pub(super) fn page(&self, call: &Call, records: Vec<Envelope>, total: u64, links: &Value) -> Answer {
        let written = self.exporter.list(Vec::new()).and_then(|mut list| {
            records
                .into_iter()
                .filter_map(|record| self.exporter.item_or_log(record))
                .try_for_each(|item| list.push(&item))?;
            list.finish()
        });
        let response = self.response(call, written.map_err(|error| Error::Internal(error.to_string()))?);
        let link = |relation| Some(format!("<{}>; rel=\"{relation}\"", links[relation].as_str()?));
        let links: Vec<_> = ["self", "prev", "next"].into_iter().filter_map(link).collect();
        let response = with_header(response, header::LINK, links.join(", "));
        Ok(with_header(response, HeaderName::from_static("x-total-count"), total.to_string()))
    }

    fn response(&self, call: &Call, body: Vec<u8>) -> Response {
        let format = self.exporter.format();
        // JSON is always UTF-8, and XML says so itself.
        let charset = if format.is_written_in("json") || format.is_written_in("xml") { "" } else { "; charset=utf-8" };
        let response = render::bytes(call.route.status, JSON, body);
        let response = with_header(response, header::CONTENT_TYPE, format!("{}{charset}", self.media_type));
        with_header(response, header::VARY, render::VARY)
    }
}

/// The one record in a body that is not plain JSON. `None` if no import of the model is for it.
pub(super) fn imported(call: &Call) -> Result<Option<Value>, Failure> {
    let media_type = call.media_type().filter(|it| it != JSON && matches!(call.route.takes, Body::Record(_)));
    let Some(media_type) = media_type else { return Ok(None) };
    let reader = Reader::of_model(call.service()?.served.blueprint).map_err(Error::from)?;
    let unsupported = |message| Failure::Http(StatusCode::UNSUPPORTED_MEDIA_TYPE, message);
    if reader.find(&media_type).is_none() {
        let known = reader.media_types().collect::<Vec<_>>().join(", ");
        let refusal =
            unsupported(format!("The body is `{media_type}`. Send one of these, as its `Content-Type`: {known}."));
        return if media_type.ends_with("+json") { Ok(None) } else { Err(refusal) };
    }
    let parameters = call.header(header::CONTENT_TYPE).unwrap_or_default().to_ascii_lowercase();
    let charset = parameters.split(';').find_map(|parameter| parameter.trim().strip_prefix("charset="));
    let encoding = charset.map(|name| Hints::encoding(name.trim_matches('"')).map_err(unsupported)).transpose()?;
    let hints = Hints { format: Some(media_type), encoding, ..Hints::default() };
    let unreadable = |error| Failure::bad_request(format!("The body cannot be read: {error}."));
    let mut items = reader.read(&call.body[..], "", &hints).map_err(unreadable)?;
    let Some(item) = items.next().transpose().map_err(unreadable)? else {
        return Err(Failure::bad_request("The body has no record."));
    };
    let record = item.json?;
    if items.next().is_some() {
        Err(Failure::bad_request("The body has several records. Send one at a time."))
    } else {
        Ok(Some(record))
    }
}

pub(super) fn routes(repository: &Repository) -> Vec<Route> {
    let route =
        |method| Route::new(method, "/oai2d", "Harvest with OAI-PMH 2.0", harvest).gives(StatusCode::OK, Body::Bytes);
    if Provider::is_wanted(repository) {
        vec![route(Method::GET), route(Method::POST).takes(Body::Bytes)]
    } else {
        Vec::new()
    }
}

fn harvest(call: &Call) -> Answer {
    // A verb takes five at most, so one more is enough to refuse any longer list.
    let arguments: Vec<_> = call.query().chain(form_urlencoded::parse(&call.body).into_owned()).take(6).collect();
    let document = Provider::new(&call.repository, &call.base_url).answer(&arguments)?;
    Ok(render::bytes(StatusCode::OK, "text/xml; charset=utf-8", document))
}
