//! InvenioRDM's routes, on the example's `records`.

use std::sync::Barrier;

use serde_json::{Value, json};

use super::{World, envelope, fields, ids, link, patch, upload};

#[test]
fn a_draft_keeps_what_was_typed_and_reports_it_on_every_read() {
    let World { owner, .. } = &World::example();
    let typed = json!({ "title": "ab", "publication_date": "spring" });
    let draft = owner.post("/api/records", &json!({ "metadata": typed })).expect(201);
    let blockers = ["metadata.resource_type", "metadata.title", "metadata.publication_date", "metadata.creators"];
    assert_eq!((&draft["metadata"], fields(&draft)), (&typed, blockers.into()));
    assert_eq!(owner.get(link(&draft, "self")).expect(200), draft);

    // Every route has the same validator: a change to the files is not refused for the metadata.
    let file = upload(owner, &draft, "a.txt", b"a");
    owner.put(link(&file, "self"), &json!({ "metadata": { "kind": "text" } })).expect(200);
    assert_eq!(owner.act(&draft, "publish").expect(400)["errors"], draft["errors"]);

    let complete = owner.put(link(&draft, "self"), &envelope("Soil")).expect(200);
    assert_eq!(complete.get("errors"), None);
    let record = owner.act(&draft, "publish").expect(202);
    assert_eq!((&record["id"], &record["status"]), (&draft["id"], &json!("published")));
    owner.get(link(&draft, "self")).expect(404);
}

#[test]
fn no_value_is_dropped_in_silence() {
    let world = World::example();
    let (owner, draft) = (&world.owner, world.draft());
    let url = link(&draft, "self");
    let refused = owner.put(url, &json!({ "metadata": { "title": 7, "colour": "red" } })).expect(400);
    assert_eq!(fields(&refused), ["metadata.title", "metadata.colour"]);
    owner.send("PUT", url, "").expect(400);
    assert_eq!(owner.get(url).expect(200), draft);

    let mut whole = draft.clone();
    assert_eq!(owner.put(url, &whole).expect(200).get("warnings"), None);
    whole["colour"] = "red".into();
    let answer = owner.put(url, &whole).expect(200);
    assert_eq!((&answer["metadata"], &answer["warnings"][0]["field"]), (&draft["metadata"], &json!("colour")));
}

#[test]
fn a_stale_revision_gets_the_current_one_and_changes_nothing() {
    let world = World::example();
    let (owner, draft) = (&world.owner, world.draft());
    let url = link(&draft, "self");
    for (revision, tag) in [(1, "1"), (2, "\"2\""), (3, "W/\"3\""), (4, "*")] {
        let saved = owner.with("If-Match", tag).put(url, &envelope("Theirs"));
        assert_eq!((saved.status, saved.header("etag")), (200, &*format!("\"{}\"", revision + 1)));
    }
    owner.with("If-Match", "soon").put(url, &envelope("Mine")).expect(400);

    // The revision covers the files too.
    upload(owner, &draft, "a.txt", b"a");
    let (current, stale) = (owner.get(url).expect(200), owner.with("If-Match", "\"5\""));
    for reply in [
        stale.put(url, &envelope("Mine")),
        patch(&stale, url, &json!([])),
        stale.act(&draft, "publish"),
        stale.delete(url),
    ] {
        let refusal = reply.expect(412);
        assert_eq!((&refusal["revision_id"], &refusal["current"]), (&current["revision_id"], &current));
        assert_eq!(reply.header("etag"), format!("\"{}\"", current["revision_id"]));
    }
    assert_eq!(owner.get(url).expect(200), current);
}

#[test]
fn a_revision_of_a_discarded_draft_never_matches_again() {
    let World { owner, .. } = &World::example();
    let record = owner.publish(&envelope("Soil"));
    let first = owner.act(&record, "draft").expect(201);
    owner.delete(link(&first, "self")).expect(204);
    owner.act(&record, "draft").expect(201);
    owner.with("If-Match", &first["revision_id"].to_string()).put(link(&first, "self"), &first).expect(412);
}

