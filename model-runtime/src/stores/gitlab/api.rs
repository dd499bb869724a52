//! The calls of GitLab's REST API, version 4, that a store needs.

use std::collections::{BTreeMap, HashSet};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use reqwest::StatusCode;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::client::Client;
use crate::stores::Commit;
use crate::stores::document::ROOT;
use crate::stores::error::{Result, StoreError};

/// From this many new commits on, the cache is built again.
const REBUILD_AT: usize = 50;
/// GitLab refuses a larger commit.
const COMMIT_BYTES: usize = 300 << 20;
/// Ten million files and folders.
const TREE_PAGES: usize = 100_000;

/// How GitLab says, with a 400, that a file is not as the commit expects.
const CONFLICTS: [&str; 3] =
    ["has changed since you started editing", "with this name already exists", "with this name doesn't exist"];

/// A commit, with all that GitLab says of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Head {
    pub(super) id: String,
    pub(super) parent_ids: Vec<String>,
    #[serde(flatten)]
    details: Map<String, Value>,
}

pub(super) struct File {
    pub(super) bytes: Vec<u8>,
    pub(super) last_commit: String,
}

#[derive(Serialize)]
pub(super) struct FileAction<'a> {
    pub(super) action: &'static str,
    pub(super) file_path: &'a str,
    pub(super) content: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) last_commit_id: Option<&'a str>,
}

impl Client {
    /// The newest commit of a branch. `None` in a project that has no commits.
    pub(super) async fn head(&self, branch: &str) -> Result<Option<Head>> {
        if let Some(head) = self.commits(branch, 1).await?.pop() {
            return Ok(Some(head));
        }
        // No commits is also the answer for a wrong branch, and a 404 for a wrong project.
        let answer = self.send(self.project().clone(), None).await?;
        if answer.status == StatusCode::NOT_FOUND {
            let project = self.project();
            return Err(StoreError::Setup(format!(
                "there is no project at {project}, or the token has no access to it"
            )));
        }
        let project: Value = self.json(&answer)?;
        if project["empty_repo"] == true {
            return Ok(None);
        }
        Err(StoreError::Setup(format!("the GitLab project has no branch `{branch}`, or the token may not read it")))
    }

    /// Whether `new` comes from `old`, by fewer commits than call for a rebuild.
    pub(super) async fn follows_closely(&self, old: &str, new: &str) -> Result<bool> {
        let commits = self.commits(&format!("{old}..{new}"), REBUILD_AT).await?;
        Ok(commits.len() < REBUILD_AT && commits.iter().any(|commit| commit.parent_ids.iter().any(|id| id == old)))
    }

    async fn commits(&self, revisions: &str, most: usize) -> Result<Vec<Head>> {
        let query = [("ref_name", revisions), ("per_page", &most.to_string())];
        let answer = self.send(self.url(&["repository", "commits"], &query), None).await?;
        if answer.status == StatusCode::NOT_FOUND { Ok(Vec::new()) } else { self.json(&answer) }
    }

    /// The blob id of each file below `records`. Unlike a diff, this is never cut short in silence.
    pub(super) async fn tree(&self, commit: &str) -> Result<BTreeMap<String, String>> {
        #[derive(Deserialize)]
        struct Entry {
            id: String,
            path: String,
            r#type: String,
        }
        let query =
            [("path", ROOT), ("ref", commit), ("recursive", "true"), ("per_page", "100"), ("pagination", "keyset")];
        let mut url = self.url(&["repository", "tree"], &query);
        let (mut blobs, mut pages) = (BTreeMap::new(), HashSet::new());
        loop {
            let answer = self.send(url.clone(), None).await?;
            if answer.status == StatusCode::NOT_FOUND && pages.is_empty() {
                return Ok(blobs);
            }
            let entries: Vec<Entry> = self.json(&answer)?;
            blobs.extend(entries.into_iter().filter(|it| it.r#type == "blob").map(|it| (it.path, it.id)));
            let Some(next) = answer.next_query() else { return Ok(blobs) };
            if !pages.insert(next.to_owned()) || pages.len() >= TREE_PAGES {
                return Err(StoreError::Setup("GitLab's list of the project's files does not end".to_owned()));
            }
            url.set_query(Some(next));
        }
    }

    pub(super) async fn file(&self, path: &str, commit: &str) -> Result<File> {
        #[derive(Deserialize)]
        struct Encoded {
            content: String,
            last_commit_id: String,
        }
        let answer = self.send(self.url(&["repository", "files", path], &[("ref", commit)]), None).await?;
        let Encoded { content, last_commit_id } = self.json(&answer)?;
        let bytes = BASE64_STANDARD.decode(content);
        let bytes = bytes.map_err(|_| StoreError::Setup(format!("GitLab sent {path} in a form that is not Base64")))?;
        Ok(File { bytes, last_commit: last_commit_id })
    }

    pub(super) async fn commit(&self, branch: &str, commit: &Commit, actions: &[FileAction<'_>]) -> Result<Head> {
        let mut request = json!({ "branch": branch, "commit_message": commit.text(), "actions": actions });
        if let Some((name, email)) = &commit.author {
            (request["author_name"], request["author_email"]) = (json!(name), json!(email));
        }
        let request = request.to_string();
        if request.len() > COMMIT_BYTES {
            let most = COMMIT_BYTES >> 20;
            return Err(StoreError::Setup(format!(
                "the commit is larger than {most} MiB; push fewer records at a time"
            )));
        }
        let answer = match self.send(self.url(&["repository", "commits"], &[]), Some(request.into())).await {
            Err(StoreError::Unavailable(cause)) => {
                return Err(StoreError::Unavailable(format!("{cause}; the commit was not confirmed")));
            }
            answer => answer?,
        };
        let message = self.message(&answer);
        if answer.status == StatusCode::BAD_REQUEST && CONFLICTS.iter().any(|words| message.contains(words)) {
            return Err(StoreError::Conflict(message));
        }
        self.json(&answer)
    }
}
