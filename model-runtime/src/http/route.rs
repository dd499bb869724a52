//! One row of the table of routes.

use std::sync::Arc;

use axum::http::{Method, StatusCode};
use axum::response::Response;

use super::call::Call;
use super::failure::Failure;
use super::{classic, files, rdm, schemas, site};
use crate::presets::{Api, ApiStyle};
use crate::schema::Stage;
use crate::service::{JsonService, Repository};

pub(crate) type Answer = Result<Response, Failure>;

/// The routes of the pages.
pub(crate) struct PageRoutes {
    pub(crate) pages: Vec<Route>,
    /// For a browser at an address that no route has.
    pub(crate) not_found: Route,
}

pub(crate) struct Route {
    pub(crate) method: Method,
    /// With `{name}` for each parameter.
    pub(crate) path: String,
    pub(crate) summary: &'static str,
    pub(crate) takes: Body,
    pub(crate) status: StatusCode,
    pub(crate) gives: Body,
    /// The parameters of its query string.
    pub(crate) arguments: Vec<Argument>,
    pub(crate) heeds_revision: bool,
    /// Whether its handler only reads a few rows.
    pub(crate) is_quick: bool,
    /// What it may answer besides `status` and the errors that follow from its shape.
    pub(crate) other_statuses: Vec<StatusCode>,
    pub(crate) handler: Handler,
    /// The model that the route belongs to.
    pub(crate) service: Option<JsonService>,
}

/// A parameter of a query string: its name, its type in JSON Schema, and what it means.
pub(crate) type Argument = (&'static str, &'static str, &'static str);

#[derive(Clone)]
pub(crate) enum Handler {
    /// Gets the whole body, which is within the limit on one record.
    Plain(fn(&Call) -> Answer),
    /// Streams the body to the file store.
    Upload,
    /// A web page, which signs the caller in and shows its own failures.
    Page(Arc<dyn Fn(Call) -> Answer + Send + Sync>),
}

/// What a request or an answer holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Body {
    Nothing,
    Record(Stage),
    /// A page of drafts or records.
    Hits,
    Revisions,
    Patch,
    Removal,
    Erasure,
    NewFiles,
    File,
    Files,
    Bytes,
    Redirect,
    Html,
    /// JSON of no fixed shape.
    Json,
}

impl Route {
    /// A route that takes nothing, and answers 200 with JSON.
    pub(crate) fn new(
        method: Method,
        path: impl Into<String>,
        summary: &'static str,
        handler: fn(&Call) -> Answer,
    ) -> Self {
        let (takes, status, gives) = (Body::Nothing, StatusCode::OK, Body::Json);
        Self {
            method,
            path: path.into(),
            summary,
            takes,
            status,
            gives,
            arguments: Vec::new(),
            heeds_revision: false,
            is_quick: false,
            other_statuses: Vec::new(),
            handler: Handler::Plain(handler),
            service: None,
        }
    }

    pub(crate) fn takes(self, takes: Body) -> Self {
        Self { takes, ..self }
    }

    pub(crate) fn gives(self, status: StatusCode, gives: Body) -> Self {
        Self { status, gives, ..self }
    }

    pub(crate) fn asks(mut self, arguments: &[Argument]) -> Self {
        self.arguments.extend(arguments);
        self
    }

    /// Its handler honours `If-Match`.
    pub(crate) fn conditional(self) -> Self {
        Self { heeds_revision: true, ..self }
    }

    pub(crate) fn quick(self) -> Self {
        Self { is_quick: true, ..self }
    }

    pub(crate) fn or(mut self, status: StatusCode) -> Self {
        self.other_statuses.push(status);
        self
    }
}

/// Every route of the repository.
pub(crate) fn all(repository: &Repository) -> Vec<Route> {
    let mut routes = site::routes();
    routes.extend(super::formats::routes(repository));
    routes.extend(super::metrics::routes());
    routes.extend(super::vocabularies::routes());
    routes.extend(super::preferences::routes());
    for service in repository.services() {
        let Some(style) = style_of(&service) else { continue };
        let mut own = match style {
            ApiStyle::Rdm => rdm::routes(&service),
            ApiStyle::Classic => classic::routes(&service),
        };
        own.extend(files::routes(&service));
        own.extend(super::requests::review_routes(&service));
        own.extend(super::members::routes(&service));
        own.extend(schemas::routes(&service));
        routes.extend(own.into_iter().map(|route| Route { service: Some(service.clone()), ..route }));
    }
    routes
}

pub(crate) fn style_of(service: &JsonService) -> Option<ApiStyle> {
    service.served.blueprint.get(Api).map(|style| **style)
}

/// The path of a draft or a record.
pub(crate) fn path_of(service: &JsonService, stage: Stage, id: &str) -> String {
    let name = service.name();
    match (stage, style_of(service)) {
        (Stage::Record, _) => ["/api/", name, "/", id].concat(),
        (Stage::Draft, Some(ApiStyle::Classic)) => format!("/api/drafts/{name}/{id}"),
        (Stage::Draft, _) => format!("/api/{name}/{id}/draft"),
    }
}
