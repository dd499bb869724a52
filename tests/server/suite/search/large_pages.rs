//! A page of large records ends early, and `next` goes on from there.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};
use server_tests::{Client, Site, memory};

use crate::communities;

/// Three records of this size fit a page.
const RECORD_BYTES: usize = 5 << 20;
const RECORDS: usize = 40;
/// The most bytes in an answer: a page, with room for what is not stored.
const ANSWER_BYTES: usize = 17 << 20;
/// Less than the records take together.
const MEMORY_CAP: u64 = 180 << 20;

fn site() -> Site {
    Site::new(env!("CARGO_BIN_EXE_samples-v1"))
}

fn ids(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("large{number:02}")).collect()
}

/// Publishes records whose `field` is large.
fn import(site: &Site, model: &str, field: &str, count: usize) {
    let mut file = std::fs::File::create(site.path().join("large.jsonl")).unwrap();
    let text = "x".repeat(RECORD_BYTES);
    for id in ids(count) {
        writeln!(file, r#"{{"id": "{id}", "metadata": {{"title": "{id}", "{field}": "{text}"}}}}"#).unwrap();
    }
    site.ok(&["import", model, "large.jsonl", "--publish", "--owner", "owner"]);
}

/// Follows `next` from `path`. `read` gives the hits of an answer, and the address of the next one.
fn follow<T>(client: &Client, path: &str, read: impl Fn(&server_tests::Reply) -> (Vec<T>, Option<String>)) -> Vec<T> {
    let (mut all, mut next) = (Vec::new(), Some(path.to_owned()));
    while let Some(path) = next {
        let reply = client.get(&path);
        assert!(
            reply.status == 200 && reply.bytes.len() < ANSWER_BYTES,
            "{path}: {}, {} bytes",
            reply.status,
            reply.bytes.len()
        );
        let (hits, link) = read(&reply);
        assert!(!hits.is_empty(), "{path} is empty");
        all.extend(hits);
        next = link;
    }
    all
}

fn listed(client: &Client, path: &str, key: &str) -> Vec<Value> {
    follow(client, path, |reply| {
        let page = reply.expect(200);
        let hits = page["hits"]["hits"].as_array().unwrap().iter().map(|hit| hit.pointer(key).unwrap().clone());
        (hits.collect(), page["links"]["next"].as_str().map(str::to_owned))
    })
}

fn next_in_header(reply: &server_tests::Reply) -> Option<String> {
    let link = reply.header("link").split(", ").find_map(|link| link.strip_suffix(">; rel=\"next\""))?;
    Some(link.trim_start_matches('<').to_owned())
}

/// Each text between `start` and the next `end`.
fn between(text: &str, start: &str, end: char) -> Vec<String> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_within_cap(process: u32) {
    let peak = memory(process).unwrap().peak;
    assert!(peak < MEMORY_CAP, "the process took {} MiB", peak >> 20);
}

#[test]
fn a_search_and_its_links_stay_within_a_cap() {
    let site = site();
    let token = site.token("owner", &[]);
    import(&site, "lockers", "contents", RECORDS);
    let server = site.serve(&[]);
    assert_eq!(listed(&server.anonymous(), "/api/lockers?size=1000&sort=oldest", "/id"), ids(RECORDS));

    let neighbours: Vec<_> = ids(RECORDS).iter().map(|id| json!({ "id": id })).collect();
    let hub = json!({ "metadata": { "title": "Hub", "neighbours": neighbours } });
    assert_eq!(server.client(&token).post("/api/lockers", &hub).expect(201).get("errors"), None);
    assert_within_cap(server.id());
}

#[test]
fn a_list_from_the_database_and_an_export_stay_within_a_cap() {
    let site = site();
    site.token("owner", &[]);
    import(&site, "samples", "site", RECORDS);
    let server = site.serve(&[]);
    assert_eq!(listed(&server.anonymous(), "/api/samples?size=1000&sort=oldest", "/id"), ids(RECORDS));
    assert_within_cap(server.id());
    server.anonymous().get("/api/samples?after=elsewhere").expect(400);

    let mut export = site.command(&["export", "samples"]).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(export.stdout.take().unwrap()).lines();
    assert_eq!(lines.by_ref().take(RECORDS - 1).count(), RECORDS - 1);
    // It waits for its last record to be read.
    assert_within_cap(export.id());
    assert_eq!(lines.count(), 1);
    assert!(export.wait().unwrap().success());
}

#[test]
fn pages_exports_and_harvests_lead_to_every_record_once() {
    let site = site();
    site.token("owner", &[]);
    let password = site.ok(&["users", "password", "owner"]);
    import(&site, "lockers", "contents", 7);
    let server = site.serve(&[]);
    let anyone = server.anonymous();

    let exported = follow(&anyone.with("Accept", "application/jsonl"), "/api/lockers?sort=oldest&size=5", |reply| {
        (between(&reply.text(), "\"title\":\"", '"'), next_in_header(reply))
    });
    assert_eq!(exported, ids(7));

    let harvested = follow(&anyone, "/oai2d?verb=ListRecords&metadataPrefix=oai_dc", |reply| {
        let token = between(&reply.text(), "<resumptionToken>", '<').pop().filter(|token| !token.is_empty());
        let next = token.map(|token| format!("/oai2d?verb=ListRecords&resumptionToken={}", super::encoded(&token)));
        (between(&reply.text(), "<dc:title>", '<'), next)
    });
    assert_eq!(harvested, ids(7));

    let form = anyone.with("Content-Type", "application/x-www-form-urlencoded");
    let login = form.send("POST", "/login", format!("name=owner&password={}", super::encoded(password.trim())));
    let owner = anyone.with("Cookie", login.header("set-cookie").split(';').next().unwrap());
    for path in ["/lockers", "/me/uploads?model=lockers"] {
        let mut shown = follow(&owner, path, |reply| {
            let page = reply.text().replace("&#x2f;", "/").replace("&amp;", "&");
            let hits = between(&page, "<h3><a href=\"/lockers/", '"');
            assert!(hits.len() <= 3, "{path} has {hits:?}");
            (hits, between(&page, "rel=\"next\" href=\"", '"').pop())
        });
        shown.sort();
        assert_eq!(shown, ids(7), "{path}");
    }
}

#[test]
fn no_link_leads_back_by_number_after_a_page_has_ended_early() {
    let site = site();
    site.token("owner", &[]);
    let models = [("lockers", "contents"), ("samples", "site")];
    for (model, field) in models {
        import(&site, model, field, 7);
    }
    let server = site.serve(&[]);
    for (model, _) in models {
        let has_previous = follow(&server.anonymous(), &format!("/api/{model}?size=5"), |reply| {
            let links = reply.expect(200)["links"].take();
            (vec![links.get("prev").is_some()], links["next"].as_str().map(str::to_owned))
        });
        assert_eq!(has_previous, [false; 3], "{model}");
    }
}

#[test]
fn versions_and_revisions_come_in_pages() {
    let site = site();
    let token = site.token("owner", &[]);
    import(&site, "samples", "site", 1);
    let server = site.serve(&[]);
    let owner = server.client(&token);
    for action in ["draft", "versions"].into_iter().flat_map(|action| [action; 4]) {
        owner
            .act(&owner.post(&format!("/api/samples/large00/{action}"), &json!({})).expect(201), "publish")
            .expect(202);
    }
    assert_eq!(listed(&owner, "/api/samples/large00/versions", "/versions/index"), [5, 4, 3, 2, 1]);
    for query in ["", "?size=1"] {
        let revisions = follow(&owner, &format!("/api/samples/large00/revisions{query}"), |reply| {
            let page = reply.expect(200);
            (
                page.as_array().unwrap().iter().map(|it| it["revision_id"].as_u64().unwrap()).collect(),
                next_in_header(reply),
            )
        });
        assert!(revisions.len() == 5 && revisions.is_sorted_by(|newer, older| newer > older), "{revisions:?}");
    }
}

#[test]
fn a_timeline_of_long_comments_comes_in_pages() {
    const COMMENTS: usize = 180;
    let world = communities::World::new();
    let (_, request) = world.submit("Peat cores");
    // Each character takes four bytes.
    let comment = communities::remark(&"🌱".repeat(25_000));
    let post = |_| world.dana.post(&communities::path(&request, "/comments"), &comment).expect(201)["id"].take();
    let posted: Vec<_> = (0..COMMENTS).map(post).collect();
    assert_eq!(listed(&world.dana, &communities::path(&request, "/timeline?size=1000"), "/id"), posted);
}
