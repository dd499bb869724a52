//! Envelopes to and from the database. Every change to an entry goes through here.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::{Form, Result, Served};
use crate::limits;
use crate::records::envelope::METADATA;
use crate::records::ids::is_well_formed;
use crate::records::object::Object;
use crate::records::timestamp::Timestamp;
use crate::records::wire::Entries as _;
use crate::records::{Context, Envelope, Error, FileEntry, Tombstone};
use crate::schema::Stage;
use crate::storage::blobs;
use crate::storage::entries::{Entries, Entry, State};
use crate::validate::json::too_large;

/// The `body` column, in format 1.
#[derive(Deserialize)]
struct Body {
    content: Map<String, Value>,
    files: Vec<FileEntry>,
    tombstone: Option<Tombstone>,
}

impl Body {
    fn written(envelope: &Envelope) -> String {
        let Envelope { content, dormant, files, tombstone, seen, .. } = envelope;
        // Where the metadata is text, tidying takes its `null` out of the content.
        let unlisted = (seen.verbatim.is_some() && !content.contains_key(METADATA)).then_some(METADATA);
        let keys = content.keys().map(String::as_str).chain(unlisted).filter(|key| !dormant.contains_key(*key));
        let mut text = Vec::with_capacity(seen.verbatim.as_ref().map_or(0, |it| it.text.len()) + 256);
        let mut body = Object::open(&mut text, &[]);
        body.object("content", |to| {
            keys.for_each(|key| to.section(key, envelope));
            dormant.iter().for_each(|(key, value)| to.entry(key, value));
        });
        body.entry("files", files);
        body.entry("tombstone", tombstone);
        drop(body);
        String::from_utf8(text).unwrap_or_default()
    }
}

pub(crate) fn state_of(envelope: &Envelope) -> State {
    match (envelope.stage, &envelope.tombstone) {
        (Stage::Draft, _) => State::Draft,
        (Stage::Record, None) => State::Record,
        (Stage::Record, Some(_)) => State::Deleted,
    }
}

impl Served {
    pub(crate) fn decode(&self, entry: Entry) -> Result<Envelope> {
        let model = self.blueprint.name();
        let mut body: Body = serde_json::from_str(&entry.body).map_err(|error| {
            Error::Internal(format!("the stored {} {model}/{} is damaged: {error}", entry.state.name(), entry.id))
        })?;
        let mut envelope = Envelope {
            model,
            id: entry.id,
            stage: if entry.state == State::Draft { Stage::Draft } else { Stage::Record },
            parent: entry.parent,
            version: entry.version,
            is_latest: entry.is_latest,
            revision: entry.revision.unsigned_abs(),
            owner: entry.owner,
            created: Timestamp(entry.created),
            updated: Timestamp(entry.updated),
            dormant: self.layout.take_foreign(&mut body.content),
            content: body.content,
            files: body.files,
            tombstone: body.tombstone,
            seen: crate::records::envelope::Seen::default(),
        };
        envelope.lift_ended_embargo();
        Ok(envelope)
    }

    fn encode(&self, envelope: &Envelope) -> Result<Entry> {
        let body = Body::written(envelope);
        // Twice the limit on input leaves room for defaults and file entries, and still ends growth.
        if body.len() > 2 * limits::RECORD_BYTES {
            return Err(too_large().into());
        }
        Ok(Entry {
            id: envelope.id.clone(),
            state: state_of(envelope),
            parent: envelope.parent.clone(),
            version: envelope.version,
            is_latest: envelope.is_latest,
            revision: envelope.revision.cast_signed(),
            owner: envelope.owner,
            created: envelope.created.0,
            updated: envelope.updated.0,
            public_from: envelope.public_from("record").0,
            model_version: self.blueprint.version().to_owned(),
            body,
        })
    }
}

impl<'a> Context<'a> {
    pub(crate) fn entries(&self) -> Entries<'a> {
        Entries { transaction: self.transaction, model: self.model.name() }
    }

    pub(crate) fn load(&self, state: State, id: &str) -> Result<Option<Envelope>> {
        self.load_as(Form::Tree, state, id)
    }

    pub(crate) fn load_as(&self, form: Form, state: State, id: &str) -> Result<Option<Envelope>> {
        let mut found = self.entries().get(state, id)?.map(|entry| self.decode_as(form, entry)).transpose()?;
        self.note_roles(found.as_mut_slice()).map(|()| found)
    }

    /// Writes an entry. `old` is the one that it replaces.
    pub(crate) fn put(&self, new: &Envelope, old: Option<&Envelope>) -> Result<()> {
        self.count_blobs(new, 1)?;
        if let Some(old) = old {
            self.retire(old)?;
        }
        self.entries().put(&self.served.encode(new)?)?;
        if let Some(old) = old.filter(|_| new.stage == Stage::Draft) {
            self.note_change_under_review(new, old)?;
        }
        self.changed(state_of(new), &new.id)
    }

    /// Removes an entry. Put what takes over its files first.
    pub(crate) fn remove(&self, old: &Envelope) -> Result<()> {
        self.retire(old)?;
        self.entries().remove(state_of(old), &old.id)?;
        self.changed(state_of(old), &old.id)
    }

    fn retire(&self, old: &Envelope) -> Result<()> {
        if state_of(old) == State::Record {
            self.entries().archive(&old.id)?;
            if old.is_public() {
                self.entries().note_retired(&old.id, Timestamp::now().0)?;
            }
        }
        self.count_blobs(old, -1)
    }

    /// The one place that hears of every entry that is written, removed or marked as latest.
    pub(crate) fn changed(&self, _state: State, id: &str) -> Result<()> {
        self.reindex(id)
    }

    fn count_blobs(&self, envelope: &Envelope, uses: i64) -> Result<()> {
        for (file, blob) in envelope.files.iter().filter_map(|file| Some((file, file.blob.as_ref()?))) {
            if !blobs::add_uses(self.transaction, &blob.id, uses, Timestamp::now().0)? && uses > 0 {
                return Err(Error::refused(format!("The upload of `{}` took too long. Send it again.", file.key)));
            }
        }
        Ok(())
    }

    /// An id that nothing has had, and that is not `beside`.
    pub(crate) fn mint(&self, beside: &str) -> Result<String> {
        for _ in 0..1000 {
            let id = self.served.minter.mint();
            if !is_well_formed(&id) {
                return Err(Error::Setup(format!(
                    "the id minter of `{}` made {id:?}, which cannot stand in a URL",
                    self.model.name()
                )));
            }
            if id != beside && !self.entries().is_taken(&id)? {
                return Ok(id);
            }
        }
        Err(Error::Setup(format!("the id minter of `{}` makes only ids that are taken", self.model.name())))
    }

    /// The next revision of an id, whichever of its entries takes it.
    pub(crate) fn next_revision(&self, id: &str) -> Result<u64> {
        Ok(self.entries().last_revision(id)?.unsigned_abs() + 1)
    }
}
