//! Publish, unpublish and edit, each over all the records that the components collect.

use std::collections::HashSet;

use super::Result;
use super::relations::UNKNOWN_RECORD;
use crate::errors::{Errors, FieldError};
use crate::limits;
use crate::records::input::Rules;
use crate::records::timestamp::Timestamp;
use crate::records::{Action, Component, Context, Envelope, Error, RecordRef, Transition};
use crate::schema::Stage;
use crate::storage::entries::State;

/// Whether the first draft of a publication is in the database. An import's is not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Stored,
    Imported(Rules),
}

impl Context<'_> {
    /// Returns what the record with this id has become.
    pub(crate) fn transition(&self, transition: Transition, id: &str, revision: Option<u64>) -> Result<Envelope> {
        let first = self.subject(transition, id)?;
        self.expect_revision(&first, revision)?;
        if transition == Transition::Edit
            && let Some(open) = self.load(State::Draft, id)?
        {
            return Ok(open);
        }
        self.run(transition, first, Origin::Stored)
    }

    pub(crate) fn publish_if_draft(&self, made: Envelope) -> Result<Envelope> {
        if made.stage == Stage::Draft { self.transition(Transition::Publish, &made.id, None) } else { Ok(made) }
    }

    fn subject(&self, transition: Transition, id: &str) -> Result<Envelope> {
        self.need_drafts()?;
        match transition {
            Transition::Publish => self.draft_for(Action::Publish, id),
            Transition::Unpublish => self.record_for(Action::Unpublish, id),
            Transition::Edit => self.record_for(Action::Edit, id),
        }
    }

    pub(crate) fn run(&self, transition: Transition, first: Envelope, origin: Origin) -> Result<Envelope> {
        let mut collected = self.collect(transition, first)?;
        for (position, record) in collected.iter().enumerate() {
            let rules = if let (0, Origin::Imported(rules)) = (position, origin) { rules } else { Rules::Unknown };
            self.of_model(record.model)?.check(transition, (record, rules), &collected).map_err(
                |error| match error {
                    Error::Invalid(errors) if position > 0 => {
                        let message = format!(
                            "{}/{}, which goes with this record, is not ready: {errors}",
                            record.model, record.id
                        );
                        FieldError::new("collected", message)
                            .with_param("model", record.model)
                            .with_param("id", record.id.as_str())
                            .into()
                    }
                    other => other,
                },
            )?;
        }
        self.signal(&collected, |component, context| match transition {
            Transition::Publish => component.before_publish(context, &collected),
            Transition::Unpublish => component.before_unpublish(context, &collected),
            Transition::Edit => component.before_edit(context, &collected),
        })?;
        let mut results = Vec::with_capacity(collected.len());
        let mut imported = collected.first_mut().filter(|_| origin != Origin::Stored).map(|first| {
            self.served.layout.finish(&mut first.content);
            first.take_leaving_text()
        });
        for record in &collected {
            let context = self.of_model(record.model)?;
            results.push(match transition {
                Transition::Publish => match imported.take() {
                    Some(new) => context.put_published(Envelope { is_latest: true, ..new }, None, &collected)?,
                    None => context.publish_one(record, &collected)?,
                },
                Transition::Unpublish => context.unpublish_one(record, &collected)?,
                Transition::Edit => context.edit_one(record, &collected)?,
            });
        }
        self.signal(&collected, |component, context| match transition {
            Transition::Publish => component.after_publish(context, &results),
            Transition::Unpublish => component.after_unpublish(context, &results),
            Transition::Edit => component.after_edit(context, &results),
        })?;
        Ok(results.swap_remove(0))
    }

    /// The record, and all that its components name, and theirs. Each needs the same permission.
    fn collect(&self, transition: Transition, first: Envelope) -> Result<Vec<Envelope>> {
        let mut seen = HashSet::from([RecordRef::new(first.model, &first.id)]);
        let mut collected = vec![first];
        let mut next = 0;
        while let Some(record) = collected.get(next) {
            let (context, mut named) = (self.of_model(record.model)?, Vec::new());
            context.each_component(|component| {
                component.collect_records(&context, transition, record).map(|more| named.extend(more))
            })?;
            for other in named.into_iter().filter(|other| seen.insert(other.clone())) {
                collected.extend(self.of_model(&other.model)?.companion(transition, &other.id)?);
            }
            if collected.len() > limits::COLLECTED_RECORDS {
                return Err(Error::refused(format!(
                    "More than {} records would change together.",
                    limits::COLLECTED_RECORDS
                )));
            }
            next += 1;
        }
        Ok(collected)
    }

    /// A collected record, unless it is already where the transition would take it.
    fn companion(&self, transition: Transition, id: &str) -> Result<Option<Envelope>> {
        let goal = if transition == Transition::Publish { State::Record } else { State::Draft };
        match self.subject(transition, id) {
            Err(Error::NotFound(_)) if self.load(goal, id)?.is_some() => Ok(None),
            Err(Error::NotFound(_) | Error::Gone(_)) => {
                Err(Error::refused(format!("{}/{id}, which goes with this record, does not exist.", self.model.name())))
            }
            other => other.map(Some),
        }
    }

    fn check(&self, transition: Transition, (record, rules): (&Envelope, Rules), collected: &[Envelope]) -> Result<()> {
        if transition == Transition::Publish {
            // A link may point at a draft that is published along with this one.
            let is_collected = |error: &FieldError| {
                let has = |name: &str, text: &str| error.params().get(name).is_some_and(|value| value == text);
                let names = |other: &Envelope| has("model", other.model) && has("id", &other.id);
                error.code() == UNKNOWN_RECORD && collected.iter().any(names)
            };
            self.report_given(rules, record)?
                .into_iter()
                .filter(|error| !is_collected(error))
                .collect::<Errors>()
                .into_result()?;
        }
        self.each_component(|component| match transition {
            Transition::Publish => component.check_can_publish(self, record),
            Transition::Unpublish => component.check_can_unpublish(self, record),
            Transition::Edit => component.check_can_edit(self, record),
        })
    }

    /// Calls a hook once on each component of each model among the collected records.
    fn signal(&self, collected: &[Envelope], hook: impl Fn(&dyn Component, &Context) -> Result<()>) -> Result<()> {
        let mut models = HashSet::new();
        for record in collected.iter().filter(|record| models.insert(record.model)) {
            let context = self.of_model(record.model)?;
            context.each_component(|component| hook(component, &context))?;
        }
        Ok(())
    }

    fn publish_one(&self, draft: &Envelope, collected: &[Envelope]) -> Result<Envelope> {
        let (replaced, deleted) = (self.load(State::Record, &draft.id)?, self.load(State::Deleted, &draft.id)?);
        if let Some(deleted) = &deleted {
            // Otherwise an owner with an open draft could undo a removal.
            self.require(Action::Delete, deleted)?;
        }
        let mut finished = self.successor(draft)?;
        self.served.layout.finish(&mut finished.content);
        let mut record = self.put_published(finished, replaced.as_ref(), collected)?;
        deleted.iter().chain([draft]).try_for_each(|old| self.remove(old))?;
        record.is_latest = self.mark_latest(&record.parent)?.is_some_and(|latest| latest == record.id);
        self.pass_on_restrictions(&record)?;
        Ok(record)
    }

    fn put_published(
        &self,
        mut record: Envelope,
        replaced: Option<&Envelope>,
        collected: &[Envelope],
    ) -> Result<Envelope> {
        record.stage = Stage::Record;
        record.is_latest |= replaced.is_some_and(|replaced| replaced.is_latest);
        record.seen.is_touched = false;
        self.each_component(|component| component.before_publish_record(self, &mut record, collected))?;
        if record.seen.is_touched {
            // The draft's report did not see what the components have done to the embargo.
            record.embargo_day_error(self.identity.is_system()).map_or(Ok(()), Err)?;
        }
        self.admit_if_touched(&mut record)?;
        self.put(&record, replaced).map(|()| record)
    }

    fn draft_of(&self, record: &Envelope) -> Result<Envelope> {
        Ok(Envelope { stage: Stage::Draft, is_latest: false, updated: Timestamp::now(), ..self.successor(record)? })
    }

    fn unpublish_one(&self, record: &Envelope, collected: &[Envelope]) -> Result<Envelope> {
        let open = self.load(State::Draft, &record.id)?;
        let mut draft = open.as_ref().map_or_else(|| self.draft_of(record), |open| self.successor(open))?;
        self.each_component(|component| component.before_unpublish_record(self, &mut draft, collected))?;
        self.admit_if_touched(&mut draft)?;
        self.put(&draft, open.as_ref())?;
        self.remove(record)?;
        self.mark_latest(&record.parent)?;
        Ok(draft)
    }

    fn edit_one(&self, record: &Envelope, collected: &[Envelope]) -> Result<Envelope> {
        if let Some(open) = self.load(State::Draft, &record.id)? {
            return Ok(open);
        }
        let mut draft = self.draft_of(record)?;
        self.each_component(|component| component.before_edit_record(self, &mut draft, collected))?;
        self.admit_if_touched(&mut draft)?;
        self.put(&draft, None).map(|()| draft)
    }
}
