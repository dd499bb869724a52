//! A family of versions, which share a parent id.

use super::Result;
use crate::records::{Action, Context, Envelope, Error};
use crate::schema::Stage;
use crate::storage::budget::PageBudget;
use crate::storage::entries::State;

impl Context<'_> {
    /// Marks the highest published version as the latest, and returns its id.
    pub(crate) fn mark_latest(&self, parent: &str) -> Result<Option<String>> {
        let mut published = self.entries().family(parent)?;
        published.retain(|relative| relative.state == State::Record);
        for (position, relative) in published.iter().enumerate() {
            if relative.is_latest != (position == 0) {
                self.entries().set_latest(&relative.id, position == 0)?;
                self.changed(State::Record, &relative.id)?;
            }
        }
        Ok(published.into_iter().next().map(|latest| latest.id))
    }

    /// The latest published version in the family with this parent id.
    pub(crate) fn latest_of(&self, parent: &str) -> Result<Option<String>> {
        Ok(self.entries().family(parent)?.into_iter().find(|relative| relative.is_latest).map(|latest| latest.id))
    }

    /// The parent id of a version that the caller may read, or of a family.
    pub(crate) fn parent_of(&self, id: &str) -> Result<String> {
        match self.record_for(Action::Read, id) {
            Ok(record) => Ok(record.parent),
            Err(Error::NotFound(_)) if self.latest_of(id)?.is_some() => Ok(id.to_owned()),
            Err(Error::NotFound(what)) => {
                let draft = self.load(State::Draft, id)?.filter(|draft| self.may(Action::ReadDraft, draft));
                draft.map(|draft| draft.parent).ok_or(Error::NotFound(what))
            }
            Err(other) => Err(other),
        }
    }

    /// The latest version, given the id of any version or of their parent.
    pub(crate) fn latest(&self, action: Action, id: &str) -> Result<Envelope> {
        let latest =
            self.latest_of(&self.parent_of(id)?)?.ok_or_else(|| Error::NotFound("A published version".to_owned()))?;
        self.record_for(action, &latest)
    }

    /// The draft of a later version that has never been published, if there is one.
    pub(super) fn pending_version(&self, record: &Envelope) -> Result<Option<Envelope>> {
        for later in self.entries().family(&record.parent)?.iter().filter(|it| it.version > record.version) {
            if !self.entries().was_ever_published(&later.id)? {
                return self.load(State::Draft, &later.id);
            }
        }
        Ok(None)
    }

    /// Closes a pending version as far as its predecessor, which has just been published again, has become stricter.
    /// Otherwise it would open the same files, perhaps on a day that has been cancelled.
    pub(super) fn pass_on_restrictions(&self, record: &Envelope) -> Result<()> {
        let Some(pending) = self.pending_version(record)? else { return Ok(()) };
        let Some(previous) = self.entries().history(&record.id, i64::MAX, 1, PageBudget::default())?.entries.pop()
        else {
            return Ok(());
        };
        let (before, after, own) =
            (self.served.decode(previous)?.opening_times(), record.opening_times(), pending.opening_times());
        if !(0..2).any(|part| after[part] > before[part].max(own[part])) {
            return Ok(());
        }
        let mut restricted = self.successor(&pending)?;
        restricted.section_mut("access").clone_from(record.section("access"));
        // One embargo cannot have two days, so what the pending version kept closed for longer is closed for good.
        for (_, key) in ["record", "files"].into_iter().enumerate().filter(|(part, _)| own[*part] > after[*part]) {
            let access = restricted.object_mut("access");
            access.insert(key.to_owned(), "restricted".into());
            access.shift_remove("embargo");
        }
        self.save(restricted, Some(&pending)).map(drop)
    }

    pub(crate) fn new_version(&self, id: &str) -> Result<Envelope> {
        self.need_drafts()?;
        let latest = self.latest(Action::NewVersion, id)?;
        let family = self.entries().family(&latest.parent)?;
        let was_published =
            |id: &str| family.iter().any(|relative| relative.id == id && relative.state != State::Draft);
        if let Some(pending) =
            family.iter().find(|relative| relative.version > latest.version && !was_published(&relative.id))
        {
            return self.draft_for(Action::ReadDraft, &pending.id);
        }
        let mut draft = Envelope::new(latest.model, Stage::Draft, latest.content.clone());
        draft.id = self.mint("")?;
        draft.parent.clone_from(&latest.parent);
        draft.owner = latest.owner;
        draft.dormant.clone_from(&latest.dormant);
        draft.version = family.first().map_or(latest.version, |highest| highest.version) + 1;
        draft.content.shift_remove("pids");
        draft.object_mut("files").retain(|key, _| key == "enabled");
        self.each_component(|component| component.before_new_version(self, &mut draft, &latest))?;
        self.admit_if_touched(&mut draft)?;
        self.put(&draft, None)?;
        self.each_component(|component| component.after_save(self, &draft))?;
        Ok(draft)
    }
}
