//! What a verified archive holds, and which of its files are damaged.

use std::collections::{BTreeMap, HashSet};

use super::{BackupSize, LeftOut, Report};
use crate::files::Fixity;
use crate::service::inventory::Inventory;

#[derive(Default)]
pub(crate) struct Contents {
    pub(super) rows: u64,
    /// The objects that the rows need.
    pub(super) needed: Inventory,
    /// The objects in the archive, by their ids.
    pub(super) found: BTreeMap<String, Fixity>,
    pub(super) left_out: LeftOut,
}

impl Contents {
    /// An object that the archive must once have had.
    pub(super) fn lost_object(&self) -> Option<&String> {
        self.needed.objects.keys().find(|id| !self.found.contains_key(*id) && !self.left_out.contains_key(*id))
    }

    /// Names the damage that the repository had when the backup was taken.
    pub(crate) fn report(&self) -> Report {
        self.report_except(&HashSet::new())
    }

    /// Like [`report`](Self::report), but leaves out the objects with these ids.
    pub(super) fn report_except(&self, whole: &HashSet<&str>) -> Report {
        let mut damage = self.needed.unreadable.clone();
        for (id, object) in self.needed.objects.iter().filter(|(id, _)| !whole.contains(id.as_str())) {
            let wrong = match self.found.get(id) {
                Some(found) => object.fixity.check(found).err().map(|wrong| wrong.to_string()),
                None => self.left_out.get(id).map(|why| format!("is not in the backup, since the stored one {why}")),
            };
            damage.extend(wrong.into_iter().flat_map(|wrong| object.report(id, wrong)));
        }
        Report { size: BackupSize { rows: self.rows, files: self.found.len() as u64 }, damage }
    }
}
