//! Deleting a published record, and what an administrator can do with it afterwards.

use super::Result;
use crate::errors::{Errors, FieldError};
use crate::records::{Action, Context, DraftId, Envelope, Erased, Error, FileEntry, RecordId, Tombstone};
use crate::schema::Stage;
use crate::storage::entries::{Entry, State};

impl Context<'_> {
    pub(crate) fn delete(&self, id: &str, revision: Option<u64>, note: &str, reason: Option<&str>) -> Result<()> {
        let record = self.record_for(Action::Delete, id)?;
        self.expect_revision(&record, revision)?;
        self.each_component(|component| component.before_delete(self, &record))?;
        let mut deleted = Envelope { is_latest: false, ..self.successor(&record)? };
        deleted.tombstone = Some(Tombstone {
            note: note.to_owned(),
            reason: reason.map(str::to_owned),
            removed_by: self.identity.user_id(),
            removed: deleted.updated,
            citation: None,
        });
        self.put(&deleted, None)?;
        self.remove(&record)?;
        self.mark_latest(&record.parent)?;
        self.each_component(|component| component.after_delete(self, &record))
    }

    /// Publishes a deleted record again, with the access that it had.
    pub(crate) fn restore(&self, id: &str) -> Result<Envelope> {
        let (deleted, entry) = self.deleted_for(Action::Restore, id)?;
        if deleted.tombstone.as_ref().is_some_and(Tombstone::is_erased) {
            return Err(Error::refused("The record has been erased, and cannot be restored."));
        }
        // `migrate` passes over deleted records, so the model may have moved on.
        let mut record = Envelope { tombstone: None, ..self.migrated_to_current_model(entry)? };
        self.put(&record, None)?;
        self.remove(&deleted)?;
        record.is_latest = self.mark_latest(&record.parent)?.is_some_and(|latest| latest == record.id);
        self.each_component(|component| component.after_restore(self, &record))?;
        Ok(record)
    }

    /// Leaves only the tombstone of a deleted record.
    pub(crate) fn erase(&self, id: &str, citation: Option<&str>) -> Result<Erased> {
        let (deleted, _) = self.deleted_for(Action::Erase, id)?;
        let mut erased = self.successor(&deleted)?;
        if let Some(draft) = self.load(State::Draft, id)? {
            self.remove(&draft)?;
        }
        if let Some(tombstone) = &mut erased.tombstone {
            let citation = citation.map(str::to_owned).or(tombstone.citation.take());
            tombstone.citation = Some(citation.map_or_else(|| self.citation(&deleted), Ok)?);
        }
        // `access` still decides who sees the tombstone, and an embargo must not open that later.
        erased.content.retain(|key, _| ["access", "pids"].contains(&key.as_str()));
        erased.object_mut("access").shift_remove("embargo");
        erased.dormant.clear();
        erased.files.clear();
        self.put(&erased, Some(&deleted))?;
        self.entries().erase_history(id)?;
        self.forget_notifications(|reference| reference["record"] == id && reference["model"] == deleted.model)?;
        let outcome = self.withdraw_files(&deleted)?;
        self.each_component(|component| component.after_erase(self, &deleted))?;
        Ok(outcome)
    }

    fn deleted_for(&self, action: Action, id: &str) -> Result<(Envelope, Entry)> {
        let Some(entry) = self.entries().get(State::Deleted, id)? else {
            self.record_for(action, id)?;
            return Err(Error::refused("The record has not been deleted."));
        };
        let mut deleted = self.served.decode(entry.clone())?;
        self.note_roles(std::slice::from_mut(&mut deleted))?;
        if !self.may(Action::Read, &deleted) {
            return Err(Error::NotFound("The record".to_owned()));
        }
        self.require(action, &deleted).map(|()| (deleted, entry))
    }

    fn citation(&self, record: &Envelope) -> Result<String> {
        let mut shown = record.clone();
        shown.content.retain(|key, _| ["metadata", "pids"].contains(&key.as_str()));
        self.expand_terms(std::slice::from_mut(&mut shown))?;
        self.served.layout.hide_write_only(&mut shown.content);
        self.served.hide_former_write_only(&mut shown);
        Ok(crate::formats::citation(self.model, shown))
    }

    /// Takes an erased record's files out of its pending version, unless a published version has them too.
    fn withdraw_files(&self, erased: &Envelope) -> Result<Erased> {
        let mut holders = self.versions_in(State::Record, erased)?;
        let is_withdrawn = |file: &FileEntry| erased.has_bytes_of(file) && !any_has_bytes_of(&holders, file);
        let pending = self.pending_version(erased)?.filter(|draft| draft.files.iter().any(is_withdrawn));
        if let Some(draft) = &pending {
            self.remove_files(draft, is_withdrawn)?;
        }
        for state in [State::Deleted, State::Draft] {
            holders.extend(self.versions_in(state, erased)?);
        }
        holders.retain(|version| version.files.iter().any(|file| erased.has_bytes_of(file)));
        holders.sort_by_key(|version| version.version);
        holders.dedup_by_key(|version| version.version);
        Ok(Erased {
            versions_with_its_files: holders.into_iter().map(|version| RecordId::new(version.id)).collect(),
            draft_that_lost_files: pending.map(|draft| DraftId::new(draft.id)),
        })
    }

    /// An error for each file that a draft has taken over from a version that has been deleted since.
    pub(super) fn removed_file_errors(&self, draft: &Envelope) -> Result<Errors> {
        if draft.stage != Stage::Draft || draft.files.is_empty() {
            return Ok(Errors::new());
        }
        let mut deleted = self.versions_in(State::Deleted, draft)?;
        // Whoever may remove a record may also undo that.
        deleted.retain(|version| !self.may(Action::Delete, version));
        if deleted.is_empty() {
            return Ok(Errors::new());
        }
        let mut published = self.versions_in(State::Record, draft)?;
        published.extend(self.load(State::Record, &draft.id)?);
        let is_removed = |file: &&FileEntry| any_has_bytes_of(&deleted, file) && !any_has_bytes_of(&published, file);
        let error = |file: &FileEntry| {
            let message = format!("`{}` was removed with another version. Delete it from this draft.", file.key);
            FieldError::new("removed_file", message).with_param("key", file.key.as_str()).at("files")
        };
        Ok(draft.files.iter().filter(is_removed).map(error).collect())
    }

    /// The other versions of a record that are in a state.
    fn versions_in(&self, state: State, record: &Envelope) -> Result<Vec<Envelope>> {
        let mut versions = Vec::new();
        for relative in self.entries().family(&record.parent)? {
            if relative.state == state && relative.id != record.id {
                versions.extend(self.load(state, &relative.id)?);
            }
        }
        Ok(versions)
    }
}

impl Envelope {
    fn has_bytes_of(&self, file: &FileEntry) -> bool {
        file.blob.is_some() && self.files.iter().any(|own| own.blob == file.blob)
    }
}

fn any_has_bytes_of(versions: &[Envelope], file: &FileEntry) -> bool {
    versions.iter().any(|version| version.has_bytes_of(file))
}
