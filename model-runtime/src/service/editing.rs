//! Creating, changing and removing one entry.

use serde_json::{Map, Value};

use super::Result;
use crate::errors::FieldError;
use crate::records::input::Rules;
use crate::records::partial_access::mark_embargo_removals;
use crate::records::timestamp::Timestamp;
use crate::records::{Action, Context, Envelope, Error};
use crate::schema::Stage;
use crate::validate::json::check_nesting;

impl Context<'_> {
    /// The stage that clients write to.
    pub(crate) fn writable_stage(&self) -> Stage {
        if self.served.has_drafts { Stage::Draft } else { Stage::Record }
    }

    /// The draft, or in a model without drafts the record, if the caller may change it.
    pub(crate) fn writable(&self, id: &str, revision: Option<u64>) -> Result<Envelope> {
        let stored = match self.writable_stage() {
            Stage::Draft => self.draft_for(Action::UpdateDraft, id)?,
            Stage::Record => self.record_for(Action::Update, id)?,
        };
        self.expect_revision(&stored, revision).map(|()| stored)
    }

    pub(crate) fn create(&self, sent: Value) -> Result<Envelope> {
        let mut new = Envelope::new(self.model.name(), self.writable_stage(), Map::new());
        new.owner = self.identity.user_id();
        self.require(Action::Create, &new)?;
        self.receive(&mut new, sent, Input::Keys, None)?;
        new.id = self.mint("")?;
        new.parent = self.mint(&new.id)?;
        self.save(new, None)
    }

    pub(crate) fn update(&self, stored: &Envelope, sent: Value) -> Result<Envelope> {
        self.update_keeping(stored, stored, sent, Input::Keys)
    }

    /// Like [`update`](Self::update), with an edited copy of what the caller was shown. An embargo that it lacks is removed.
    pub(crate) fn update_edited(&self, stored: &Envelope, edited: Value) -> Result<Envelope> {
        self.update_keeping(stored, stored, edited, Input::EditedCopy)
    }

    /// Like [`update_edited`](Self::update_edited), from a caller that was shown the write-only metadata too.
    pub(crate) fn update_in_full(&self, stored: &Envelope, edited: Value) -> Result<Envelope> {
        let mut kept = stored.clone();
        let mut metadata = kept.content.shift_remove_entry("metadata").into_iter().collect();
        self.served.layout.hide_write_only(&mut metadata);
        kept.content.extend(metadata);
        self.update_keeping(stored, &kept, edited, Input::EditedCopy)
    }

    fn update_keeping(&self, stored: &Envelope, kept: &Envelope, sent: Value, input: Input) -> Result<Envelope> {
        let mut new = self.successor(stored)?;
        self.receive(&mut new, sent, input, Some(kept))?;
        // `enabled: true` is what a client is shown before it has said anything. Sent back, it is no request.
        if stored.wants_files().is_none() && new.wants_files() == Some(self.served.files.is_some()) {
            new.object_mut("files").shift_remove("enabled");
        }
        if new.wants_files() == Some(false) && !new.files.is_empty() {
            return Err(FieldError::new("has_files", "Delete the files first.").at("files.enabled").into());
        }
        self.save(new, Some(stored))
    }

    /// A copy of an entry, to change and store as its next revision.
    pub(crate) fn successor(&self, stored: &Envelope) -> Result<Envelope> {
        Ok(Envelope {
            revision: self.next_revision(&stored.id)?,
            updated: Timestamp::now().max(stored.updated),
            ..stored.clone()
        })
    }

    fn receive(&self, envelope: &mut Envelope, sent: Value, input: Input, stored: Option<&Envelope>) -> Result<()> {
        let layout = &self.served.layout;
        check_nesting(&sent)?;
        if let (Input::Keys, Value::Object(sent)) = (input, &sent) {
            envelope.seen.sent = keys_sent(sent);
        }
        envelope.content = layout.content_of(sent)?;
        envelope.seen.ignored = layout.take_foreign(&mut envelope.content).into_iter().map(|(key, _)| key).collect();
        self.served.refuse_former_write_only(envelope)?;
        // The guard judges what the caller sent, so it runs before stored values are copied in.
        self.guard_custom_fields(envelope, stored)?;
        if let Some(stored) = stored {
            if let Input::EditedCopy = input {
                mark_embargo_removals(&mut envelope.content, stored);
            }
            envelope.keep_unsent_access(stored);
        }
        Ok(layout.carry_over(&mut envelope.content, stored.map(|stored| &stored.content))?)
    }

    /// Validates and stores a draft, or a record of a model without drafts.
    pub(crate) fn save(&self, mut new: Envelope, stored: Option<&Envelope>) -> Result<Envelope> {
        self.prepare(&mut new, stored)?;
        self.put(&new, stored)?;
        self.each_component(|component| component.after_save(self, &new))?;
        Ok(new)
    }

    /// All of [`save`](Self::save) that comes before the write.
    pub(crate) fn prepare(&self, new: &mut Envelope, stored: Option<&Envelope>) -> Result<Rules> {
        let layout = &self.served.layout;
        // Components may fill in what a record lacks, so until they have run it is held as a draft is.
        let admitted = layout.admit(Stage::Draft, &mut new.content);
        let admitted =
            admitted.map_err(|causes| if new.stage == Stage::Record { layout.errors(&new.content) } else { causes })?;
        new.seen.is_touched = false;
        self.each_component(|component| component.before_save(self, new, stored))?;
        new.seen.sent.clear();
        let is_changed = self.contract_relations(new)? || new.seen.is_touched;
        let rules = if is_changed { Rules::Unknown } else { admitted };
        match new.stage {
            Stage::Draft => self.admit_if_touched(new)?,
            Stage::Record => {
                self.report_given(rules, new)?.into_result()?;
                layout.finish(&mut new.content);
            }
        }
        Ok(rules)
    }

    /// Validates again what a component has changed.
    pub(crate) fn admit_if_touched(&self, envelope: &mut Envelope) -> Result<()> {
        if std::mem::take(&mut envelope.seen.is_touched) {
            envelope.parse_verbatim();
            envelope.content.values().try_for_each(check_nesting)?;
            self.served.layout.admit(envelope.stage, &mut envelope.content)?;
        }
        Ok(())
    }

    /// Takes a persistent identifier out of a draft.
    pub(crate) fn discard_pid(&self, id: &str, scheme: &str, revision: Option<u64>) -> Result<Envelope> {
        let stored = self.writable(id, revision)?;
        let mut new = self.successor(&stored)?;
        let absent = || Error::NotFound(format!("An identifier of the scheme `{}`", scheme.escape_debug()));
        new.object_mut("pids").shift_remove(scheme).ok_or_else(absent)?;
        self.save(new, Some(&stored))
    }

    pub(crate) fn discard(&self, id: &str, revision: Option<u64>) -> Result<()> {
        let draft = self.draft_for(Action::DiscardDraft, id)?;
        self.expect_revision(&draft, revision)?;
        self.each_component(|component| component.before_delete(self, &draft))?;
        self.entries().note_discarded(id, self.entries().last_revision(id)?)?;
        self.remove(&draft)?;
        self.each_component(|component| component.after_delete(self, &draft))
    }

    pub(crate) fn need_drafts(&self) -> Result<()> {
        if self.served.has_drafts {
            Ok(())
        } else {
            Err(Error::refused(format!("The model `{}` has no drafts.", self.model.name())))
        }
    }
}

/// Whether a caller has sent the keys that it means to set, or a changed copy of all that it was shown.
#[derive(Debug, Clone, Copy)]
enum Input {
    Keys,
    EditedCopy,
}

/// The top-level keys of a request, and those of its `access`.
fn keys_sent(content: &Map<String, Value>) -> Vec<String> {
    let of_access = content.get("access").and_then(Value::as_object).into_iter().flat_map(Map::keys);
    content.keys().cloned().chain(of_access.map(|key| format!("access.{key}"))).collect()
}
