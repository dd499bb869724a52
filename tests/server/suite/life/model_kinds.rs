//! Models without drafts, free-form drafts, and fields that go only one way.

use serde_json::{Value, json};

use super::{World, fields, link, on_database, patch};

#[test]
fn a_model_without_drafts_has_plain_create_update_and_delete() {
    let World { owner, anonymous, .. } = &World::of_test_models();
    let named = |name: &str| json!({ "metadata": { "name": name } });
    assert_eq!(fields(&owner.post("/api/specimens", &named("x")).expect(400)), ["metadata.name"]);
    let record = owner.post("/api/specimens", &named("Fern")).expect(201);
    let url = link(&record, "self");
    assert_eq!(anonymous.get(url).expect(200)["is_published"], true);
    owner.post(&format!("{url}/draft"), &json!({})).expect(404);

    owner.put(url, &named("x")).expect(400);
    anonymous.put(url, &named("Moss")).expect(403);
    assert_eq!(owner.with("If-Match", "1").put(url, &named("Moss")).expect(200)["metadata"]["name"], "Moss");
    owner.with("If-Match", "1").delete(url).expect(412);
    assert_eq!(owner.get(&format!("{url}/revisions")).expect(200)[1]["metadata"]["name"], "Fern");
    owner.delete(url).expect(204);
    anonymous.get(url).expect(410);
}

#[test]
fn a_client_neither_writes_a_read_only_field_nor_reads_a_write_only_one() {
    let World { owner, site, .. } = &World::of_test_models();
    let record =
        owner.post("/api/specimens", &json!({ "metadata": { "name": "Fern", "shelf": "Z9", "donor": "D-17" } }));
    let record = record.expect(201);
    assert_eq!(record["metadata"], json!({ "name": "Fern", "shelf": "A1" }));
    let url = link(&record, "self");
    let replies = [
        owner.put(url, &json!({ "metadata": { "name": "Moss", "shelf": "Z9" } })),
        patch(owner, url, &json!([{ "op": "remove", "path": "/metadata/shelf" }])),
        patch(owner, url, &json!([{ "op": "copy", "from": "/metadata/donor", "path": "/metadata/name" }])),
        patch(owner, url, &json!([{ "op": "test", "path": "/metadata/donor", "value": "D-17" }])),
        owner.with("If-Match", "1").put(url, &record),
        owner.get(&format!("{url}/revisions")),
        owner.get("/api/specimens"),
    ];
    assert!(replies.iter().all(|reply| !reply.text().contains("D-17")));
    assert_eq!(replies.map(|reply| reply.status), [200, 200, 400, 400, 412, 200, 200]);
    let stored = || {
        let body = on_database(site, "SELECT body FROM entries");
        serde_json::from_str::<Value>(&body).unwrap()["content"]["metadata"].take()
    };
    assert_eq!(stored(), json!({ "name": "Moss", "shelf": "A1", "donor": "D-17" }));

    owner.put(url, &json!({ "metadata": { "name": "Moss", "donor": null } })).expect(200);
    assert_eq!(stored(), json!({ "name": "Moss", "shelf": "A1" }));
}

#[test]
fn a_free_form_draft_is_stored_as_sent_and_published_by_the_rules() {
    let World { owner, .. } = &World::of_test_models();
    let scribble = json!({ "idea": [1, { "deep": null }], "title": 7, "empty": null });
    let draft = owner.post("/api/sketches", &json!({ "metadata": scribble })).expect(201);
    let read = owner.get(link(&draft, "self")).expect(200);
    assert_eq!(read["metadata"].to_string(), scribble.to_string());
    assert!(fields(&read).contains(&"metadata.idea"));
    assert_eq!(owner.act(&draft, "publish").expect(400)["errors"], read["errors"]);

    owner.put(link(&draft, "self"), &json!({ "metadata": [] })).expect(400);
    owner.put(link(&draft, "self"), &json!({ "metadata": { "title": "Plan" } })).expect(200);
    owner.act(&draft, "publish").expect(202);
}
