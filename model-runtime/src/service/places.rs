//! Keeps a mistyped or forgotten setting from passing for an empty database or an empty file store.

use super::{Result, Settings};
use crate::files;
use crate::records::Error;
use crate::storage::{Transaction, blobs, schema};

/// `transaction` sees the database as it is stored, in any format or with no tables.
pub(super) fn check(settings: &Settings, transaction: &dyn Transaction) -> Result<()> {
    let has_tables = schema::format(transaction)? > 0;
    if settings.must_exist && !has_tables {
        let message = "the database has no tables, and this command makes no repository; check --database";
        return Err(Error::Setup(message.to_owned()));
    }
    let folder = files::local_folder(settings.files.as_deref(), &settings.data);
    let Some(absent) = folder.filter(|folder| folder.try_exists().is_ok_and(|exists| !exists)) else { return Ok(()) };
    let problem = format!("there is no folder of files {}", absent.display());
    if has_tables && blobs::is_any_used(transaction)? {
        if settings.must_exist {
            return Err(Error::Setup(format!(
                "{problem}, though records have files; check --files, or make the folder if the files are lost"
            )));
        }
        tracing::warn!("{problem}, though records have files, so an empty one is made; check --files");
    } else if settings.must_exist && settings.files.is_some() {
        return Err(Error::Setup(format!("{problem}; check --files")));
    }
    Ok(())
}
