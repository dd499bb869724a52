//! The service of one model, with records as JSON. It is compiled once, for all models.

use std::sync::Arc;

use serde_json::Value;

use super::{Repository, Result, Served};
use crate::records::{Action, Context, DraftId, Envelope, Erased, Identity, RecordId, Transition};
use crate::storage::Transaction;

/// The actions on one model's records, with JSON in and envelopes out.
///
/// Input is an envelope: `{"metadata": …}`, with `access`, `pids`, `custom_fields` and the keys of
/// presets if need be. Each call is one transaction. Where a call takes a `revision`, it fails with
/// [`Error::Stale`](crate::Error::Stale) if that is not the current one. Calls block, so in
/// asynchronous code run them on a thread for blocking work.
///
/// ```no_run
/// use model_runtime::{Repository, Settings, prelude::*, serde_json::json};
///
/// let notes = Repository::open(Settings::default())?.json_service("notes")?;
/// let note = notes.create(&Identity::system(), json!({ "metadata": { "title": "Soil" } }))?;
/// assert_eq!(note.section("metadata")["title"], "Soil");
/// # Ok::<(), model_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct JsonService {
    pub(crate) repository: Repository,
    pub(crate) served: Arc<Served>,
}

impl JsonService {
    /// Makes a draft; or a record, in a model without drafts.
    pub fn create(&self, who: &Identity, envelope: Value) -> Result<Envelope> {
        self.change(who, |context| context.create(envelope))
    }

    /// Replaces the metadata and the custom fields of a draft, or of a record in a model without
    /// drafts. Other top-level keys are replaced if they are given, and kept if not.
    pub fn update(&self, who: &Identity, id: &str, envelope: Value, revision: Option<u64>) -> Result<Envelope> {
        self.change(who, |context| context.update(&context.writable(id, revision)?, envelope))
    }

    /// Like [`update`](Self::update), with a JSON Patch (RFC 6902) of the envelope.
    pub fn patch(&self, who: &Identity, id: &str, patch: &Value, revision: Option<u64>) -> Result<Envelope> {
        self.change(who, |context| context.patch(&context.writable(id, revision)?, None, patch))
    }

    /// A published record.
    pub fn read(&self, who: &Identity, id: &RecordId) -> Result<Envelope> {
        self.read_with(who, |context| context.present(context.record_for(Action::Read, id.as_str())?))
    }

    /// A draft, with what blocks its publication.
    pub fn read_draft(&self, who: &Identity, id: &DraftId) -> Result<Envelope> {
        self.read_with(who, |context| context.present(context.draft_for(Action::ReadDraft, id.as_str())?))
    }

    /// The latest version, given the id of any version or of their parent.
    pub fn read_latest(&self, who: &Identity, id: &RecordId) -> Result<Envelope> {
        self.read_with(who, |context| context.present(context.latest(Action::Read, id.as_str())?))
    }

    /// Every published revision of a record, the current one first.
    pub fn history(&self, who: &Identity, id: &RecordId) -> Result<Vec<Envelope>> {
        self.read_with(who, |context| context.history(id.as_str()))
    }

    /// Calls `visit` with every published record that `who` may read, oldest first, from one snapshot.
    pub fn for_each(&self, who: &Identity, visit: impl FnMut(Envelope) -> Result<()>) -> Result<()> {
        self.read_with(who, |context| context.each_record(visit))
    }

    /// Turns a draft into a record.
    pub fn publish(&self, who: &Identity, id: &DraftId, revision: Option<u64>) -> Result<Envelope> {
        self.change(who, |context| context.transition(Transition::Publish, id.as_str(), revision))
    }

    /// Opens a draft of a record, or returns the one that is open.
    pub fn edit(&self, who: &Identity, id: &RecordId) -> Result<Envelope> {
        self.change(who, |context| context.transition(Transition::Edit, id.as_str(), None))
    }

    /// Takes a record back, and returns its draft.
    pub fn unpublish(&self, who: &Identity, id: &RecordId, revision: Option<u64>) -> Result<Envelope> {
        self.change(who, |context| context.transition(Transition::Unpublish, id.as_str(), revision))
    }

    /// Starts the draft of a new version, or returns the one that is pending.
    pub fn new_version(&self, who: &Identity, id: &RecordId) -> Result<Envelope> {
        self.change(who, |context| context.new_version(id.as_str()))
    }

    /// Throws a draft away. A published record of the same id stays.
    pub fn discard(&self, who: &Identity, id: &DraftId, revision: Option<u64>) -> Result<()> {
        self.write(who, |context| context.discard(id.as_str(), revision)).map(|()| self.repository.sweep_quietly())
    }

    /// Deletes a record, and leaves a tombstone with `note`. A draft of the same id stays.
    pub fn delete(&self, who: &Identity, id: &RecordId, revision: Option<u64>, note: &str) -> Result<()> {
        self.write(who, |context| context.delete(id.as_str(), revision, note, None))
    }

    /// Publishes a deleted record again, with the access that it had.
    pub fn restore(&self, who: &Identity, id: &RecordId) -> Result<Envelope> {
        self.change(who, |context| context.restore(id.as_str()))
    }

    /// Removes the content, files, history and notifications of a deleted record, for good. Its tombstone gets
    /// `citation`, or else one made from the metadata.
    pub fn erase(&self, who: &Identity, id: &RecordId, citation: Option<&str>) -> Result<Erased> {
        self.write(who, |context| context.erase(id.as_str(), citation)).inspect(|_| self.repository.sweep_quietly())
    }

    /// Stores an envelope that was read from this service and changed, if no one else has since.
    pub(crate) fn replace(&self, who: &Identity, changed: Envelope) -> Result<Envelope> {
        let Envelope { id, revision, content, .. } = changed;
        self.change(who, |context| context.update_in_full(&context.writable(&id, Some(revision))?, content.into()))
    }

    pub(crate) fn name(&self) -> &'static str {
        self.served.blueprint.name()
    }

    pub(crate) fn context<'a>(&'a self, identity: &'a Identity, transaction: &'a dyn Transaction) -> Context<'a> {
        Context {
            identity,
            model: self.served.blueprint,
            repository: &self.repository,
            served: &self.served,
            transaction,
        }
    }

    pub(crate) fn read_with<T>(&self, who: &Identity, work: impl FnOnce(&Context) -> Result<T>) -> Result<T> {
        self.repository.read(|transaction| work(&self.context(who, transaction)))
    }

    pub(crate) fn write<T>(&self, who: &Identity, work: impl FnOnce(&Context) -> Result<T>) -> Result<T> {
        self.repository.write(|transaction| work(&self.context(who, transaction)))
    }

    /// A write whose outcome goes back to the caller.
    pub(crate) fn change(&self, who: &Identity, work: impl FnOnce(&Context) -> Result<Envelope>) -> Result<Envelope> {
        self.write(who, |context| context.present(work(context)?))
    }
}

impl std::fmt::Debug for JsonService {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("JsonService").field(&self.name()).finish()
    }
}
