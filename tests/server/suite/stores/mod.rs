//! Stores: a folder, the database, and a stand-in for GitLab.

mod cache;
mod catalogue;
mod commands;
mod every_store;
mod gitlab;
mod stand_in;

use model_runtime::prelude::*;
use model_runtime::stores::{Commit, GitLabSettings, GitLabStore, Store};
use stand_in::{Git, PROJECT, StandIn, TOKEN};
use tempfile::TempDir;

#[model(name = "stored_samples", presets(Records, Drafts, StoreLayout(companions = &["jsonl"])))]
pub struct Sample {
    #[field(length(min = 1))]
    pub title: String,
    pub depth: Option<f64>,
    pub tags: Vec<String>,
}

fn sample(id: &str, title: &str) -> SampleRecord {
    SampleRecord::new(id, Sample { title: title.to_owned(), depth: None, tags: Vec::new() })
}

fn commit() -> Commit {
    Commit::new("Update samples")
}

fn titles(store: &(impl Store<Sample> + ?Sized)) -> Vec<String> {
    store.records().unwrap().into_iter().map(|record| record.metadata.title).collect()
}

fn path(id: &str) -> String {
    format!("records/{}/{}/{id}.json", &id[..2], &id[2..4])
}

/// Writes a record as another program might.
fn write(git: &Git, id: &str, title: &str) {
    git.write(&path(id), serde_json::json!({ "metadata": { "title": title } }).to_string());
}

/// A stand-in, and a folder for the cache of its project.
struct Project {
    server: StandIn,
    git: Git,
    cache: TempDir,
}

impl Project {
    /// It has one commit with these ids and titles, or none if there are none.
    fn with(records: &[(&str, &str)]) -> Self {
        let server = StandIn::start();
        let project = Self { git: server.git(), server, cache: TempDir::new().unwrap() };
        if !records.is_empty() {
            project.edit(records);
        }
        project
    }

    fn edit(&self, records: &[(&str, &str)]) {
        for (id, title) in records {
            write(&self.git, id, title);
        }
        self.git.commit();
    }

    fn settings(&self) -> GitLabSettings {
        GitLabSettings::new(&self.server.url, PROJECT, TOKEN, self.cache.path())
    }

    fn store(&self) -> GitLabStore<Sample> {
        GitLabStore::new(self.settings()).unwrap()
    }

    fn populated(&self) -> GitLabStore<Sample> {
        let mut store = self.store();
        assert_eq!(store.populate().unwrap().offline, None);
        store
    }
}
