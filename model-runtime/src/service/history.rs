//! The earlier revisions of a record.

use super::Result;
use crate::records::{Action, Context, Envelope};

impl Context<'_> {
    /// A record's revisions below `before`, the newest first.
    pub(crate) fn history(&self, id: &str, before: Option<u64>, most: usize) -> Result<Vec<Envelope>> {
        let current = self.record_for(Action::ReadHistory, id)?;
        let before = before.map_or(i64::MAX, |before| before.try_into().unwrap_or(i64::MAX));
        let mut revisions: Vec<_> = (current.revision.cast_signed() < before).then_some(current).into_iter().collect();
        for entry in self.entries().history(id, before, most.saturating_sub(revisions.len()))? {
            revisions.push(Envelope { is_latest: false, ..self.served.decode(entry)? });
        }
        self.note_roles(&mut revisions)?;
        // A revision may have been restricted when the current one is not.
        revisions.retain(|revision| self.may(Action::Read, revision));
        self.present_all(&mut revisions)?;
        Ok(revisions)
    }
}
