//! The folder that holds whatever the settings put nowhere else.

use super::{Result, Settings};
use crate::owner_only;
use crate::records::Error;

/// The folders in it that hold only what is ours. The data folder itself may be one that others need too.
const OWN_FOLDERS: [&str; 4] = ["files", "index", "mail", "stores"];

/// Makes the folder, unless the repository must exist already.
pub(super) fn prepare(settings: &Settings, has_index: bool) -> Result<()> {
    let folder = &settings.data;
    if !settings.must_exist {
        owner_only::create_folder(folder)
            .map_err(|error| Error::Setup(format!("cannot make the data folder {}: {error}", folder.display())))?;
    } else if is_needed(settings, has_index) && folder.try_exists().is_ok_and(|exists| !exists) {
        return Err(Error::Setup(format!(
            "there is no data folder {}, and this command only reads; check --data",
            folder.display()
        )));
    }
    Ok(())
}

/// Restricts the folders that an earlier release, or a copy of the data, has left open.
pub(super) fn restrict(settings: &Settings) {
    for name in OWN_FOLDERS {
        owner_only::restrict_with_contents(&settings.data.join(name));
    }
}

/// A node with a database, a file store and a search cluster elsewhere reads nothing from the folder.
fn is_needed(settings: &Settings, has_index: bool) -> bool {
    let has_cluster = settings.search.as_deref().is_some_and(|url| url.starts_with("http"));
    settings.database.is_none() || settings.files.is_none() || (has_index && !has_cluster)
}
