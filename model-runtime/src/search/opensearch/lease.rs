//! A turn that nodes share: a document, which each changes only if no other has since it looked.
//!
//! The holder keeps rewriting it. One that has stood still for a whole term is free, so no two
//! clocks need to agree.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use reqwest::Method;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::client::Client;
use crate::search::backend::{Fault, Result};

const TERM: Duration = Duration::from_secs(10);
const RENEWAL: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Note {
    holder: Option<u64>,
    /// Rises with each holder.
    pub(super) turn: u64,
    /// Kept here so that one who has lost the turn cannot change it.
    pub(super) content: Value,
}

/// A sequence number and a primary term.
type Revision = (u64, u64);

pub(super) struct Lease {
    client: Arc<Client>,
    index: String,
    id: &'static str,
    me: u64,
    /// Whether a thread of this process has the turn, or is asking for it.
    is_claimed: AtomicBool,
    held: Mutex<Option<(Revision, Note)>>,
    /// Another's revision, and when it was first seen.
    watched: Mutex<Option<(Revision, Instant)>>,
}

/// Gives the turn back when it is dropped.
pub(super) struct Holding {
    lease: Arc<Lease>,
    _ends_renewals: Sender<()>,
}

impl Lease {
    pub(super) fn new(client: Arc<Client>, index: String, id: &'static str, me: u64) -> Arc<Self> {
        let (is_claimed, held, watched) = Default::default();
        Arc::new(Self { client, index, id, me, is_claimed, held, watched })
    }

    pub(super) fn read(&self) -> Result<Option<(Revision, Note)>> {
        let answer = self.client.get(&format!("{}/_doc/{}", self.index, self.id))?;
        if answer.body["found"] == false || answer.is_error("index_not_found_exception") {
            return Ok(None);
        }
        let body = answer.ok()?;
        Ok(Some((revision(&body)?, Note::deserialize(&body["_source"]).unwrap_or_default())))
    }

    pub(super) fn try_take(self: &Arc<Self>) -> Result<Option<Holding>> {
        if self.is_claimed.swap(true, Ordering::SeqCst) {
            return Ok(None);
        }
        let (sender, ended) = mpsc::channel();
        let holding = Holding { lease: Arc::clone(self), _ends_renewals: sender };
        let (seen, note) = self.read()?.unzip();
        let mut note = note.unwrap_or_default();
        match seen {
            None => self.make_index()?,
            // Our own name is left from a release that did not get through.
            Some(seen) if note.holder.is_some_and(|it| it != self.me) && !self.has_lapsed(seen) => return Ok(None),
            Some(_) => {}
        }
        (note.holder, note.turn) = (Some(self.me), note.turn.saturating_add(1));
        let Some(revision) = self.write(seen, &note)? else { return Ok(None) };
        *self.held.lock() = Some((revision, note));

        let lease = Arc::clone(self);
        let renew = move || {
            while ended.recv_timeout(RENEWAL) == Err(RecvTimeoutError::Timeout) {
                // The holder learns of a loss when it commits.
                let _ = lease.update(|_| ());
            }
        };
        let renewing = std::thread::Builder::new().name("search lease".to_owned()).spawn(renew);
        renewing.map_err(|error| Fault::Unavailable(format!("cannot start a thread: {error}")))?;
        Ok(Some(holding))
    }

    /// The note, for its holder.
    pub(super) fn held(&self) -> Result<Note> {
        self.held.lock().as_ref().map(|(_, note)| note.clone()).ok_or_else(lost)
    }

    /// Changes the note and renews the turn, unless another has taken it.
    pub(super) fn update(&self, change: impl FnOnce(&mut Note)) -> Result<()> {
        let mut held = self.held.lock();
        let (revision, mut note) = held.clone().ok_or_else(lost)?;
        change(&mut note);
        *held = self.write(Some(revision), &note)?.map(|revision| (revision, note));
        held.is_some().then_some(()).ok_or_else(lost)
    }

    fn has_lapsed(&self, seen: Revision) -> bool {
        let mut watched = self.watched.lock();
        watched.take_if(|(before, _)| *before != seen);
        watched.get_or_insert_with(|| (seen, Instant::now())).1.elapsed() >= TERM
    }

    fn make_index(&self) -> Result<()> {
        let settings = json!({ "number_of_shards": 1, "auto_expand_replicas": "0-2" });
        let body = json!({ "settings": settings, "mappings": { "dynamic": false } });
        let answer = self.client.send(Method::PUT, &self.index, &body)?;
        if answer.is_error("resource_already_exists_exception") { Ok(()) } else { answer.ok().map(drop) }
    }

    /// `None` if another was first.
    fn write(&self, over: Option<Revision>, note: &Note) -> Result<Option<Revision>> {
        let Self { index, id, .. } = self;
        let path = match over {
            Some((number, term)) => format!("{index}/_doc/{id}?if_seq_no={number}&if_primary_term={term}"),
            None => format!("{index}/_create/{id}"),
        };
        let answer = self.client.send(Method::PUT, &path, &json!(note))?;
        if answer.status == 409 { Ok(None) } else { revision(&answer.ok()?).map(Some) }
    }
}

impl Drop for Holding {
    fn drop(&mut self) {
        let held = self.lease.held.lock().take();
        if let Some((revision, note)) = held {
            // If this fails, the turn lapses.
            let _ = self.lease.write(Some(revision), &Note { holder: None, ..note });
        }
        self.lease.is_claimed.store(false, Ordering::SeqCst);
    }
}

fn revision(body: &Value) -> Result<Revision> {
    let revision = body["_seq_no"].as_u64().zip(body["_primary_term"].as_u64());
    revision.ok_or_else(|| Fault::Unavailable("OpenSearch gave a document with no sequence number".to_owned()))
}

fn lost() -> Fault {
    Fault::Unavailable("another node has taken over the indexing".to_owned())
}
