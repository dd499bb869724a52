//! Stored files whose bytes have changed, are cut short or are gone.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use model_runtime::records::Identity;
use model_runtime::{Error, Repository, Settings};
use serde_json::json;
use server_tests::{Client, S3, Site, files_in};

use super::{draft, on_each_database, on_sqlite, pattern, publish, python, refuses, upload};
use crate::life::models::{Paper, PaperDraft};

on_each_database!(a_check_and_a_backup_name_each_damaged_file_and_the_rest_is_restored);

const MIB: usize = 1 << 20;
/// Checked before the answer starts; hashed for any range; and hashed only for a range that may complete it.
const SIZES: [usize; 3] = [1000, 3 * MIB, 9 * MIB];

#[derive(Debug, Clone, Copy)]
enum Harm {
    Change,
    Truncate,
    Extend,
    Remove,
}

const HARMS: [Harm; 4] = [Harm::Change, Harm::Truncate, Harm::Extend, Harm::Remove];

impl Harm {
    /// What becomes of a file of this size.
    fn bytes(self, length: usize) -> Option<Vec<u8>> {
        match self {
            Self::Change => Some([&[255], &pattern(length)[1..]].concat()),
            Self::Truncate => Some(pattern(length / 2)),
            Self::Extend => Some(pattern(length + 1)),
            Self::Remove => None,
        }
    }

    fn apply(self, object: &Path, length: usize) {
        self.bytes(length).map_or_else(|| fs::remove_file(object), |bytes| fs::write(object, bytes)).unwrap();
    }

    fn words(self) -> &'static str {
        match self {
            Self::Change => "has the checksum md5:",
            Self::Truncate | Self::Extend => "bytes instead of",
            Self::Remove => "is missing",
        }
    }
}

/// The stored object of this size.
fn object(site: &Site, length: usize) -> PathBuf {
    let mut objects = files_in(&site.path().join("data/files")).into_iter();
    objects.find(|path| path.metadata().unwrap().len() == length as u64).unwrap()
}

/// Publishes a record with the file `data.bin`, and returns its path.
fn record_with(who: &Client, length: usize) -> String {
    let draft = draft(who, "Soil");
    upload(who, &draft, "data.bin", &pattern(length));
    publish(who, &draft)
}

/// How a record or a draft is named to the operator.
fn name(path: &str) -> String {
    path.trim_start_matches("/api/").replace("/draft", " (draft)")
}

/// Whether a client gets an answer that it would take for a success.
fn succeeds(client: &Client, path: &str) -> bool {
    client.try_send("GET", path, ()).is_ok_and(|reply| reply.status < 400)
}

#[track_caller]
fn assert_downloads_fail(site: &Site, reader: &Client, record: &str, harm: Harm) {
    let (content, logged_before) = (format!("{record}/files/data.bin/content"), site.log().len());
    assert!(!succeeds(reader, &content), "{harm:?}: the file");
    assert!(!succeeds(reader, &format!("{record}/files-archive")), "{harm:?}: the zip");
    for range in ["bytes=0-", "bytes=-10", "bytes=5-9"] {
        assert!(!succeeds(&reader.with("Range", range), &content), "{harm:?}: {range}");
    }
    let (log, file) = (site.log(), format!("{}: the file `data.bin`", name(record)));
    let lines = log[logged_before..].lines().filter(|line| line.contains(&file) && line.contains(harm.words()));
    assert_eq!(lines.count(), 5, "{harm:?}: {log}");
}

#[test]
fn no_download_of_a_damaged_file_succeeds_and_each_is_logged() {
    let site = crate::site();
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    for length in SIZES {
        let record = record_with(&ada, length);
        let (object, content) = (object(&site, length), format!("{record}/files/data.bin/content"));
        for harm in HARMS {
            harm.apply(&object, length);
            assert_downloads_fail(&site, &ada, &record, harm);
            // The right bytes mend it, with no restart.
            fs::write(&object, pattern(length)).unwrap();
            let (first, last) = (length / 3, length - 2);
            assert!(
                ada.with("Range", &format!("bytes={first}-{last}")).get(&content).bytes
                    == pattern(length)[first..=last]
            );
            assert!(ada.get(&content).bytes == pattern(length));
        }
    }
}

