//! Commands that are given the wrong place: one with no repository to read, or real data for a demo.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use server_tests::{Site, copy_folder, files_in};

use super::{SQLITE_FILE, draft, on_each_database, on_postgres, on_sqlite, refuses, titled, total, upload};

on_each_database!(commands_that_only_read_make_no_repository, the_demo_refuses_other_users_and_their_records);

const READERS: [&[&str]; 11] = [
    &["backup", "backup.zip"],
    &["export", "records"],
    &["files", "check"],
    &["index", "check"],
    &["migrate", "--dry-run"],
    &["notifications", "list"],
    &["store", "push", "notes", "--folder", "store"],
    &["store", "status", "notes", "--folder", "."],
    &["tokens", "list", "ada"],
    &["users", "list"],
    &["vocabularies", "list"],
];

#[expect(clippy::needless_pass_by_value, reason = "the macro passes it so")]
fn commands_that_only_read_make_no_repository(site: Site) {
    for command in READERS {
        refuses(&site, command, 2, "there is no data folder data");
        assert_eq!(fs::read_dir(site.path()).unwrap().count(), 0, "{command:?}");
    }
    // So looks a disk that is not mounted.
    fs::create_dir(site.path().join("data")).unwrap();
    for command in READERS {
        refuses(&site, command, 2, "this command makes no repository");
    }
    assert!(files_in(site.path()).iter().all(|file| file.ends_with("data/node")));

    site.token("ada", &[]);
    refuses(&site, &["--files", "typo", "backup", "backup.zip"], 2, "there is no folder of files typo");
    refuses(&site, &["--database", "sqlite:typo", "export", "records"], 2, "there is no database typo");
    assert!(!site.path().join("typo").exists());
    site.ok(&["index", "rebuild"]);
    for command in READERS {
        site.ok(command);
    }
}

#[test]
fn commands_that_name_a_user_make_no_repository() {
    let site = on_sqlite();
    site.write("real.json", titled("Real").to_string());
    for command in [
        &["tokens", "create", "ada"][..],
        &["tokens", "revoke", "ada"],
        &["users", "password", "ada"],
        &["users", "email", "ada", "--remove"],
        &["import", "records", "real.json", "--owner", "ada"],
    ] {
        refuses(&site, command, 2, "there is no data folder data");
        assert!(!site.path().join("data").exists(), "{command:?}");
    }
}

#[test]
fn a_check_makes_no_index_at_a_mistyped_path() {
    let site = on_sqlite();
    site.token("ada", &[]);
    refuses(&site, &["--search", "tantivy:typo", "index", "check"], 2, "there is no index folder typo");
    assert!(!site.path().join("typo").exists());
    site.ok(&["--search", "tantivy:meant", "index", "rebuild"]);
    site.ok(&["--search", "tantivy:meant", "index", "check"]);
}

/// A data folder of format 1, with users, records and one stored file.
fn of_format_1() -> Site {
    let site = on_sqlite();
    copy_folder(&model_tests::root().join("tests/server/releases/format-1"), site.path());
    site
}

#[test]
fn a_missing_folder_of_files_is_not_taken_for_an_empty_one() {
    let site = of_format_1();
    let files = site.path().join("data/files");
    fs::remove_dir_all(&files).unwrap();
    for command in [&["backup", "new.zip"][..], &["files", "check"]] {
        refuses(&site, command, 2, "there is no folder of files data/files, though records have files");
        assert!(!files.exists() && !site.path().join("new.zip").exists(), "{command:?}");
    }
    // What is left can still be saved.
    fs::create_dir(&files).unwrap();
    refuses(&site, &["backup", "new.zip"], 1, "is missing");
}

#[test]
fn a_dry_run_and_a_refusal_upgrade_nothing_and_an_upgrade_is_logged() {
    let site = of_format_1();
    let database = || fs::read(site.path().join(SQLITE_FILE)).unwrap();
    let before = database();
    refuses(&site, &["migrate", "--dry-run"], 2, "has format 1, and a dry run does not upgrade it");
    assert_demo_refuses(&site, "the user `");
    refuses(&site, &["restore", "backup.zip"], 2, "restore into a new, empty one");
    assert!(database() == before);

    let logs_upgrade = || {
        let run = site.run(&["files", "check"]);
        assert_eq!(run.code, 0, "{run:#?}");
        run.err.contains("upgraded the database from format 1 to ")
    };
    assert_eq!([logs_upgrade(), logs_upgrade()], [true, false]);
    site.ok(&["migrate", "--dry-run"]);
}

