//! The private parsers, for the targets in `tests/fuzz`. Only the fuzzer and Clippy compile this.

use std::io;

use axum::http::{Request, Response};
use bytes::Bytes;
use tower::ServiceExt;

use crate::compose::Blueprint;
use crate::errors::{Errors, FieldError};
use crate::formats::Items;
use crate::formats::input::{Hints, Reader};
use crate::records::Error;
use crate::search::bind::{Binder, Sight};
use crate::search::catalog::Catalog;
use crate::search::condition::Condition;
use crate::search::query::Node;
use crate::service::Repository;
use crate::types::FieldType;
use crate::{http, validate};

/// What the all-errors pass finds, with no typed reader before or after it.
pub fn all_errors<T: FieldType>(json: &[u8]) -> Errors {
    validate::json::parse(json).map_or_else(|errors| errors, |json| validate::check(&T::TYPE, &json).into_errors())
}

/// The records of a file of which nothing is known but its bytes.
pub fn read_file<'a>(model: &Blueprint, bytes: &'a [u8]) -> io::Result<Items<'a>> {
    Reader::of_model(model).map_err(io::Error::other)?.read(bytes, "-", &Hints::default())
}

/// Parses query strings, and fits them to one model.
#[derive(Debug)]
pub struct Queries(Catalog);

impl Queries {
    pub fn of(model: &Blueprint) -> Self {
        Self(Catalog::of(&model.sections))
    }

    /// For a reader who sees each custom field only in their own records.
    pub fn bind(&self, text: &str) -> Result<(), FieldError> {
        let leaves = &self.0.leaves;
        let is_custom = leaves.iter().map(|leaf| leaf.steps[0] == crate::custom_fields::SECTION);
        let sight = is_custom.map(|is_custom| if is_custom { Sight::OwnRecords } else { Sight::Everywhere }).collect();
        let weights: Vec<_> = (0..3).rev().cycle().take(leaves.len()).collect();
        let (binder, query) =
            (Binder::new(&self.0, &weights, sight, Condition::EVERYTHING), Node::Unparsed(text.into()));
        binder.bind(&query).map(|_| drop(binder.preferences(&query)))
    }
}

/// Every route of a repository, with no socket and no workers.
#[derive(Debug)]
pub struct Server {
    router: axum::Router,
    runtime: tokio::runtime::Runtime,
}

impl Server {
    pub fn of(repository: &Repository) -> Result<Self, Error> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build();
        let runtime = runtime.map_err(|error| Error::Setup(error.to_string()))?;
        Ok(Self { router: http::router(repository, crate::web::routes(repository)?, "localhost")?, runtime })
    }

    pub fn answer(&self, mut request: Request<Vec<u8>>) -> Result<Response<Bytes>, axum::Error> {
        if let Some(normal) = http::normalized(request.uri()) {
            *request.uri_mut() = normal;
        }
        self.runtime.block_on(async {
            let Ok(response) = self.router.clone().oneshot(request.map(axum::body::Body::from)).await;
            let (head, body) = response.into_parts();
            Ok(Response::from_parts(head, axum::body::to_bytes(body, usize::MAX).await?))
        })
    }
}