#[test]
fn of_32_writers_on_one_revision_one_wins() {
    let world = World::example();
    // Two processes on one folder, so that it is the database that decides.
    let second = world.site.serve(&[]);
    let clients = [world.owner.with("If-Match", "1"), second.client(&world.token).with("If-Match", "1")];
    let (url, start) = (format!("/api/records/{}/draft", world.draft()["id"].as_str().unwrap()), Barrier::new(32));
    let write = |writer: usize| {
        start.wait();
        clients[writer % 2].put(&url, &envelope(&format!("Writer {writer}"))).status
    };
    let statuses: Vec<_> = std::thread::scope(|scope| {
        let writers: Vec<_> = (0..32).map(|writer| scope.spawn(move || write(writer))).collect();
        writers.into_iter().map(|writer| writer.join().unwrap()).collect()
    });
    assert_eq!(statuses.iter().filter(|status| **status == 412).count(), 31, "{statuses:?}");
    let winner = statuses.iter().position(|status| *status == 200).unwrap();
    let stored = world.owner.get(&url).expect(200);
    assert_eq!((&stored["metadata"]["title"], &stored["revision_id"]), (&json!(format!("Writer {winner}")), &json!(2)));
}

#[test]
fn a_patch_applies_whole_or_not_at_all() {
    let world = World::example();
    let (owner, draft) = (&world.owner, world.draft());
    let (url, retitle) = (link(&draft, "self"), json!({ "op": "replace", "path": "/metadata/title", "value": "Clay" }));
    let refusal = patch(owner, url, &json!([retitle, { "op": "test", "path": "/id", "value": "other" }])).expect(400);
    assert!(refusal["errors"][0]["messages"][0].as_str().unwrap().starts_with("Operation 1 failed"), "{refusal}");
    assert_eq!(owner.get(url).expect(200), draft);
    assert_eq!(patch(owner, url, &json!([retitle])).expect(200)["metadata"]["title"], "Clay");
}

#[test]
fn an_edit_is_unseen_until_it_is_published_and_history_keeps_both() {
    let World { owner, anonymous, .. } = &World::example();
    let record = owner.publish(&envelope("First"));
    let url = link(&record, "self");
    owner.put(url, &envelope("Direct")).expect(405);
    let draft = owner.act(&record, "draft").expect(201);
    let changed = owner.put(link(&draft, "self"), &envelope("Second")).expect(200);
    assert_eq!(owner.act(&record, "draft").expect(201), changed);
    assert_eq!(anonymous.get(url).expect(200)["metadata"]["title"], "First");
    let own = owner.get("/api/user/records").expect(200);
    assert_eq!((ids(&own), &own["hits"]["hits"][0]["is_draft"]), (vec![&record["id"]], &json!(true)));

    let second = owner.act(&draft, "publish").expect(202);
    assert_eq!(second["created"], record["created"]);
    let titles = |query: &str| -> Vec<Value> {
        let revisions = owner.get(&format!("{url}/revisions{query}")).expect(200);
        revisions.as_array().unwrap().iter().map(|revision| revision["metadata"]["title"].clone()).collect()
    };
    assert_eq!(titles(""), ["Second", "First"]);
    assert_eq!(titles("?size=1"), ["Second"]);
    assert_eq!(titles(&format!("?before={}", second["revision_id"])), ["First"]);
    anonymous.get(&format!("{url}/revisions")).expect(403);
}

#[test]
fn a_new_version_starts_from_the_latest() {
    let World { owner, anonymous, .. } = &World::example();
    let mut sent = envelope("Soil");
    (sent["metadata"]["version"], sent["pids"]) = (json!("1.0"), json!({ "doi": { "identifier": "10.1234/a" } }));
    let first = owner.publish(&sent);
    assert_eq!(first["pids"]["doi"], json!({ "identifier": "10.1234/a", "provider": "external" }));
    assert_eq!(link(&first, "doi"), "https://doi.org/10.1234/a");

    let draft = owner.act(&first, "versions").expect(201);
    assert_eq!(owner.act(&first, "versions").expect(201)["id"], draft["id"]);
    assert_ne!(draft["id"], first["id"]);
    assert_eq!((&draft["parent"]["id"], &draft["status"]), (&first["parent"]["id"], &json!("new_version_draft")));
    assert_eq!((&draft["pids"], draft["metadata"].get("version")), (&json!({}), None));
    assert_eq!(draft["metadata"]["publication_date"], draft["created"].as_str().unwrap()[..10]);

    let second = owner.act(&draft, "publish").expect(202);
    assert_eq!(second["versions"], json!({ "index": 2, "is_latest": true, "is_latest_draft": true }));
    assert_eq!(anonymous.get(link(&first, "self")).expect(200)["versions"], json!({ "index": 1, "is_latest": false }));
    for (name, status) in [("latest", 301), ("parent", 302)] {
        let reply = anonymous.get(link(&first, name));
        assert_eq!(reply.expect(status)["location"], link(&second, "self"));
        assert_eq!(reply.header("location"), link(&second, "self"));
    }
    assert_eq!(ids(&anonymous.get(link(&first, "versions")).expect(200)), [&second["id"], &first["id"]]);
    assert_eq!(ids(&anonymous.get("/api/records").expect(200)), [&second["id"]]);
    assert_eq!(anonymous.get("/api/records?allversions=true").expect(200)["hits"]["total"], 2);
}

