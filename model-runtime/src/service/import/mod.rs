//! Records that come from a file, with ids and dates of their own.

mod access;
mod canonical;
mod dropped;
mod fingerprint;
mod format_1;
mod incoming;
mod losses;
mod matching;
mod status;

pub(crate) use access::AccessEvidence;
pub(crate) use incoming::{Changes, Incoming, Intake};
pub(crate) use matching::Matcher;
pub(crate) use status::SourceStatus;

use self::canonical::says_the_same;
use super::Result;
use super::panics::catch_panic;
use super::transitions::Origin;
use crate::errors::Errors;
use crate::records::timestamp::Timestamp;
use crate::records::{Context, Envelope, Error, Transition};
use crate::schema::Stage;
use crate::storage::entries::State;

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
    /// It is there in another state, or was deleted, discarded or unpublished. That is left as it is.
    Differs,
    /// It is published here, and the file has it as a draft or as withdrawn. That is left as it is.
    WronglyPublished,
}

impl Context<'_> {
    /// Imports one record, which a [`Matcher`] has seen. One that is refused leaves the transaction as it was.
    pub(crate) fn try_import(
        &self,
        incoming: Incoming,
        options: Options,
    ) -> Result<std::result::Result<Imported, Errors>> {
        let outcome = self.transaction.attempt_lazily(|transaction| {
            catch_panic(|| Context { transaction, ..*self }.import(incoming, options)).map_err(Error::refused)?
        });
        match outcome {
            Ok(imported) => Ok(Ok(imported)),
            Err(Error::Invalid(errors)) => Ok(Err(errors)),
            Err(fault @ (Error::Unavailable(_) | Error::Setup(_) | Error::Internal(_))) => Err(fault),
            Err(refusal) => Ok(Err(refusal.to_string().into())),
        }
    }

    fn import(&self, incoming: Incoming, mut options: Options) -> Result<Imported> {
        let Incoming { envelope: mut new, status, fingerprint, .. } = incoming;
        let is_taken = !new.id.is_empty() && self.entries().is_taken(&new.id)?;
        if status >= SourceStatus::Draft {
            if is_taken && self.load(State::Record, &new.id)?.is_some() {
                return Ok(Imported::WronglyPublished);
            }
            if status == SourceStatus::Withdrawn || !self.served.has_drafts {
                return Err(status.refusal().into());
            }
            options.publish = false;
        }
        if new.id.is_empty() {
            new.id = self.mint("")?;
        }
        if status == SourceStatus::Draft {
            self.entries().note_held_back(&new.id)?;
        }
        self.adopt_imported(&mut new, options);
        if is_taken && let Some(outcome) = self.import_again(&mut new, status, options)? {
            return Ok(outcome);
        }
        let added = self.add_imported(new, options)?;
        if let Some(fingerprint) = fingerprint {
            self.entries().note_imported(&fingerprint.prefix(), &added.id)?;
        }
        Ok(Imported::Added)
    }

    /// Publishes a store's record. Its id has no draft and has never had a record.
    pub(crate) fn import_from_store(&self, Incoming { envelope: mut new, .. }: Incoming) -> Result<()> {
        let options = Options { publish: true, owner: None };
        self.adopt_imported(&mut new, options);
        self.reuse_id(&mut new)?;
        self.add_imported(new, options).map(drop)
    }

    fn adopt_imported(&self, new: &mut Envelope, options: Options) {
        new.owner = options.owner;
        new.stage = self.writable_stage();
        new.is_latest = new.stage == Stage::Record;
    }

    /// Lets a record take an id that a discarded draft may have had.
    fn reuse_id(&self, new: &mut Envelope) -> Result<()> {
        if !self.entries().family(&new.id)?.is_empty() {
            return Err(Error::refused(format!("The id `{}` names the versions of another record.", new.id)));
        }
        new.revision = self.next_revision(&new.id)?;
        Ok(())
    }

    fn add_imported(&self, mut new: Envelope, options: Options) -> Result<Envelope> {
        new.parent = self.mint(&new.id)?;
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

    /// What to do with a record whose id has been used. `None` if a discarded draft is to be made again.
    fn import_again(&self, new: &mut Envelope, status: SourceStatus, options: Options) -> Result<Option<Imported>> {
        let stored = match self.load(State::Record, &new.id)? {
            None => self.load(State::Draft, &new.id)?,
            record => record,
        };
        let Some(stored) = stored else {
            self.reuse_id(new)?;
            return Ok((options.publish || self.is_withdrawn(&new.id)?).then_some(Imported::Differs));
        };
        self.prepare(new, Some(&stored))?;
        if stored.stage == Stage::Record {
            self.served.layout.finish(&mut new.content);
            // In a draft, an embargo that has ended would count as a mistake that keeps it closed.
            new.stage = Stage::Record;
        }
        if !has_same(new, &stored, ["metadata", "custom_fields"]) || is_more_closed(new, &stored) {
            return Ok(Some(Imported::Differs));
        }
        if !options.publish || stored.stage == Stage::Record {
            return Ok(Some(Imported::Present));
        }
        let is_held_back = status == SourceStatus::Unstated && self.entries().is_held_back(&stored.id)?;
        if is_held_back || !self.is_as_imported(new, &stored)? {
            return Ok(Some(Imported::Differs));
        }
        self.run(Transition::Publish, stored, Origin::Stored).map(|_| Some(Imported::Added))
    }

    /// Whether an id that has no published record had one, which was deleted or unpublished.
    pub(crate) fn is_withdrawn(&self, id: &str) -> Result<bool> {
        Ok(self.entries().has_history(id)? || self.load(State::Deleted, id)?.is_some())
    }

    /// Whether publishing a stored draft releases only what the file has, and overrules no one's decision.
    fn is_as_imported(&self, new: &Envelope, draft: &Envelope) -> Result<bool> {
        let sections = new.content.keys().map(String::as_str).filter(|key| !["access", "pids", "files"].contains(key));
        Ok(has_same(new, draft, sections)
            && draft.files.is_empty()
            && !self.entries().has_history(&draft.id)?
            && !self.entries().has_abandoned_review(&draft.id)?)
    }
}

fn has_same<'k>(new: &Envelope, stored: &Envelope, sections: impl IntoIterator<Item = &'k str>) -> bool {
    sections.into_iter().all(|key| says_the_same(new.section(key), stored.section(key)))
}

/// Whether the file keeps the record or its files closed for longer than they are here.
fn is_more_closed(new: &Envelope, stored: &Envelope) -> bool {
    ["record", "files"].into_iter().any(|part| new.public_from(part) > stored.public_from(part).max(Timestamp::now()))
}
