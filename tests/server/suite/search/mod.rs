//! Search and facets.

mod against_a_scan;
mod clients;
mod facets;
mod faulty_hooks;
mod indexing;
mod large_pages;
mod paging;
mod permissions;
mod specimens;
mod text;
mod typed;

use std::fmt::Write;
use std::path::Path;

use model_runtime::{Repository, Settings};
use serde_json::{Value, json};
use server_tests::{Client, OpenSearch, Server, Site};

/// The example, served, with one user.
struct World {
    server: Server,
    site: Site,
    author: Client,
    anonymous: Client,
    cluster: Option<String>,
}

impl World {
    fn new() -> Self {
        let cluster = OpenSearch::chosen();
        let site = cluster.iter().fold(crate::site(), |site, url| site.with("REPOSITORY_SEARCH", url));
        let token = site.token("author", &[]);
        let server = site.serve(&[]);
        Self { author: server.client(&token), anonymous: server.anonymous(), server, site, cluster }
    }

    /// The same repository, in this process.
    fn repository(&self) -> Repository {
        let mut settings = Settings::in_folder(self.site.path().join("data"));
        (settings.database, settings.search) = (self.site.database().map(str::to_owned), self.cluster.clone());
        Repository::open(settings).unwrap()
    }

    fn user(&self, name: &str, roles: &[&str]) -> Client {
        self.server.client(&self.site.token(name, roles))
    }

    /// Publishes records from another process.
    fn import(&self, envelopes: impl IntoIterator<Item = Value>) {
        import(&self.site, envelopes);
    }

    /// The titles that anyone finds, in the order of the alphabet.
    #[track_caller]
    fn finds(&self, query: &str) -> Vec<String> {
        sorted_titles(&self.anonymous, &format!("/api/records?size=100&q={}", encoded(query)))
    }
}

fn open(data: &Path, cluster: Option<String>) -> Repository {
    let mut settings = Settings::in_folder(data);
    settings.search = cluster;
    Repository::open(settings).unwrap()
}

fn write_records(site: &Site, envelopes: impl IntoIterator<Item = Value>) {
    site.write("records.jsonl", envelopes.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join("\n"));
}

fn import(site: &Site, envelopes: impl IntoIterator<Item = Value>) {
    write_records(site, envelopes);
    site.ok(&["import", "records", "records.jsonl", "--publish", "--owner", "author"]);
}

/// A record of the example, with more metadata.
fn record(title: &str, more: &Value) -> Value {
    let mut metadata = server_tests::metadata(title);
    metadata.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
    json!({ "metadata": metadata })
}

fn titled(title: &str) -> Value {
    record(title, &Value::Null)
}

fn with(mut envelope: Value, key: &str, value: Value) -> Value {
    envelope[key] = value;
    envelope
}

fn encoded(text: &str) -> String {
    text.bytes().fold(String::new(), |mut encoded, byte| {
        write!(encoded, "%{byte:02X}").unwrap();
        encoded
    })
}

fn titles(page: &Value) -> Vec<String> {
    let hits = page["hits"]["hits"].as_array().unwrap();
    hits.iter().map(|hit| hit["metadata"]["title"].as_str().unwrap_or_default().to_owned()).collect()
}

/// Also asserts that the total tells of nothing more.
#[track_caller]
fn sorted_titles(client: &Client, path: &str) -> Vec<String> {
    let page = client.get(path).expect(200);
    let mut titles = titles(&page);
    assert_eq!(page["hits"]["total"], titles.len(), "{path}");
    titles.sort();
    titles
}

/// `key=count` for each bucket.
fn counts(facet: &Value) -> Vec<String> {
    let buckets = facet["buckets"].as_array().unwrap_or_else(|| panic!("no buckets in {facet}"));
    buckets.iter().map(|bucket| format!("{}={}", bucket["key"].as_str().unwrap(), bucket["doc_count"])).collect()
}

const NONE: [&str; 0] = [];
