//! Importing records that another server has saved: no status is raised, and every loss is counted.

use model_runtime::records::{Identity, RecordId};
use model_runtime::{Repository, Settings};
use serde_json::{Value, json};
use server_tests::{Run, Site, metadata};

use crate::communities::{World, act, choice};

/// A record of the example's `records`, with more keys.
fn record(id: &str, more: Value) -> Value {
    let mut record = json!({ "id": id, "metadata": metadata(id) });
    let Value::Object(more) = more else { panic!("{more} is not an object") };
    record.as_object_mut().unwrap().extend(more);
    record
}

fn import(site: &Site, records: &[Value], options: &[&str]) -> Run {
    site.write("records.json", json!(records).to_string());
    site.run(&[&["import", "records", "records.json"], options].concat())
}

/// The ids that anyone can list, in order.
fn public_ids(site: &Site, model: &str) -> Vec<String> {
    let list = site.serve(&[]).anonymous().get(&format!("/api/{model}?size=100")).expect(200);
    let mut ids: Vec<_> =
        list["hits"]["hits"].as_array().unwrap().iter().map(|hit| hit["id"].as_str().unwrap().to_owned()).collect();
    ids.sort();
    ids
}

#[test]
fn withdrawn_records_are_refused_and_drafts_stay_drafts() {
    let withdrawn = [
        json!({ "is_published": true, "status": "published", "deletion_status": { "is_deleted": true, "status": "D" } }),
        json!({ "deletion_status": { "status": "X" } }),
        json!({ "tombstone": { "note": "Personal data" } }),
        json!({ "status": "Withdrawn" }),
        json!({ "tombstone": {} }),
        json!({ "is_deleted": true }),
    ];
    let drafts = [
        json!({ "is_published": false, "is_draft": true, "status": "draft" }),
        json!({ "is_draft": true }),
        json!({ "is_published": false }),
        json!({ "status": "in_review" }),
        json!({ "status": "new_version_draft", "versions": { "index": 2 } }),
        json!({ "parent": { "review": { "receiver": { "community": "soil" } } } }),
        json!({ "is_published": true, "status": "quarantined" }),
        json!({ "is_published": "perhaps" }),
        json!({ "submitted": false, "state": "unsubmitted" }),
    ];
    let published = [
        json!({}),
        json!({ "is_published": true, "is_draft": false, "status": "published", "tombstone": null,
            "deletion_status": { "is_deleted": false, "status": "P" } }),
        json!({ "is_published": true, "is_draft": true, "status": "published" }),
    ];
    let groups = [("gone", &withdrawn[..]), ("draft", &drafts), ("live", &published)];
    let named = groups
        .iter()
        .flat_map(|(name, all)| (0..).zip(*all).map(move |(n, more)| record(&format!("{name}{n}"), more.clone())));
    let records: Vec<_> = named.collect();

    let site = crate::site();
    let admin = site.token("admin", &["admin"]);
    for _ in 0..2 {
        let run = import(&site, &records, &["--publish", "--drop-unknown", "--json"]);
        assert_eq!(public_ids(&site, "records"), ["live0", "live1", "live2"]);
        let result = run.json();
        assert_eq!(
            (run.code, &result["ok"], &result["drafts"], &result["edited"]),
            (1, &json!(12), &json!(9), &json!(1))
        );
        let refused: Vec<_> = result["failed"].as_array().unwrap().iter().map(|it| &it["record"]).collect();
        assert_eq!(refused, [1, 2, 3, 4, 5, 6]);
        assert!(run.err.contains("record 7 (line 1): not published"), "{run:#?}");
        assert!(run.err.contains("record 18 (line 1): saved from an open draft"), "{run:#?}");
    }
    let server = site.serve(&[]);
    server.client(&admin).get("/api/records/draft0/draft").expect(200);
    server.client(&admin).get("/api/records/gone0/draft").expect(404);
}

#[test]
fn a_dropped_column_does_not_hide_a_status_or_a_restriction() {
    let site = crate::site();
    let rows =
        ["id,title,Status,Access right", "a1,A,draft,open", "b1,B,withdrawn,", "c1,C,,closed", "d1,D,Published,Open"];
    site.write("notes.csv", rows.join("\n"));
    assert_eq!(site.run(&["import", "notes", "notes.csv", "--publish", "--drop-unknown"]).code, 1);
    assert_eq!(public_ids(&site, "notes"), ["d1"]);
}

