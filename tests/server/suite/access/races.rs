//! Nobody publishes what they have not seen.

use serde_json::{Value, json};
use server_tests::Client;

use super::{Public, World, fields};
use crate::communities::{choice, path};

#[test]
fn a_form_does_not_publish_or_submit_the_files_of_another_tab() {
    let world = World::new();
    let id = world.draft(&json!({}));
    let first_tab = world.open_form(&id);
    world.upload(&id, "patients.csv").expect(200);

    // Saving in between must not make the page vouch for the file.
    let saved = world.press(&id, &first_tab, "save", &json!({ "metadata": { "title": "Peat" } }));
    for action in ["publish", "submit"] {
        let answer = world.press(&id, saved["fingerprint"].as_str().unwrap(), action, &json!({}));
        assert_eq!((fields(&answer), &answer["next"]), (vec!["files"], &Value::Null), "{answer:#}");
    }
    assert_eq!(world.public(&id), Public::Nothing);

    let with_both = world.open_form(&id);
    world.owner.delete(&format!("/api/records/{id}/draft/files/patients.csv")).expect(204);
    assert_eq!(fields(&world.press(&id, &with_both, "publish", &json!({}))), ["files"]);
    world.press(&id, &world.open_form(&id), "publish", &json!({}));
    assert_eq!(world.public(&id), Public::Everything);
}

/// A curator, and the request of a restricted draft that is under their review.
fn under_review(world: &World) -> (Client, String, Value) {
    let curator = world.server.client(&world.site.token("curator", &[]));
    curator.post("/api/communities", &json!({ "slug": "soil", "metadata": { "title": "Soil" } })).expect(201);
    let id = world.draft(&json!({ "access": { "record": "restricted" } }));
    world.owner.put(&format!("/api/records/{id}/draft/review"), &choice("soil")).expect(200);
    let request = world.owner.post(&format!("/api/records/{id}/draft/actions/submit-review"), &json!({})).expect(202);
    (curator, id, request)
}

#[test]
fn a_change_under_review_is_an_event_and_accept_honours_if_match() {
    let world = World::new();
    let (curator, id, request) = under_review(&world);
    let read = || format!("\"{}\"", curator.get(&path(&request, "")).expect(200)["revision_id"]);
    let accept = |tag: &str| curator.with("If-Match", tag).post(&path(&request, "/actions/accept"), &json!({}));
    let changes: [&dyn Fn(); 3] = [
        &|| drop(world.put(&id, &json!({ "access": { "record": "public" } })).expect(200)),
        &|| drop(world.upload(&id, "patients.csv").expect(200)),
        &|| drop(world.owner.delete(&format!("/api/records/{id}/draft/files/data.txt")).expect(204)),
    ];
    for change in changes {
        let tag = read();
        change();
        let refusal = accept(&tag);
        assert_eq!(refusal.expect(412)["current"]["status"], "submitted");
        assert_eq!(refusal.header("etag"), read());
        assert_eq!(world.public(&id), Public::Nothing);
    }
    let timeline = curator.get(&path(&request, "/timeline")).expect(200);
    assert_eq!(timeline["hits"]["total"], 1, "a run of changes is one event");
    assert_eq!(timeline["hits"]["hits"][0]["payload"]["event"], "draft_changed");

    let tag = curator.get(&path(&request, "")).header("etag").to_owned();
    world.put(&id, &json!({})).expect(200);
    accept(&tag).expect(200);
    assert_eq!(world.public(&id), Public::Everything);
}

#[test]
fn the_page_of_a_request_accepts_only_what_it_showed() {
    let world = World::new();
    let (curator, id, request) = under_review(&world);
    let page = format!("/me/requests/{}", request["id"].as_str().unwrap());
    let revision_on = |html: &str| {
        html.split(r#"name="revision" value=""#).nth(1).map(|rest| rest[..rest.find('"').unwrap()].to_owned())
    };
    let accept = |revision: Option<String>| {
        let form = format!("action=accept&comment=Looks+fine&revision={}", revision.unwrap_or_default());
        curator.with("Content-Type", "application/x-www-form-urlencoded").send("POST", &page, form)
    };
    let shown = revision_on(&curator.get(&page).text());
    world.put(&id, &json!({ "access": { "record": "public" } })).expect(200);

    assert_eq!(accept(None).status, 412);
    let refusal = accept(shown);
    assert_eq!((refusal.status, world.public(&id)), (412, Public::Nothing));
    for text in ["has changed since you read it", "Changed the draft", "Looks fine"] {
        assert!(refusal.text().contains(text), "{text}");
    }
    assert_eq!((accept(revision_on(&refusal.text())).status, world.public(&id)), (303, Public::Everything));
}
