//! A key of `access` that is not sent keeps its stored value.

use serde_json::json;

use super::{Public, World, fields};

#[test]
fn a_partial_access_opens_nothing() {
    let world = World::new();
    let closed = json!({ "access": { "record": "restricted", "files": "restricted" } });
    for access in [json!({ "files": "restricted" }), json!({}), json!(null), json!({ "record": null, "files": null })] {
        let id = world.draft(&closed);
        let kept = &world.put(&id, &json!({ "access": access })).expect(200)["access"];
        assert_eq!([&kept["record"], &kept["files"]], ["restricted"; 2], "{access}");
        world.publish(&id).expect(202);
        assert_eq!(world.public(&id), Public::Nothing, "{access}");
    }
    for path in ["/access", "/access/record"] {
        let (id, patch) = (world.draft(&closed), json!([{ "op": "remove", "path": path }]));
        let patched = world.owner.send_json("PATCH", &format!("/api/records/{id}/draft"), &patch).expect(200);
        assert_eq!(patched["access"]["record"], "restricted", "{path}");
    }

    let id = world.draft(&closed);
    world.put(&id, &json!({ "access": { "record": "public" } })).expect(200);
    world.publish(&id).expect(202);
    assert_eq!(world.public(&id), Public::Metadata);
}

#[test]
fn a_partial_embargo_keeps_its_other_keys() {
    let world = World::new();
    let embargo = json!({ "active": true, "until": world.clock.date_in(10), "covers": "files" });
    let id = world.draft(&json!({ "access": { "record": "restricted", "files": "restricted", "embargo": embargo } }));
    let sent = json!({ "access": { "embargo": { "until": world.clock.date_in(5) } } });
    let kept = json!({ "active": true, "until": world.clock.date_in(5), "covers": "files" });
    assert_eq!(world.put(&id, &sent).expect(200)["access"]["embargo"], kept);
    assert_eq!(world.put(&id, &json!({ "access": { "files": "restricted" } })).expect(200)["access"]["embargo"], kept);
}

#[test]
fn an_embargo_that_is_left_out_of_a_whole_access_or_is_empty_opens_nothing() {
    let world = World::new();
    let embargo = json!({ "active": true, "until": world.clock.date_in(10) });
    let embargoed = json!({ "access": { "record": "restricted", "files": "restricted", "embargo": embargo } });
    let ids = [json!({ "record": "restricted", "files": "restricted" }), json!({ "embargo": {} })].map(|access| {
        let id = world.draft(&embargoed);
        world.put(&id, &json!({ "access": access })).expect(200);
        world.publish(&id).expect(202);
        id
    });
    let id = world.draft(&embargoed);
    world.put(&id, &json!({ "access": { "record": "public", "files": "public" } })).expect(200);
    assert_eq!(fields(&world.publish(&id).expect(400)), ["access.embargo"]);
    world.clock.advance(10);
    assert_eq!(ids.map(|id| world.public(&id)), [Public::Nothing; 2]);
}

#[test]
fn an_embargo_that_has_ended_hands_nothing_on_to_the_next() {
    let world = World::new();
    let ended = json!({ "active": true, "until": world.clock.date_in(1), "covers": "record", "reason": "In press." });
    let id = world.published(&json!({ "access": { "record": "restricted", "embargo": ended } }));
    world.clock.advance(1);
    world.edit(&id);
    let next = json!({ "active": true, "until": world.clock.date_in(10) });
    world.put(&id, &json!({ "access": { "files": "restricted", "embargo": next } })).expect(200);
    assert_eq!(world.publish(&id).expect(202)["access"]["embargo"], next);
}

#[test]
fn a_community_keeps_the_rules_that_are_not_sent() {
    let world = World::new();
    let closed =
        json!({ "visibility": "restricted", "members_visibility": "restricted", "record_submission_policy": "closed" });
    let community = |access| json!({ "slug": "soil", "metadata": { "title": "Soil" }, "access": access });
    world.owner.post("/api/communities", &community(closed)).expect(201);
    let access =
        &world.owner.put("/api/communities/soil", &community(json!({ "visibility": "public" }))).expect(200)["access"];
    assert_eq!([&access["members_visibility"], &access["record_submission_policy"]], ["restricted", "closed"]);
    let patch = json!([{ "op": "replace", "path": "/metadata/title", "value": "Peat" }]);
    assert_eq!(&world.owner.send_json("PATCH", "/api/communities/soil", &patch).expect(200)["access"], access);
}
