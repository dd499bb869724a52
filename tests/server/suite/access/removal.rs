//! Deleted records: what they keep closed, and how an administrator restores or erases one.

use serde_json::{Value, json};
use server_tests::{Reply, Site, files_in};

use super::{Public, World, fields};
use crate::communities::{act, choice, path, remark};
use crate::life::on_database;

impl World {
    fn delete(&self, id: &str) {
        self.admin.send_json("DELETE", &format!("/api/records/{id}"), &json!({ "note": "Withdrawn." })).expect(204);
    }

    fn as_admin(&self, id: &str, action: &str) -> Reply {
        self.admin.post(&format!("/api/records/{id}/{action}"), &json!({}))
    }

    fn stored_files(&self) -> Vec<String> {
        let mut files: Vec<_> = files_in(&self.site.path().join("data/files"))
            .iter()
            .map(|it| std::fs::read_to_string(it).unwrap())
            .collect();
        files.sort();
        files
    }
}

#[test]
fn a_pending_version_does_not_publish_the_files_that_were_removed() {
    let world = World::new();
    let first = world.published(&json!({}));
    let pending = world.next_version(&first);
    world.upload(&pending, "more.txt").expect(200);
    world.delete(&first);

    let refusal = world.publish(&pending).expect(400);
    assert!(fields(&refusal) == ["files"] && refusal["errors"].to_string().contains("data.txt"), "{refusal:#}");
    world.owner.delete(&format!("/api/records/{pending}/draft/files/data.txt")).expect(204);
    assert_eq!(world.publish(&pending).expect(202)["files"]["count"], 1);
}

#[test]
fn files_that_another_version_still_publishes_are_not_held_back() {
    let world = World::new();
    let first = world.published(&json!({}));
    let second = world.next_version(&first);
    world.publish(&second).expect(202);
    world.delete(&first);
    world.edit(&second);
    world.publish(&second).expect(202);
    world.publish(&world.next_version(&second)).expect(202);
}

#[test]
fn an_administrator_restores_a_record_as_it_was() {
    let world = World::new();
    let first = world.published(&json!({}));
    let second = world.next_version(&first);
    world.put(&second, &json!({ "access": { "files": "restricted" } })).expect(200);
    let before = world.publish(&second).expect(202);
    assert_eq!(world.as_admin(&second, "restore").status, 400, "it is not deleted");
    world.delete(&second);

    for client in [&world.owner, &world.anonymous] {
        for action in ["restore", "erase"] {
            client.post(&format!("/api/records/{second}/{action}"), &json!({})).expect(403);
        }
    }
    let after = world.as_admin(&second, "restore").expect(200);
    for key in ["metadata", "access", "files", "versions", "parent", "created"] {
        assert_eq!(after[key], before[key], "{key}");
    }
    assert!(after["revision_id"].as_u64() > before["revision_id"].as_u64());
    assert_eq!(world.public(&second), Public::Metadata);
    assert_eq!(world.owner.get(&format!("/api/records/{second}/files/data.txt/content")).text(), "data.txt");
    assert_eq!(world.anonymous.get(&format!("/api/records/{first}")).expect(200)["versions"]["is_latest"], false);
    assert_eq!([world.as_admin(&second, "restore").status, world.as_admin("nothing", "restore").status], [400, 404]);
}

#[test]
fn a_record_that_was_deleted_under_an_older_model_is_migrated_when_it_is_restored() {
    let old = Site::new(env!("CARGO_BIN_EXE_samples-v1"));
    let token = old.token("admin", &["admin"]);
    let samples = [("fits", "50 cm"), ("does-not-fit", "deep")];
    let lines = samples.map(|(id, depth)| json!({ "id": id, "metadata": { "title": id, "depth": depth } }).to_string());
    old.write("samples.jsonl", lines.join("\n"));
    old.ok(&["import", "samples", "samples.jsonl", "--publish"]);
    let server = old.serve(&[]);
    for (id, _) in samples {
        server.client(&token).delete(&format!("/api/samples/{id}")).expect(204);
    }
    drop(server);

    let new = Site::new(env!("CARGO_BIN_EXE_samples-v2")).with_database(old.database());
    let new = new.with("REPOSITORY_DATA", old.path().join("data").to_str().unwrap());
    new.ok(&["migrate"]);
    let server = new.serve(&[]);
    let restore = |id| server.client(&token).post(&format!("/api/samples/{id}/restore"), &json!({}));
    assert_eq!(restore("fits").expect(200)["metadata"]["depth"], 0.5);
    assert!(restore("does-not-fit").expect(400)["errors"].to_string().contains("not in centimetres"));
    server.anonymous().get("/api/samples/does-not-fit").expect(410);
}

