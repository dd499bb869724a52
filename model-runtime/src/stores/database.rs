//! The repository's own database as a store.

use std::marker::PhantomData;

use serde_json::{Value, json};

use super::Commit;
use super::document::Codec;
use super::error::{Result, StoreError};
use super::shelf::{Backend, Change, Loading, Progress, Shelf, Written};
use crate::records::{Context, Envelope, Error, HasRecord, Identity, Transition};
use crate::service::import::Intake;
use crate::service::{JsonService, Repository};
use crate::storage::entries::State;

/// The published records of a repository.
///
/// It acts as the system, so it has restricted records and write-only fields too. A push is one
/// transaction that publishes its records, with all the checks and components of any other.
///
/// ```no_run
/// use model_runtime::stores::{Commit, DatabaseStore, FolderStore, Store, WritableStore};
/// use model_runtime::{Repository, Settings, prelude::*};
///
/// # #[model(name = "notes", presets(Records))]
/// # pub struct Note {}
/// let mut database = DatabaseStore::<Note>::new(&Repository::open(Settings::default())?)?;
/// database.populate()?;
/// FolderStore::<Note>::new("copy")?.push(&database.records()?, &Commit::new("Copy the notes"))?;
/// # Ok::<(), model_runtime::stores::StoreError>(())
/// ```
pub struct DatabaseStore<M> {
    shelf: Shelf,
    model: PhantomData<fn() -> M>,
}

impl<M: HasRecord> DatabaseStore<M> {
    /// The store of the model `M` in `repository`.
    pub fn new(repository: &Repository) -> Result<Self> {
        Ok(Self { shelf: shelf_of(&repository.json_service(M::NAME)?)?, model: PhantomData })
    }
}

super::store::shell!(DatabaseStore);

pub(super) fn shelf_of(service: &JsonService) -> Result<Shelf> {
    Shelf::new(service.served.blueprint, Database(service.clone()))
}

struct Database(JsonService);

impl Backend for Database {
    fn address(&self) -> String {
        self.0.name().to_owned()
    }

    fn load(&mut self, found: &mut Loading, _: Progress) -> Result<Option<String>> {
        self.0.read_with(&Identity::system(), |context| {
            context.walk(State::Record, |records| {
                for record in records {
                    let revision = record.revision.to_string();
                    found.add(record, revision);
                }
                Ok(())
            })
        })?;
        Ok(None)
    }

    fn write(&mut self, codec: &Codec, changes: Vec<Change>, _: &Commit) -> Result<Written> {
        let mut refusal = None;
        let records = self.0.write(&Identity::system(), |context| {
            let taken: Result<Vec<_>> = changes.into_iter().map(|change| context.take_in(codec, change)).collect();
            // Any error ends the transaction. The real one goes round it.
            taken.map_err(|error| Error::refused(refusal.insert(error).to_string()))
        });
        let records = records.map_err(|error| refusal.unwrap_or(error.into()))?;
        let with_revision = |record: Envelope| (record.revision.to_string(), record);
        let records = records.into_iter().map(with_revision).map(|(revision, record)| (record, revision));
        Ok(Written { commit: None, records: records.collect() })
    }
}

impl Context<'_> {
    /// Publishes a store's record, and returns what it has become.
    pub(super) fn take_in(&self, codec: &Codec, Change { record, replaces }: Change) -> Result<Envelope> {
        let id = record.id.clone();
        let stored = self.load(State::Record, &id)?;
        let obstacle = if stored.as_ref().map(|stored| stored.revision.to_string()) != replaces {
            Some("has changed in the repository since it was read")
        } else if self.load(State::Draft, &id)?.is_some() {
            Some("has an open draft in the repository; publish or discard that first")
        } else {
            (stored.is_none() && self.is_withdrawn(&id)?).then_some("has been deleted from the repository")
        };
        if let Some(obstacle) = obstacle {
            return Err(StoreError::Conflict(format!("`{id}` {obstacle}")));
        }
        let published = match stored {
            Some(stored) => self.replace_content(codec, stored, record),
            None => self.add_published(record),
        };
        published.map_err(|error| match error {
            Error::Invalid(errors) => StoreError::invalid(&id, errors),
            Error::Refused(_) | Error::Forbidden => StoreError::invalid(&id, error.to_string()),
            fault => fault.into(),
        })?;
        self.load(State::Record, &id)?.ok_or(StoreError::NotFound(id))
    }

    fn add_published(&self, record: Envelope) -> crate::service::Result<()> {
        let mut json = Value::from(record.content);
        // `Codec::admit` leaves this of a file that says nothing of access, and an import would take it for unclear.
        if let Some(content) = json.as_object_mut().filter(|content| content.get("access") == Some(&json!({}))) {
            content.shift_remove("access");
        }
        (json["id"], json["created"]) = (json!(record.id), json!(record.created.to_string()));
        self.import_from_store(Intake::new(self.model.name(), &self.served.layout, false).read(json)?)
    }

    fn replace_content(&self, codec: &Codec, stored: Envelope, record: Envelope) -> crate::service::Result<()> {
        let old = if self.served.has_drafts { self.transition(Transition::Edit, &stored.id, None)? } else { stored };
        let mut new = self.successor(&old)?;
        new.content.retain(|key, _| !codec.carries(key));
        new.content.extend(record.content.into_iter().filter(|(key, _)| codec.carries(key)));
        // A file that has `access` states its embargo in full, so one that it leaves out has been removed.
        if codec.carries("access") {
            crate::records::partial_access::mark_embargo_removals(&mut new.content, &old);
        }
        new.keep_unsent_access(&old);
        self.publish_if_draft(self.save(new, Some(&old))?).map(drop)
    }
}
