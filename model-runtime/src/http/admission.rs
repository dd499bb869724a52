//! What a process takes on at once. Whatever is beyond that is refused at once, with 503.

use std::time::Duration;

use axum::http::StatusCode;
use tokio::sync::{Semaphore, SemaphorePermit};

use super::failure::Failure;
use super::metrics;
use super::route::Route;

/// The longest wait in a lane.
const PATIENCE: Duration = Duration::from_secs(30);
/// The connections that are served, and how many more are kept open just to be refused.
const CONNECTIONS: (usize, usize) = (2048, 256);

// Writes have a lane of their own, so that reads go on while they wait for the database.
pub(super) static READS: Lane = Lane::new("read", 32, 512);
pub(super) static WRITES: Lane = Lane::new("write", 16, 256);
/// For those who watch the server, and need an answer most when it is busy.
pub(super) static PROBES: Lane = Lane::new("probe", 4, 64);

/// For bodies that are held whole. Those of ordinary size need no room here, so large ones cannot crowd them out.
pub(super) static BODIES: Memory = Memory { name: "body", bytes: Semaphore::const_new(64 << 20), free: 64 << 10 };
/// For the parts of files that are on their way to the store.
pub(super) static UPLOADS: Memory = Memory { name: "upload", bytes: Semaphore::const_new(1 << 30), free: 64 << 10 };

static SOCKETS: Semaphore = Semaphore::const_new(CONNECTIONS.0 + CONNECTIONS.1);

/// `limit` names what has run out.
pub(super) fn overloaded(limit: &'static str) -> Failure {
    metrics::count_refusal(limit);
    Failure::Http(StatusCode::SERVICE_UNAVAILABLE, "The server has too much to do. Try again.".to_owned())
}

/// A place for a connection, and whether its requests are to be served.
pub(super) fn connection() -> Option<(SemaphorePermit<'static>, bool)> {
    let is_served = SOCKETS.available_permits() > CONNECTIONS.1;
    SOCKETS.try_acquire().ok().map(|place| (place, is_served))
}

pub(super) fn lane_of(route: &Route) -> &'static Lane {
    match route.path.as_str() {
        "/health" | "/api/health" | "/ready" | "/metrics" => &PROBES,
        _ if route.method.is_safe() => &READS,
        _ => &WRITES,
    }
}

/// Some requests that run, and a queue of others.
pub(super) struct Lane {
    pub(super) name: &'static str,
    size: usize,
    places: Semaphore,
    running: Semaphore,
}

impl Lane {
    const fn new(name: &'static str, running: usize, waiting: usize) -> Self {
        let size = running + waiting;
        Self { name, size, places: Semaphore::const_new(size), running: Semaphore::const_new(running) }
    }

    /// Waits for the right to run, which lasts until the result is dropped.
    pub(super) async fn enter(&'static self) -> Result<[SemaphorePermit<'static>; 2], Failure> {
        let place = self.places.try_acquire().map_err(|_| overloaded(self.name))?;
        match tokio::time::timeout(PATIENCE, self.running.acquire()).await {
            Ok(Ok(running)) => Ok([place, running]),
            _ => Err(overloaded(self.name)),
        }
    }

    /// The requests that run or wait.
    pub(super) fn load(&self) -> usize {
        self.size - self.places.available_permits()
    }
}

/// Bytes that requests share.
pub(super) struct Memory {
    name: &'static str,
    bytes: Semaphore,
    /// What each request has without asking.
    free: usize,
}

impl Memory {
    pub(super) fn share(&'static self) -> Share {
        Share { memory: self, taken: 0 }
    }
}

/// One request's part of a [`Memory`], until it is dropped.
pub(super) struct Share {
    memory: &'static Memory,
    taken: usize,
}

impl Share {
    /// Makes it at least `bytes` in all, or else nothing.
    pub(super) fn grow_to(&mut self, bytes: usize) -> Result<(), Failure> {
        let more = bytes.saturating_sub(self.memory.free + self.taken);
        let permit = u32::try_from(more).ok().and_then(|more| self.memory.bytes.try_acquire_many(more).ok());
        let Some(permit) = permit else {
            self.give_back();
            return Err(overloaded(self.memory.name));
        };
        permit.forget();
        self.taken += more;
        Ok(())
    }

    fn give_back(&mut self) {
        self.memory.bytes.add_permits(std::mem::take(&mut self.taken));
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.give_back();
    }
}
