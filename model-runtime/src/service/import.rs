//! Records that come from a file, with ids and dates of their own.

use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use super::Result;
use super::transitions::Origin;
use crate::errors::Errors;
use crate::records::input::Layout;
use crate::records::{Context, Envelope, Error, Transition};
use crate::schema::Stage;
use crate::storage::entries::State;

/// One record of a file, ready for a transaction.
#[derive(Debug)]
pub(crate) struct Incoming {
    pub(crate) envelope: Envelope,
    /// Stands for the id of a record that has none: a hash of its content and its place.
    fingerprint: Option<String>,
    /// The paths of the undeclared keys that were left out.
    pub(crate) dropped: Vec<String>,
}

impl Incoming {
    /// `number` is the record's place in its file.
    pub(crate) fn read(
        model: &'static str,
        layout: &Layout,
        json: Value,
        number: usize,
        drop_unknown: bool,
    ) -> std::result::Result<Self, Errors> {
        let mut envelope = Envelope::new(model, Stage::Draft, Map::new());
        let now = envelope.updated;
        let header = envelope.read_header(&json);
        // Harvesters ask what has changed since their last visit, and to them this has.
        envelope.updated = now;
        envelope.content = layout.content_of(json)?;
        // An import brings no file contents.
        envelope.content.shift_remove("files");
        let dropped = if drop_unknown { layout.drop_unknown(&mut envelope.content) } else { Vec::new() };
        if let Err(mut errors) = header {
            errors.extend(layout.errors(&envelope.content));
            return Err(errors);
        }
        let fingerprint = envelope.id.is_empty().then(|| {
            let content = serde_json::to_vec(&envelope.content).unwrap_or_default();
            // The number leads, so that a large import appends to the table's index.
            format!("{number:08x}{}", hex::encode(&Sha256::digest(content)[..12]))
        });
        Ok(Self { envelope, fingerprint, dropped })
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Options {
    pub(crate) publish: bool,
    pub(crate) owner: Option<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Imported {
    Added,
    /// It was there, with the same metadata.
    Present,
    /// Its id was there with other metadata, or was deleted. That is left as it is.
    Differs,
}

impl Context<'_> {
    /// Imports one record. One that is refused leaves the transaction as it was.
    pub(crate) fn try_import(
        &self,
        incoming: Incoming,
        options: Options,
    ) -> Result<std::result::Result<Imported, Errors>> {
        match self.transaction.attempt_lazily(|transaction| Context { transaction, ..*self }.import(incoming, options))
        {
            Ok(imported) => Ok(Ok(imported)),
            Err(Error::Invalid(errors)) => Ok(Err(errors)),
            Err(refusal @ (Error::Refused(_) | Error::Forbidden)) => Ok(Err(refusal.to_string().into())),
            Err(fault) => Err(fault),
        }
    }

    pub(crate) fn import(
        &self,
        Incoming { envelope: mut new, fingerprint, .. }: Incoming,
        options: Options,
    ) -> Result<Imported> {
        let earlier = fingerprint.as_ref().map(|it| self.entries().imported_as(it)).transpose()?.flatten();
        let known = earlier.unwrap_or_else(|| new.id.clone());
        let is_taken = !known.is_empty() && self.entries().is_taken(&known)?;
        new.id = if known.is_empty() { self.mint("")? } else { known };
        new.owner = options.owner;
        new.stage = self.writable_stage();
        new.is_latest = new.stage == Stage::Record;
        if is_taken && let Some(outcome) = self.import_again(&mut new, options)? {
            return Ok(outcome);
        }
        new.parent = self.mint(&new.id)?;
        let added = self.add_imported(new, options)?;
        if let Some(fingerprint) = fingerprint.filter(|_| !is_taken) {
            self.entries().note_imported(&fingerprint, &added.id)?;
        }
        Ok(Imported::Added)
    }

    fn add_imported(&self, mut new: Envelope, options: Options) -> Result<Envelope> {
        if !options.publish || new.stage == Stage::Record {
            return self.save(new, None);
        }
        match self.prepare(&mut new, None) {
            // What a draft would keep stops this record too, so it is listed with the rest.
            Err(Error::Invalid(causes)) => {
                let all = self.served.layout.errors(&new.content);
                Err(if all.len() >= causes.len() { all } else { causes }.into())
            }
            prepared => self.run(Transition::Publish, new, Origin::Imported(prepared?)),
        }
    }

    /// What to do with a record whose id has been used. `None` if only a discarded draft had it.
    fn import_again(&self, new: &mut Envelope, options: Options) -> Result<Option<Imported>> {
        let stored = match self.load(State::Record, &new.id)? {
            None => self.load(State::Draft, &new.id)?,
            record => record,
        };
        let Some(stored) = stored else {
            if !self.entries().family(&new.id)?.is_empty() {
                return Err(Error::refused(format!("The id `{}` names the versions of another record.", new.id)));
            }
            new.revision = self.next_revision(&new.id)?;
            return Ok(self.load(State::Deleted, &new.id)?.map(|_| Imported::Differs));
        };
        self.prepare(new, Some(&stored))?;
        if stored.stage == Stage::Record {
            self.served.layout.finish(&mut new.content);
        }
        // A saved answer has `{}` where nothing is stored.
        let given = |record: &'_ Envelope, key| record.section(key).as_object().filter(|it| !it.is_empty()).cloned();
        if ["metadata", "custom_fields"].into_iter().any(|key| given(new, key) != given(&stored, key)) {
            return Ok(Some(Imported::Differs));
        }
        if options.publish && stored.stage == Stage::Draft {
            return self.run(Transition::Publish, stored, Origin::Stored).map(|_| Some(Imported::Added));
        }
        Ok(Some(Imported::Present))
    }
}
