//! Commands that are given the wrong place: one with no repository to read, or real data for a demo.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use server_tests::{Site, files_in};

use super::{draft, on_each_database, on_postgres, on_sqlite, refuses, titled, total};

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
        refuses(&site, command, 2, "this command only reads");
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
