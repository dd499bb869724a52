//! The OpenAPI 3.1 document. Every row of the table of routes that is not a page is in it.

mod components;

use axum::http::{Method, StatusCode};
use serde_json::{Map, Value, json};

use super::call::Call;
use super::render::{self, JSON};
use super::route::{self, Answer, Argument, Body, Handler, Route};
use super::site::HEALTH;
use components::{of_model, shared};

pub(super) const PATH: &str = "/api/openapi.json";

/// What every list of records takes. Any other name is taken for a facet's.
const LIST_ARGUMENTS: [Argument; 6] = [
    ("q", "string", "What to search for."),
    ("page", "integer", "Which page, from 1."),
    ("after", "string", "The cursor that `links.next` carries, in a model with search."),
    ("size", "integer", "How many records a page has: 25."),
    ("sort", "string", "The order, such as `newest`, `oldest` or `updated-desc`."),
    ("allversions", "boolean", "Whether to list earlier versions too."),
];

pub(super) fn serve(call: &Call) -> Answer {
    let mut paths = json!({});
    for route in route::all(&call.repository).iter().filter(|route| is_api(route)) {
        paths[&route.path][route.method.as_str().to_lowercase()] = operation(route);
    }
    let document = json!({
        "openapi": "3.1.0",
        "info": { "title": "Repository", "version": env!("CARGO_PKG_VERSION") },
        "servers": [{ "url": call.base_url }],
        // The policy decides who needs a token, and may let anyone do anything.
        "security": [{ "bearer": [] }, {}],
        "paths": paths,
        "components": {
            "securitySchemes": { "bearer": { "type": "http", "scheme": "bearer" } },
            "schemas": components::all(&call.repository)?,
        },
    });
    Ok(render::json(StatusCode::OK, &document))
}

fn is_api(route: &Route) -> bool {
    route.gives != Body::Html && ["/api/", "/schemas/", "/health"].iter().any(|start| route.path.starts_with(start))
}

fn operation(route: &Route) -> Value {
    let words = route.path.split(|it: char| !it.is_alphanumeric() && !"-_.".contains(it)).filter(|it| !it.is_empty());
    let name: Vec<_> = std::iter::once(route.method.as_str().to_lowercase()).chain(words.map(str::to_owned)).collect();
    let mut operation = json!({
        "operationId": name.join("."),
        "summary": route.summary,
        "tags": [route.service.as_ref().map_or("site", |service| service.name())],
        "parameters": parameters(route),
        "responses": statuses(route).map(|status| (status.as_str().to_owned(), response(route, status))).collect::<Map<_, _>>(),
    });
    if let Some(content) = request_content(route) {
        let is_required =
            route.method != Method::DELETE && (route.method != Method::POST || route.takes == Body::NewFiles);
        operation["requestBody"] = json!({ "required": is_required, "content": content });
    }
    operation
}

fn parameters(route: &Route) -> Vec<Value> {
    let parameter = |place: &str, (name, ty, meaning): (&str, &str, &str)| json!({ "name": name, "in": place, "required": place == "path", "description": meaning, "schema": { "type": ty } });
    let in_path = route.path.split('/').filter_map(|step| step.strip_prefix('{')?.strip_suffix('}'));
    let mut parameters: Vec<_> =
        in_path.map(|name| parameter("path", (name, "string", &format!("The {name}.")))).collect();
    let is_own = |name| route.arguments.iter().any(|own| own.0 == name);
    let of_lists = LIST_ARGUMENTS.iter().filter(|(name, ..)| route.gives == Body::Hits && !is_own(*name));
    parameters.extend(of_lists.chain(&route.arguments).map(|argument| parameter("query", *argument)));
    if route.heeds_revision {
        parameters.push(parameter("header", ("If-Match", "string", "The revision that was read: `\"3\"` or `3`.")));
    }
    if route.other_statuses.contains(&StatusCode::PARTIAL_CONTENT) {
        parameters.push(parameter("header", ("Range", "string", "One range, such as `bytes=0-1023`.")));
    }
    if matches!(route.handler, Handler::Upload) {
        parameters.push(parameter("header", ("Content-MD5", "string", "The MD5 that the bytes must have, in Base64.")));
    }
    parameters
}

