//! The routes that belong to no model.

use axum::http::{Method, StatusCode};
use serde_json::json;

use super::call::Call;
use super::render;
use super::route::{Answer, Body, Route, style_of};

pub(super) const HEALTH: &str = "/api/health";

pub(super) fn routes() -> Vec<Route> {
    let alive = |_: &Call| Ok(render::json(StatusCode::OK, &json!({ "status": "ok" })));
    vec![
        Route::new(Method::GET, "/", "The front page", front_page).gives(StatusCode::OK, Body::Html),
        Route::new(Method::GET, "/health", "Whether the server is running", alive),
        Route::new(Method::GET, HEALTH, "Whether the server is running", alive),
        Route::new(Method::GET, super::openapi::PATH, "This description of the API", super::openapi::serve),
    ]
}

#[expect(clippy::unnecessary_wraps, reason = "a handler")]
fn front_page(call: &Call) -> Answer {
    let served = call.repository.services().filter(|service| style_of(service).is_some());
    let items: Vec<_> =
        served.map(|service| format!(r#"<li><a href="api/{0}">{0}</a></li>"#, service.name())).collect();
    // nrp-cmd talks only to a server whose front page names this generator.
    let page = format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="InvenioRDM 13.0"><title>Repository</title></head>
<body><h1>Repository</h1><ul>{}</ul></body></html>"#,
        items.concat()
    );
    Ok(render::bytes(StatusCode::OK, "text/html; charset=utf-8", page))
}
