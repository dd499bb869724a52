//! Listening, logging, and stopping without cutting anyone off.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use axum::Router;
use futures::FutureExt;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use tokio::net::TcpListener;
use tower::ServiceExt;

use super::{PageRoutes, admission, quick, router};
use crate::records::Error;
use crate::service::Repository;
use crate::service::workers::Workers;

/// How long a client may take over its headers, or stay idle between requests.
const HEADER_TIME: Duration = Duration::from_secs(30);
/// How long running requests get to finish after a signal.
const GRACE: Duration = Duration::from_secs(30);
/// How far a connection is read ahead. A request's head that is longer may be refused.
const BUFFER_BYTES: usize = 128 * 1024;
/// The threads that run handlers. More would only queue for the database.
const HANDLER_THREADS: usize = 64;

/// Serves until SIGINT or SIGTERM. `ready` gets the address once requests are taken.
pub(crate) fn serve(
    repository: &Repository,
    pages: Option<PageRoutes>,
    listener: std::net::TcpListener,
    ready: impl FnOnce(&str),
) -> Result<(), Error> {
    let failed = |error: std::io::Error| Error::Setup(format!("cannot serve: {error}"));
    let address = listener.local_addr().map_err(failed)?.to_string();
    let router = router::router(repository, pages, &address)?;
    repository.log_embargo_conflicts()?;
    let _workers = Workers::start(repository, [Repository::INDEXER, Repository::SWEEP])?;
    repository.notifier().serve_at(format!("http://{address}"));
    let _senders = Workers::start(repository, repository.notification_jobs())?;
    let runtime = tokio::runtime::Builder::new_multi_thread()
        // These only move bytes. With more, they spend their time waking each other.
        .worker_threads(quick::CORES.div_ceil(2))
        .max_blocking_threads(HANDLER_THREADS)
        .enable_all()
        .build()
        .map_err(failed)?;
    listener.set_nonblocking(true).map_err(failed)?;
    let served = runtime.block_on(async {
        let (listener, stop) = (TcpListener::from_std(listener)?, stop_signal()?);
        ready(&format!("http://{address}"));
        accept(listener, router, stop).await;
        Ok(())
    });
    runtime.shutdown_timeout(Duration::from_secs(5));
    served.map_err(failed)
}

async fn accept(listener: TcpListener, router: Router, stop: impl Future<Output = ()>) {
    let (connections, mut stop) = (GracefulShutdown::new(), std::pin::pin!(stop));
    let refuser = Router::new().fallback(async || admission::overloaded("connection").into_response());
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stop => break,
        };
        let Ok((socket, peer)) = accepted.inspect_err(|error| tracing::warn!("cannot take a connection: {error}"))
        else {
            // Most likely there are no file descriptors left, until another connection ends.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let Some((place, is_served)) = admission::connection() else { continue };
        let _ = socket.set_nodelay(true);
        let router = if is_served { &router } else { &refuser }.clone();
        let service = hyper::service::service_fn(move |request| answer(router.clone(), request, peer));
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(if is_served { HEADER_TIME } else { Duration::from_secs(1) })
            .keep_alive(is_served)
            .max_buf_size(BUFFER_BYTES)
            .serve_connection(TokioIo::new(socket), service);
        tokio::spawn(connections.watch(connection).map(|_| drop(place)));
    }
    drop(listener);
    tracing::info!("stopping");
    if tokio::time::timeout(GRACE, connections.shutdown()).await.is_err() {
        tracing::warn!("some requests did not finish in {} seconds", GRACE.as_secs());
    }
}

async fn answer(
    router: Router,
    mut request: hyper::Request<Incoming>,
    peer: SocketAddr,
) -> Result<axum::response::Response, Infallible> {
    let (started, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    // Only signing in asks who the peer is.
    if method == hyper::Method::POST {
        request.extensions_mut().insert(peer);
    }
    if let Some(normal) = router::normalized(&uri) {
        *request.uri_mut() = normal;
    }
    let mut response = router.oneshot(request).await?;
    router::harden(&mut response);
    // The query is left out: it is what people search for, and some clients put a token there.
    tracing::info!("{method} {} {} {:.1?}", uri.path(), response.status().as_u16(), started.elapsed());
    Ok(response)
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    // Once SIGXFSZ is caught, a write beyond `ulimit -f` fails as on a full disk, and does not end the process.
    drop(signal(SignalKind::from_raw(25))?);
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
