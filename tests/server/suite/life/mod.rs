//! The life cycle of records: from Rust, over HTTP and on the command line.

mod classic;
mod clients;
mod command_line;
mod components;
mod files;
mod limits;
mod machine;
mod model_changes;
mod model_kinds;
pub(crate) mod models;
mod openapi;
mod permissions;
mod rdm;
mod serving;
mod typed;
mod verbatim;

use std::io::Write;
use std::net::TcpStream;
use std::time::{Duration, Instant};

use model_runtime::{Repository, Settings};
use serde_json::{Value, json};
use server_tests::{Client, Reply, Server, Site, metadata, python};
use tempfile::TempDir;

/// A running site, with a client for each kind of caller.
struct World {
    server: Server,
    site: Site,
    token: String,
    owner: Client,
    anonymous: Client,
}

impl World {
    fn example() -> Self {
        Self::of(crate::site())
    }

    /// Serves [`models`].
    fn of_test_models() -> Self {
        Self::of(Site::new(env!("CARGO_BIN_EXE_life-models")))
    }

    fn of(site: Site) -> Self {
        let (token, server) = (site.token("owner", &[]), site.serve(&[]));
        Self { owner: server.client(&token), anonymous: server.anonymous(), token, server, site }
    }

    fn user(&self, name: &str, roles: &[&str]) -> Client {
        self.server.client(&self.site.token(name, roles))
    }

    /// A complete draft of the example's `records`.
    fn draft(&self) -> Value {
        self.owner.post("/api/records", &envelope("Soil")).expect(201)
    }

    /// Sends the head of an upload of `length` bytes, and leaves its body to the caller.
    fn begin_upload(&self, draft: &Value, key: &str, length: usize) -> TcpStream {
        self.owner.post(link(draft, "files"), &json!([{ "key": key }])).expect(201);
        let address = self.server.url.trim_start_matches("http://");
        let (path, token) = (&link(draft, "files")[self.server.url.len()..], &self.token);
        let mut socket = TcpStream::connect(address).unwrap();
        socket.set_read_timeout(Some(Duration::from_mins(1))).unwrap();
        let headers = format!("Host: {address}\r\nAuthorization: Bearer {token}\r\nContent-Length: {length}");
        write!(socket, "PUT {path}/{key}/content HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
        socket
    }

    /// The number of files in the file store, whole or not.
    fn stored_files(&self) -> usize {
        server_tests::files_in(&self.site.path().join("data/files")).len()
    }
}

/// The models of this binary, in a new folder.
fn open() -> (TempDir, Repository) {
    let folder = TempDir::new().unwrap();
    let repository = Repository::open(Settings::in_folder(&folder)).unwrap();
    (folder, repository)
}

fn envelope(title: &str) -> Value {
    json!({ "metadata": metadata(title) })
}

#[track_caller]
fn link<'a>(record: &'a Value, name: &str) -> &'a str {
    record["links"][name].as_str().unwrap_or_else(|| panic!("no link `{name}` in {record:#}"))
}

/// The fields that an answer's `errors` name.
fn fields(answer: &Value) -> Vec<&str> {
    answer["errors"].as_array().into_iter().flatten().map(|error| error["field"].as_str().unwrap()).collect()
}

fn ids(page: &Value) -> Vec<&Value> {
    page["hits"]["hits"].as_array().unwrap().iter().map(|hit| &hit["id"]).collect()
}

/// Announces a file, and returns its entry.
#[track_caller]
fn announce(client: &Client, draft: &Value, file: &Value) -> Value {
    let list = client.post(link(draft, "files"), &json!([file])).expect(201);
    list["entries"].as_array().unwrap().last().unwrap().clone()
}

#[track_caller]
fn upload(client: &Client, draft: &Value, key: &str, bytes: &[u8]) -> Value {
    let entry = announce(client, draft, &json!({ "key": key }));
    client.send("PUT", link(&entry, "content"), bytes).expect(200);
    client.act(&entry, "commit").expect(200)
}

fn patch(client: &Client, url: &str, operations: &Value) -> Reply {
    client.with("Content-Type", "application/json-patch+json").send("PATCH", url, operations.to_string())
}

/// Runs Python that must succeed, and returns its output.
#[track_caller]
fn run_python(arguments: &[&str]) -> String {
    let output = python().args(arguments).env("NO_PROXY", "127.0.0.1").output().expect("tests/setup installs Python");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Runs one statement on a site's database, as time or another build would have. Returns its rows' first cells.
#[track_caller]
pub(crate) fn on_database(site: &Site, sql: &str) -> String {
    if let Some(url) = site.database() {
        return server_tests::Postgres::sql(url, sql);
    }
    let database = site.path().join("data/repository.sqlite3");
    let script = "import sqlite3, sys
for row in sqlite3.connect(sys.argv[1], timeout=30, autocommit=True).execute(sys.argv[2]): print(row[0])";
    run_python(&["-c", script, database.to_str().unwrap(), sql])
}

#[track_caller]
fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_mins(1), "never happened: {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
