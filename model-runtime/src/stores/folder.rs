//! A local folder as a store.

use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::Commit;
use super::disk::{self, Locked};
use super::document::{Codec, ROOT, path_of};
use super::error::{Result, StoreError};
use super::shelf::{Backend, Change, Loading, Progress, Shelf, Written};
use crate::records::HasRecord;

/// Records as files in a local folder, laid out as in GitLab. A clone of such a project is one.
pub struct FolderStore<M> {
    shelf: Shelf,
    model: PhantomData<fn() -> M>,
}

impl<M: HasRecord> FolderStore<M> {
    /// The store in `folder`, which the first push makes.
    pub fn new(folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { shelf: Shelf::new(M::blueprint()?, Folder::new(folder.as_ref())?)?, model: PhantomData })
    }
}

super::store::shell!(FolderStore);

pub(crate) struct Folder(PathBuf);

impl Folder {
    pub(crate) fn new(path: &Path) -> Result<Self> {
        std::path::absolute(path).map(Self).map_err(|error| disk::failed("find", path, &error))
    }
}

impl Backend for Folder {
    fn address(&self) -> String {
        self.0.canonicalize().as_ref().unwrap_or(&self.0).display().to_string()
    }

    fn load(&mut self, found: &mut Loading, progress: Progress) -> Result<Option<String>> {
        let _locked = Locked::for_reading(&self.0)?;
        let root = self.0.join(ROOT);
        let paths = disk::files_below(&root).map_err(|error| disk::failed("read", &root, &error))?;
        let paths: Vec<_> = paths.iter().map(|path| format!("{ROOT}/{path}")).collect();
        let records: Vec<_> = paths.iter().filter_map(|path| Some((found.id_at(path)?, path))).collect();
        for (done, (id, path)) in (1..).zip(&records) {
            if let Some(bytes) = disk::read_record(&self.0.join(path))? {
                found.add_file(id, &bytes, revision(&bytes));
            }
            progress(done, records.len());
        }
        Ok(None)
    }

    fn write(&mut self, codec: &Codec, changes: Vec<Change>, _: &Commit) -> Result<Written> {
        let locked = Locked::open(&self.0)?;
        let (mut files, mut records) = (Vec::new(), Vec::new());
        for Change { record, replaces } in changes {
            let path = path_of(&record.id, "json");
            if disk::read_record(&self.0.join(&path))?.as_deref().map(revision) != replaces {
                return Err(StoreError::Conflict(format!("{path} has changed since it was read")));
            }
            let own = codec.files(&record)?;
            records.push((record, revision(own[0].1.as_bytes())));
            files.extend(own);
        }
        locked.replace(files.iter().map(|(path, text)| (path.as_str(), text.as_bytes())))?;
        Ok(Written { commit: None, records })
    }
}

fn revision(file: &[u8]) -> String {
    hex::encode(Sha256::digest(file))
}
