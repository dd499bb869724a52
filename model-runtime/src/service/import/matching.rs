//! Pairing the rows of a file that have no id with the records that earlier imports have made of them.
//!
//! Each record is paired with one row at most, so equal rows are separate records.

use std::collections::BTreeSet;

use super::Incoming;
use super::fingerprint::Hash;
use crate::records::Context;
use crate::service::Result;

/// The state of the pairing for one file.
#[derive(Debug, Default)]
pub(crate) struct Matcher {
    /// The rows whose records have been looked up.
    seen: foldhash::HashSet<Hash>,
    /// The stored fingerprints of those records that no row is paired with yet.
    unpaired: BTreeSet<String>,
}

impl Matcher {
    /// Gives a row the id of its record, if it has one with the same status and access.
    ///
    /// Returns `false` if there are only records with another status or access. A later row of the file may be
    /// theirs, so this one has to wait for [`pair_changed`](Self::pair_changed).
    pub(crate) fn pair(&mut self, context: &Context, incoming: &mut Incoming) -> Result<bool> {
        let Some(fingerprint) = &incoming.fingerprint else { return Ok(true) };
        let row = hex::encode(fingerprint.row);
        if self.seen.insert(fingerprint.row) {
            self.unpaired.extend(context.entries().fingerprints_starting_with(&row)?);
        }
        let mut id = self.take(&fingerprint.prefix());
        if let (None, Some(hashes)) = (&id, &fingerprint.format_1) {
            id = context.take_format_1_import(hashes)?;
            id.iter().try_for_each(|id| context.entries().note_imported(&fingerprint.prefix(), id))?;
        }
        let Some(id) = id else { return Ok(self.first(&row).is_none()) };
        incoming.identify_as(id);
        Ok(true)
    }

    /// Gives a row that has waited the id of a record that no other row has taken, if one is left.
    pub(crate) fn pair_changed(&mut self, incoming: &mut Incoming) {
        let row = incoming.fingerprint.as_ref().map(|fingerprint| hex::encode(fingerprint.row));
        if let Some(id) = row.and_then(|row| self.take(&row)) {
            incoming.identify_as(id);
        }
    }

    fn first(&self, prefix: &str) -> Option<&String> {
        self.unpaired.range(prefix.to_owned()..).next().filter(|stored| stored.starts_with(prefix))
    }

    /// Takes out the first fingerprint with this prefix, and returns the id of its record.
    fn take(&mut self, prefix: &str) -> Option<String> {
        let stored = self.first(prefix)?.clone();
        self.unpaired.remove(&stored);
        stored.split_once('.').map(|(_, id)| id.to_owned())
    }
}
