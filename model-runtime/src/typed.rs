//! The way in from Rust: a typed shell over [`JsonService`].

use std::marker::PhantomData;

use serde_json::json;

use crate::compose::Has;
use crate::presets::{Drafts, Files, Search};
use crate::records::typed::{from_envelope, with_metadata};
use crate::records::{DraftId, DraftRecord, Envelope, Erased, Error, HasRecord, Identity, Record, RecordId};
use crate::search::{Request, Results};
use crate::service::{FileService, JsonService, Repository, Result};
use crate::types::to_value;

/// The actions on the records of the model `M`. See [`JsonService`] for what they share.
///
/// An action that needs a preset does not compile for a model without it.
///
/// ```no_run
/// use model_runtime::{Repository, Settings, prelude::*};
///
/// #[model(name = "notes", presets(Records))]
/// pub struct Note {
///     pub title: String,
/// }
///
/// let notes = Repository::open(Settings::in_folder("data"))?.service::<Note>()?;
/// let mut note = notes.create(&Identity::system(), &Note { title: "Soil".into() })?;
/// note.metadata.title = "Peat".into();
/// notes.update(&Identity::system(), &note)?;
/// # Ok::<(), model_runtime::Error>(())
/// ```
pub struct Service<M> {
    json: JsonService,
    model: PhantomData<fn() -> M>,
}

impl Repository {
    /// The service of a model, with typed records.
    pub fn service<M: HasRecord>(&self) -> Result<Service<M>> {
        Ok(Service { json: self.json_service(M::NAME)?, model: PhantomData })
    }
}

impl<M: HasRecord> Service<M> {
    /// The same service with records as JSON, as free-form drafts and patches need.
    pub fn json(&self) -> &JsonService {
        &self.json
    }

    /// Makes a published record. In a model with drafts, this makes one and publishes it.
    pub fn create(&self, who: &Identity, metadata: &M) -> Result<M::Record> {
        let sent = json!({ "metadata": to_value(metadata) });
        record::<M>(
            self.json.change(who, |context| context.create(sent).and_then(|made| context.publish_if_draft(made))),
        )
    }

    /// Stores a changed record, if no one else has. In a model with drafts, that takes a draft.
    pub fn update(&self, who: &Identity, changed: &M::Record) -> Result<M::Record> {
        if self.json.served.has_drafts {
            return Err(Error::refused("A published record changes through a draft: call `edit`."));
        }
        record::<M>(self.json.replace(who, with_metadata(changed, changed.__metadata())))
    }

    /// A published record.
    pub fn read(&self, who: &Identity, id: &RecordId) -> Result<M::Record> {
        record::<M>(self.json.read(who, id))
    }

    /// The latest version, given the id of any version or of their parent.
    pub fn read_latest(&self, who: &Identity, id: &RecordId) -> Result<M::Record> {
        record::<M>(self.json.read_latest(who, id))
    }

    /// Every published revision of a record, the current one first.
    pub fn history(&self, who: &Identity, id: &RecordId) -> Result<Vec<M::Record>> {
        self.json.history(who, id)?.into_iter().map(Ok).map(record::<M>).collect()
    }

    /// Calls `visit` with every published record that `who` may read, oldest first.
    pub fn for_each(&self, who: &Identity, mut visit: impl FnMut(M::Record) -> Result<()>) -> Result<()> {
        self.json.for_each(who, |envelope| visit(from_envelope(envelope)?))
    }

    /// Deletes a record, and leaves a tombstone with `note`.
    pub fn delete(&self, who: &Identity, id: &RecordId, revision: Option<u64>, note: &str) -> Result<()> {
        self.json.delete(who, id, revision, note)
    }

    /// Publishes a deleted record again, with the access that it had.
    pub fn restore(&self, who: &Identity, id: &RecordId) -> Result<M::Record> {
        record::<M>(self.json.restore(who, id))
    }

