use serde_json::{Value, json};
use server_tests::metadata;

use super::{World, act, choice, fields, path, remark, total};

fn actions(request: &Value) -> Vec<&String> {
    request["links"]["actions"].as_object().unwrap().keys().collect()
}

#[test]
fn accepting_publishes_into_the_community() {
    let world = World::new();
    let (curator, dana) = (world.member("carl", "curator"), &world.dana);
    let draft = world.draft_for("soil", &json!({ "metadata": metadata("Peat cores") }));
    assert_eq!(dana.get(&draft).expect(200)["status"], "draft_with_review");
    let chosen = dana.get(&format!("{draft}/review")).expect(200);
    assert_eq!(actions(&chosen), ["submit"]);
    curator.get(&path(&chosen, "")).expect(403);
    assert_eq!(total(&curator, "/api/communities/soil/requests"), 0);

    let request = dana.post(&format!("{draft}/actions/submit-review"), &remark("<p>Please look.</p>")).expect(202);
    assert_eq!(actions(&request), ["cancel"]);
    assert_eq!(dana.get(&draft).expect(200)["status"], "in_review");
    assert_eq!(total(&curator, "/api/communities/soil/requests?is_open=true&q=PEAT"), 1);
    assert_eq!(total(&curator, "/api/communities/soil/requests?q=%25"), 0);
    assert_eq!(actions(&curator.get(&path(&request, "")).expect(200)), ["accept", "decline"]);
    dana.post(&path(&request, "/actions/accept"), &json!({})).expect(403);
    curator.post(&path(&request, "/actions/cancel"), &json!({})).expect(403);

    assert_eq!(act(&curator, &request, "accept")["status"], "accepted");
    let record = world.server.anonymous().get(draft.trim_end_matches("/draft")).expect(200);
    assert_eq!(record["parent"]["communities"], json!({ "ids": ["soil"], "default": "soil" }));
    assert_eq!(record["parent"]["access"]["owned_by"], request["created_by"]);
    curator.post(&path(&request, "/actions/decline"), &json!({})).expect(400);
    let timeline = dana.get(&path(&request, "/timeline")).expect(200);
    let payloads: Vec<_> = timeline["hits"]["hits"].as_array().unwrap().iter().map(|event| &event["payload"]).collect();
    assert_eq!(payloads, [&remark("<p>Please look.</p>")["payload"], &json!({ "event": "accepted" })]);

    let next = dana.act(&record, "versions").expect(201);
    dana.put(next["links"]["review"].as_str().unwrap(), &choice("soil")).expect(400);
    assert_eq!(dana.act(&next, "publish").expect(202)["parent"]["communities"]["default"], "soil");
    dana.publish(&json!({ "metadata": metadata("Peat elsewhere") }));
    assert_eq!(total(&world.server.anonymous(), "/api/communities/soil/records?q=peat"), 1);

    world.olga.delete("/api/communities/soil").expect(204);
    assert_eq!(dana.get(draft.trim_end_matches("/draft")).expect(200)["parent"]["communities"], json!({}));
    world.site.ok(&["index", "check"]);
}

#[test]
fn a_draft_cannot_be_published_round_its_review() {
    let world = World::new();
    let admin = world.user("root", &["admin"]);
    let (draft, request) = world.submit("Peat cores");
    for who in [&world.dana, &admin] {
        let refusal = who.post(&format!("{draft}/actions/publish"), &json!({})).expect(400);
        assert!(refusal["message"].as_str().unwrap().contains("under review"), "{refusal}");
        who.delete(&format!("{draft}/review")).expect(400);
        who.put(&format!("{draft}/review"), &choice("soil")).expect(400);
        who.delete(&draft).expect(400);
    }
    let same = json!({ "id": request["topic"]["record"], "metadata": metadata("Peat cores") });
    world.site.write("same.json", same.to_string());
    let import = world.site.run(&["import", "records", "same.json", "--publish", "--json"]);
    assert!(import.code == 1 && import.out.contains("under review"), "{import:?}");
    world.olga.delete("/api/communities/soil").expect(400);

    act(&world.dana, &request, "cancel");
    let record = world.dana.post(&format!("{draft}/actions/publish"), &json!({})).expect(202);
    assert_eq!(record["parent"]["communities"], json!({}));
}

#[test]
fn a_curator_reads_the_draft_only_while_the_request_is_open() {
    let world = World::new();
    let (curator, reader) = (world.member("carl", "curator"), world.member("rita", "reader"));
    for (who, ending) in [(&world.dana, "cancel"), (&world.olga, "decline"), (&world.olga, "accept")] {
        let access = json!({ "record": "restricted", "files": "restricted" });
        let draft = world.draft_for("soil", &json!({ "metadata": metadata("Secret bog"), "access": access }));
        let assert_sees = |sees: bool| {
            for rest in ["", "/files", "/review"] {
                assert_eq!(curator.get(&format!("{draft}{rest}")).status == 200, sees, "{ending}: {rest}");
            }
            for query in ["", "&q=bog"] {
                let list = format!("/api/user/records?shared_with_me=true{query}");
                assert_eq!([total(&curator, &list), total(&reader, &list)], [usize::from(sees), 0], "{ending}");
                let facets = curator.get(&list).expect(200)["aggregations"].to_string();
                assert_eq!(facets.contains("dataset"), sees, "{facets}");
            }
        };
        assert_sees(false);
        let request = world.dana.post(&format!("{draft}/actions/submit-review"), &json!({})).expect(202);
        assert_sees(true);
        reader.get(&draft).expect(403);
        reader.get(&path(&request, "/timeline")).expect(403);
        curator.put(&draft, &json!({ "metadata": metadata("Mine now") })).expect(403);
        act(who, &request, ending);
        assert_sees(false);
        assert_ne!(curator.get(draft.trim_end_matches("/draft")).status, 200);
        assert_eq!(total(&curator, "/api/records") + total(&curator, "/api/communities/soil/records"), 0);
    }
    let (draft, request) = world.submit("Peat cores");
    curator.get(&draft).expect(200);
    let carl = json!({ "members": [{ "type": "username", "id": "carl" }] });
    world.olga.send_json("DELETE", "/api/communities/soil/members", &carl).expect(204);
    curator.get(&draft).expect(403);
    assert_eq!(total(&curator, "/api/user/records?shared_with_me=true"), 0);
    curator.get(&path(&request, "")).expect(403);
}