#[test]
fn a_resumed_download_does_not_complete_a_damaged_file_on_any_node() {
    const TAIL: usize = 256 * 1024;
    // The last chunk of this file is much shorter than a tail.
    let (site, length) = (crate::site(), 9 * MIB + 1000);
    let (token, bytes) = (site.token("ada", &[]), pattern(length));
    let content = format!("{}/files/data.bin/content", record_with(&site.serve(&[]).client(&token), length));
    let from = |client: Client, start: usize| client.with("Range", &format!("bytes={start}-"));
    let starts = [1_000_000, length - TAIL - 1, length - TAIL];
    let server = site.serve(&[]);
    for start in starts {
        assert!(from(server.anonymous(), start).get(&content).bytes == bytes[start..], "{start}");
    }
    drop(server);

    Harm::Change.apply(&object(&site, length), length);
    for start in starts {
        // A new process has not seen the checksum fail.
        let server = site.serve(&[]);
        let short_tail = from(server.anonymous(), length - TAIL + 1).get(&content);
        assert!(short_tail.bytes == bytes[length - TAIL + 1..], "a short tail is not hashed");
        assert!(!succeeds(&from(server.anonymous(), start), &content), "{start}");
        assert!(site.log().contains(Harm::Change.words()), "{start}");
    }

    let server = site.serve(&[]);
    let download = format!(
        "import http.client, urllib.request
try: urllib.request.urlopen('{}{content}').read()
except http.client.IncompleteRead as error: print(error.expected)",
        server.url
    );
    assert!(python(&site, &download).parse::<usize>().unwrap() >= TAIL, "what is left to resume is a short tail");
}

#[test]
fn the_zip_of_a_record_with_a_missing_or_truncated_file_gets_a_status() {
    let site = crate::site();
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    let soil = draft(&ada, "Soil");
    let lengths = [("first", 2 * MIB), ("last", 3 * MIB)].map(|(key, length)| {
        upload(&ada, &soil, key, &pattern(length));
        length
    });
    for (harm, length) in [Harm::Remove, Harm::Truncate].into_iter().zip(lengths) {
        let object = object(&site, length);
        harm.apply(&object, length);
        ada.get(&format!("{soil}/files-archive")).expect(500);
        fs::write(object, pattern(length)).unwrap();
    }
}

#[test]
fn a_restore_replaces_a_damaged_stored_file_and_never_a_whole_one() {
    let site = on_sqlite();
    let token = site.token("ada", &[]);
    record_with(&site.serve(&[]).client(&token), 900);
    site.ok(&["backup", "whole.zip"]);
    // A release that did not check files backed up their damaged bytes.
    let spoil = "import zipfile
with zipfile.ZipFile('whole.zip') as source, zipfile.ZipFile('damaged.zip', 'w') as target:
    for part in source.namelist():
        target.writestr(part, source.read(part)[::-1 if part.startswith('files/') else 1])";
    python(&site, spoil);
    refuses(&site, &["backup", "--verify", "damaged.zip"], 1, Harm::Change.words());

    let object = object(&site, 900);
    site.ok(&["--database", "sqlite:second.db", "restore", "damaged.zip"]);
    assert_eq!(fs::read(&object).unwrap(), pattern(900));
    Harm::Change.apply(&object, 900);
    site.ok(&["--database", "sqlite:third.db", "restore", "whole.zip"]);
    assert_eq!(fs::read(&object).unwrap(), pattern(900));
}

#[test]
fn a_small_damaged_file_gets_a_status_even_for_a_range() {
    let site = crate::site();
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    let content = format!("{}/files/data.bin/content", record_with(&ada, 1000));
    Harm::Change.apply(&object(&site, 1000), 1000);
    ada.with("Range", "bytes=500-509").get(&content).expect(500);
    ada.get(&content).expect(500);
}

#[test]
fn damage_in_s3_is_noticed_and_an_outage_is_not_taken_for_damage() {
    let s3 = S3::start();
    let site = s3.keeping_files_of(crate::site());
    let server = site.serve(&[]);
    let (ada, length) = (server.client(&site.token("ada", &[])), 9 * MIB);
    let record = record_with(&ada, length);
    let bucket = Client::new(&s3.endpoint)
        .with("Authorization", "AWS4-HMAC-SHA256 Credential=test-key/0/us-east-1/s3/aws4_request");
    let listing = bucket.get("/records?list-type=2&prefix=site/").text();
    let object = format!("/records/{}", listing.split("<Key>").nth(1).unwrap().split('<').next().unwrap());
    for harm in [Harm::Truncate, Harm::Change, Harm::Remove] {
        let reply = harm.bytes(length).map_or_else(|| bucket.delete(&object), |it| bucket.send("PUT", &object, it));
        assert!(reply.status < 300, "{}", reply.text());
        assert_downloads_fail(&site, &ada, &record, harm);
        let check = site.run(&["files", "check"]);
        assert!(check.code == 1 && check.out.contains(harm.words()), "{check:#?}");
    }
    drop(s3);
    assert_eq!(ada.get(&format!("{record}/files/data.bin/content")).status, 503);
}