#[test]
fn a_node_that_keeps_nothing_in_a_data_folder_needs_none_to_read() {
    // These commands do not search, so the cluster is never asked.
    let cluster = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let site = on_postgres().with("REPOSITORY_SEARCH", &format!("http://{}", cluster.local_addr().unwrap()));
    let site = site.with("REPOSITORY_FILES", "objects");
    site.token("ada", &[]);
    fs::remove_dir(site.path().join("data")).unwrap();
    assert!(site.ok(&["users", "list"]).contains("ada"));
    site.ok(&["backup", "backup.zip"]);
    assert!(!site.path().join("data").exists());
}

/// A demo that starts by mistake is stopped, so that the test fails and does not hang.
#[track_caller]
fn assert_demo_refuses(site: &Site, words: &str) {
    let mut command = site.command(&["serve", "--demo", "--listen", "127.0.0.1:0"]);
    let mut demo = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    if BufReader::new(demo.stdout.take().unwrap()).lines().next().is_some() {
        demo.kill().unwrap();
    }
    let output = demo.wait_with_output().unwrap();
    assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
}

#[expect(clippy::needless_pass_by_value, reason = "the macro passes it so")]
fn the_demo_refuses_other_users_and_their_records(site: Site) {
    let mut server = site.serve(&["--demo"]);
    let token = server.line().split_whitespace().last().unwrap().to_owned();
    draft(&server.client(&token), "Tried in the demo");
    drop(server);
    assert_eq!(total(&site.serve(&["--demo"]).client(&token), "/api/user/records?q=%22tried+in+the+demo%22"), 1);

    site.write("real.json", titled("Real").to_string());
    site.ok(&["import", "records", "real.json"]);
    assert_demo_refuses(&site, "holds other data than the demo's, such as the record records/");
    site.ok(&["users", "create", "ada"]);
    assert_demo_refuses(&site, "the user `ada`");
}

#[test]
fn the_demo_takes_over_no_account_and_no_folder() {
    let site = on_sqlite();
    site.ok(&["users", "create", "demo", "--role", "admin"]);
    assert_demo_refuses(&site, "the user `demo`");
    assert_eq!([site.ok(&["tokens", "list", "demo"]), site.ok(&["export", "records"])], ["", ""]);

    let site = on_sqlite();
    site.write("data/thesis.tex", "");
    assert_demo_refuses(&site, "the data folder data holds other data than the demo's, such as `thesis.tex`");
    assert_eq!(files_in(site.path()).len(), 1);
}

#[test]
fn the_demo_refuses_a_used_folder_beside_a_database_elsewhere() {
    let site = on_sqlite().with_database(Some("sqlite:demo.db"));
    site.write("data/thesis.tex", "");
    assert_demo_refuses(&site, "such as `thesis.tex`");
    assert_eq!(files_in(site.path()).len(), 1);
    fs::remove_file(site.path().join("data/thesis.tex")).unwrap();
    for _ in 0..2 {
        assert!(total(&site.serve(&["--demo"]).anonymous(), "/api/records") > 0);
    }
}

#[test]
fn the_demo_refuses_the_files_of_another_repository_and_keeps_its_own() {
    let real = of_format_1();
    let beside_real = |site: Site| site.with("REPOSITORY_FILES", real.path().join("data/files").to_str().unwrap());
    let new = beside_real(on_sqlite());
    assert_demo_refuses(&new, "the file store holds other data than the demo's, such as the object c19060da");
    assert_eq!(fs::read_dir(new.path()).unwrap().count(), 0);

    let site = on_sqlite();
    let mut server = site.serve(&["--demo"]);
    let token = server.line().split_whitespace().last().unwrap().to_owned();
    let demo = server.client(&token);
    upload(&demo, &draft(&demo, "Tried in the demo"), "data", b"bytes");
    drop(server);
    drop(site.serve(&["--demo"]));
    assert_demo_refuses(&beside_real(site), "the object c19060da");
}

#[test]
fn the_demo_refuses_a_repository_with_only_terms() {
    let site = on_sqlite();
    site.write("terms.jsonl", r#"{"id": "tlh", "title": {"en": "Klingon"}}"#);
    site.ok(&["vocabularies", "import", "languages", "terms.jsonl"]);
    assert_demo_refuses(&site, "rows of the table `terms`");
}

#[test]
fn the_demo_takes_a_folder_that_holds_only_its_settings() {
    let site = on_sqlite();
    site.write("demo/repository.toml", "data = '.'");
    let server = site.serve(&["--demo", "--config", "demo/repository.toml"]);
    assert!(total(&server.anonymous(), "/api/records") > 0);
    assert!(site.path().join("demo/repository.sqlite3").exists());
}
