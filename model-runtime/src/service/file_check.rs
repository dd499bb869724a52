//! Reading every stored file, to find damage before a reader does.

use futures::TryStreamExt;

use super::inventory::{Inventory, Object};
use super::{Repository, Result, wait};
use crate::files::{Damage, ReadError};
use crate::storage::blobs;

/// The counts of one check.
#[derive(Debug, Default)]
pub(crate) struct CheckedFiles {
    /// Bytes that several versions share count once.
    pub(crate) files: u64,
    pub(crate) bytes: u64,
    pub(crate) damaged: u64,
}

impl Repository {
    /// Checks the files of one model's drafts, records and deleted records, or those of all models.
    ///
    /// `report` gets a line for each record and key that is affected. No transaction is open while files are read.
    pub(crate) fn check_files(&self, model: Option<&str>, mut report: impl FnMut(&str)) -> Result<CheckedFiles> {
        let inventory = self.read(|transaction| Ok(Inventory::read(transaction, model)?))?;
        let mut checked = CheckedFiles::default();
        for line in &inventory.unreadable {
            checked.damaged += 1;
            report(line);
        }
        for (id, object) in &inventory.objects {
            if let Some(damage) = self.damage_to(id, object)? {
                // A file that was deleted since the inventory was read is rightly missing.
                if !self.read(|transaction| Ok(blobs::is_used(transaction, id)?))? {
                    continue;
                }
                checked.damaged += 1;
                object.report(id, damage).for_each(|line| report(&line));
            }
            checked.files += 1;
            checked.bytes = checked.bytes.saturating_add(object.fixity.size);
        }
        Ok(checked)
    }

    pub(super) fn damage_to(&self, id: &str, object: &Object) -> Result<Option<Damage>> {
        let read = async {
            let chunks = self.file_store().read(id, &object.fixity, None).await?;
            chunks.try_for_each(|_| std::future::ready(Ok(()))).await
        };
        wait(async { ReadError::damage_in(read.await) })
    }
}
