//! The subfolders of a local store, each named by the first two digits of the ids in it.
//!
//! They keep the objects private, because the folder that holds them may be one that others need too.

use std::path::{Path, PathBuf};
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

/// Restricts the objects that an earlier release, or a copy of the folder, has left open.
pub(super) fn restrict_all(store: &Path) -> io::Result<()> {
    for subfolder in all(store)? {
        // An unfinished upload has `#` and a number after its id.
        owner_only::restrict_own(&subfolder, |name| is_object(name.split_once('#').map_or(name, |(id, _)| id)));
    }
    Ok(())
}

/// The id of one object, if the store has any.
pub(super) fn any_object(store: &Path) -> Option<String> {
    let entries = all(store).ok()?.flat_map(fs::read_dir).flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).find(|name| is_object(name))
}

pub(super) fn is_object(name: &str) -> bool {
    is_hex(name, 32)
}

/// The folders that are named as ours are. Others may have such a name too, as `db` and `de` do.
fn all(store: &Path) -> io::Result<impl Iterator<Item = PathBuf>> {
    let entries = fs::read_dir(store)?.flatten();
    let named = entries.filter(|entry| entry.file_name().to_str().is_some_and(|name| is_hex(name, 2)));
    Ok(named.map(|entry| entry.path()).filter(|path| path.is_dir()))
}

fn is_hex(name: &str, digits: usize) -> bool {
    name.len() == digits && name.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}
