//! The subfolders of a local store, each named by the first two digits of the ids in it.
//!
//! They keep the objects private, because the folder that holds them may be one that others need too.

use std::path::Path;
use std::{fs, io};

use crate::owner_only;

pub(super) fn name(id: &str) -> &str {
    id.get(..2).unwrap_or("00")
}

/// Makes the subfolder of an object before `object_store` does, which would leave it open to others.
pub(super) fn prepare(store: &Path, id: &str) -> io::Result<()> {
    let subfolder = store.join(name(id));
    if !subfolder.exists() {
        owner_only::create_folder(&subfolder)?;
        // Only now does the name survive a power cut.
        #[cfg(unix)]
        fs::File::open(store)?.sync_all()?;
    }
    Ok(())
}

/// Restricts the subfolders that an earlier release, or a copy of the folder, has left open.
pub(super) fn restrict_all(store: &Path) -> io::Result<()> {
    let is_subfolder =
        |name: &str| name.len() == 2 && name.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
    for entry in fs::read_dir(store)? {
        let entry = entry?;
        if entry.file_name().to_str().is_some_and(is_subfolder) && entry.path().is_dir() {
            owner_only::restrict_with_contents(&entry.path());
        }
    }
    Ok(())
}
