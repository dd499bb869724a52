//! The back ends, backups, and what happens under faults.

mod backup;
mod crashes;
mod damage;
mod database;
mod disk;
mod files;
mod fuzzing;
mod nodes;
mod overload;
mod postgres;
pub(crate) mod privacy;
mod watching;
mod wrong_folder;

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use server_tests::{Client, Postgres, Site, metadata};

const SQLITE_FILE: &str = "data/repository.sqlite3";

fn on_sqlite() -> Site {
    crate::site().with_database(None)
}

fn on_postgres() -> Site {
    on(&Postgres::shared().new_database())
}

fn on(database: &str) -> Site {
    crate::site().with_database(Some(database))
}

/// Makes two tests of each function that takes a site.
macro_rules! on_each_database {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            fn on_sqlite() {
                super::$test(crate::deployment::on_sqlite());
            }

            #[test]
            fn on_postgres() {
                super::$test(crate::deployment::on_postgres());
            }
        }
    )*};
}
use on_each_database;

/// A number that an environment variable may raise, for a longer run.
fn amount(variable: &str, default: usize) -> usize {
    std::env::var(variable).map_or(default, |text| text.parse().unwrap())
}

#[track_caller]
fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_mins(2), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Runs `work` on as many threads, and gives each its number.
fn together<T: Send>(threads: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let work = &work;
        let threads: Vec<_> = (0..threads).map(|number| scope.spawn(move || work(number))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// Runs Python in the site's folder, and returns what it prints.
#[track_caller]
fn python(site: &Site, program: &str) -> String {
    let output = server_tests::python().args(["-c", program]).current_dir(site.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim_end().to_owned()
}

fn titled(title: &str) -> Value {
    json!({ "metadata": metadata(title) })
}

/// Makes a draft, and returns its path.
#[track_caller]
fn draft(who: &Client, title: &str) -> String {
    format!("/api/records/{}/draft", who.post("/api/records", &titled(title)).expect(201)["id"].as_str().unwrap())
}

/// Returns the path of the file's bytes.
#[track_caller]
fn announce(who: &Client, draft: &str, key: &str) -> String {
    who.post(&format!("{draft}/files"), &json!([{ "key": key }])).expect(201);
    format!("{draft}/files/{key}/content")
}

#[track_caller]
pub(crate) fn upload(who: &Client, draft: &str, key: &str, bytes: &[u8]) -> String {
    let content = announce(who, draft, key);
    who.send("PUT", &content, bytes).expect(200);
    who.post(&format!("{draft}/files/{key}/commit"), &json!({})).expect(200);
    content
}

/// Returns the path of the record.
#[track_caller]
pub(crate) fn publish(who: &Client, draft: &str) -> String {
    who.post(&format!("{draft}/actions/publish"), &json!({})).expect(202);
    draft.trim_end_matches("/draft").to_owned()
}

/// Bytes whose period divides no part's length.
fn pattern(length: usize) -> Vec<u8> {
    let mut bytes = (0..=250).collect::<Vec<u8>>().repeat(length / 251 + 1);
    bytes.truncate(length);
    bytes
}

#[track_caller]
fn total(who: &Client, list: &str) -> usize {
    who.get(list).expect(200)["hits"]["total"].as_u64().unwrap().try_into().unwrap()
}

/// The value of one series of the metrics.
#[track_caller]
fn metric(who: &Client, series: &str) -> f64 {
    let page = who.get("/metrics").text();
    let value = page.lines().find_map(|line| line.strip_prefix("repository_")?.strip_prefix(series)?.strip_prefix(' '));
    value.unwrap_or_else(|| panic!("no {series} in {page}")).parse().unwrap()
}

/// Runs a command that must fail with this code, and say this.
#[track_caller]
fn refuses(site: &Site, arguments: &[&str], code: i32, words: &str) -> String {
    let run = site.run(arguments);
    assert!(run.code == code && run.err.contains(words), "{arguments:?}: {run:#?}");
    run.err
}
