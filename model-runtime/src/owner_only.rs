//! Files and folders that the machine's other users cannot read.
//!
//! They hold drafts, restricted files and password hashes. Outside Unix, they get the system's defaults.

use std::fs::{self, File};
use std::io;
use std::path::Path;

/// Makes a folder and its parents. One that exists keeps its mode, since it may hold what is not ours.
pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// Makes a file to write to. It fails if there is one.
pub(crate) fn create_file(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}

/// Takes all rights to a file or folder from the group and from others, if it exists.
///
/// A failure is only logged, because data must still open on a file system that has no modes.
pub(crate) fn restrict(path: &Path) {
    if let Some(permissions) = restricted_permissions(path)
        && let Err(error) = fs::set_permissions(path, permissions)
        && error.kind() != io::ErrorKind::NotFound
    {
        tracing::warn!("other users may be able to read {}, and its mode cannot be changed: {error}", path.display());
    }
}

/// Restricts the entries of an open folder whose names are ours, and the folder itself if it holds only those.
pub(crate) fn restrict_own(folder: &Path, is_own_name: impl Fn(&str) -> bool) {
    if restricted_permissions(folder).is_none() {
        return;
    }
    let (mut has_own, mut has_other) = (false, false);
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(&is_own_name) && entry.file_type().is_ok_and(|it| !it.is_symlink()) {
            has_own = true;
            restrict(&entry.path());
        } else {
            has_other = true;
        }
    }
    if has_own && !has_other {
        restrict(folder);
    }
}

/// Restricts the file that standard output is redirected to, if it is a regular one.
pub(crate) fn restrict_standard_output() {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        use std::os::unix::fs::PermissionsExt;
        let restricted = io::stdout().as_fd().try_clone_to_owned().map(File::from).and_then(|output| {
            if output.metadata()?.is_file() {
                output.set_permissions(fs::Permissions::from_mode(0o600))
            } else {
                Ok(())
            }
        });
        if let Err(error) = restricted {
            tracing::warn!("other users may be able to read the output, and its mode cannot be changed: {error}");
        }
    }
}

/// `None` if there is nothing to change.
#[cfg(unix)]
fn restricted_permissions(path: &Path) -> Option<fs::Permissions> {
    use std::os::unix::fs::PermissionsExt;
    const GROUP_AND_OTHERS: u32 = 0o077;
    let mode = fs::metadata(path).ok()?.permissions().mode();
    (mode & GROUP_AND_OTHERS != 0).then(|| fs::Permissions::from_mode(mode & !GROUP_AND_OTHERS))
}

#[cfg(not(unix))]
fn restricted_permissions(_: &Path) -> Option<fs::Permissions> {
    None
}
