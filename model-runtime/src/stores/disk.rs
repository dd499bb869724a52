//! Local files that change together, or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::error::{Result, StoreError};
use crate::limits::RECORD_BYTES;
use crate::owner_only;

const LOCK: &str = ".store.lock";
/// New files are gathered here.
const STAGED: &str = ".store.staged";
/// What `STAGED` is renamed to when it is complete. From then on, the change has happened.
const READY: &str = ".store.ready";

/// A folder, held against other writers for as long as this lives.
pub(super) struct Locked {
    folder: PathBuf,
    _lock: File,
}

impl Locked {
    /// Makes the folder if need be, and finishes or drops a change that was interrupted.
    pub(super) fn open(folder: &Path) -> Result<Self> {
        let open = || {
            fs::create_dir_all(folder)?;
            let lock = File::options().create(true).append(true).open(folder.join(LOCK))?;
            lock.lock()?;
            let locked = Self { folder: folder.to_owned(), _lock: lock };
            locked.settle().map(|()| locked)
        };
        open().map_err(|error| failed("write to", folder, &error))
    }

    /// Like [`open`](Self::open), but leaves alone a folder that is read-only or was never written to.
    pub(super) fn for_reading(folder: &Path) -> Result<Option<Self>> {
        let Ok(lock) = File::open(folder.join(LOCK)) else { return Ok(None) };
        let locked = lock.lock().map(|()| Self { folder: folder.to_owned(), _lock: lock });
        locked.and_then(|locked| locked.settle().map(|()| Some(locked))).map_err(|error| failed("read", folder, &error))
    }

    /// Writes files, each given by its path in the folder.
    pub(super) fn replace<'a>(&self, files: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Result<()> {
        let staged = self.folder.join(STAGED);
        let replace = || {
            owner_only::create_folder(&staged)?;
            for (path, bytes) in files {
                // What would stop the move must show now, while the change can still be dropped.
                if self.folder.join(path).is_dir() {
                    return Err(io::Error::other(format!("{path} is a folder")));
                }
                make_parent(&self.folder.join(path))?;
                make_parent(&staged.join(path))?;
                let mut file = File::create(staged.join(path))?;
                file.write_all(bytes)?;
                file.sync_data()?;
            }
            fs::rename(&staged, self.folder.join(READY))?;
            self.settle()
        };
        replace().map_err(|error| failed("write to", &self.folder, &error))
    }

    fn settle(&self) -> io::Result<()> {
        let ready = self.folder.join(READY);
        for path in files_below(&ready)? {
            make_parent(&self.folder.join(&path))?;
            fs::rename(ready.join(&path), self.folder.join(&path))?;
        }
        [ready, self.folder.join(STAGED)].into_iter().filter(|it| it.exists()).try_for_each(fs::remove_dir_all)
    }
}

fn make_parent(file: &Path) -> io::Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all)
}

/// The paths, from `folder` and with `/`, of the plain files at any depth. Links are not followed.
pub(super) fn files_below(folder: &Path) -> io::Result<Vec<String>> {
    let (mut files, mut pending) = (Vec::new(), vec![String::new()]);
    while let Some(prefix) = pending.pop() {
        let entries = match fs::read_dir(folder.join(&prefix)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
            entries => entries?,
        };
        for entry in entries {
            let entry = entry?;
            let (path, kind) = (format!("{prefix}{}", entry.file_name().to_string_lossy()), entry.file_type()?);
            if kind.is_dir() {
                pending.push(path + "/");
            } else if kind.is_file() {
                files.push(path);
            }
        }
    }
    Ok(files)
}

/// A record's file, up to one byte past the limit. `None` if there is none.
pub(super) fn read_record(path: &Path) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(RECORD_BYTES as u64 + 1).read_to_end(&mut bytes)) {
        Ok(_) => Ok(Some(bytes)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(failed("read", path, &error)),
    }
}

pub(super) fn failed(verb: &str, path: &Path, error: &io::Error) -> StoreError {
    StoreError::Setup(format!("cannot {verb} {}: {error}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The files `a` and `b`, after a change to both was cut off with `b` still in `left_in`.
    fn after_a_crash(a: &str, left_in: &str) -> [String; 2] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        Locked::open(folder).unwrap().replace([("a", a.as_bytes()), ("in/b", b"old")]).unwrap();
        make_parent(&folder.join(left_in).join("in/b")).unwrap();
        fs::write(folder.join(left_in).join("in/b"), "new").unwrap();
        drop(Locked::for_reading(folder).unwrap());
        assert!(!folder.join(left_in).exists());
        ["a", "in/b"].map(|path| fs::read_to_string(folder.join(path)).unwrap())
    }

    #[test]
    fn an_interrupted_change_is_dropped_or_finished() {
        assert_eq!(after_a_crash("old", STAGED), ["old", "old"]);
        assert_eq!(after_a_crash("new", READY), ["new", "new"]);
    }
}
