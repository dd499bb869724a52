//! From the table of routes to axum, and from a request to its handler.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{FromRequestParts, RawPathParams, Request};
use axum::http::{StatusCode, Uri, header};
use axum::response::Response;
use axum::routing::{MethodFilter, MethodRouter};
use bytes::Bytes;
use futures::{Stream, StreamExt, TryStreamExt};

use super::admission::{self, Share};
use super::call::Call;
use super::failure::Failure;
use super::route::{self, Answer, Handler, PageRoutes, Route};
use super::{files, metrics, quick, render};
use crate::limits;
use crate::records::{Error, Identity};
use crate::service::Repository;
use crate::validate::json::too_large;

/// The longest silence in the middle of a body.
const BODY_SILENCE: Duration = Duration::from_mins(1);
/// The longest that a body other than a file may take to arrive.
const BODY_TIME: Duration = Duration::from_mins(5);
/// The first steps of paths that are not a model's.
const RESERVED: [&str; 7] = ["api", "user", "drafts", "vocabularies", "schemas", "health", "static"];

/// `own_address` is for links when neither the settings nor the request name a host.
pub(crate) fn router(repository: &Repository, pages: Option<PageRoutes>, own_address: &str) -> Result<Router, Error> {
    let (mut paths, mut seen) = (BTreeMap::<String, MethodRouter>::new(), HashSet::new());
    let (mut table, mut not_found) = (route::all(repository), None);
    if let Some(web) = pages {
        table.retain(|route| route.path != "/");
        table.extend(web.pages);
        not_found = Some(Arc::new(web.not_found));
    }
    for route in table {
        let model = route.service.as_ref().map_or("", |service| service.name());
        if RESERVED.contains(&model) || !seen.insert((route.method.clone(), route.path.clone())) {
            return Err(Error::Setup(format!(
                "the name of the model `{model}` clashes with a route of the server; rename it"
            )));
        }
        let filter = MethodFilter::try_from(route.method.clone()).map_err(|error| Error::Setup(error.to_string()))?;
        let series = metrics::Series::of(&route);
        let (path, route, repository, own_address) =
            (route.path.clone(), Arc::new(route), repository.clone(), Arc::<str>::from(own_address));
        let handler = move |request: Request| async move {
            let (started, answer) = (Instant::now(), handle(repository, route, &own_address, request));
            let response = answer.await.unwrap_or_else(Failure::into_response);
            series.count(response.status(), started.elapsed());
            response
        };
        let methods = paths.remove(&path).unwrap_or_default();
        paths.insert(path, methods.on(filter, handler));
    }
    let refuse = |status, message: &'static str| {
        move || async move { Failure::Http(status, message.to_owned()).into_response() }
    };
    let router = paths.into_iter().fold(Router::new(), |router, (path, methods)| router.route(&path, methods));
    let (repository, own_address) = (repository.clone(), own_address.to_owned());
    let nothing = move |request: Request| async move {
        let accept = request.headers().get(header::ACCEPT).map_or(&[][..], |accept| accept.as_bytes());
        match not_found.filter(|_| accept.starts_with(b"text/html") && !request.uri().path().starts_with("/api/")) {
            Some(page) => handle(repository, page, &own_address, request).await.unwrap_or_else(Failure::into_response),
            None => refuse(StatusCode::NOT_FOUND, "There is nothing at this address.")().await,
        }
    };
    Ok(router
        .method_not_allowed_fallback(refuse(StatusCode::METHOD_NOT_ALLOWED, "This address does not take that method."))
        .fallback(nothing))
}

/// Drops a `/` at the end, and makes a file key with `/` in it one step of the path.
pub(crate) fn normalized(uri: &Uri) -> Option<Uri> {
    let path = uri.path().strip_suffix('/').filter(|path| !path.is_empty()).unwrap_or(uri.path());
    let path = files::with_key_as_one_step(path).unwrap_or(path.into());
    (path != uri.path())
        .then(|| uri.query().map_or_else(|| path.parse(), |query| format!("{path}?{query}").parse()).ok())?
}