#[test]
fn erasing_leaves_a_tombstone_with_a_citation_and_nothing_else() {
    let world = World::new();
    // With a file in place of its folder, no mail gets out.
    world.site.write("data/mail", "");
    let curator = world.server.client(&world.site.token("curator", &[]));
    curator.post("/api/communities", &json!({ "slug": "soil", "metadata": { "title": "Soil" } })).expect(201);
    let submit = |id: &str, comment: &str| {
        world.owner.put(&format!("/api/records/{id}/draft/review"), &choice("soil")).expect(200);
        world.owner.post(&format!("/api/records/{id}/draft/actions/submit-review"), &remark(comment)).expect(202)
    };
    let id = world.draft(&json!({ "pids": { "doi": { "identifier": "10.1234/soil" } } }));
    let describe = json!([{ "op": "add", "path": "/metadata/description", "value": "A secret." }]);
    world.owner.send_json("PATCH", &format!("/api/records/{id}/draft"), &describe).expect(200);
    let request = submit(&id, "<p>A secret remark.</p>");
    act(&curator, &request, "accept");
    world.edit(&id);
    world.publish(&id).expect(202);
    world.edit(&id);
    let pending = world.next_version(&id);
    world.put(&pending, &json!({})).expect(200);
    world.upload(&pending, "more.txt").expect(200);
    let other = world.owner.post("/api/records", &super::envelope(&json!({}))).expect(201);
    submit(other["id"].as_str().unwrap(), "<p>Another remark.</p>");

    assert_eq!(world.as_admin(&id, "erase").status, 400, "it is not deleted");
    world.delete(&id);
    for stripped in [json!(pending), Value::Null] {
        let answer = json!({ "id": id, "versions_with_its_files": [], "draft_that_lost_files": stripped });
        assert_eq!(world.as_admin(&id, "erase").expect(200), answer);
    }

    let citation = "Example Soil Laboratory (2024). Soil moisture. https://doi.org/10.1234/soil";
    let tombstone = &world.anonymous.get(&format!("/api/records/{id}")).expect(410)["tombstone"];
    assert_eq!([&tombstone["citation_text"], &tombstone["note"]], [citation, "Withdrawn."]);
    assert!(world.anonymous.get(&format!("/records/{id}")).text().replace("&#x2f;", "/").contains(citation));
    assert_eq!(world.stored_files(), ["more.txt"]);
    world.owner.get(&format!("/api/records/{id}/draft")).expect(404);
    assert_eq!(curator.get(&path(&request, "/timeline")).expect(200)["hits"]["total"], 0);
    assert_eq!(world.as_admin(&id, "restore").status, 400);
    assert_eq!(world.publish(&pending).expect(202)["files"]["count"], 1);

    // A backup holds every row, and is not compressed.
    world.site.ok(&["backup", "all.zip"]);
    let everything = String::from_utf8_lossy(&std::fs::read(world.site.path().join("all.zip")).unwrap()).into_owned();
    assert!(!everything.contains("A secret") && everything.contains("Another remark"));
    let waiting = world.site.run(&["notifications", "list"]).out;
    assert!(waiting.contains("submission.submit") && !waiting.contains("submission.accept"), "{waiting}");
}

#[test]
fn erasing_names_the_versions_that_keep_its_files_and_opens_no_citation() {
    let world = World::new();
    let first = world.published(&json!({ "embargo": { "until": world.clock.date_in(10), "covers": "record" } }));
    let second = world.next_version(&first);
    world.publish(&second).expect(202);
    let erase = |id: &str| -> Value {
        world.delete(id);
        world.admin.post(&format!("/api/records/{id}/erase"), &json!({ "citation_text": "A data set." })).expect(200)
    };
    assert_eq!(erase(&first)["versions_with_its_files"], json!([second]));
    assert_eq!(world.stored_files(), ["data.txt"]);
    assert_eq!(erase(&second)["versions_with_its_files"], json!([]));
    assert_eq!(world.stored_files(), [""; 0]);

    world.clock.advance(10);
    world.anonymous.get(&format!("/api/records/{first}")).expect(404);
    assert_eq!(
        world.owner.get(&format!("/api/records/{first}")).expect(410)["tombstone"]["citation_text"],
        "A data set."
    );
}

#[test]
fn erasing_takes_no_files_from_a_version_that_was_published_once() {
    let world = World::new();
    let two_versions = || {
        let first = world.published(&json!({}));
        let second = world.next_version(&first);
        world.publish(&second).expect(202);
        (first, second)
    };
    let erase = |id: &str| {
        world.delete(id);
        let answer = world.as_admin(id, "erase").expect(200);
        assert_eq!(answer["draft_that_lost_files"], Value::Null);
        answer["versions_with_its_files"].clone()
    };

    let (withdrawn, erased) = two_versions();
    world.as_admin(&withdrawn, "actions/unpublish").expect(200);
    assert_eq!(erase(&erased), json!([withdrawn]));

    let (erased, deleted) = two_versions();
    world.edit(&deleted);
    world.delete(&deleted);
    assert_eq!(erase(&erased), json!([deleted]));
    world.as_admin(&deleted, "restore").expect(200);

    for id in [withdrawn, deleted] {
        world.publish(&id).expect(202);
        assert_eq!(world.anonymous.get(&format!("/api/records/{id}/files/data.txt/content")).text(), "data.txt");
    }
}

#[test]
fn erasing_a_community_removes_its_members_and_invitations() {
    let world = World::new();
    world.site.write("data/mail", "");
    let community = json!({ "slug": "soil", "metadata": { "title": "A secret society" } });
    world.admin.post("/api/communities", &community).expect(201);
    let members = json!([{ "type": "username", "id": "owner" }]);
    let invitation = json!({ "members": members, "role": "reader", "message": "<p>A secret word.</p>" });
    world.admin.post("/api/communities/soil/invitations", &invitation).expect(204);
    let request = world.owner.get("/api/requests").expect(200)["hits"]["hits"][0].take();
    act(&world.owner, &request, "accept");

    world.admin.delete("/api/communities/soil").expect(204);
    world.admin.post("/api/communities/soil/erase", &json!({ "citation_text": "A community." })).expect(200);
    world.owner.get(&path(&request, "")).expect(404);
    for table in ["members", "requests", "request_events", "notifications"] {
        assert_eq!(on_database(&world.site, &format!("SELECT COUNT(*) FROM {table}")).trim(), "0", "{table}");
    }
}
