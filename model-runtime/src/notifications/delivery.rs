//! Draining the outbox.
//!
//! A notification becomes its messages in one transaction. A message is claimed in one, sent outside
//! any, and marked in another. So none is lost, and only one whose mark is lost goes twice.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use serde_json::{Value, json};

use super::pipeline::Fate;
use super::templates::one_line;
use super::{FORMAT, Lookup, Message, Notification, Recipient, SendError};
use crate::records::Error;
use crate::records::timestamp::Timestamp;
use crate::service::workers::Job;
use crate::service::{Repository, Result};
use crate::storage::Transaction;
use crate::storage::outbox::{Item, Outbox, Progress};

/// The messages in flight to one back end. There is one sender more, so a back end that hangs stops no other.
const LANES: usize = 2;
/// How many timeouts a claim lasts.
const CLAIM: u32 = 4;

impl Repository {
    /// Sends every notification that is due, and returns when none is. `serve` does this by itself.
    ///
    /// A message that fails is no error: the outbox keeps it, with the reason.
    pub fn send_notifications(&self) -> Result<()> {
        let start = Timestamp::now();
        while self.take_step(start)? {}
        self.forget_sent()
    }

    pub(crate) fn notification_jobs(&self) -> Vec<Job> {
        let settings = &self.settings().notifications;
        // Each step commits, which starts the next round at once.
        let round = |repository: &Self| repository.take_step(Timestamp::now()).map(drop);
        let senders =
            (0..=LANES).map(|_| Job { name: "notifications", rest: settings.poll, follows_writes: true, round });
        let tidy =
            Job { name: "outbox", rest: Duration::from_hours(1), follows_writes: false, round: Self::forget_sent };
        senders.filter(|_| settings.send_while_serving).chain([tidy]).collect()
    }

    /// What has failed or waits; or that and every other message.
    pub(crate) fn notifications(&self, all: bool) -> Result<Vec<Item>> {
        self.read(|transaction| Ok(Outbox(transaction).list(all)?))
    }

    /// Makes these due now; or with no ids, all that have failed or wait. Returns how many.
    pub(crate) fn retry_notifications(&self, ids: &[i64]) -> Result<usize> {
        self.write(|transaction| {
            let outbox = Outbox(transaction);
            let mut items = outbox.list(false)?;
            items.retain(|item| item.progress != Progress::Sending && (ids.is_empty() || ids.contains(&item.id)));
            if let Some(id) = ids.iter().find(|id| !items.iter().any(|item| item.id == **id)) {
                return Err(Error::refused(format!("No message {id} has failed or is waiting.")));
            }
            for item in &items {
                let again = match item.event.filter(|_| item.backend.is_empty()) {
                    // Someone was not found, so the builder runs again. Those who have a message get no other.
                    Some(event) => outbox.remove(item.id).and_then(|()| outbox.get(event))?,
                    None => Some(item.clone()),
                };
                let due = |item| Item { progress: Progress::Pending, attempts: 0, due: Timestamp::now().0, ..item };
                again.map(|item| outbox.update(&due(item))).transpose()?;
            }
            Ok(items.len())
        })
    }

    fn forget_sent(&self) -> Result<()> {
        let keep = self.settings().notifications.keep.as_micros().try_into().unwrap_or(i64::MAX);
        let before = Timestamp::now().0.saturating_sub(keep);
        if self.read(|transaction| Ok(Outbox(transaction).has_finished(before)?))? {
            self.write(|transaction| Ok(Outbox(transaction).forget_finished(before)?))?;
        }
        Ok(())
    }

    /// Builds one notification or sends one message. `false` if none was due by then.
    fn take_step(&self, by: Timestamp) -> Result<bool> {
        let mut in_flight = self.notifier().in_flight.lock();
        let is_full = |backend: &&str| in_flight.iter().filter(|(_, busy)| busy == backend).count() >= LANES;
        let full = in_flight.iter().map(|(_, backend)| backend.as_str()).find(is_full);
        let busy = [0, 1].map(|lane| in_flight.get(lane).map_or(0, |(id, _)| *id));
        let next = |transaction: &dyn Transaction| Ok(Outbox(transaction).next_due(by.0, full, busy)?);
        // Most rounds find nothing, and should not wait for the right to write.
        if self.read(next)?.is_none() {
            return Ok(false);
        }
        let claimed =
            self.write(|transaction| next(transaction)?.map_or(Ok(None), |item| self.claim(transaction, item)))?;
        let Some((message, event)) = claimed else { return Ok(true) };
        in_flight.push((message.id, message.backend.clone()));
        drop(in_flight);
        let outcome = shielded(|| self.send(&message, &event));
        let id = message.id;
        let marked = self.write(|transaction| self.settle(transaction, message, outcome));
        self.notifier().in_flight.lock().retain(|(busy, _)| *busy != id);
        marked.map(|()| true)
    }

