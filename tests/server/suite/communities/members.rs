use serde_json::{Value, json};
use server_tests::metadata;

use super::{World, act, change, choice, fields, open_request, path, total};

const MEMBERS: &str = "/api/communities/soil/members";
const INVITATIONS: &str = "/api/communities/soil/invitations";

fn only(name: &str) -> Value {
    json!({ "members": [{ "type": "username", "id": name }] })
}

#[test]
fn a_community_takes_inveniordms_body_and_its_own_answer() {
    let world = World::new();
    let mut body = json!({
        "slug": "peat_2",
        "access": { "visibility": "public", "member_policy": "open", "record_policy": "open" },
        "metadata": { "title": "Peat", "type": { "id": "topic" }, "organizations": [{ "name": "Bog Trust" }] },
        "custom_fields": { "community:disciplines": ["ecology"] },
    });
    let made = world.dana.post("/api/communities", &body).expect(201);
    assert_eq!((&made["id"], &made["custom_fields"]), (&body["slug"], &body["custom_fields"]));
    assert_eq!(world.dana.put("/api/communities/peat_2", &made).expect(200)["access"], made["access"]);
    world.olga.put("/api/communities/peat_2", &made).expect(403);
    for slug in ["soil", "Peat", "a/b", ""] {
        body["slug"] = slug.into();
        assert_eq!(fields(&world.dana.post("/api/communities", &body).expect(400)), ["slug"], "{slug}");
        assert_eq!(fields(&world.dana.put("/api/communities/peat_2", &body).expect(400)), ["slug"], "{slug}");
    }
    world.dana.delete("/api/communities/peat_2").expect(204);
    world.dana.get("/api/communities/peat_2/members").expect(410);
}

#[test]
fn a_restricted_community_is_for_its_members() {
    let world = World::new();
    let reader = world.member("rita", "reader");
    assert_eq!([total(&reader, "/api/user/communities"), total(&world.dana, "/api/user/communities")], [1, 0]);
    let title = json!({ "title": "Soil Science" });
    world
        .olga
        .put("/api/communities/soil", &json!({ "metadata": title, "access": { "visibility": "restricted" } }))
        .expect(200);
    world.olga.put("/api/communities/soil", &json!({ "metadata": title, "access": {} })).expect(200);
    for (who, status, listed) in [(&reader, 200, 1), (&world.dana, 403, 0), (&world.server.anonymous(), 403, 0)] {
        assert_eq!(who.get("/api/communities/soil").status, status);
        assert_eq!(who.get(&format!("{MEMBERS}/public")).status, status);
        assert_eq!(total(who, "/api/communities"), listed);
    }
    let envelope = json!({ "metadata": metadata("Peat cores") });
    let review = |who: &server_tests::Client| {
        let draft = who.post("/api/records", &envelope).expect(201);
        (who.put(draft["links"]["review"].as_str().unwrap(), &choice("soil")), draft)
    };
    assert_eq!(fields(&review(&world.dana).0.expect(400)), ["receiver.community"]);
    assert_eq!(fields(&reader.act(&review(&reader).1, "submit-review").expect(400)), ["access.record"]);

    let closed = json!({ "visibility": "public", "record_submission_policy": "closed" });
    world.olga.put("/api/communities/soil", &json!({ "metadata": title, "access": closed })).expect(200);
    review(&world.dana).0.expect(400);
    review(&reader).0.expect(200);
}

#[test]
fn only_the_invited_user_answers_an_invitation() {
    let world = World::new();
    let (olga, dana) = (&world.olga, &world.dana);
    dana.post(INVITATIONS, &change("user", "2", "owner")).expect(403);
    for (kind, id) in [("user", "99"), ("user", "x"), ("username", "olga"), ("group", "staff")] {
        assert_eq!(fields(&olga.post(INVITATIONS, &change(kind, id, "reader")).expect(400)), ["members.0"]);
    }
    for (who, ending) in [(dana, "decline"), (olga, "cancel")] {
        olga.post(INVITATIONS, &change("user", "2", "reader")).expect(204);
        olga.post(INVITATIONS, &change("user", "2", "reader")).expect(400);
        let request = open_request(dana);
        olga.post(&path(&request, "/actions/accept"), &json!({})).expect(403);
        act(who, &request, ending);
        dana.post(&path(&request, "/actions/accept"), &json!({})).expect(400);
        dana.get(MEMBERS).expect(403);
    }
    world.invite("dana", "reader");
    olga.put(INVITATIONS, &change("user", "2", "curator")).expect(204);
    act(dana, &open_request(dana), "accept");
    let curators = dana.get(&format!("{MEMBERS}?role=curator")).expect(200);
    assert_eq!(curators["hits"]["hits"][0]["member"], json!({ "type": "user", "id": "2", "name": "dana" }));
    assert_eq!(total(olga, INVITATIONS), 3);
    dana.get(INVITATIONS).expect(403);
}

#[test]
fn nobody_manages_above_their_role_and_an_owner_remains() {
    let world = World::new();
    let (olga, manager, reader) = (&world.olga, world.member("max", "manager"), world.member("rita", "reader"));
    manager.post(INVITATIONS, &change("username", "dana", "owner")).expect(403);
    manager.put(MEMBERS, &change("username", "rita", "owner")).expect(403);
    manager.put(MEMBERS, &change("username", "olga", "reader")).expect(403);
    manager.send_json("DELETE", MEMBERS, &only("olga")).expect(403);
    reader.put(MEMBERS, &change("username", "rita", "manager")).expect(400);
    reader.send_json("DELETE", MEMBERS, &only("max")).expect(403);
    olga.send_json("DELETE", MEMBERS, &only("olga")).expect(400);

    let shown = json!({ "members": only("rita")["members"], "visible": true });
    olga.put(MEMBERS, &shown).expect(400);
    reader.put(MEMBERS, &shown).expect(204);
    assert_eq!(total(&world.server.anonymous(), &format!("{MEMBERS}/public")), 1);

    olga.put(MEMBERS, &change("username", "max", "owner")).expect(204);
    olga.send_json("DELETE", MEMBERS, &only("olga")).expect(204);
    let renamed = json!({ "metadata": { "title": "Soils" } });
    olga.put("/api/communities/soil", &renamed).expect(403);
    manager.put("/api/communities/soil", &renamed).expect(200);
}

#[test]
fn a_group_is_the_users_with_exactly_that_site_role() {
    let world = World::new();
    let staff = world.user("stan", &["other", "lab_a"]);
    let others = world.user("otto", &["labxa", "LAB_A", "lab_ab"]);
    world.add_curators("lab_a");
    world.olga.post(MEMBERS, &change("group", "nobody", "curator")).expect(400);
    world.olga.post(MEMBERS, &change("username", "dana", "curator")).expect(400);
    let (draft, request) = world.submit("Peat cores");
    others.get(&draft).expect(403);
    staff.get(&draft).expect(200);
    act(&staff, &request, "accept");
}