async fn handle(repository: Repository, route: Arc<Route>, own_address: &str, request: Request) -> Answer {
    let (mut request, body) = request.into_parts();
    let parameters = RawPathParams::from_request_parts(&mut request, &()).await;
    let parameters = parameters.map_err(|_| Failure::bad_request("The address is not UTF-8."))?;
    let parameters = parameters.iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
    let base_url = repository.settings().base_url.clone().unwrap_or_else(|| {
        let is_host = |host: &&str| {
            !host.is_empty() && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte))
        };
        let host = request.headers.get(header::HOST).and_then(|host| host.to_str().ok()).filter(is_host);
        ["http://", host.unwrap_or(own_address)].concat()
    });
    let mut call =
        Call { repository, route, request, parameters, body: Bytes::new(), identity: Identity::anonymous(), base_url };
    if matches!(call.route.handler, Handler::Upload) {
        return files::upload(call, chunks(body)).await;
    }
    let mut memory = admission::BODIES.share();
    // Even a body that no handler wants is read: left in the socket, it would end the connection.
    if !call.request.method.is_safe() {
        call.body = whole(&call, body, &mut memory).await?;
    }
    let turn = admission::lane_of(&call.route).enter().await?;
    let is_quick = call.route.is_quick && call.repository.has_embedded_database();
    let work = move || {
        // The work goes on if the client leaves, and so must what it holds.
        let _held = (turn, memory);
        let handler = match call.route.handler.clone() {
            Handler::Page(page) => return Ok((page(call), None)),
            Handler::Plain(handler) => handler,
            Handler::Upload => return Err(Error::Internal("an upload was read as a whole".to_owned()).into()),
        };
        call.sign_in()?;
        Ok((handler(&call).or_else(|failure| render::failure(&call, failure)), Some(call)))
    };
    // The request is freed by the thread that read it. Any other would wait for that thread's allocator.
    let (answer, _call) = if is_quick { quick::run(work).await? } else { blocking(work).await }?;
    answer
}

/// Runs work that may wait for the database.
pub(super) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Error::Internal(error.to_string()))?
}

/// The body's chunks, ended by an error if the client falls silent.
fn chunks(body: axum::body::Body) -> impl Stream<Item = std::io::Result<Bytes>> {
    futures::stream::try_unfold(body.into_data_stream(), |mut stream| async {
        let chunk = tokio::time::timeout(BODY_SILENCE, stream.next()).await?;
        Ok(chunk.transpose().map_err(std::io::Error::other)?.map(|chunk| (chunk, stream)))
    })
}

async fn whole(call: &Call, body: axum::body::Body, memory: &mut Share) -> Result<Bytes, Failure> {
    let announced = call.header(header::CONTENT_LENGTH).and_then(|length| length.parse::<u64>().ok());
    let is_too_large = announced.is_some_and(|length| length > limits::RECORD_BYTES as u64);
    // Such a client has sent nothing yet. Any other is still sending, and hears us only if we read on.
    if is_too_large && call.header(header::EXPECT).is_some() {
        return Err(too_large().into());
    }
    let read = async {
        let (mut chunks, mut bytes, mut length) = (std::pin::pin!(chunks(body)), Ok(Vec::new()), 0);
        while length <= 4 * limits::RECORD_BYTES
            && let Some(chunk) = chunks.try_next().await?
        {
            length += chunk.len();
            if !is_too_large && length <= limits::RECORD_BYTES {
                // A body that finds no room is read to its end too, and not kept.
                bytes = bytes.and_then(|kept| memory.grow_to(length).map(|()| kept));
                if let Ok(kept) = &mut bytes {
                    kept.extend_from_slice(&chunk);
                }
            }
        }
        Ok::<_, std::io::Error>((length <= limits::RECORD_BYTES).then_some(bytes))
    };
    let limit = if is_too_large { Duration::from_secs(1) } else { BODY_TIME };
    match tokio::time::timeout(limit, read).await.unwrap_or_else(|elapsed| Err(elapsed.into())) {
        Ok(Some(bytes)) if !is_too_large => bytes.map(Bytes::from),
        Err(error) if !is_too_large && error.kind() == std::io::ErrorKind::TimedOut => {
            Err(Failure::Http(StatusCode::REQUEST_TIMEOUT, "The body took too long to arrive.".to_owned()))
        }
        Err(error) if !is_too_large => Err(Failure::bad_request(format!("The body broke off: {error}."))),
        _ => Err(too_large().into()),
    }
}

/// Headers that every answer has.
pub(super) fn harden(response: &mut Response) {
    response.headers_mut().insert(header::X_CONTENT_TYPE_OPTIONS, header::HeaderValue::from_static("nosniff"));
}
