//! The folder that holds whatever the settings put nowhere else.

use super::{Result, Settings};
use crate::owner_only;
use crate::records::Error;
use crate::search::{backend, embedded};

/// Makes the folder, unless the repository must exist already.
pub(super) fn prepare(settings: &Settings, has_index: bool) -> Result<()> {
    let folder = &settings.data;
    if !settings.must_exist {
        owner_only::create_folder(folder)
            .map_err(|error| Error::Setup(format!("cannot make the data folder {}: {error}", folder.display())))?;
    } else if is_needed(settings, has_index) && folder.try_exists().is_ok_and(|exists| !exists) {
        return Err(Error::Setup(format!(
            "there is no data folder {}, and this command makes no repository; check --data",
            folder.display()
        )));
    }
    Ok(())
}

/// Restricts what an earlier release, or a copy of the data, has left open. The folder may hold what is not ours.
pub(super) fn restrict<'a>(settings: &Settings, models: impl Iterator<Item = &'a str>) {
    owner_only::restrict_own(&settings.data.join("mail"), is_mail_file);
    if let Some(indexes) = backend::local_folder(settings.search.as_deref(), &settings.data) {
        embedded::restrict_all(&indexes);
    }
    for model in models {
        owner_only::restrict(&settings.data.join("stores").join(model).join("records"));
    }
}

/// Whether the name is that of a message which the mail back end has written, or had begun to.
fn is_mail_file(name: &str) -> bool {
    match name.rsplit_once('.') {
        Some((_, "eml")) => true,
        Some((stem, "part")) => stem.starts_with('.'),
        _ => false,
    }
}

/// A node with a database, a file store and a search cluster elsewhere reads nothing from the folder.
fn is_needed(settings: &Settings, has_index: bool) -> bool {
    let has_cluster = settings.search.as_deref().is_some_and(|url| url.starts_with("http"));
    settings.database.is_none() || settings.files.is_none() || (has_index && !has_cluster)
}