#[expect(clippy::needless_pass_by_value, reason = "the macro passes it so")]
fn a_check_and_a_backup_name_each_damaged_file_and_the_rest_is_restored(site: Site) {
    let (server, token) = (site.serve(&[]), site.token("ada", &["admin"]));
    let ada = server.client(&token);
    let [whole, changed, deleted] = [100, 2 * MIB, 300].map(|length| record_with(&ada, length));
    ada.send_json("DELETE", &deleted, &json!({ "note": "Withdrawn." })).expect(204);
    let unpublished = draft(&ada, "Peat");
    upload(&ada, &unpublished, "data.bin", &pattern(400));
    // A new version shares the bytes of the first, and is named too.
    let next = ada.post(&format!("{changed}/versions"), &json!({})).expect(201);
    let next = format!("/api/records/{}/draft", next["id"].as_str().unwrap());
    ada.post(&format!("{next}/actions/files-import"), &json!({})).expect(201);
    assert_eq!(site.ok(&["files", "check"]), format!("Checked 4 files of {} bytes: 0 damaged.\n", 2 * MIB + 800));

    for (harm, length) in [(Harm::Change, 2 * MIB), (Harm::Remove, 300), (Harm::Truncate, 400)] {
        harm.apply(&object(&site, length), length);
    }
    let damaged = [
        (name(&changed), Harm::Change),
        (name(&next), Harm::Change),
        (format!("{} (deleted)", name(&deleted)), Harm::Remove),
        (name(&unpublished), Harm::Truncate),
    ];
    let assert_names_all = |site: &Site, arguments: &[&str]| {
        let run = site.run(arguments);
        let said = format!("{}{}", run.out, run.err);
        assert!(run.code == 1 && said.matches("`data.bin`").count() == damaged.len(), "{arguments:?}: {run:#?}");
        for (name, harm) in &damaged {
            let is_named = |line: &str| line.starts_with(&format!("{name}: the file")) && line.contains(harm.words());
            assert!(said.lines().any(is_named), "{arguments:?}: {name}: {said}");
        }
    };
    assert_names_all(&site, &["files", "check"]);
    assert_names_all(&site, &["files", "check", "records"]);
    site.ok(&["files", "check", "notes"]);
    refuses(&site, &["files", "check", "absent"], 2, "there is no model `absent`");
    assert_names_all(&site, &["backup", "backup.zip"]);
    let parts = "import zipfile
archive = zipfile.ZipFile('backup.zip')
print(archive.testzip(), [it.file_size for it in archive.infolist() if it.filename.startswith('files/')])";
    assert_eq!(python(&site, parts), "None [100]");

    let (copy, backup) = (on_sqlite(), site.path().join("backup.zip"));
    assert_names_all(&copy, &["backup", "--verify", backup.to_str().unwrap()]);
    assert_names_all(&copy, &["restore", backup.to_str().unwrap()]);
    let restored = copy.serve(&[]);
    let ada = restored.client(&token);
    assert_eq!(ada.get(&format!("{whole}/files/data.bin/content")).bytes, pattern(100));
    ada.get(&changed).expect(200);
    ada.get(&format!("{changed}/files/data.bin/content")).expect(500);
}

#[test]
fn a_backup_goes_through_a_pipe_and_a_broken_pipe_is_an_error() {
    let site = crate::site();
    let server = site.serve(&[]);
    let record = record_with(&server.client(&site.token("ada", &[])), 3 * MIB);
    let copy = on_sqlite();
    for (reader, words) in [(&["backup", "--verify", "-"][..], "Verified"), (&["restore", "-"], "Restored")] {
        assert!(!copy.path().join("data").exists());
        let mut backup = site.command(&["backup", "-"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let output = copy.command(reader).stdin(backup.stdout.take().unwrap()).output().unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && said.starts_with(words) && said.contains("1 files"), "{output:?}");
        assert!(backup.wait().unwrap().success());
    }
    assert!(copy.serve(&[]).anonymous().get(&format!("{record}/files/data.bin/content")).bytes == pattern(3 * MIB));

    let mut backup = site.command(&["backup", "-"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(backup.stdout.take());
    let output = backup.wait_with_output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && said.contains("cannot write to standard output"), "{output:?}");
    assert!(!site.path().join("-").exists());
}

#[test]
fn rust_callers_get_an_error_for_a_damaged_file() {
    let (site, system) = (on_sqlite(), Identity::system());
    let repository = Repository::open(Settings::in_folder(site.path().join("data"))).unwrap();
    let papers = repository.service::<Paper>().unwrap();
    let id = papers.create_draft(&system, &PaperDraft::default()).unwrap().draft_id();
    papers.files().upload(&system, &id, "data.bin", &pattern(900)[..]).unwrap();
    Harm::Change.apply(&object(&site, 900), 900);

    let mut received = Vec::new();
    let error = papers.files().download_draft(&system, &id, "data.bin", &mut received).unwrap_err();
    assert!(error.to_string().contains(Harm::Change.words()) && received.len() < 900, "{error}");

    let names_it = |error| matches!(error, Error::Refused(it) if it.contains(id.as_str()) && it.contains("`data.bin`"));
    let (backup, copy) = (site.path().join("backup.zip"), Settings::in_folder(site.path().join("copy")));
    assert!(names_it(repository.backup(&backup).unwrap_err()));
    assert!(names_it(Repository::restore(copy.clone(), &backup).unwrap_err()));
    let restored = Repository::open(copy).unwrap();
    restored.service::<Paper>().unwrap().read_draft(&system, &id).unwrap();
}