    /// Removes all of a deleted record but its tombstone, for good; see [`JsonService::erase`].
    pub fn erase(&self, who: &Identity, id: &RecordId, citation: Option<&str>) -> Result<Erased> {
        self.json.erase(who, id, citation)
    }

    /// Makes a draft.
    pub fn create_draft(&self, who: &Identity, metadata: &M::Draft) -> Result<DraftRecord<M>>
    where
        M: Has<Drafts>,
    {
        draft(self.json.create(who, json!({ "metadata": to_value(metadata) })))
    }

    /// A draft, with what blocks its publication.
    pub fn read_draft(&self, who: &Identity, id: &DraftId) -> Result<DraftRecord<M>>
    where
        M: Has<Drafts>,
    {
        draft(self.json.read_draft(who, id))
    }

    /// Stores a changed draft, if no one else has since it was read.
    pub fn update_draft(&self, who: &Identity, changed: &DraftRecord<M>) -> Result<DraftRecord<M>>
    where
        M: Has<Drafts>,
    {
        draft(self.json.replace(who, with_metadata(changed, &changed.metadata)))
    }

    /// Turns a draft into a record.
    pub fn publish(&self, who: &Identity, id: &DraftId, revision: Option<u64>) -> Result<M::Record>
    where
        M: Has<Drafts>,
    {
        record::<M>(self.json.publish(who, id, revision))
    }

    /// Opens a draft of a record, or returns the one that is open.
    pub fn edit(&self, who: &Identity, id: &RecordId) -> Result<DraftRecord<M>>
    where
        M: Has<Drafts>,
    {
        draft(self.json.edit(who, id))
    }

    /// Takes a record back, and returns its draft.
    pub fn unpublish(&self, who: &Identity, id: &RecordId, revision: Option<u64>) -> Result<DraftRecord<M>>
    where
        M: Has<Drafts>,
    {
        draft(self.json.unpublish(who, id, revision))
    }

    /// Starts the draft of a new version, or returns the one that is pending.
    pub fn new_version(&self, who: &Identity, id: &RecordId) -> Result<DraftRecord<M>>
    where
        M: Has<Drafts>,
    {
        draft(self.json.new_version(who, id))
    }

    /// Throws a draft away.
    pub fn discard(&self, who: &Identity, id: &DraftId, revision: Option<u64>) -> Result<()>
    where
        M: Has<Drafts>,
    {
        self.json.discard(who, id, revision)
    }

    /// Searches the published records that `who` may read. It finds all that was written before the call.
    pub fn search(&self, who: &Identity, request: impl Into<Request<M>>) -> Result<Results<M::Record>>
    where
        M: Has<Search>,
    {
        self.json.search(who, request.into().of_any_model())?.try_map(|hit| record::<M>(Ok(hit)))
    }

    /// Searches the drafts that `who` may read.
    pub fn search_drafts(&self, who: &Identity, request: impl Into<Request<M>>) -> Result<Results<DraftRecord<M>>>
    where
        M: Has<Search> + Has<Drafts>,
    {
        self.json.search_drafts(who, request.into().of_any_model())?.try_map(|hit| draft(Ok(hit)))
    }

    /// The files of drafts and records.
    pub fn files(&self) -> FileService
    where
        M: Has<Files>,
    {
        FileService(self.json.clone())
    }
}

fn record<M: HasRecord>(envelope: Result<Envelope>) -> Result<M::Record> {
    Ok(from_envelope(envelope?)?)
}

fn draft<M: HasRecord>(envelope: Result<Envelope>) -> Result<DraftRecord<M>> {
    Ok(DraftRecord::from_envelope(envelope?)?)
}

impl<M> Clone for Service<M> {
    fn clone(&self) -> Self {
        Self { json: self.json.clone(), model: PhantomData }
    }
}

impl<M> std::fmt::Debug for Service<M> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Service").field(&self.json.name()).finish()
    }
}