#[test]
fn a_dropped_status_publishes_only_if_it_is_known_to_mean_published() {
    let columns: [(&str, &[&str], &[&str]); 8] = [
        (
            "Status",
            &["Published", "public"],
            &["private", "embargoed", "closed", "rejected", "not published", "submitted"],
        ),
        ("Published", &["ano", "WAHR", "2020-05-01"], &["off", "ne", "FALSCH", "0", "not yet", "", "2999-01-01"]),
        ("is_published", &["true"], &["false", ""]),
        ("Publication status", &["published"], &["draft"]),
        ("deletion_status.status", &["P"], &["D"]),
        ("parent.review.status", &["accepted"], &["submitted"]),
        ("acess.record", &["public"], &["restricted"]),
        ("Private", &["nein"], &["ja"]),
    ];
    let (site, mut expected) = (crate::site(), Vec::new());
    for (number, (column, open, closed)) in columns.into_iter().enumerate() {
        let ids: Vec<_> = (0..open.len() + closed.len()).map(|row| format!("c{number}r{row}")).collect();
        let rows: Vec<_> = ids.iter().zip([open, closed].concat()).map(|(id, cell)| format!("{id},T,{cell}")).collect();
        site.write("notes.csv", format!("id,title,{column}\n{}", rows.join("\n")));
        site.run(&["import", "notes", "notes.csv", "--publish", "--drop-unknown"]);
        expected.extend_from_slice(&ids[..open.len()]);
    }
    assert_eq!(public_ids(&site, "notes"), expected);
}

#[test]
fn a_draft_that_is_held_back_waits_for_a_file_that_calls_it_published() {
    let site = crate::site();
    let import = |table: &str| {
        site.write("notes.csv", table);
        site.run(&["import", "notes", "notes.csv", "--publish", "--drop-unknown", "--json"])
    };
    let run = import("id,title,Review status\nheld,T,unclear");
    assert!(
        run.err.contains("`Review status` does not say") && run.err.contains("change that to `published`"),
        "{run:#?}"
    );
    assert_eq!(import("id,title\nheld,T").json()["differing"], 1);
    assert_eq!(public_ids(&site, "notes"), [""; 0]);
    import("id,title,Review status\nheld,T,published");
    assert_eq!(public_ids(&site, "notes"), ["held"]);
}

#[test]
fn a_record_that_is_published_here_and_not_at_its_source_is_named() {
    let site = crate::site();
    assert_eq!(import(&site, &["draft", "gone"].map(|id| record(id, json!({}))), &["--publish"]).code, 0);
    let saved = [record("draft", json!({ "is_published": false })), record("gone", json!({ "tombstone": {} }))];
    let run = import(&site, &saved, &["--publish", "--json"]);
    assert_eq!((run.code, &run.json()["differing"], run.json().get("drafts")), (1, &json!(2), None));
    for line in ["`draft` is published here but a draft at its source", "`gone` is published here but withdrawn"] {
        assert!(run.err.contains(line), "{run:#?}");
    }
    assert_eq!(site.run(&["validate", "records", "records.json", "--json"]).json()["failed"][0]["record"], 2);
}

#[test]
fn a_discarded_draft_comes_back_only_as_a_draft() {
    let site = crate::site();
    let (admin, records) = (site.token("admin", &["admin"]), [record("one", json!({}))]);
    import(&site, &records, &[]);
    let server = site.serve(&[]);
    server.client(&admin).delete("/api/records/one/draft").expect(204);
    assert_eq!(import(&site, &records, &["--publish", "--json"]).json()["differing"], 1);
    server.anonymous().get("/api/records/one").expect(404);
    import(&site, &records, &[]);
    server.client(&admin).get("/api/records/one/draft").expect(200);
}

