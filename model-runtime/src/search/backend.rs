//! What a search back end does. It holds nothing that cannot be made again from the database.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::catalog::{Catalog, Target};
use super::condition::Condition;
use super::embedded::Embedded;
use super::source::Source;
use crate::schema::Stage;

/// Why a back end failed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    /// Only a rebuild helps. The text goes on from "the index".
    #[error("{0}")]
    Unusable(String),
    /// It may pass: full or unreachable.
    #[error("{0}")]
    Unavailable(String),
    #[error("Not a cursor of this search.")]
    Cursor,
    #[cfg(feature = "opensearch")]
    #[error("The query and the filters make more than {0} clauses. Use fewer words or filters.")]
    Clauses(usize),
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

/// What the indexes of one model are made for.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) model: &'static str,
    pub(crate) catalog: Catalog,
    /// Changes with whatever would change a document.
    pub(crate) fingerprint: String,
}

/// A draft or a record, as it is indexed.
#[derive(Debug)]
pub(crate) struct Document {
    pub(crate) id: String,
    pub(crate) created: i64,
    pub(crate) updated: i64,
    pub(crate) version: i64,
    /// Tells one state of the document from another.
    pub(crate) digest: u64,
    /// The fields of the catalog, in the shape of the REST API.
    pub(crate) source: Source,
    /// Exact facts that no query string can ask for, such as who may read it.
    pub(crate) marks: Vec<String>,
    /// For each facet, the keys of the buckets that it counts in, each once.
    pub(crate) buckets: Vec<Vec<String>>,
}

/// Names a commit. The database keeps the name too, which shows whether the two belong together.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stamp {
    pub(crate) name: String,
    /// The name in the database when this commit was made.
    pub(crate) follows: Option<String>,
    /// The last entry of the outbox that is in it.
    pub(crate) entry: i64,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Order {
    Score,
    Created,
    Updated,
    Version,
    Field(Target),
}

/// Which buckets of a facet to count: the fullest, and the named.
#[derive(Debug)]
pub(crate) struct Counting {
    pub(crate) facet: usize,
    pub(crate) most: usize,
    pub(crate) also: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Search<'a> {
    /// The indexes to ask, each with what the reader may see of it. An id is found in at most one.
    pub(crate) within: Vec<(Stage, Condition)>,
    pub(crate) query: Condition,
    /// Each adds to the score of the hits that it holds for.
    pub(crate) preferred: Vec<Condition>,
    /// Narrows the hits, and not the counts.
    pub(crate) selection: Condition,
    pub(crate) counting: Vec<Counting>,
    pub(crate) order: Order,
    pub(crate) is_descending: bool,
    /// The cursor of an earlier hit.
    pub(crate) after: Option<&'a str>,
    pub(crate) offset: usize,
    pub(crate) size: usize,
}

#[derive(Debug)]
pub(crate) struct Found {
    pub(crate) hits: Vec<(Stage, String)>,
    /// The cursor of each hit.
    pub(crate) cursors: Vec<String>,
    /// Whether other hits follow these.
    pub(crate) has_more: bool,
    pub(crate) total: u64,
    /// For each `Counting`, keys with their counts, the fullest first.
    pub(crate) counts: Vec<Vec<(String, u64)>>,
}

impl Found {
    /// The cursor that goes on after the first `count` hits, if others follow them.
    pub(crate) fn cursor_after(&self, count: usize) -> Option<String> {
        self.cursors.get(count.checked_sub(1)?).filter(|_| self.has_more || count < self.hits.len()).cloned()
    }
}

/// A task that one thread of one process does at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Write,
    Rebuild,
}

/// The right to a task, until it is dropped.
pub(crate) type Turn = Box<dyn Send>;

/// The two indexes of one model: its drafts, and its published records.
pub(crate) trait Index: Send + Sync {
    /// The commit that searches see.
    fn loaded(&self) -> Option<Stamp>;

    /// Lets searches see the last commit of any process.
    fn load(&self) -> Result<Stamp>;

    fn search(&self, search: &Search) -> Result<Found>;

    /// `None` while another has the turn.
    fn try_turn(&self, task: Task) -> Result<Option<Turn>>;

    /// Changes the loaded indexes. It needs the turn to write.
    fn writer(&self) -> Result<Box<dyn Writer + '_>>;

    /// Fills empty indexes, which take over at its commit. It needs the turn to rebuild.
    fn replacement(&self) -> Result<Box<dyn Writer + '_>>;

    /// Looks for damage, and gives the id and the digest of every document.
    fn contents(&self, stage: Stage) -> Result<Vec<(String, u64)>>;
}

pub(crate) trait Writer {
    /// Adds a document whose id is not there.
    fn add(&mut self, stage: Stage, document: Document) -> Result<()>;

    fn remove(&mut self, stage: Stage, id: &str) -> Result<()>;

    /// Starts to write out what waits in memory.
    fn flush(&mut self) -> Result<()>;

    /// Makes all changes lasting, and lets searches see them. It needs the turn to write.
    fn commit(&mut self, stamp: Stamp) -> Result<()>;

    /// Finishes the housekeeping that no search needs to wait for.
    fn close(self: Box<Self>) -> Result<()>;
}

/// The folder of the embedded indexes at `url`, or else in the data folder. `None` for any other back end.
pub(crate) fn local_folder(url: Option<&str>, data: &Path) -> Option<PathBuf> {
    match url {
        None => Some(data.join("index")),
        Some(url) => url.strip_prefix("tantivy:").map(|path| path.strip_prefix("//").unwrap_or(path).into()),
    }
}

/// The indexes at `url`, or else those in the data folder. Nothing is read until they are used.
pub(crate) fn open(url: Option<&str>, data: &Path, plan: Arc<Plan>) -> std::result::Result<Box<dyn Index>, String> {
    let Some(folder) = local_folder(url, data) else {
        let (scheme, _) = url.and_then(|url| url.split_once(':')).unwrap_or_default();
        let cluster = if cfg!(feature = "opensearch") { "and" } else { "and with the feature `opensearch`" };
        return Err(format!(
            "the search URL has the scheme `{scheme}`; this program takes `tantivy:PATH`, {cluster} `http(s)://HOST`"
        ));
    };
    Ok(Box::new(Embedded::new(folder.join(plan.model), plan)))
}
