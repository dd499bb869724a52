//! Code that takes part in a record's life cycle.

use super::{Context, Envelope, Error};
use crate::errors::Errors;

/// Code that takes part in the life cycle of a model's records.
///
/// Every hook runs inside the action's transaction, in the order of the model's
/// [`Components`](super::Components). An `Err` from any of them undoes the whole action.
///
/// Publishing, unpublishing and editing each go through the same steps: `collect_records`, then
/// `check_can_*` for each collected record, `before_*`, `before_*_record` for each, and `after_*`.
///
/// ```
/// use model_runtime::{Error, prelude::*};
///
/// struct NeedsDoi;
///
/// impl Component for NeedsDoi {
///     fn check_can_publish(&self, _: &Context, draft: &Envelope) -> Result<(), Error> {
///         draft.pid("doi").map(drop).ok_or_else(|| Error::refused("Add a DOI first."))
///     }
/// }
/// ```
#[expect(unused_variables, reason = "the names document the hooks")]
pub trait Component: Send + Sync {
    /// A draft, or a record of a model without drafts, is about to be stored. It is validated after.
    fn before_save(&self, context: &Context, record: &mut Envelope, stored: Option<&Envelope>) -> Result<(), Error> {
        Ok(())
    }

    /// It has been stored.
    fn after_save(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        Ok(())
    }

    /// Errors that a draft may keep but that block its publication. They join its report.
    fn publish_blockers(&self, context: &Context, draft: &Envelope) -> Result<Errors, Error> {
        Ok(Errors::new())
    }

    /// Records are on their way to the caller. Changes to them are not stored.
    fn after_read(&self, context: &Context, records: &mut [Envelope]) -> Result<(), Error> {
        Ok(())
    }

    /// Other records that go through the transition together with this one.
    fn collect_records(
        &self,
        context: &Context,
        transition: Transition,
        record: &Envelope,
    ) -> Result<Vec<RecordRef>, Error> {
        Ok(Vec::new())
    }

    /// May veto the publication of a draft.
    fn check_can_publish(&self, context: &Context, draft: &Envelope) -> Result<(), Error> {
        Ok(())
    }

    /// All these drafts are about to be published.
    fn before_publish(&self, context: &Context, drafts: &[Envelope]) -> Result<(), Error> {
        Ok(())
    }

    /// May change the record that a draft becomes. It is validated after.
    fn before_publish_record(
        &self,
        context: &Context,
        record: &mut Envelope,
        collected: &[Envelope],
    ) -> Result<(), Error> {
        Ok(())
    }

    /// All these records have been published.
    fn after_publish(&self, context: &Context, records: &[Envelope]) -> Result<(), Error> {
        Ok(())
    }

    /// May veto the unpublishing of a record.
    fn check_can_unpublish(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        Ok(())
    }

    /// All these records are about to be unpublished.
    fn before_unpublish(&self, context: &Context, records: &[Envelope]) -> Result<(), Error> {
        Ok(())
    }

    /// May change the draft that an unpublished record leaves.
    fn before_unpublish_record(
        &self,
        context: &Context,
        draft: &mut Envelope,
        collected: &[Envelope],
    ) -> Result<(), Error> {
        Ok(())
    }

    /// These drafts are what is left of the unpublished records.
    fn after_unpublish(&self, context: &Context, drafts: &[Envelope]) -> Result<(), Error> {
        Ok(())
    }

    /// May veto the editing of a record.
    fn check_can_edit(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        Ok(())
    }

    /// All these records are about to get drafts.
    fn before_edit(&self, context: &Context, records: &[Envelope]) -> Result<(), Error> {
        Ok(())
    }

    /// May change the draft that is opened for a record.
    fn before_edit_record(&self, context: &Context, draft: &mut Envelope, collected: &[Envelope]) -> Result<(), Error> {
        Ok(())
    }

    /// These drafts are open.
    fn after_edit(&self, context: &Context, drafts: &[Envelope]) -> Result<(), Error> {
        Ok(())
    }

    /// May change, or veto, the draft of a new version.
    fn before_new_version(&self, context: &Context, draft: &mut Envelope, latest: &Envelope) -> Result<(), Error> {
        Ok(())
    }

    /// May veto the discarding of a draft or the deletion of a record.
    fn before_delete(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        Ok(())
    }

    /// The draft has been discarded, or the record deleted.
    fn after_delete(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        Ok(())
    }

    /// A deleted record is published again.
    fn after_restore(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        Ok(())
    }

    /// A deleted record has been erased. `record` is what it was, so that copies of it can go too.
    fn after_erase(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        Ok(())
    }
}

/// A move between draft and record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transition {
    /// From a draft to a record.
    Publish,
    /// From a record to a draft.
    Unpublish,
    /// From a record to a record and a draft.
    Edit,
}

/// Names a record of any model.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RecordRef {
    pub(crate) model: String,
    pub(crate) id: String,
}

impl RecordRef {
    /// The record with this id, in the model with this name.
    pub fn new(model: impl Into<String>, id: impl Into<String>) -> Self {
        Self { model: model.into(), id: id.into() }
    }
}