#[test]
fn access_that_is_left_empty_is_restricted() {
    let site = crate::site();
    let files = [
        ("notes.csv", "id,title,access.record\nopen,A,public\ncell,B,"),
        ("notes.yaml", "id: key\nmetadata: {title: C}\naccess:"),
        ("notes.json", r#"{"id": "object", "metadata": {"title": "D"}, "access": {}}"#),
    ];
    for (name, text) in files {
        site.write(name, text);
        assert_eq!(site.run(&["import", "notes", name, "--publish", "--json"]).json()["restricted"], 1, "{name}");
    }
    assert_eq!(public_ids(&site, "notes"), ["open"]);
}

#[test]
fn access_that_is_not_clear_is_restricted() {
    let mut zenodo = metadata("Zenodo");
    zenodo["access_right"] = "embargoed".into();
    let unclear = [
        json!({ "revision_id": 3 }),
        json!({ "revision_id": 3, "access": { "files": "restricted" } }),
        json!({ "access": { "status": "restricted" } }),
        json!({ "access": { "record": "public", "files": "public", "status": "embargoed" } }),
        json!({ "access": { "metadata": true, "owned_by": [1] } }),
        json!({ "access_right": "closed" }),
        json!({ "metadata": zenodo }),
        json!({ "acess": { "record": "restricted" } }),
    ];
    let mut records: Vec<_> = (0..).zip(unclear).map(|(n, more)| record(&format!("unclear{n}"), more)).collect();
    records.push(record("open0", json!({ "access_right": "open", "submitted": true, "state": "done" })));
    records.push(record(
        "open1",
        json!({ "access": { "record": "public", "files": "restricted", "status": "restricted" } }),
    ));
    let closed_files = json!({ "record": "public", "files": "restricted" });
    records.push(record("open2", json!({ "access_right": "closed", "access": closed_files })));

    let site = crate::site();
    let result = import(&site, &records, &["--publish", "--drop-unknown", "--json"]).json();
    assert_eq!(public_ids(&site, "records"), ["open0", "open1", "open2"]);
    assert_eq!((&result["ok"], &result["restricted"]), (&json!(11), &json!(8)));
}

#[test]
fn every_loss_is_counted() {
    let parent = json!({
        "id": "family",
        "access": { "owned_by": { "user": "7" }, "grants": [{ "permission": "view" }, { "permission": "edit" }],
            "links": [{ "id": "x" }], "settings": { "allow_user_requests": true } },
        "communities": { "ids": ["soil", "peat"], "default": "soil" },
        "pids": { "doi": { "identifier": "10.1234/family" } },
        "review": { "status": "accepted" },
    });
    let files = json!({ "enabled": true, "count": 2, "entries": { "a.csv": {}, "b.csv": {} } });
    let records = [
        record("first", json!({ "parent": parent, "versions": { "index": 1, "is_latest": false }, "files": files })),
        record(
            "second",
            json!({ "files": [{ "key": "c.csv" }], "stats": { "views": 4 }, "media_files": { "count": 1 } }),
        ),
        record(
            "bare",
            json!({ "parent": { "access": { "owned_by": null, "grants": [] }, "communities": {} }, "files": { "enabled": false } }),
        ),
    ];
    let site = crate::site();
    let expected = json!({
        "owners": 1, "parents": 1, "versions": 1, "parent_pids": 1, "communities": 2, "reviews": 1, "grants": 2,
        "secret_links": 1, "access_request_settings": 1, "files": 3, "media_files": 1, "statistics": 1,
    });
    assert_eq!(import(&site, &records, &["--publish", "--json"]).json()["left_out"], expected);
    assert_eq!(site.run(&["validate", "records", "records.json", "--json"]).json()["left_out"], expected);
    assert!(import(&site, &records, &["--publish"]).out.contains("left out files: 3\n"));
}

#[test]
fn a_record_of_which_nothing_is_left_is_refused() {
    let records = [
        json!({ "titel": "Soil" }),
        json!({ "id": "one", "access": { "record": "public" }, "metadata": { "titel": "Soil", "creators": [{ "nom": "A" }] } }),
        json!({ "metadata": { "title": "Soil", "colour": "red" } }),
    ];
    let result = import(&crate::site(), &records, &["--drop-unknown", "--json"]).json();
    assert_eq!(result["ok"], 1);
    assert!(result["failed"][0].to_string().contains("Nothing is left of the record"), "{result:#}");
}

#[test]
fn a_second_run_does_not_overrule_what_happened_here() {
    let world = World::new();
    let (site, dana, admin) = (&world.site, &world.dana, world.user("admin", &["admin"]));
    let ids = ["unpublished", "discarded", "declined", "uploaded", "closed", "untouched"];
    let mut records = ids.map(|id| record(id, json!({})));
    assert_eq!(import(site, &records, &["--owner", "dana"]).code, 0);
    for id in &ids[..2] {
        dana.post(&format!("/api/records/{id}/draft/actions/publish"), &json!({})).expect(202);
        admin.post(&format!("/api/records/{id}/actions/unpublish"), &json!({})).expect(200);
    }
    dana.delete("/api/records/discarded/draft").expect(204);
    dana.put("/api/records/declined/draft/review", &choice("soil")).expect(200);
    let request = dana.post("/api/records/declined/draft/actions/submit-review", &json!({})).expect(202);
    act(&world.olga, &request, "decline");
    dana.post("/api/records/uploaded/draft/files", &json!([{ "key": "a.csv" }])).expect(201);
    dana.send("PUT", "/api/records/uploaded/draft/files/a.csv/content", "private").expect(200);
    dana.post("/api/records/uploaded/draft/files/a.csv/commit", &json!({})).expect(200);
    records[4]["access"] = json!({ "record": "restricted", "files": "restricted" });

    let result = import(site, &records, &["--publish", "--json"]).json();
    assert_eq!(public_ids(site, "records"), ["untouched"]);
    assert_eq!(result["differing"], 5);
}

#[test]
fn a_pull_raises_no_status() {
    let site = crate::site();
    let admin = site.token("admin", &["admin"]);
    let files = [
        ("draft", json!({ "is_published": false })),
        ("gone", json!({ "tombstone": { "note": "Spam" } })),
        ("live", json!({})),
        ("shut", json!({ "revision_id": 3, "access": { "status": "restricted" } })),
        ("taken", json!({})),
    ];
    for (id, more) in files {
        site.write(&format!("store/records/{}/{}/{id}.json", &id[..2], &id[2..4]), record(id, more).to_string());
    }
    let pull = || site.run(&["store", "pull", "records", "--folder", "store"]);
    pull();
    let server = site.serve(&[]);
    server.client(&admin).post("/api/records/taken/actions/unpublish", &json!({})).expect(200);
    server.client(&admin).delete("/api/records/taken/draft").expect(204);
    assert_eq!(pull().code, 1);
    assert_eq!(server.client(&admin).get("/api/records/shut").expect(200)["access"]["record"], "restricted");
    assert_eq!(public_ids(&site, "records"), ["live"]);
}

#[test]
fn the_demo_does_not_publish_a_sample_again() {
    let site = crate::site();
    site.serve(&["--demo"]).anonymous().get("/api/records/demo-01").expect(200);
    let mut settings = Settings::in_folder(site.path().join("data"));
    settings.database = site.database().map(str::to_owned);
    let records = Repository::open(settings).unwrap().json_service("records").unwrap();
    records.unpublish(&Identity::system(), &RecordId::new("demo-01"), None).unwrap();
    site.serve(&["--demo"]).anonymous().get("/api/records/demo-01").expect(404);
}

#[test]
fn a_pull_lifts_a_restriction_only_if_the_file_says_so() {
    let site = crate::site();
    let pull = |title: &str, access: Value| {
        let file = json!({ "metadata": { "title": title }, "access": access });
        site.write("store/records/no/te/note.json", file.to_string());
        site.ok(&["store", "pull", "notes", "--folder", "store", "--force"]);
        assert!(site.ok(&["export", "notes"]).contains(title));
        public_ids(&site, "notes").len()
    };
    assert_eq!(pull("Closed", json!({ "record": "restricted", "files": "restricted" })), 0);
    assert_eq!(pull("Partial", json!({ "files": "restricted" })), 0);
    assert_eq!(pull("Silent", Value::Null), 0);
    assert_eq!(pull("Silent", json!({ "record": "public", "files": "public" })), 1);
}
