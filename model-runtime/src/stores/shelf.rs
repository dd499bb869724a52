//! What all stores share, compiled once: the loaded records, and the rules of a push.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::document::{Codec, id_at, path_of};
use super::error::{Result, StoreError};
use super::{Commit, Populated, Pushed, Summary};
use crate::compose::Blueprint;
use crate::errors::{Errors, FieldError};
use crate::records::Envelope;

/// Hears how many of how many records are done.
pub(crate) type Progress<'a> = &'a dyn Fn(usize, usize);

/// Where a store's records are.
pub(crate) trait Backend: Send + Sync {
    /// Tells this place from every other. It holds no secret.
    fn address(&self) -> String;

    /// Puts every record into `found`. Returns why they may be out of date, if they may.
    fn load(&mut self, found: &mut Loading, progress: Progress) -> Result<Option<String>>;

    /// Writes all the changes, or none if a record is no longer at the revision that it replaces.
    fn write(&mut self, codec: &Codec, changes: Vec<Change>, commit: &Commit) -> Result<Written>;
}

pub(crate) struct Change {
    pub(super) record: Envelope,
    /// The revision that the store had when it was populated. `None` for a new record.
    pub(super) replaces: Option<String>,
}

pub(crate) struct Written {
    pub(super) commit: Option<String>,
    /// Each record as it is now, and its revision.
    pub(super) records: Vec<(Envelope, String)>,
}

/// One record of a store. A file that cannot be read is one too, so that a push can mend it.
pub(super) struct Held {
    revision: String,
    pub(super) record: std::result::Result<Packed, Errors>,
}

/// A record with its content as text, which takes a fraction of the memory.
pub(super) struct Packed {
    header: Envelope,
    content: String,
    title: Option<String>,
    pub(super) hash: String,
}

impl Packed {
    fn new(codec: &Codec, mut record: Envelope) -> Self {
        let (title, hash) = (codec.title(&record), codec.hash(&record));
        let content = Value::from(std::mem::take(&mut record.content)).to_string();
        Self { header: record, content, title, hash }
    }

    pub(super) fn is_public(&self) -> bool {
        self.unpack().is_ok_and(|record| record.is_public())
    }

    fn unpack(&self) -> serde_json::Result<Envelope> {
        Ok(Envelope { content: serde_json::from_str::<Map<_, _>>(&self.content)?, ..self.header.clone() })
    }
}

/// The records that a back end has found so far.
pub(crate) struct Loading<'a> {
    codec: &'a Codec,
    held: BTreeMap<String, Held>,
    misplaced: Vec<(String, Errors)>,
}

impl Loading<'_> {
    pub(super) fn add(&mut self, record: Envelope, revision: String) {
        self.held.insert(record.id.clone(), Held { revision, record: Ok(Packed::new(self.codec, record)) });
    }

    /// The id of the record at `path`. A JSON file in the wrong place is noted, and has none.
    pub(super) fn id_at<'p>(&mut self, path: &'p str) -> Option<&'p str> {
        path.strip_suffix(".json")?;
        id_at(path).map_err(|errors| self.misplaced.push((path.to_owned(), errors))).ok()
    }

    pub(super) fn add_file(&mut self, id: &str, bytes: &[u8], revision: String) {
        let record = self.codec.read(id, bytes).map(|record| Packed::new(self.codec, record));
        self.held.insert(id.to_owned(), Held { revision, record });
    }
}

/// A store of any model.
pub(crate) struct Shelf {
    pub(super) codec: Codec,
    backend: Box<dyn Backend>,
    pub(super) held: BTreeMap<String, Held>,
    is_populated: bool,
}

impl Shelf {
    pub(crate) fn new(model: &'static Blueprint, backend: impl Backend + 'static) -> Result<Self> {
        Ok(Self { codec: Codec::of(model)?, backend: Box::new(backend), held: BTreeMap::new(), is_populated: false })
    }

    pub(crate) fn address(&self) -> String {
        self.backend.address()
    }

    pub(crate) fn populate(&mut self, progress: Progress) -> Result<Populated> {
        let mut loading = Loading { codec: &self.codec, held: BTreeMap::new(), misplaced: Vec::new() };
        let offline = self.backend.load(&mut loading, progress)?;
        let Loading { held, misplaced: mut unreadable, .. } = loading;
        let mut records = 0;
        for (id, held) in &held {
            match &held.record {
                Ok(_) => records += 1,
                Err(errors) => unreadable.push((path_of(id, "json"), errors.clone())),
            }
        }
        unreadable.sort_by(|one, other| one.0.cmp(&other.0));
        (self.held, self.is_populated) = (held, true);
        Ok(Populated { records, unreadable, offline })
    }

    pub(super) fn summaries(&self) -> Vec<Summary> {
        let summary = |(id, held): (&String, &Held)| {
            Some(Summary::new(id, held.record.as_ref().ok()?.title.clone(), &held.revision))
        };
        self.held.iter().filter_map(summary).collect()
    }

    pub(super) fn get(&self, id: &str) -> Result<Envelope> {
        let held = self.held.get(id).ok_or_else(|| StoreError::NotFound(id.to_owned()))?;
        let packed = held.record.as_ref().map_err(|errors| StoreError::invalid(id, errors.clone()))?;
        packed.unpack().map_err(|error| StoreError::invalid(id, error.to_string()))
    }

    pub(super) fn hash(&self, id: &str) -> Option<&str> {
        Some(&self.held.get(id)?.record.as_ref().ok()?.hash)
    }

    pub(super) fn revision(&self, id: &str) -> Option<String> {
        self.held.get(id).map(|held| held.revision.clone())
    }

    pub(super) fn push(&mut self, records: Vec<Envelope>, commit: &Commit) -> Result<Pushed> {
        commit.check()?;
        if !self.is_populated && !records.is_empty() {
            self.populate(&|_, _| ())?;
        }
        let (mut pushed, mut changes, mut hashes) = (Pushed::default(), Vec::new(), BTreeMap::new());
        for mut record in records {
            let id = record.id.clone();
            self.codec.admit(&mut record).map_err(|errors| StoreError::invalid(&id, errors))?;
            let hash = self.codec.hash(&record);
            match hashes.insert(id.clone(), hash.clone()) {
                Some(earlier) if earlier == hash => {}
                Some(_) => {
                    let twice = FieldError::new("duplicate", "The push has this id twice, with different content.");
                    return Err(StoreError::invalid(&id, twice.at("id")));
                }
                None if self.hash(&id) == Some(&hash) => pushed.unchanged.push(id),
                None => {
                    let replaces = self.revision(&id);
                    if replaces.is_some() { &mut pushed.updated } else { &mut pushed.created }.push(id);
                    changes.push(Change { record, replaces });
                }
            }
        }
        if changes.is_empty() {
            return Ok(pushed);
        }
        let Written { commit, records } = self.backend.write(&self.codec, changes, commit)?;
        // Only these move on. To take in others' changes here would let a later push overwrite them.
        for (record, revision) in records {
            self.held.insert(record.id.clone(), Held { revision, record: Ok(Packed::new(&self.codec, record)) });
        }
        Ok(Pushed { commit, ..pushed })
    }
}
