//! `kill -9` under a write load. `KILL_ROUNDS` sets how often.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use serde_json::{Value, json};
use server_tests::{Client, Site};

use super::{amount, on_each_database, titled, together, total, wait_until};

on_each_database!(no_acknowledged_write_is_lost_and_none_is_half_done);

const WRITERS: usize = 4;
const BYTES: &str = "depth,ph\n10,6.5\n";

/// What can be seen of one id: the titles of its draft and its record, its published revisions, and its file.
type State<'a> = (Option<&'a str>, Option<&'a str>, usize, &'a str);

/// The life of a record after its creation: each request, and the state after it.
fn steps() -> [(&'static str, &'static str, String, State<'static>); 7] {
    let (first, second, nothing) = (Some("First"), Some("Second"), String::new);
    [
        ("POST", "/files", json!([{ "key": "data" }]).to_string(), (first, None, 0, "pending")),
        ("PUT", "/files/data/content", BYTES.to_owned(), (first, None, 0, "pending")),
        ("POST", "/files/data/commit", nothing(), (first, None, 0, BYTES)),
        ("POST", "/actions/publish", nothing(), (None, first, 1, BYTES)),
        ("POST", "", nothing(), (first, first, 1, BYTES)),
        ("PUT", "", titled("Second").to_string(), (second, first, 1, BYTES)),
        ("POST", "/actions/publish", nothing(), (None, second, 2, BYTES)),
    ]
}

struct Life {
    record: String,
    acknowledged: usize,
}

/// Writes until the server is gone.
fn write(ada: &Client, writes: &AtomicUsize) -> Vec<Life> {
    let (ada, mut lives) = (ada.with("Content-Type", "application/json"), Vec::new());
    while let Ok(created) = ada.try_send("POST", "/api/records", titled("First").to_string()) {
        let record = format!("/api/records/{}", created.expect(201)["id"].as_str().unwrap());
        let answers = steps()
            .into_iter()
            .map_while(|(method, rest, body, _)| ada.try_send(method, &format!("{record}/draft{rest}"), body).ok());
        let acknowledged = answers.fold(0, |count, reply| {
            assert!(reply.status < 300, "{}", reply.text());
            writes.fetch_add(1, SeqCst);
            count + 1
        });
        writes.fetch_add(1, SeqCst);
        lives.push(Life { record, acknowledged });
    }
    lives
}

/// The step that was under way may have been taken, or not. Returns whether the record is published.
fn check(ada: &Client, life: &Life) -> bool {
    let found = |path: String| {
        Some(ada.get(&path)).filter(|reply| reply.status != 404).map_or(Value::Null, |it| it.expect(200))
    };
    let [draft, record, revisions] = ["/draft", "", "/revisions"].map(|rest| found(format!("{}{rest}", life.record)));
    let file = format!("{}{}/files/data", life.record, if record.is_null() { "/draft" } else { "" });
    let file = match found(file.clone())["status"].as_str() {
        Some("completed") => ada.get(&format!("{file}/content")).text(),
        other => other.unwrap_or("").to_owned(),
    };
    let [draft, record] = [&draft, &record].map(|it| it["metadata"]["title"].as_str());
    let seen: State = (draft, record, revisions.as_array().map_or(0, Vec::len), &file);
    let states = std::iter::once((Some("First"), None, 0, "")).chain(steps().map(|step| step.3));
    let possible: Vec<State> = states.skip(life.acknowledged).take(2).collect();
    assert!(possible.contains(&seen), "{} is {seen:?}, and not one of {possible:?}", life.record);
    record.is_some()
}

#[expect(clippy::needless_pass_by_value, reason = "the macro passes it so")]
fn no_acknowledged_write_is_lost_and_none_is_half_done(site: Site) {
    let (rounds, token, writes) = (amount("KILL_ROUNDS", 4), site.token("ada", &[]), AtomicUsize::new(0));
    let (mut server, mut all, mut published) = (site.serve(&[]), Vec::new(), 0);
    for round in 0..rounds {
        let (ada, enough) = (server.client(&token), writes.load(SeqCst) + 8 + round * 13 % 40);
        let lives: Vec<_> = std::thread::scope(|scope| {
            let load = scope.spawn(|| together(WRITERS, |_| write(&ada, &writes)));
            // Searches keep the index at work, so that the kill finds it in the middle of a commit too.
            scope.spawn(|| while ada.try_send("GET", "/api/records?q=second", ()).is_ok() {});
            let doomed = server;
            wait_until("some writes are done", || writes.load(SeqCst) >= enough);
            std::thread::sleep(Duration::from_micros(round as u64 * 7919 % 20_000));
            drop(doomed);
            load.join().unwrap().into_iter().flatten().collect()
        });
        server = site.serve(&[]);
        let ada = server.client(&token);
        published += lives.iter().filter(|life| check(&ada, life)).count();
        assert_eq!(total(&ada, "/api/records"), published, "round {round}");
        site.ok(&["index", "check"]);
        all.extend(lives);
    }
    let ada = server.client(&token);
    assert_eq!(all.iter().filter(|life| check(&ada, life)).count(), published);
    println!("{rounds} kills, {} acknowledged writes, {published} published records", writes.into_inner());
}