#[test]
fn an_admin_deletes_a_record_and_its_owner_cannot_undo_that() {
    let world = World::example();
    let (owner, admin) = (&world.owner, world.user("admin", &["admin"]));
    let first = owner.publish(&envelope("Soil"));
    let second = owner.act(&owner.act(&first, "versions").expect(201), "publish").expect(202);
    let (draft, url) = (owner.act(&second, "draft").expect(201), format!("{}/delete", link(&second, "self")));
    owner.delete(&url).expect(403);
    assert_eq!(fields(&admin.send_json("DELETE", &url, &json!({ "note": 7 })).expect(400)), ["note"]);
    admin.send_json("DELETE", &url, &json!({ "note": "A copy.", "removal_reason": { "id": "duplicate" } })).expect(204);

    let tombstone = &world.anonymous.get(link(&second, "self")).expect(410)["tombstone"];
    assert_eq!((&tombstone["note"], &tombstone["removal_reason"]["id"]), (&json!("A copy."), &json!("duplicate")));
    assert_eq!(ids(&world.anonymous.get("/api/records").expect(200)), [&first["id"]]);
    owner.act(&draft, "publish").expect(403);
    assert_eq!(admin.act(&draft, "publish").expect(202)["versions"]["is_latest"], true);
}

#[test]
fn an_identifier_cannot_be_reserved_and_can_be_discarded() {
    let World { owner, anonymous, .. } = &World::example();
    let draft = owner.post("/api/records", &json!({ "pids": { "doi": { "identifier": "10.1234/a" } } })).expect(201);
    let url = format!("{}/pids/doi", link(&draft, "self"));
    assert!(owner.post(&url, &json!({})).expect(400)["message"].as_str().unwrap().contains("issues no identifiers"));
    anonymous.delete(&url).expect(403);
    assert_eq!(owner.delete(&url).expect(200)["pids"], json!({}));
    owner.delete(&url).expect(404);
}

#[test]
fn media_types_are_read_leniently() {
    let World { owner, .. } = &World::example();
    let post = |media_type| owner.with("Content-Type", media_type).send("POST", "/api/records", "{}");
    let draft = post("Application/JSON; charset=utf-8").expect(201);
    post("text/xml").expect(415);
    let get = |accept| owner.with("Accept", accept).get(link(&draft, "self"));
    assert_eq!(get("application/*").expect(200), draft);
    assert_eq!(get("application/json;q=0.5, application/vnd.inveniordm.v1+json").expect(200)["ui"]["is_draft"], true);
    get("image/png").expect(406);
}

#[test]
fn pages_link_to_each_other_and_bad_paging_is_refused() {
    let World { owner, anonymous, .. } = &World::example();
    let records = ["One", "Two", "Three"].map(|title| owner.publish(&envelope(title)));
    let first = anonymous.get("/api/records?size=2&sort=oldest").expect(200);
    assert_eq!((ids(&first), first["links"].get("prev")), (vec![&records[0]["id"], &records[1]["id"]], None));
    let last = anonymous.get(link(&first, "next")).expect(200);
    assert_eq!((ids(&last), last["links"].get("next")), (vec![&records[2]["id"]], None));
    for (query, field) in [("page=0", "page"), ("size=0", "size"), ("size=1001", "size"), ("sort=colour", "sort")] {
        assert_eq!(fields(&anonymous.get(&format!("/api/records?{query}")).expect(400)), [field]);
    }
}
