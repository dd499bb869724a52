//! One model's folder: `current.json`, two lock files, and `GENERATION/{records,drafts}`.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::layout::FORMAT;
use crate::owner_only;
use crate::schema::Stage;
use crate::search::backend::{Fault, Result, Stamp, Task};

const CURRENT: &str = "current.json";
const NEXT: &str = "next.json";
const WRITE_LOCK: &str = "write.lock";
const REBUILD_LOCK: &str = "rebuild.lock";

/// Which generation is in use, and what is in it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Current {
    pub(super) format: u32,
    pub(super) fingerprint: String,
    pub(super) generation: u64,
    pub(super) stamp: Stamp,
}

/// Keeps the models' indexes in `parent` from other users. It may hold other things too.
pub(crate) fn restrict_all(parent: &Path) {
    let is_own = |name: &str| [CURRENT, NEXT, WRITE_LOCK, REBUILD_LOCK].contains(&name) || name.parse::<u64>().is_ok();
    let folders = fs::read_dir(parent).into_iter().flatten().flatten().map(|entry| entry.path());
    for folder in folders.filter(|folder| folder.join(REBUILD_LOCK).exists()) {
        owner_only::restrict_own(&folder, is_own);
    }
}

pub(super) struct Folder(pub(super) PathBuf);

impl Folder {
    pub(super) fn of(&self, generation: u64, stage: Stage) -> PathBuf {
        self.0.join(generation.to_string()).join(if stage == Stage::Draft { "drafts" } else { "records" })
    }

    pub(super) fn current(&self, fingerprint: &str) -> Result<Current> {
        let unusable = |why: &str| Fault::Unusable(why.to_owned());
        let bytes = fs::read(self.0.join(CURRENT)).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => unusable("is missing"),
            _ => self.failed(&error),
        })?;
        match serde_json::from_slice::<Current>(&bytes) {
            Ok(current) if current.format != FORMAT => Err(unusable("has another format")),
            Ok(current) if current.fingerprint != fingerprint => Err(unusable("was made for other fields or facets")),
            Ok(current) => Ok(current),
            Err(error) => Err(unusable(&format!("is damaged: {CURRENT}: {error}"))),
        }
    }

    pub(super) fn set_current(&self, current: &Current) -> Result<()> {
        let write = || {
            let next = self.0.join(NEXT);
            let mut file = File::create(&next)?;
            file.write_all(&serde_json::to_vec(current)?)?;
            file.sync_data()?;
            fs::rename(next, self.0.join(CURRENT))?;
            // Only Unix opens a folder as a file.
            if cfg!(unix) { File::open(&self.0)?.sync_all() } else { Ok(()) }
        };
        write().map_err(|error| self.failed(&error))
    }

    /// The system takes the lock back from a process that dies.
    pub(super) fn try_lock(&self, task: Task) -> Result<Option<File>> {
        let path = self.0.join(if task == Task::Write { WRITE_LOCK } else { REBUILD_LOCK });
        let file =
            owner_only::create_folder(&self.0).and_then(|()| File::options().create(true).append(true).open(path));
        let file = file.map_err(|error| self.failed(&error))?;
        match file.try_lock() {
            Ok(()) => Ok(Some(file)),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(self.failed(&error)),
        }
    }

    /// Makes the folders of a new generation, in place of any that a rebuild has left half done.
    pub(super) fn new_generation(&self, fingerprint: &str) -> Result<u64> {
        let generation = self.generations().max().map_or(1, |last| last.wrapping_add(1));
        self.keep_only(self.current(fingerprint).ok().map(|current| current.generation));
        for stage in [Stage::Record, Stage::Draft] {
            owner_only::create_folder(&self.of(generation, stage)).map_err(|error| self.failed(&error))?;
        }
        Ok(generation)
    }

    /// What cannot be removed now is tried again by the next rebuild.
    pub(super) fn keep_only(&self, kept: Option<u64>) {
        for generation in self.generations().filter(|generation| Some(*generation) != kept) {
            let _ = fs::remove_dir_all(self.0.join(generation.to_string()));
        }
    }

    fn generations(&self) -> impl Iterator<Item = u64> + use<> {
        fs::read_dir(&self.0).into_iter().flatten().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
    }

    pub(super) fn failed(&self, error: &dyn std::fmt::Display) -> Fault {
        Fault::Unavailable(format!("{}: {error}", self.0.display()))
    }
}