#[test]
fn a_declined_draft_can_be_submitted_again() {
    let world = World::new();
    let (draft, first) = world.submit("Peat cores");
    act(&world.olga, &first, "decline");
    assert_eq!(world.dana.get(&draft).expect(200)["status"], "declined");
    let second = world.dana.post(&format!("{draft}/actions/submit-review"), &json!({})).expect(202);
    assert_ne!(first["id"], second["id"]);
    assert_eq!(total(&world.dana, &draft.replace("/draft", "/requests")), 2);
    assert_eq!(total(&world.dana, "/api/requests?status=declined"), 1);
    world.dana.get("/api/requests?status=lost").expect(400);
    world.server.anonymous().get("/api/requests").expect(403);
}

#[test]
fn an_accept_that_cannot_publish_changes_nothing() {
    let world = World::new();
    let (draft, request) = world.submit("Peat cores");
    world.dana.put(&draft, &json!({ "metadata": { "title": "Peat cores" } })).expect(200);
    let events = total(&world.olga, &path(&request, "/timeline"));
    let refusal = world.olga.post(&path(&request, "/actions/accept"), &remark("Welcome")).expect(400);
    assert!(fields(&refusal).contains(&"metadata.creators"), "{refusal}");
    assert_eq!(world.olga.get(&path(&request, "")).expect(200)["status"], "submitted");
    assert_eq!(total(&world.olga, &path(&request, "/timeline")), events);
    assert!(!world.site.ok(&["notifications", "list", "--all"]).contains("accept"));
}

#[test]
fn each_community_requires_and_hides_its_own_fields() {
    let world = World::new();
    let community = |slug, rules| json!({ "slug": slug, "metadata": { "title": slug }, "submissions": rules });
    let rules = json!({ "required_fields": ["cern:experiment"], "hidden_fields": ["thesis:thesis"] });
    world.olga.post("/api/communities", &community("cern", rules)).expect(201);
    let misspelt = world.olga.post("/api/communities", &community("typo", json!({ "required_fields": ["cern:exp"] })));
    assert_eq!(fields(&misspelt.expect(400)), ["submissions.required_fields.0"]);

    let envelope = |custom| json!({ "metadata": metadata("Beam losses"), "custom_fields": custom });
    let draft = world.draft_for("soil", &envelope(json!({ "thesis:thesis": { "type": "PhD" } })));
    assert_eq!(fields(&world.dana.get(&draft).expect(200)), [""; 0]);
    world.dana.put(&format!("{draft}/review"), &choice("cern")).expect(200);
    let blockers = ["custom_fields.cern:experiment", "custom_fields.thesis:thesis"];
    assert_eq!(fields(&world.dana.get(&draft).expect(200)), blockers);
    let submit = || world.dana.post(&format!("{draft}/actions/submit-review"), &json!({}));
    assert_eq!(fields(&submit().expect(400)), blockers);

    world.dana.put(&draft, &envelope(json!({ "cern:experiment": { "id": "cms" } }))).expect(200);
    act(&world.olga, &submit().expect(202), "accept");
    world.dana.post(&draft, &json!({})).expect(201);
    assert_eq!(fields(&world.dana.put(&draft, &envelope(json!({}))).expect(200)), blockers[..1]);
}

#[test]
fn comments_are_cleaned_and_belong_to_their_authors() {
    let world = World::new();
    let (_, request) = world.submit("Peat cores");
    let comments = path(&request, "/comments");
    let mut comment = world.dana.post(&comments, &remark("<b onclick=x()>Hi</b><script>x()</script>")).expect(201);
    assert_eq!(comment["payload"]["content"], "<b>Hi</b>");
    for bad in [" ", "<script>x()</script>", &"x".repeat(25_001)] {
        assert_eq!(fields(&world.dana.post(&comments, &remark(bad)).expect(400)), ["payload.content"]);
    }
    world.user("sam", &[]).post(&comments, &remark("Hello")).expect(403);

    let own = comment["links"]["self"].as_str().unwrap().to_owned();
    comment["payload"]["content"] = "Hello".into();
    world.olga.put(&own, &comment).expect(403);
    assert_eq!(world.dana.put(&own, &comment).expect(200)["revision_id"], 2);
    let answer = world.olga.post(&comments, &remark("Thanks")).expect(201);
    world.dana.delete(answer["links"]["self"].as_str().unwrap()).expect(403);
    world.olga.delete(&own).expect(204);
    assert_eq!(world.dana.get(&own).expect(200)["payload"], json!({ "event": "comment_deleted" }));
    let (_, other) = world.submit("Clay");
    world.dana.get(&path(&other, &format!("/comments/{}", answer["id"].as_str().unwrap()))).expect(404);
}
