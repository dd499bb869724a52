//! What a release has stored opens, whole, in this build.
//!
//! Each folder in `tests/server/releases` has a data folder, a backup and a store that one release wrote, and the
//! answers that it gave. They are never written again. Their records are model-written.

mod making;

use std::path::PathBuf;

use serde_json::{Value, json};
use server_tests::{Client, Postgres, Server, Site, copy_folder};

use crate::communities::{act, open_request};

const PASSWORD: &str = "a password from an earlier release";

fn releases() -> PathBuf {
    model_tests::root().join("tests/server/releases")
}

fn site() -> Site {
    crate::site().with_database(None).with("REPOSITORY_BASE_URL", "https://data.example.org")
}

fn copy_of(release: &str) -> Site {
    let site = site();
    copy_folder(&releases().join(release), site.path());
    site
}

/// A client with the token of `who`, or with none if they have none.
fn client_of(server: &Server, tokens: &Value, who: &str) -> Client {
    tokens[who].as_str().map_or_else(|| server.anonymous(), |token| server.client(token))
}

fn answer(client: &Client, path: &str) -> Value {
    let reply = client.with("Accept", "application/json, */*;q=0.1").get(path);
    let body = serde_json::from_slice(&reply.bytes).unwrap_or_else(|_| Value::from(reply.text()));
    json!({ "status": reply.status, "body": body })
}

/// A later release may add keys, and nothing else.
#[track_caller]
fn assert_kept(then: &Value, now: &Value, place: &str) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (key, value) in then {
                let place = format!("{place}.{key}");
                assert_kept(value, now.get(key).unwrap_or_else(|| panic!("{place} is gone")), &place);
            }
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            then.iter().zip(now).for_each(|(then, now)| assert_kept(then, now, place));
        }
        _ => assert_eq!(then, now, "{place}"),
    }
}

fn is_whole(site: &Site) {
    let known: Value = serde_json::from_slice(&std::fs::read(site.path().join("answers.json")).unwrap()).unwrap();
    let server = site.serve(&[]);
    let client = |name: &str| client_of(&server, &known["tokens"], name);
    for asked in known["answers"].as_array().unwrap() {
        let [who, path] = ["who", "path"].map(|key| asked[key].as_str().unwrap());
        assert_kept(&asked["answer"], &answer(&client(who), path), &format!("{who} {path}"));
    }
    site.ok(&["index", "check"]);
    assert!(site.ok(&["store", "status", "notes", "--folder", "store"]).contains("1 the same, 0 differing"));
    assert_eq!(site.run(&["import", "notes", "notes.jsonl", "--publish", "--json"]).json()["existing"], 1);
    let form = server.anonymous().with("Content-Type", "application/x-www-form-urlencoded");
    assert_eq!(form.send("POST", "/login", format!("name=dana&password={}", PASSWORD.replace(' ', "+"))).status, 303);

    // What was under way goes on.
    site.ok(&["notifications", "send"]);
    let mails = server_tests::files_in(&site.path().join("data/mail"));
    assert!(mails.iter().any(|mail| std::fs::read_to_string(mail).unwrap().contains("Under review")), "{mails:?}");
    act(&client("olga"), &open_request(&client("dana")), "accept");
    client("dana").post("/api/records/peat/draft/actions/publish", &json!({})).expect(202);
    let found = server.anonymous().get("/api/records?q=%22under+review%22+OR+third").expect(200);
    assert_eq!(found["hits"]["total"], 2);
}

#[test]
fn a_data_folder_of_format_1_opens_whole() {
    is_whole(&copy_of("format-1"));
}

/// The release's folder without its data, and with its database on SQLite or on a new one of PostgreSQL.
fn emptied_on_each_database(release: &str) -> [Site; 2] {
    [None, Some(Postgres::shared().new_database())].map(|database| {
        let site = copy_of(release).with_database(database.as_deref());
        std::fs::remove_dir_all(site.path().join("data")).unwrap();
        site
    })
}

#[test]
fn the_backup_of_every_release_is_verified_restored_and_upgraded() {
    for release in std::fs::read_dir(releases()).unwrap() {
        for site in emptied_on_each_database(release.unwrap().file_name().to_str().unwrap()) {
            site.ok(&["backup", "--verify", "backup.zip"]);
            site.ok(&["restore", "backup.zip"]);
            is_whole(&site);
            site.ok(&["files", "check"]);
        }
    }
}

/// Writes `backup.zip` again as `changed.zip`, with right CRCs. `change` is Python for the new `data` of a `part`.
fn change_backup(site: &Site, change: &str) {
    let program = format!(
        "import zipfile
with zipfile.ZipFile('backup.zip') as source, zipfile.ZipFile('changed.zip', 'w') as target:
    for part in source.namelist():
        data = source.read(part)
        target.writestr(part, {change})"
    );
    assert!(server_tests::python().args(["-c", &program]).current_dir(site.path()).status().unwrap().success());
}

#[test]
fn a_restore_of_format_1_that_fails_at_its_last_table_changes_nothing() {
    for site in emptied_on_each_database("format-1") {
        change_backup(&site, "data + b'[]' if part == 'tables/users.jsonl' else data");
        let run = site.run(&["restore", "changed.zip"]);
        assert!(run.code == 1 && run.err.contains("tables/users.jsonl"), "{run:#?}");
        assert!(!site.path().join("data").exists());
        site.ok(&["restore", "backup.zip"]);
    }
}

#[test]
fn changed_bytes_that_entered_a_backup_of_format_1_are_named() {
    let [site, _] = emptied_on_each_database("format-1");
    change_backup(&site, "data[::-1] if part.startswith('files/') else data");
    for command in [&["restore", "changed.zip"][..], &["backup", "--verify", "changed.zip"]] {
        let run = site.run(command);
        assert!(
            run.code == 1 && run.err.contains("records/peat: the file") && run.err.contains("checksum"),
            "{run:#?}"
        );
    }
    assert!(site.ok(&["export", "records"]).contains("peat"));
}

#[test]
#[ignore = "run once by the release that brings a format: NEW_RELEASE=format-2 tests/run releases::keep -- --ignored"]
fn keep_what_this_build_stores() {
    let name = std::env::var("NEW_RELEASE").unwrap();
    let folder = releases().join(&name);
    assert!(!folder.exists(), "{name} has been released");
    let (made, tokens, asked) = making::a_bit_of_everything(site());
    copy_folder(made.path(), &folder);

    let site = copy_of(&name);
    let server = site.serve(&[]);
    let entry = |(who, path): (&str, String)| {
        let client = client_of(&server, &tokens, who);
        json!({ "who": who, "path": path, "answer": answer(&client, &path) }).to_string()
    };
    let answers: Vec<_> = asked.into_iter().map(entry).collect();
    let known = format!("{{\"tokens\": {tokens}, \"answers\": [\n{}\n]}}\n", answers.join(",\n"));
    std::fs::write(folder.join("answers.json"), known).unwrap();
}
