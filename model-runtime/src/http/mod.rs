//! The REST API. It has no rules of its own: each route is one call to the service.
//!
//! Routes are rows of a table, from which both the router and the OpenAPI document are made.
//! Their handlers are plain functions, which run on threads for blocking work.

mod admission;
mod call;
mod classic;
mod download;
mod failure;
mod files;
mod formats;
mod links;
mod lists;
mod members;
mod metrics;
mod openapi;
mod preferences;
mod quick;
mod rdm;
mod removal;
pub(crate) mod render;
mod requests;
mod route;
mod router;
mod schemas;
mod server;
pub(crate) mod session;
mod site;
mod vocabularies;

pub(crate) use call::Call;
pub(crate) use download::attachment;
pub(crate) use failure::{Failure, with_header};
pub(crate) use files::encode;
pub(crate) use route::{Answer, Handler, PageRoutes, Route, path_of};
#[cfg(any(fuzzing, clippy))]
pub(crate) use router::{normalized, router};
pub(crate) use server::serve;
