//! One request, as a handler sees it.

use std::sync::Arc;

use axum::http::request::Parts;
use axum::http::{HeaderName, StatusCode, header};
use bytes::Bytes;
use serde_json::Value;

use super::failure::Failure;
use super::route::{Route, path_of};
use crate::errors::FieldError;
use crate::records::{Context, DraftId, Envelope, Error, Identity, RecordId};
use crate::schema::Stage;
use crate::service::{JsonService, Repository};
use crate::validate::json;

pub(crate) struct Call {
    pub(crate) repository: Repository,
    pub(crate) route: Arc<Route>,
    pub(crate) request: Parts,
    pub(crate) parameters: Vec<(String, String)>,
    pub(crate) body: Bytes,
    pub(crate) identity: Identity,
    /// The site's address, with no `/` at the end.
    pub(crate) base_url: String,
}

impl Call {
    /// Finds out who is asking. A token or a session that is unknown leaves the caller anonymous.
    pub(crate) fn sign_in(&mut self) -> Result<(), Failure> {
        let bearer = self.header(header::AUTHORIZATION).and_then(|value| value.split_once(' '));
        if let Some((_, token)) = bearer.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) {
            self.identity = self.repository.authenticate(token.trim())?;
            return Ok(());
        }
        self.resume_session()
    }

    /// The service of the model that the route belongs to.
    pub(crate) fn service(&self) -> Result<&JsonService, Error> {
        self.route
            .service
            .as_ref()
            .ok_or_else(|| Error::Internal(format!("the route {} has no model", self.route.path)))
    }

    pub(crate) fn read<T>(&self, work: impl FnOnce(&Context) -> Result<T, Error>) -> Result<T, Error> {
        self.service()?.read_with(&self.identity, work)
    }

    pub(crate) fn write<T>(&self, work: impl FnOnce(&Context) -> Result<T, Error>) -> Result<T, Error> {
        self.service()?.write(&self.identity, work)
    }

    pub(crate) fn header(&self, name: HeaderName) -> Option<&str> {
        self.request.headers.get(name)?.to_str().ok()
    }

    /// A parameter of the path.
    pub(crate) fn parameter(&self, name: &str) -> &str {
        self.parameters.iter().find(|(known, _)| known == name).map_or("", |(_, value)| value)
    }

    pub(crate) fn id(&self) -> &str {
        self.parameter("id")
    }

    pub(crate) fn draft_id(&self) -> DraftId {
        DraftId::new(self.id())
    }

    pub(crate) fn record_id(&self) -> RecordId {
        RecordId::new(self.id())
    }

    pub(crate) fn query(&self) -> impl Iterator<Item = (String, String)> {
        form_urlencoded::parse(self.request.uri.query().unwrap_or("").as_bytes()).into_owned()
    }

    /// A parameter of the query string, unless it is absent or empty.
    pub(crate) fn argument(&self, name: &str) -> Option<String> {
        self.query().find(|(known, value)| known == name && !value.is_empty()).map(|(_, value)| value)
    }

    pub(crate) fn flag(&self, name: &str) -> Result<Option<bool>, FieldError> {
        let read = |text: String| match text.to_ascii_lowercase().as_str() {
            "1" | "true" | "yes" | "on" => Ok(true),
            "0" | "false" | "no" | "off" => Ok(false),
            _ => Err(FieldError::new("type", "Not a valid boolean.").at(name)),
        };
        self.argument(name).map(read).transpose()
    }

    /// A whole number of the query string, from 1 to `most`.
    pub(crate) fn count(&self, name: &str, most: usize) -> Result<Option<usize>, FieldError> {
        let read = |text: String| {
            let number = text.parse().ok().filter(|number| (1..=most).contains(number));
            number.ok_or_else(|| FieldError::new("range", format!("Must be a whole number from 1 to {most}.")).at(name))
        };
        self.argument(name).map(read).transpose()
    }

    /// The revision in `If-Match`: bare, quoted, or weakened by a proxy.
    pub(crate) fn revision(&self) -> Result<Option<u64>, Failure> {
        let Some(value) = self.request.headers.get(header::IF_MATCH).filter(|value| *value != "*") else {
            return Ok(None);
        };
        let revision =
            value.to_str().ok().and_then(|tag| tag.trim().trim_start_matches("W/").trim_matches('"').parse().ok());
        revision.map(Some).ok_or_else(|| Failure::bad_request("`If-Match` must be one revision, such as \"3\"."))
    }

    /// The body's media type, in lower case and without parameters.
    pub(crate) fn media_type(&self) -> Option<String> {
        Some(self.header(header::CONTENT_TYPE)?.split(';').next()?.trim().to_ascii_lowercase())
    }

    /// The body as JSON. An empty one is `{}`.
    pub(crate) fn json(&self) -> Result<Value, Failure> {
        if self.body.trim_ascii().is_empty() {
            return Ok(serde_json::Map::new().into());
        }
        if let Some(record) = super::formats::imported(self)? {
            return Ok(record);
        }
        if let Some(other) = self.media_type().filter(|it| it != "application/json" && !it.ends_with("+json")) {
            let message = format!("The body is `{other}`. Send JSON, with `Content-Type: application/json`.");
            return Err(Failure::Http(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
        }
        Ok(json::parse(&self.body)?)
    }

    /// The body of a request that replaces something, which an empty one would wipe.
    pub(crate) fn replacement(&self) -> Result<Value, Failure> {
        if self.body.trim_ascii().is_empty() {
            Err(Failure::bad_request("The request has no body."))
        } else {
            self.json()
        }
    }

    /// Whether the client plainly takes this offer, whatever follows it.
    pub(crate) fn takes_first(&self, offer: &str) -> bool {
        self.header(header::ACCEPT).is_none_or(|accept| ["", "*/*", offer].contains(&accept.trim()))
    }

    /// The media type among `offers` that `Accept` likes best. With no wish, it is the first.
    pub(crate) fn negotiate<'a>(&self, offers: &[&'a str]) -> Result<&'a str, Failure> {
        if let Some(first) = offers.first().filter(|first| self.takes_first(first)) {
            return Ok(first);
        }
        let accept = self.header(header::ACCEPT).unwrap_or_default();
        let quality = |offer: &str| {
            let ranges = accept.split(',').enumerate().filter_map(|(position, range)| {
                let mut pieces = range.split(';').map(str::trim);
                let name = pieces.next()?;
                let is_family =
                    name.strip_suffix('*').is_some_and(|family| family == "*/" || offer.starts_with(family));
                let exactness =
                    if name.eq_ignore_ascii_case(offer) { 2 } else { is_family.then_some(u8::from(name != "*/*"))? };
                let quality = pieces.find_map(|piece| piece.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.0);
                Some((exactness, quality, position))
            });
            ranges.max_by_key(|(exactness, ..)| *exactness).filter(|(_, quality, _)| *quality > 0.0)
        };
        let ranked = offers.iter().filter_map(|offer| Some((*offer, quality(offer)?)));
        let best = ranked.min_by(|(_, a), (_, b)| b.1.total_cmp(&a.1).then(b.0.cmp(&a.0)).then(a.2.cmp(&b.2)));
        best.map(|(offer, _)| offer).ok_or_else(|| {
            Failure::Http(StatusCode::NOT_ACCEPTABLE, format!("This can be had as: {}.", offers.join(", ")))
        })
    }

    pub(crate) fn url(&self, path: &str) -> String {
        [&self.base_url, path].concat()
    }

    /// The `links` of one page of a list: this request again, with other pages. `cursor` is that of the next one.
    pub(crate) fn page_links(&self, page: usize, has_next: bool, cursor: Option<&str>) -> Value {
        let url = |(page, after): (usize, Option<&str>)| {
            let mut query = form_urlencoded::Serializer::new(String::new());
            query.extend_pairs(self.query().filter(|(name, _)| name != "page" && name != "after"));
            query.append_pair("page", &page.to_string()).extend_pairs(after.map(|after| ("after", after)));
            self.url(&format!("{}?{}", self.request.uri.path(), query.finish()))
        };
        let after = self.argument("after");
        let pages = [
            ("self", Some((page, after.as_deref()))),
            // A cursor follows a page that has ended early, and the number before would lead to other hits.
            ("prev", (page > 1 && after.is_none()).then(|| (page - 1, None))),
            ("next", has_next.then_some((page + 1, cursor))),
        ];
        pages.into_iter().filter_map(|(name, page)| Some((name, url(page?)))).collect()
    }

    /// The address of the draft or the record with this id.
    pub(crate) fn url_at(&self, stage: Stage, id: &str) -> Result<String, Error> {
        Ok(self.url(&path_of(self.service()?, stage, id)))
    }

    pub(crate) fn url_of(&self, record: &Envelope) -> Result<String, Error> {
        self.url_at(record.stage, &record.id)
    }
}
