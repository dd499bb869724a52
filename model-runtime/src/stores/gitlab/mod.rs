//! A branch of a GitLab project as a store.

mod api;
mod cache;
mod client;
pub(crate) mod settings;

use std::collections::BTreeMap;
use std::marker::PhantomData;

use futures::{StreamExt, stream};

use self::api::{FileAction, Head};
use self::cache::{Cache, Contents, Index, blob_id};
use self::client::Client;
pub use self::settings::GitLabSettings;
use super::Commit;
use super::document::Codec;
use super::error::{Result, StoreError};
use super::shelf::{Backend, Change, Loading, Progress, Shelf, Written};
use crate::records::HasRecord;

/// How many files are fetched at once.
const IN_FLIGHT: usize = 4;

/// Records as files in a GitLab project, with a local cache. Each push is one commit.
///
/// It has been run only against a stand-in for GitLab.
///
/// ```no_run
/// use model_runtime::prelude::*;
/// use model_runtime::stores::{GitLabSettings, GitLabStore, Store};
///
/// # #[model(name = "notes", presets(Records))]
/// # pub struct Note {}
/// let mut store = GitLabStore::<Note>::new(GitLabSettings::from_env()?)?;
/// println!("{} records", store.populate()?.records);
/// # Ok::<(), model_runtime::stores::StoreError>(())
/// ```
pub struct GitLabStore<M> {
    shelf: Shelf,
    model: PhantomData<fn() -> M>,
}

impl<M: HasRecord> GitLabStore<M> {
    /// Checks the settings. No request is made until the store is populated.
    pub fn new(settings: GitLabSettings) -> Result<Self> {
        Ok(Self { shelf: Shelf::new(M::blueprint()?, GitLab::new(settings)?)?, model: PhantomData })
    }
}

super::store::shell!(GitLabStore);

pub(crate) struct GitLab {
    client: Client,
    settings: GitLabSettings,
    /// The project's files when it was last read, which says whether a companion is new.
    blobs: BTreeMap<String, String>,
}

impl GitLab {
    pub(crate) fn new(settings: GitLabSettings) -> Result<Self> {
        if settings.branch.trim().is_empty() || settings.branch.contains("..") {
            return Err(StoreError::Setup(format!("`{}` is not the name of a branch", settings.branch)));
        }
        Ok(Self { client: Client::new(&settings)?, settings, blobs: BTreeMap::new() })
    }

    fn cache(&self) -> Result<Cache> {
        Cache::open(&self.settings.cache, self.address())
    }

    /// The project as it is now, and the records that the cache lacks. `None` if it lacks nothing.
    async fn fetch(
        &self,
        old: Option<&Index>,
        have: &Contents,
        progress: Progress<'_>,
    ) -> Result<Option<(Index, Contents)>> {
        // All that follows is read at this commit, so one that is made meanwhile waits for the next time.
        let head = self.client.head(&self.settings.branch).await?;
        let mut new = Index { head, ..Index::default() };
        let is_sound = |old: &Index, id| have.contains_key(id) && old.commits.contains_key(id);
        if old.is_some_and(|old| old.head_id() == new.head_id() && old.records().all(|(id, ..)| is_sound(old, id))) {
            return Ok(None);
        }
        let Some(commit) = new.head_id().map(str::to_owned) else { return Ok(Some((new, Contents::new()))) };
        new.blobs = self.client.tree(&commit).await?;
        let old = match old {
            Some(old) if self.can_build_on(old, &new, &commit).await? => Some(old),
            _ => None,
        };
        let (mut commits, mut wanted) = (BTreeMap::new(), Vec::new());
        for (id, path, blob) in new.records() {
            let is_same = |old: &&Index| have.contains_key(id) && old.blobs.get(path).is_some_and(|old| old == blob);
            match old.filter(is_same).and_then(|old| old.commits.get(id)) {
                Some(commit) => drop(commits.insert(id.to_owned(), commit.clone())),
                None => wanted.push((id.to_owned(), path.to_owned())),
            }
        }
        let mut fetched = Contents::new();
        let one = async |(id, path): &(String, String)| (id.clone(), self.client.file(path, &commit).await);
        let mut files = stream::iter(&wanted).map(&one).buffer_unordered(IN_FLIGHT);
        while let Some((id, file)) = files.next().await {
            let file = file?;
            commits.insert(id.clone(), file.last_commit);
            fetched.insert(id, file.bytes);
            progress(fetched.len(), wanted.len());
        }
        Ok(Some((Index { commits, ..new }, fetched)))
    }

