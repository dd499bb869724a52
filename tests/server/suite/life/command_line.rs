//! The commands, their exit codes and their settings.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use super::models::VETOED;
use super::{World, on_database};
use crate::site;

const NOTES: &str = r#"{"id": "n1", "created": "2020-02-03T04:05:06+00:00", "metadata": {"title": "One"}, "pids": {"doi": {"identifier": "10.1234/n1"}}}
{"metadata": {"title": "Two"}, "access": {"record": "restricted"}}

{"metadata": {"text": "No title."}}
{"metadata": {"title": "Four", "colour": "red"}}
"#;

fn failures(result: &Value) -> Vec<(u64, &str)> {
    let failed = result["failed"].as_array().unwrap().iter();
    failed.map(|it| (it["record"].as_u64().unwrap(), it["errors"][0]["field"].as_str().unwrap())).collect()
}

#[test]
fn models_and_schemas_are_shown_with_no_data_folder() {
    let site = site();
    assert!(site.ok(&["models"]).contains("notes 1.0.0 (crate repository): Records, Drafts,"));
    let shown = site.ok(&["models", "records"]);
    for line in ["metadata.title: text, required", "Embargo (crate embargo)", "embargo, from"] {
        assert!(shown.contains(line), "{line} is not in {shown}");
    }
    let graph = site.ok(&["models", "notes", "--graph"]);
    assert!(graph.starts_with("flowchart LR\n") && graph.contains(r#"["Records"] ==>|needed by| preset1["Drafts"]"#));

    let schema = |file| site.run(&["schema", "notes", file]).json();
    assert_eq!(schema("record")["$defs"]["Note"]["required"], json!(["title"]));
    assert_eq!(schema("draft")["$defs"]["NoteDraft"].get("required"), None);
    for file in ["mapping", "draft-mapping"] {
        assert_eq!(schema(file)["mappings"]["properties"]["metadata"]["properties"]["text"]["type"], "text");
    }
    assert!(schema("ui").to_string().contains("What the note is about."));
    assert!(!site.path().join("data").exists());
}

#[test]
fn wrong_usage_exits_with_2_and_says_what_there_is() {
    let site = site();
    site.ok(&["users", "create", "ada"]);
    for (arguments, hint) in [
        (&["frobnicate"][..], "Usage"),
        (&["models", "absent"], "notes"),
        (&["schema", "notes", "absent"], "draft-mapping"),
        (&["validate", "notes", "absent.jsonl"], "absent.jsonl"),
        (&["tokens", "create", "nobody"], "`nobody`"),
        (&["--config", "absent.toml", "models"], "absent.toml"),
        (&["--database", "oracle://user:secret@host", "migrate"], "`oracle`"),
    ] {
        let run = site.run(arguments);
        assert!(
            run.code == 2 && run.out.is_empty() && run.err.contains(hint) && !run.err.contains("secret"),
            "{run:?}"
        );
    }
}

#[test]
fn validate_names_each_record_and_field() {
    let site = site();
    site.write("notes.jsonl", NOTES);
    let validate = |options: &[&str]| site.run(&[&["validate", "notes", "notes.jsonl"], options].concat());
    let run = validate(&[]);
    assert!(run.out.contains("record 3 (line 4): metadata.title: Missing data for required field."), "{run:?}");
    assert_eq!(run.code, 1);
    assert_eq!(failures(&validate(&["--json"]).json()), [(3, "metadata.title"), (4, "metadata.colour")]);
    assert_eq!(failures(&validate(&["--json", "--draft"]).json()), [(4, "metadata.colour")]);
    let lenient = validate(&["--json", "--draft", "--drop-unknown"]);
    assert_eq!((lenient.code, &lenient.json()["dropped"]), (0, &json!({ "metadata.colour": 1 })));
    assert!(!site.path().join("data").exists());
}

#[test]
fn an_import_beside_a_running_server_shows_at_once_and_twice_adds_nothing() {
    let World { site, owner, anonymous, .. } = &World::example();
    site.write("notes.jsonl", NOTES);
    for existing in [None, Some(&json!(2))] {
        let run = site.run(&["import", "notes", "notes.jsonl", "--publish", "--owner", "owner", "--json"]);
        let result = run.json();
        assert_eq!(
            (run.code, &result["total"], &result["ok"], result.get("existing")),
            (1, &json!(4), &json!(2), existing)
        );
        assert_eq!(failures(&result), [(3, "metadata.title"), (4, "metadata.colour")]);
    }
    let total = |client: &server_tests::Client, path| client.get(path).expect(200)["hits"]["total"].take();
    assert_eq!(
        [total(owner, "/api/notes"), total(anonymous, "/api/notes"), total(owner, "/api/drafts/notes")],
        [2, 1, 0]
    );
    let first = anonymous.get("/api/notes/n1").expect(200);
    assert_eq!(
        [&first["created"], &first["pids"]["doi"]["identifier"]],
        ["2020-02-03T04:05:06.000000+00:00", "10.1234/n1"]
    );

    site.ok(&["import", "notes", "notes.jsonl", "--drop-unknown", "--owner", "owner"]);
    assert_eq!([total(owner, "/api/notes"), total(owner, "/api/drafts/notes")], [2, 2]);
}

#[test]
fn an_imported_record_that_is_refused_after_its_write_leaves_nothing() {
    let World { site, owner, anonymous, .. } = &World::of_test_models();
    let papers = ["a", VETOED, "b"].map(|title| json!({ "id": title, "metadata": { "title": title } }).to_string());
    site.write("papers.jsonl", papers.join("\n"));
    for existing in [None, Some(&json!(2))] {
        let result = site.run(&["import", "papers", "papers.jsonl", "--publish", "--owner", "owner", "--json"]).json();
        assert_eq!((&result["ok"], result.get("existing")), (&json!(2), existing));
        assert_eq!(result["failed"][0]["errors"][0]["messages"][0], "Not under this title.");
    }
    assert_eq!(anonymous.get("/api/papers").expect(200)["hits"]["total"], 2);
    owner.get("/api/papers/vetoed").expect(404);
    owner.get("/api/papers/vetoed/draft").expect(404);
}

#[test]
fn an_export_is_an_import_for_another_site() {
    let (first, second) = (site(), site());
    first.write("notes.jsonl", NOTES);
    first.run(&["import", "notes", "notes.jsonl", "--publish"]);
    let exported = first.ok(&["export", "notes"]);
    let mut import = second.command(&["import", "notes", "-", "--publish"]);
    let mut import = import.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    import.stdin.take().unwrap().write_all(exported.as_bytes()).unwrap();
    assert!(import.wait().unwrap().success());

    let kept = |lines: &str| -> Vec<_> {
        let records = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        records.map(|record| ["id", "created", "metadata", "access", "pids"].map(|key| record[key].clone())).collect()
    };
    assert_eq!(kept(&exported).len(), 2);
    assert_eq!(kept(&second.ok(&["export", "notes"])), kept(&exported));
}

#[test]
fn users_are_checked_and_a_token_is_printed_alone() {
    let site = site();
    site.ok(&["users", "create", "one", "--email", "one@example.org", "--role", "admin", "--role", "curator"]);
    for refused in [&["one"][..], &["a b"], &["two", "--email", "two"], &["two", "--role", "a b"]] {
        assert_eq!(site.run(&[&["users", "create"], refused].concat()).code, 1, "{refused:?}");
    }
    assert_eq!(site.ok(&["users", "list"]), "1\tone\tone@example.org\tadmin,curator\n");
    let token = site.ok(&["tokens", "create", "one"]);
    assert!(token.len() == 65 && token.trim_end().bytes().all(|byte| byte.is_ascii_hexdigit()), "{token}");
}

#[test]
fn the_demo_prints_a_request_that_works_and_loads_once() {
    let site = site();
    let totals = [(); 2].map(|()| {
        let mut server = site.serve(&["--demo"]);
        let token = server.line().split_whitespace().last().unwrap().to_owned();
        let invitation = server.line();
        assert!(invitation.contains(&format!("curl -H 'Authorization: Bearer {token}'")), "{invitation}");
        let page = server.client(&token).get(invitation.split('\'').nth(3).unwrap()).expect(200);
        assert_eq!(server.client(&token).get("/api/user/records").expect(200)["hits"]["total"], page["hits"]["total"]);
        page["hits"]["total"].as_u64().unwrap()
    });
    assert!(totals[0] >= 24 && totals[0] == totals[1], "{totals:?}");
}

#[test]
fn a_flag_beats_the_environment_which_beats_the_file() {
    let site = site().with_database(None);
    let made = |site: &server_tests::Site, options: &[&str], folder: &str| {
        site.ok(&[options, &["migrate"]].concat());
        assert!(site.path().join(folder).join("repository.sqlite3").exists(), "{folder}");
    };
    site.write("repository.toml", "data = 'by-file'\nlog = 'off'");
    site.write("etc/other.toml", "data = 'beside'");
    made(&site, &[], "by-file");
    made(&site, &["--config", "etc/other.toml"], "etc/beside");
    let site = site.with("REPOSITORY_DATA", "by-environment");
    made(&site, &[], "by-environment");
    made(&site, &["--data", "by-flag"], "by-flag");
    site.serve(&[]).anonymous().get("/health").expect(200);
    assert_eq!(site.log(), "");

    site.ok(&["--database", "sqlite:elsewhere.db", "--files", "bytes", "migrate"]);
    assert!(site.path().join("elsewhere.db").is_file() && site.path().join("bytes").is_dir());
    site.write("repository.toml", "data = 'a'\ndatabse = 'sqlite:secret'");
    let run = site.run(&["models"]);
    assert!(
        run.code == 2 && run.err.contains("line 2: unknown field `databse`") && !run.err.contains("secret"),
        "{run:?}"
    );
}

#[test]
fn a_database_of_a_newer_format_is_refused() {
    let site = site();
    site.ok(&["migrate"]);
    on_database(&site, "UPDATE facts SET value = '999' WHERE name = 'format'");
    let run = site.run(&["users", "create", "one"]);
    assert!(run.code == 2 && run.err.contains("format 999") && run.err.contains("newer build"), "{run:?}");
}

#[test]
fn commands_may_race_to_make_the_data_folder() {
    let site = site();
    let start = |name| site.command(&["users", "create", name]).stdout(Stdio::null()).spawn().unwrap();
    for mut command in ["a", "b", "c", "d"].map(start) {
        assert!(command.wait().unwrap().success());
    }
    assert_eq!(site.ok(&["users", "list"]).lines().count(), 4);
}
