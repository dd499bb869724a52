//! A plug-in that fails on one record does not stop the work on the others.

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use server_tests::{Client, Site};

use super::sorted_titles;

fn faulty_site() -> Site {
    Site::new(env!("CARGO_BIN_EXE_samples-v1")).with("FAULTY", "1")
}

fn locker(title: &str) -> Value {
    json!({ "metadata": { "title": title } })
}

/// Waits until the server's own indexer has emptied the outbox, and returns how many ids it has set aside.
fn set_aside_when_idle(client: &Client) -> u32 {
    let started = Instant::now();
    loop {
        let metrics = client.get("/metrics").text();
        let value = |name: &str| {
            let prefix = format!("repository_outbox_{name}{{outbox=\"index\"}} ");
            metrics.lines().find_map(|line| line.strip_prefix(&prefix)).unwrap().parse::<u32>().unwrap()
        };
        if value("waiting") == 0 {
            return value("failed");
        }
        assert!(started.elapsed() < Duration::from_mins(1), "the indexer has stopped");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn a_draft_whose_hook_panics_is_set_aside_by_name() {
    let site = faulty_site();
    let (token, server) = (site.token("owner", &[]), site.serve(&[]));
    let owner = server.client(&token);
    let own_titles = || sorted_titles(&owner, "/api/user/lockers");
    let record = owner.act(&owner.post("/api/lockers", &locker("published")).expect(201), "publish").expect(202);
    let draft = owner.act(&record, "draft").expect(201);
    let (id, path) = (draft["id"].as_str().unwrap(), draft["links"]["self"].as_str().unwrap());
    assert_eq!(own_titles(), ["published"]);

    owner.put(path, &locker("jammed")).expect(200);
    for title in ["later", "unchecked"] {
        owner.post("/api/lockers", &locker(title)).expect(201);
    }
    assert_eq!(set_aside_when_idle(&owner), 1);
    assert_eq!(own_titles(), ["later", "unchecked"]);
    assert_eq!(sorted_titles(&server.anonymous(), "/api/lockers"), ["published"]);
    assert!(site.log().contains(&format!("the draft lockers/{id} is set aside")), "{}", site.log());
    let check = site.run(&["index", "check", "lockers"]);
    let report = format!("lockers: the draft {id} is set aside: the program panicked: the door is jammed\n");
    assert_eq!((check.code, check.out), (1, report));

    // A change tries it again.
    owner.put(path, &locker("mended")).expect(200);
    assert_eq!(set_aside_when_idle(&owner), 0);
    assert_eq!(own_titles(), ["later", "mended", "unchecked"]);
    site.ok(&["index", "check", "lockers"]);
}

#[test]
fn a_rebuild_tries_again_and_an_import_goes_on() {
    let site = faulty_site();
    let token = site.token("owner", &[]);
    site.write("lockers.json", json!(["first", "explosive", "jammed", "last"].map(locker)).to_string());
    let run = site.run(&["import", "lockers", "lockers.json", "--owner", "owner"]);
    assert!(
        run.code == 1 && run.out.contains("record 2 (line 1): the program panicked: the locker exploded"),
        "{run:#?}"
    );
    assert!(site.ok(&["index", "rebuild", "lockers"]).contains("2 drafts and records indexed"));

    let mended = Site::new(env!("CARGO_BIN_EXE_samples-v1"))
        .with_database(site.database())
        .with("REPOSITORY_DATA", site.path().join("data").to_str().unwrap());
    let server = mended.serve(&[]);
    let owner = server.client(&token);
    assert_eq!(set_aside_when_idle(&owner), 1);
    mended.ok(&["index", "rebuild", "lockers"]);
    assert_eq!(set_aside_when_idle(&owner), 0);
    assert_eq!(sorted_titles(&owner, "/api/user/lockers"), ["first", "jammed", "last"]);
}

#[test]
fn a_fault_that_passes_sets_nothing_aside() {
    let site = faulty_site();
    let (token, server) = (site.token("owner", &[]), site.serve(&[]));
    let owner = server.client(&token);
    owner.post("/api/lockers", &locker("sticky")).expect(201);
    assert_eq!(set_aside_when_idle(&owner), 0);
    assert_eq!(sorted_titles(&owner, "/api/user/lockers"), ["sticky"]);
    assert!(site.log().contains("the door sticks once"), "{}", site.log());
}
