//! From a file to records that a search finds.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::process::Stdio;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use server_tests::Site;
use tantivy::schema::{STORED, STRING, Schema, TEXT};
use tantivy::{Index, TantivyDocument};

use crate::{float, records};

const FILE: &str = "records.jsonl";

/// A site with this many records, and the seconds from the start of the import until a search found them all.
pub fn ours(count: usize) -> (Site, f64) {
    let site = crate::site();
    let mut file = BufWriter::new(File::create(site.path().join(FILE)).unwrap());
    for number in 0..count {
        writeln!(file, "{}", json!({ "id": records::id(number), "metadata": records::metadata(number) })).unwrap();
    }
    file.into_inner().unwrap().sync_all().unwrap();

    let started = Instant::now();
    let mut import = site.command(&["import", "records", FILE, "--publish"]).stdout(Stdio::null()).spawn().unwrap();
    let mut megabytes = 0.0;
    while import.try_wait().unwrap().is_none() {
        megabytes = crate::peak_megabytes(import.id()).unwrap_or(megabytes);
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(import.wait().unwrap().success());
    let server = site.serve(&[]);
    assert_eq!(server.anonymous().get("/api/records?q=press&size=1").expect(200)["hits"]["total"], count);
    let seconds = started.elapsed().as_secs_f64();
    println!("import of {count} records: {seconds:.1} s, in {megabytes:.0} MB at most");
    (site, seconds)
}

/// The lines of the file that was imported.
pub fn lines(site: &Site) -> impl Iterator<Item = String> {
    BufReader::new(File::open(site.path().join(FILE)).unwrap()).lines().map(Result::unwrap)
}

/// `site` and `seconds` are the first of five rounds.
pub fn compare(site: &Site, count: usize, seconds: f64) {
    let more = (0..4).map(|_| ours(count)).map(|(site, seconds)| (seconds, bare(&site, count)));
    let rounds = std::iter::once((seconds, bare(site, count))).chain(more);
    let rates = rounds.map(|(ours, theirs)| (float(count) / ours, float(count) / theirs));
    crate::compare("import --publish, until searchable", "a bare loop into SQLite and tantivy", rates);
}

/// The seconds that it takes to parse each line, and hand it to SQLite and to tantivy. It validates nothing.
fn bare(site: &Site, count: usize) -> f64 {
    let started = Instant::now();
    let database = rusqlite::Connection::open(site.path().join("bare.sqlite3")).unwrap();
    database
        .execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE records (id TEXT PRIMARY KEY, body TEXT); BEGIN")
        .unwrap();
    let mut schema = Schema::builder();
    let (id_field, metadata_field) =
        (schema.add_text_field("id", STRING | STORED), schema.add_json_field("metadata", TEXT));
    std::fs::create_dir(site.path().join("bare")).unwrap();
    let index = Index::create_in_dir(site.path().join("bare"), schema.build()).unwrap();
    let mut writer = index.writer(100_000_000).unwrap();
    for (line, number) in lines(site).zip(1..) {
        let record: Value = serde_json::from_str(&line).unwrap();
        let id = record["id"].as_str().unwrap();
        database.prepare_cached("INSERT INTO records VALUES (?1, ?2)").unwrap().execute([id, &line]).unwrap();
        let mut document = TantivyDocument::new();
        document.add_text(id_field, id);
        document.add_field_value(metadata_field, &record["metadata"]);
        writer.add_document(document).unwrap();
        if number % 1000 == 0 {
            database.execute_batch("COMMIT; BEGIN").unwrap();
        }
    }
    database.execute_batch("COMMIT").unwrap();
    writer.commit().unwrap();
    assert_eq!(index.reader().unwrap().searcher().num_docs(), count as u64);
    started.elapsed().as_secs_f64()
}
