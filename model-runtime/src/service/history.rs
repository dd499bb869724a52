//! The earlier revisions of a record.

use super::Result;
use crate::limits;
use crate::records::{Action, Context, Envelope};
use crate::storage::budget::PageBudget;
use crate::storage::entries::State;

/// One page of a record's revisions, the newest first.
#[derive(Debug)]
pub(crate) struct Revisions {
    pub(crate) revisions: Vec<Envelope>,
    /// If older ones follow, the `before` of the next page.
    pub(crate) next: Option<u64>,
}

impl Context<'_> {
    /// Every revision of a record, the newest first.
    pub(crate) fn history(&self, id: &str) -> Result<Vec<Envelope>> {
        let (mut all, mut before) = (Vec::new(), None);
        loop {
            let Revisions { revisions, next } = self.revisions(id, before, limits::PAGE_SIZE)?;
            all.extend(revisions);
            if next.is_none() {
                return Ok(all);
            }
            before = next;
        }
    }

    /// The revisions below `before`.
    pub(crate) fn revisions(&self, id: &str, before: Option<u64>, most: usize) -> Result<Revisions> {
        let current = self.record_for(Action::ReadHistory, id)?;
        let before = before.map_or(i64::MAX, |before| before.try_into().unwrap_or(i64::MAX));
        let (mut revisions, mut budget) = (Vec::new(), PageBudget::default());
        if current.revision.cast_signed() < before {
            budget.admit(self.entries().size(State::Record, id)?);
            revisions.push(current);
        }
        let earlier = self.entries().history(id, before, most.saturating_sub(revisions.len()), budget)?;
        for entry in earlier.entries {
            revisions.push(Envelope { is_latest: false, ..self.served.decode(entry)? });
        }
        let next = revisions.last().filter(|_| earlier.has_more).map(|oldest| oldest.revision);
        self.note_roles(&mut revisions)?;
        // A revision may have been restricted when the current one is not.
        revisions.retain(|revision| self.may(Action::Read, revision));
        self.present_all(&mut revisions)?;
        Ok(Revisions { revisions, next })
    }
}