/// Every status that a route can answer, in order.
fn statuses(route: &Route) -> impl Iterator<Item = StatusCode> {
    use StatusCode as Code;
    let (has_parameters, writes) = (route.path.contains('{'), !route.method.is_safe());
    let is_guarded = route.path.starts_with("/api/") && ![HEALTH, PATH].contains(&route.path.as_str());
    let is_negotiated = is_guarded && ![Body::Bytes, Body::Redirect].contains(&route.gives);
    let possible = [
        (Code::BAD_REQUEST, is_guarded),
        (Code::FORBIDDEN, is_guarded),
        (Code::NOT_FOUND, has_parameters),
        (Code::NOT_ACCEPTABLE, !writes && is_negotiated),
        (Code::REQUEST_TIMEOUT, writes),
        (Code::GONE, has_parameters),
        (Code::PRECONDITION_FAILED, route.heeds_revision),
        (Code::PAYLOAD_TOO_LARGE, writes),
        (Code::UNSUPPORTED_MEDIA_TYPE, route.takes != Body::Nothing),
        (Code::INTERNAL_SERVER_ERROR, true),
        (Code::SERVICE_UNAVAILABLE, true),
        (route.status, true),
    ];
    let possible = possible.into_iter().filter_map(|(status, is_possible)| is_possible.then_some(status));
    possible.chain(route.other_statuses.iter().copied()).collect::<std::collections::BTreeSet<_>>().into_iter()
}

fn response(route: &Route, status: StatusCode) -> Value {
    let header =
        |name: &str, meaning: &str| json!({ name: { "description": meaning, "schema": { "type": "string" } } });
    let mut response = json!({ "description": status.canonical_reason() });
    match status.as_u16() {
        304 => {}
        300..400 => {
            response["headers"] = header("Location", "Where to go.");
            response["content"] = json!({ JSON: { "schema": shared("Redirect") } });
        }
        400.. => response["content"] = json!({ JSON: { "schema": shared("Error") } }),
        _ => {
            if let Body::Record(_) = route.gives {
                response["headers"] = header("ETag", "The revision, for `If-Match`.");
            }
            if let Some(content) = content(route, route.gives) {
                response["content"] = content;
            }
            for media_type in super::formats::offered(route) {
                response["content"][media_type] = json!({});
            }
        }
    }
    response
}

fn request_content(route: &Route) -> Option<Value> {
    match route.takes {
        Body::Record(_) => Some(json!({ JSON: { "schema": of_model(route, "input") } })),
        Body::Patch => Some(json!({ "application/json-patch+json": { "schema": shared("Patch") } })),
        Body::Bytes => Some(json!({ "application/octet-stream": {} })),
        other => content(route, other),
    }
}

fn content(route: &Route, body: Body) -> Option<Value> {
    let list = |items| json!({ "type": "array", "items": items });
    let schema = match body {
        Body::Nothing => return None,
        Body::Bytes => return Some(json!({ "*/*": {} })),
        Body::Html => return Some(json!({ "text/html": {} })),
        Body::Record(stage) => of_model(route, components::name_of(stage)),
        Body::Revisions => list(of_model(route, "record")),
        Body::Hits => of_model(route, "hits"),
        Body::NewFiles => list(shared("NewFile")),
        Body::Patch => shared("Patch"),
        Body::Removal => shared("Removal"),
        Body::Erasure => shared("Erasure"),
        Body::File => shared("File"),
        Body::Files => shared("Files"),
        Body::Redirect => shared("Redirect"),
        Body::Json => json!({}),
    };
    Some(json!({ JSON: { "schema": schema } }))
}