    /// Not after a move, a delete, a force-push or many commits.
    async fn can_build_on(&self, old: &Index, new: &Index, commit: &str) -> Result<bool> {
        match old.head_id().filter(|_| old.records().all(|(_, path, _)| new.blobs.contains_key(path))) {
            Some(old) => Ok(old == commit || self.client.follows_closely(old, commit).await?),
            None => Ok(false),
        }
    }

    /// Adds our own commit to the cache, if no other came before it.
    fn cache_commit(&self, head: Head, files: &[Vec<(String, String)>], changes: &[Change]) -> Result<()> {
        let cache = self.cache()?;
        let is_parent = |index: &Index| index.head_id() == head.parent_ids.first().map(String::as_str);
        let Some(mut index) = cache.index().filter(is_parent) else { return Ok(()) };
        let mut contents = Contents::new();
        for (Change { record, .. }, files) in changes.iter().zip(files) {
            index.blobs.extend(files.iter().map(|(path, text)| (path.clone(), blob_id(text.as_bytes(), &head.id))));
            index.commits.insert(record.id.clone(), head.id.clone());
            contents.insert(record.id.clone(), files[0].1.clone().into_bytes());
        }
        cache.save(&Index { head: Some(head), ..index }, &contents)
    }

    /// A file that was changed and changed back has its old blob and a new commit, which a refresh
    /// does not see. Without this, its conflict would never end.
    fn doubt_commits(&self, changes: &[Change]) -> Result<()> {
        let cache = self.cache()?;
        let Some(mut index) = cache.index() else { return Ok(()) };
        for change in changes {
            index.commits.remove(&change.record.id);
        }
        cache.save(&index, &Contents::new())
    }
}

impl Backend for GitLab {
    fn address(&self) -> String {
        format!("{}#{}", self.client.project(), self.settings.branch)
    }

    fn load(&mut self, found: &mut Loading, progress: Progress) -> Result<Option<String>> {
        let cache = self.cache()?;
        let old = cache.index();
        let mut contents = old.as_ref().map(|old| cache.contents(old)).unwrap_or_default();
        let (index, offline) = match (wait(self.fetch(old.as_ref(), &contents, progress)), old) {
            (Ok(Some((new, fetched))), _) => {
                cache.save(&new, &fetched)?;
                contents.extend(fetched);
                (new, None)
            }
            (Ok(None), old) => (old.unwrap_or_default(), None),
            (Err(StoreError::Unavailable(cause)), Some(old)) if old.records().count() == contents.len() => {
                tracing::warn!("{cause}; using the cache, which may be out of date");
                (old, Some(cause))
            }
            (Err(error), _) => return Err(error),
        };
        for path in index.blobs.keys() {
            if let Some((id, bytes)) = found.id_at(path).and_then(|id| contents.remove_entry(id)) {
                let commit = index.commits.get(&id).map(String::as_str).or(index.head_id());
                found.add_file(&id, &bytes, commit.unwrap_or_default().to_owned());
            }
        }
        self.blobs = index.blobs;
        Ok(offline)
    }

    fn write(&mut self, codec: &Codec, changes: Vec<Change>, commit: &Commit) -> Result<Written> {
        let files = changes.iter().map(|change| codec.files(&change.record)).collect::<Result<Vec<_>>>()?;
        let mut actions = Vec::new();
        for (change, files) in changes.iter().zip(&files) {
            actions.extend(files.iter().enumerate().map(|(position, (path, content))| FileAction {
                action: if self.blobs.contains_key(path) { "update" } else { "create" },
                file_path: path,
                content,
                // The JSON is the record. Guarding it guards the commit, and so the companions.
                last_commit_id: change.replaces.as_deref().filter(|_| position == 0),
            }));
        }
        let head = wait(self.client.commit(&self.settings.branch, commit, &actions));
        let noted = match &head {
            Ok(head) => self.cache_commit(head.clone(), &files, &changes),
            Err(StoreError::Conflict(_)) => self.doubt_commits(&changes),
            Err(_) => Ok(()),
        };
        if let Err(error) = noted {
            tracing::warn!("the cache is not up to date: {error}");
        }
        let id = head?.id;
        self.blobs.extend(files.into_iter().flatten().map(|(path, text)| (path, blob_id(text.as_bytes(), &id))));
        let records = changes.into_iter().map(|change| (change.record, id.clone())).collect();
        Ok(Written { commit: Some(id), records })
    }
}

fn wait<T>(future: impl Future<Output = Result<T>>) -> Result<T> {
    crate::blocking::wait(future).map_err(|error| StoreError::Setup(error.to_string()))?
}
