//! The routes of invenio-records-draft, on the example's `notes`.

use serde_json::{Value, json};
use server_tests::{Client, Reply};

use super::{World, ids, link, patch};

#[track_caller]
fn follow(client: &Client, reply: &Reply) -> Value {
    reply.expect(302);
    client.get(reply.header("location")).expect(200)
}

/// Which of the links that depend on the state a record has.
fn state_links(record: &Value) -> Vec<&'static str> {
    let names = ["draft", "edit", "publish", "published", "unpublish"];
    names.into_iter().filter(|name| record["links"].get(name).is_some()).collect()
}

fn published_note(client: &Client) -> Value {
    let draft = follow(client, &client.post("/api/drafts/notes/", &json!({ "title": "First", "tags": ["a"] })));
    follow(client, &client.act(&draft, "publish"))
}

#[test]
fn the_exchange_of_invenio_records_draft_replays() {
    let World { owner, server, .. } = &World::example();
    let schema = format!("{}/schemas/draft/notes/record-v1.0.0.json", server.url);

    let created = owner.post("/api/drafts/notes/", &json!({ "$schema": schema }));
    let draft = follow(owner, &created);
    let id = draft["id"].as_str().unwrap();
    assert_eq!(created.header("location"), format!("{}/api/drafts/notes/{id}", server.url));
    let missing = json!([{ "field": "title", "message": "Missing data for required field." }]);
    let report = json!({ "errors": { "marshmallow": missing }, "valid": false });
    assert_eq!(draft["metadata"], json!({ "$schema": schema, "id": id, "invenio_draft_validation": report }));
    owner.act(&draft, "publish").expect(400);

    let updated = owner.put(created.header("location"), &json!({ "$schema": schema, "title": "def" })).expect(200);
    let valid = json!({ "$schema": schema, "id": id, "title": "def", "invenio_draft_validation": { "valid": true } });
    assert_eq!(updated["metadata"], valid);

    let published = owner.act(&draft, "publish");
    assert_eq!(published.header("location"), format!("{}/api/notes/{id}", server.url));
    let record = follow(owner, &published);
    assert_eq!(record["metadata"]["title"], "def");
    assert_eq!(record["metadata"]["$schema"], schema.replace("/draft/", "/"));
    assert_eq!(record["metadata"].get("invenio_draft_validation"), None);
    owner.get(link(&draft, "self")).expect(404);
}

#[test]
fn links_follow_the_state_and_the_caller() {
    let World { owner, anonymous, .. } = &World::example();
    let record = published_note(owner);
    let url = link(&record, "self");
    assert_eq!(state_links(&record), ["edit", "unpublish"]);

    let draft = follow(owner, &owner.act(&record, "edit"));
    assert_eq!(state_links(&draft), ["publish", "published"]);
    let answer = owner.get(url);
    assert_eq!(state_links(&answer.expect(200)), ["draft", "unpublish"]);
    assert!(answer.header("link").contains(&format!("<{}>; rel=\"draft\"", link(&draft, "self"))));
    assert_eq!(state_links(&anonymous.get(url).expect(200)), [""; 0]);

    let draft = follow(owner, &owner.act(&record, "unpublish"));
    assert_eq!(state_links(&draft), ["publish"]);
    anonymous.get(url).expect(404);
    assert_eq!(ids(&owner.get("/api/drafts/notes/").expect(200)), [&draft["id"]]);
    assert_eq!(anonymous.get("/api/drafts/notes/").expect(200)["hits"]["total"], 0);
}

#[test]
fn only_drafts_are_written_to() {
    let World { owner, .. } = &World::example();
    let record = published_note(owner);
    let add_tag = json!([{ "op": "add", "path": "/tags/-", "value": "b" }]);
    owner.post("/api/notes/", &json!({ "title": "x" })).expect(405);
    owner.put(link(&record, "self"), &json!({ "title": "x" })).expect(405);
    patch(owner, link(&record, "self"), &add_tag).expect(405);

    let draft = follow(owner, &owner.act(&record, "edit"));
    let patched = patch(owner, link(&draft, "self"), &add_tag).expect(200);
    assert_eq!(patched["metadata"]["tags"], json!(["a", "b"]));
    for sent_back in [&patched, &patched["metadata"]] {
        assert_eq!(owner.put(link(&draft, "self"), sent_back).expect(200)["metadata"], patched["metadata"]);
    }
    owner.put(link(&draft, "self"), &json!({ "title": "x".repeat(201) })).expect(400);
}

#[test]
fn deleting_a_draft_or_its_record_leaves_the_other() {
    let World { owner, .. } = &World::example();
    let record = published_note(owner);
    let draft = follow(owner, &owner.act(&record, "edit"));
    owner.delete(link(&draft, "self")).expect(204);
    assert_eq!(owner.get(link(&record, "self")).expect(200), record);

    owner.act(&record, "edit").expect(302);
    owner.delete(link(&record, "self")).expect(204);
    owner.get(link(&record, "self")).expect(410);
    assert_eq!(owner.get(link(&draft, "self")).expect(200)["metadata"]["title"], "First");
}