    /// Builds a notification there and then; or takes a message, and returns it with its notification.
    fn claim(&self, transaction: &dyn Transaction, mut item: Item) -> Result<Option<(Item, Item)>> {
        item.attempts += 1;
        let Some(event) = item.event else {
            let outcome = transaction.attempt(|| shielded(|| self.build(transaction, &mut item)));
            return self.settle(transaction, item, outcome).map(|()| None);
        };
        let Some(event) = Outbox(transaction).get(event)? else {
            return self.settle(transaction, item, Err(SendError::lasting("its notification is gone"))).map(|()| None);
        };
        item.progress = Progress::Sending;
        item.due = Timestamp::now().plus(self.settings().notifications.timeout * CLAIM).0;
        Outbox(transaction).update(&item)?;
        Ok(Some((item, event)))
    }

    fn build(&self, transaction: &dyn Transaction, event: &mut Item) -> std::result::Result<(), SendError> {
        let references = stored(event, "context")?;
        let mut notification = Notification::new(&event.kind, references.clone());
        let fates =
            self.notifier().builder(&event.kind)?.run(&Lookup { repository: self, transaction }, &mut notification)?;
        for (id, fate) in fates {
            let add = |backend: &str, body: &str, progress, note: &str| {
                Outbox(transaction).add_message(event, (backend, &id), body, progress, &one_line(note, 1000))
            };
            match fate {
                Fate::Told { data, backends } => {
                    let body = json!({ "format": FORMAT, "data": data }).to_string();
                    backends.iter().try_for_each(|backend| add(backend, &body, Progress::Pending, ""))?;
                }
                Fate::Skipped(reason) => add("", "", Progress::Skipped, &reason)?,
                Fate::Missing(reason) => {
                    tracing::warn!("notification {} cannot reach {id}: {reason}", event.kind);
                    add("", "", Progress::Failed, &reason)?;
                }
            }
        }
        event.body = json!({ "format": FORMAT, "context": references, "resolved": notification.context }).to_string();
        Ok(())
    }

    fn send(&self, item: &Item, event: &Item) -> std::result::Result<(), SendError> {
        let backend = self.notifier().backends.get(&item.backend);
        let backend =
            backend.ok_or_else(|| SendError::lasting(format!("no back end `{}` is registered", item.backend)))?;
        let mut notification = Notification::new(&item.kind, stored(event, "resolved")?);
        let recipient = Recipient::new(&item.recipient, stored(item, "data")?);
        super::invitee::conceal(self, &mut notification, &recipient)?;
        backend.send(&Message {
            id: format!("{}.{}", item.created, item.id),
            notification,
            recipient,
            backend: &item.backend,
            repository: self,
        })
    }

    fn settle(
        &self,
        transaction: &dyn Transaction,
        mut item: Item,
        outcome: std::result::Result<(), SendError>,
    ) -> Result<()> {
        (item.progress, item.note) = (Progress::Sent, String::new());
        if let Err(error) = outcome {
            let wait = self.settings().notifications.wait_after(item.attempts).filter(|_| error.is_passing());
            item.progress = if wait.is_some() { Progress::Pending } else { Progress::Failed };
            (item.due, item.note) =
                (Timestamp::now().plus(wait.unwrap_or_default()).0, one_line(&error.to_string(), 1000));
            let next = wait.map_or("it has failed; see `notifications list`", |_| "it will be tried again");
            tracing::warn!("message {} ({}): {}; {next}", item.id, item.kind, item.note);
        }
        Ok(Outbox(transaction).update(&item)?)
    }
}

/// One key of an item's body.
fn stored(item: &Item, key: &str) -> std::result::Result<Value, SendError> {
    let body = serde_json::from_str::<Value>(&item.body).ok().filter(|body| body["format"] == FORMAT);
    body.and_then(|mut body| body.get_mut(key).map(Value::take))
        .ok_or_else(|| SendError::lasting("it is damaged, or a newer program has stored it"))
}

/// Builders and back ends may be anyone's code, and one that panics must not end a sender.
fn shielded(work: impl FnOnce() -> std::result::Result<(), SendError>) -> std::result::Result<(), SendError> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(SendError::lasting("its builder or its back end panicked")))
}
