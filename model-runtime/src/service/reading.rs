//! Finding an entry, checking the right to it, and making it ready for the caller.

use super::{Form, Result, Served};
use crate::errors::{Errors, FieldError};
use crate::records::input::Rules;
use crate::records::{Action, Component, Context, Envelope, Error, FileStatus};
use crate::schema::Stage;
use crate::storage::entries::State;

impl<'a> Context<'a> {
    /// A published record of any model, whoever is asking, as this transaction sees it.
    pub fn record(&self, model: &str, id: &str) -> Result<Option<Envelope>> {
        self.of_model(model)?.load(State::Record, id)
    }

    /// A draft of any model, whoever is asking, as this transaction sees it.
    pub fn draft(&self, model: &str, id: &str) -> Result<Option<Envelope>> {
        self.of_model(model)?.load(State::Draft, id)
    }

    /// The same action, for another model.
    pub(crate) fn of_model(&self, model: &str) -> Result<Self> {
        let served: &'a Served = self.repository.served(model)?;
        Ok(Self { model: served.blueprint, served, ..*self })
    }

    pub(crate) fn each_component(&self, hook: impl FnMut(&dyn Component) -> Result<()>) -> Result<()> {
        self.served.components.values().map(|component| component as &dyn Component).try_for_each(hook)
    }

    pub(crate) fn may(&self, action: Action, record: &Envelope) -> bool {
        self.served.policy.allows(self.identity, action, record)
    }

    pub(crate) fn require(&self, action: Action, record: &Envelope) -> Result<()> {
        if self.may(action, record) { Ok(()) } else { Err(Error::Forbidden) }
    }

    /// The draft, if the caller may do `action` to it.
    pub(crate) fn draft_for(&self, action: Action, id: &str) -> Result<Envelope> {
        let draft = self.load(State::Draft, id)?.ok_or_else(|| Error::NotFound("The draft".to_owned()))?;
        self.require(action, &draft).map(|()| draft)
    }

    /// The published record, if the caller may do `action` to it.
    pub(crate) fn record_for(&self, action: Action, id: &str) -> Result<Envelope> {
        self.record_as(Form::Tree, action, id)
    }

    pub(crate) fn record_as(&self, form: Form, action: Action, id: &str) -> Result<Envelope> {
        if let Some(record) = self.load_as(form, State::Record, id)? {
            return self.require(action, &record).map(|()| record);
        }
        let deleted = self.load(State::Deleted, id)?.filter(|deleted| self.may(Action::Read, deleted));
        let tombstone = deleted.and_then(|deleted| deleted.tombstone);
        Err(tombstone
            .map_or_else(|| Error::NotFound("The record".to_owned()), |tombstone| Error::Gone(tombstone.into())))
    }

    pub(crate) fn expect_revision(&self, current: &Envelope, expected: Option<u64>) -> Result<()> {
        if expected.is_none_or(|expected| expected == current.revision) {
            return Ok(());
        }
        Err(Error::Stale(self.present(current.clone())?.into()))
    }

    pub(crate) fn present(&self, mut envelope: Envelope) -> Result<Envelope> {
        self.present_all(std::slice::from_mut(&mut envelope))?;
        Ok(envelope)
    }

    /// Adds what is worked out for each read, and lets the components finish.
    pub(crate) fn present_all(&self, envelopes: &mut [Envelope]) -> Result<()> {
        self.note_roles(envelopes)?;
        for envelope in &mut *envelopes {
            if envelope.stage == Stage::Draft {
                envelope.seen.errors = self.report(envelope)?;
            }
            // Most readers can do nothing with a record's draft, and are spared the query.
            if envelope.stage == Stage::Draft || (self.served.has_drafts && self.may(Action::ReadDraft, envelope)) {
                let family = self.entries().family(&envelope.parent)?;
                let twin_state = if envelope.stage == Stage::Draft { State::Record } else { State::Draft };
                let twin = family.iter().find(|relative| relative.id == envelope.id && relative.state == twin_state);
                envelope.seen.has_twin = twin.is_some();
                envelope.is_latest |= twin.is_some_and(|twin| twin.is_latest);
                let newest = family.iter().find(|relative| relative.state != State::Deleted);
                envelope.seen.is_latest_draft = newest.is_some_and(|newest| newest.id == envelope.id);
            }
            self.hide_custom_fields(envelope);
            self.served.hide_former_write_only(envelope);
            self.served.layout.disarm(envelope);
            if !self.may_see_files(envelope) {
                envelope.seen.hides_files = !envelope.files.is_empty();
                envelope.files.clear();
                if let Some(options) = envelope.content.get_mut("files").and_then(|options| options.as_object_mut()) {
                    options.retain(|key, _| key == "enabled");
                }
            }
        }
        self.expand_relations(envelopes)?;
        self.each_component(|component| component.after_read(self, envelopes))
    }

    pub(crate) fn may_see_files(&self, envelope: &Envelope) -> bool {
        envelope.stage == Stage::Draft || self.may(Action::ReadFiles, envelope)
    }

    /// Everything that blocks the publication of a draft.
    pub(crate) fn report(&self, draft: &Envelope) -> Result<Errors> {
        self.report_with(Rules::Unknown, draft, self.served.layout.markup_errors(draft))
    }

    /// What keeps the caller from publishing a draft.
    pub(super) fn report_given(&self, rules: Rules, draft: &Envelope) -> Result<Errors> {
        let mut markup = self.served.layout.markup_errors(draft);
        // An import or a pull brings records that are published already. They come in whole, and are served disarmed.
        if self.identity.is_system() {
            draft.warn_of_markup(&std::mem::take(&mut markup));
        }
        self.report_with(rules, draft, markup)
    }

    fn report_with(&self, rules: Rules, draft: &Envelope, markup: Errors) -> Result<Errors> {
        let mut errors = if rules == Rules::Hold { Errors::new() } else { self.served.layout.errors(&draft.content) };
        errors.extend(markup);
        errors.extend(self.blockers(draft)?);
        Ok(self.hide_custom_errors(draft, errors))
    }

    /// What blocks publication besides the content's own rules.
    pub(crate) fn blockers(&self, draft: &Envelope) -> Result<Errors> {
        let mut errors = self.relation_errors(draft)?;
        if draft.wants_files() == Some(true) && draft.files.is_empty() {
            let message = match self.served.files {
                Some(_) => "Missing uploaded files. To publish without any, set `files.enabled` to false.",
                None => "This kind of record takes no files. Set `files.enabled` to false.",
            };
            errors.push(FieldError::new("no_files", message).at("files.enabled"));
        }
        for file in draft.files.iter().filter(|file| file.status != FileStatus::Completed) {
            let message = format!("The upload of `{}` is not finished.", file.key);
            errors.push(FieldError::new("unfinished_file", message).with_param("key", file.key.as_str()).at("files"));
        }
        errors.extend(self.removed_file_errors(draft)?);
        errors.extend(draft.embargo_day_error(self.identity.is_system()));
        self.each_component(|component| component.publish_blockers(self, draft).map(|more| errors.extend(more)))?;
        Ok(errors)
    }
}
