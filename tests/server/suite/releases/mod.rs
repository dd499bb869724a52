//! What a release has stored opens, whole, in this build.
//!
//! Each folder in `tests/server/releases` has a data folder, a backup and a store that one release wrote, and the
//! answers that it gave. They are never written again. Their records are model-written.

mod making;

use std::path::PathBuf;

use serde_json::{Value, json};
use server_tests::{Client, Server, Site, copy_folder};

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

#[test]
fn a_backup_of_format_1_is_restored_whole() {
    let site = copy_of("format-1");
    std::fs::remove_dir_all(site.path().join("data")).unwrap();
    site.ok(&["restore", "backup.zip"]);
    is_whole(&site);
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
