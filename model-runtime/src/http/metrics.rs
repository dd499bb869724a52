//! What a process tells those who watch it: Prometheus metrics, and whether it is ready.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};
use std::sync::Arc;
use std::time::Duration;

use axum::http::{Method, StatusCode};
use parking_lot::Mutex;
use serde_json::json;

use super::admission::{PROBES, READS, WRITES};
use super::call::Call;
use super::render;
use super::route::{Answer, Body, Route};
use crate::storage::backlog::Backlog;

/// The upper bounds of the histogram's buckets, in seconds.
const BOUNDS: [f64; 10] = [0.001, 0.005, 0.01, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0];

/// By method and route. Both come from the table of routes, so no client can add a series.
static REQUESTS: Mutex<BTreeMap<String, Series>> = Mutex::new(BTreeMap::new());
static REFUSALS: Mutex<BTreeMap<&str, u64>> = Mutex::new(BTreeMap::new());

#[derive(Default, Clone)]
struct Requests {
    by_status: BTreeMap<u16, u64>,
    within: [u64; BOUNDS.len()],
    time: Duration,
}

/// The figures of one route.
#[derive(Default, Clone)]
pub(super) struct Series(Arc<Mutex<Requests>>);

impl Series {
    pub(super) fn of(route: &Route) -> Self {
        REQUESTS.lock().entry(format!(r#"method="{}",route="{}""#, route.method, route.path)).or_default().clone()
    }

    pub(super) fn count(&self, status: StatusCode, time: Duration) {
        let mut requests = self.0.lock();
        *requests.by_status.entry(status.as_u16()).or_default() += 1;
        requests.time += time;
        for (count, bound) in requests.within.iter_mut().zip(BOUNDS) {
            *count += u64::from(time.as_secs_f64() <= bound);
        }
    }
}

pub(super) fn count_refusal(limit: &'static str) {
    *REFUSALS.lock().entry(limit).or_default() += 1;
}

pub(super) fn routes() -> [Route; 2] {
    [
        Route::new(Method::GET, "/ready", "Whether the server can reach its database", ready),
        Route::new(Method::GET, "/metrics", "Metrics, for Prometheus", metrics).gives(StatusCode::OK, Body::Bytes),
    ]
}

/// Only the database counts. Without the index or the files, most requests can still be served.
fn ready(call: &Call) -> Answer {
    call.repository.check_database()?;
    Ok(render::json(StatusCode::OK, &json!({ "status": "ready" })))
}

#[expect(clippy::unnecessary_wraps, reason = "a handler")]
fn metrics(call: &Call) -> Answer {
    let mut page = Page::default();
    page.requests();
    let backlogs = call.repository.backlogs();
    page.family("database_up", "gauge", "Whether the database answers.");
    page.sample("", "", u8::from(backlogs.is_ok()));
    page.outboxes(&backlogs.unwrap_or_default());
    Ok(render::bytes(StatusCode::OK, "text/plain; version=0.0.4; charset=utf-8", page.text))
}

#[derive(Default)]
struct Page {
    text: String,
    family: &'static str,
}

impl Page {
    fn family(&mut self, name: &'static str, kind: &str, help: &str) {
        self.family = name;
        let _ = writeln!(self.text, "# HELP repository_{name} {help}\n# TYPE repository_{name} {kind}");
    }

    fn sample(&mut self, suffix: &str, labels: &str, value: impl Display) {
        let labels = if labels.is_empty() { String::new() } else { format!("{{{labels}}}") };
        let _ = writeln!(self.text, "repository_{}{suffix}{labels} {value}", self.family);
    }

    fn requests(&mut self) {
        let mut all: Vec<_> =
            REQUESTS.lock().iter().map(|(labels, it)| (labels.clone(), it.0.lock().clone())).collect();
        all.retain(|(_, requests)| !requests.by_status.is_empty());
        self.family("http_requests_total", "counter", "Requests that a route has answered.");
        for (labels, requests) in &all {
            for (status, count) in &requests.by_status {
                self.sample("", &format!(r#"{labels},status="{status}""#), count);
            }
        }
        self.family("http_request_duration_seconds", "histogram", "The time until an answer starts.");
        for (labels, requests) in &all {
            let total: u64 = requests.by_status.values().sum();
            for (count, bound) in requests.within.iter().zip(BOUNDS) {
                self.sample("_bucket", &format!(r#"{labels},le="{bound}""#), count);
            }
            self.sample("_bucket", &format!(r#"{labels},le="+Inf""#), total);
            self.sample("_sum", labels, requests.time.as_secs_f64());
            self.sample("_count", labels, total);
        }
        self.family("http_requests_in_flight", "gauge", "Requests that run, or wait to.");
        for lane in [&READS, &WRITES, &PROBES] {
            self.sample("", &format!(r#"lane="{}""#, lane.name), lane.load());
        }
        self.family("http_refusals_total", "counter", "Requests that were refused for overload, by what ran out.");
        let refusals = REFUSALS.lock().clone();
        for (limit, count) in refusals {
            self.sample("", &format!(r#"limit="{limit}""#), count);
        }
    }

    fn outboxes(&mut self, backlogs: &[Backlog]) {
        let labels = |backlog: &Backlog| format!(r#"outbox="{}""#, backlog.outbox);
        self.family("outbox_waiting", "gauge", "Entries that wait in an outbox.");
        for backlog in backlogs {
            self.sample("", &labels(backlog), backlog.waiting);
        }
        self.family("outbox_lag_seconds", "gauge", "The age of the oldest entry that waits.");
        for backlog in backlogs {
            self.sample("", &labels(backlog), backlog.lag.as_secs_f64());
        }
        self.family("outbox_failed", "gauge", "Entries that have been given up on.");
        for backlog in backlogs {
            self.sample("", &labels(backlog), backlog.failed);
        }
    }
}
