//! Errors as InvenioRDM's clients expect them.

use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::response::Response;
use serde_json::{Map, Value, json};

use super::render;
use crate::errors::{Errors, FieldError};
use crate::records::Error;
use crate::schema::entries;

#[derive(Debug)]
pub(crate) enum Failure {
    Service(Error),
    Http(StatusCode, String),
}

impl Failure {
    pub(crate) fn bad_request(message: impl Into<String>) -> Self {
        Self::Http(StatusCode::BAD_REQUEST, message.into())
    }

    /// The status and the message. Any more that there is to say goes into `extra`.
    pub(crate) fn explained(self, extra: &mut Map<String, Value>) -> (StatusCode, String) {
        match self {
            Self::Http(status, message) => (status, message),
            Self::Service(error) => explain(&error, extra),
        }
    }

    pub(crate) fn into_response(self) -> Response {
        self.into_response_with(Map::new())
    }

    pub(crate) fn into_response_with(self, mut extra: Map<String, Value>) -> Response {
        let retry_after = self.retry_after();
        let (status, message) = self.explained(&mut extra);
        let mut body = entries(json!({ "status": status.as_u16(), "message": message }));
        body.extend(extra);
        let response = render::json(status, &body);
        match retry_after {
            Some(seconds) => with_header(response, header::RETRY_AFTER, seconds.to_string()),
            None => response,
        }
    }

    /// The seconds after which the same request may succeed.
    pub(crate) fn retry_after(&self) -> Option<u64> {
        match self {
            Self::Service(Error::RateLimited { retry_after, .. }) => Some(retry_after.as_secs() + 1),
            Self::Service(Error::Unavailable(_)) | Self::Http(StatusCode::SERVICE_UNAVAILABLE, _) => Some(5),
            _ => None,
        }
    }
}

fn explain(error: &Error, extra: &mut Map<String, Value>) -> (StatusCode, String) {
    let status = match error {
        Error::NotFound(_) => StatusCode::NOT_FOUND,
        Error::Forbidden => StatusCode::FORBIDDEN,
        Error::Refused(_) => StatusCode::BAD_REQUEST,
        Error::RateLimited { .. } => StatusCode::TOO_MANY_REQUESTS,
        Error::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
        Error::Stale(_) => StatusCode::PRECONDITION_FAILED,
        Error::Gone(tombstone) => {
            let reason = tombstone.reason.as_ref().map(|id| json!({ "id": id }));
            let removed = tombstone.removed.to_string();
            let mut shown = json!({ "note": tombstone.note, "removal_date": removed, "removal_reason": reason, "is_visible": true });
            if let Some(citation) = tombstone.citation() {
                shown["citation_text"] = citation.into();
            }
            extra.insert("tombstone".into(), shown);
            StatusCode::GONE
        }
        Error::Invalid(errors) => {
            extra.insert("errors".into(), errors.by_field());
            let is_too_large = errors.iter().any(|error| error.code() == "too_large");
            let status = if is_too_large { StatusCode::PAYLOAD_TOO_LARGE } else { StatusCode::BAD_REQUEST };
            return (status, "A validation error occurred.".to_owned());
        }
        Error::Setup(_) | Error::Internal(_) => {
            tracing::error!("{error}");
            return (StatusCode::INTERNAL_SERVER_ERROR, "The server failed. Its log says why.".to_owned());
        }
    };
    (status, error.to_string())
}

/// Adds a header, unless its value could not stand in one.
pub(crate) fn with_header(mut response: Response, name: HeaderName, value: impl AsRef<str>) -> Response {
    if let Ok(value) = HeaderValue::from_str(value.as_ref()) {
        response.headers_mut().insert(name, value);
    }
    response
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Service(error)
    }
}

impl From<Errors> for Failure {
    fn from(errors: Errors) -> Self {
        Self::Service(errors.into())
    }
}

impl From<FieldError> for Failure {
    fn from(error: FieldError) -> Self {
        Self::Service(error.into())
    }
}
