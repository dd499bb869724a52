//! Who may do what: policies, restrictions, embargoes and tokens.

use model_runtime::Date;
use serde_json::{Value, json};

use super::{World, envelope, fields, ids, link, on_database, patch, upload};

fn next_year() -> String {
    format!("{}-06-01", Date::today().year() + 1)
}

/// Publishes a record with one file, and with these top-level keys.
fn publish_with(world: &World, key: &str, value: Value) -> Value {
    let mut sent = envelope("Soil");
    sent[key] = value;
    let draft = world.owner.post("/api/records", &sent).expect(201);
    upload(&world.owner, &draft, "secret.txt", b"secret");
    world.owner.act(&draft, "publish").expect(202)
}

fn file_urls(record: &Value) -> [&str; 4] {
    let file = &record["files"]["entries"]["secret.txt"];
    [link(record, "files"), link(record, "archive"), link(file, "self"), link(file, "content")]
}

#[test]
fn a_draft_belongs_to_its_owner_and_to_admins() {
    let world = World::example();
    world.anonymous.post("/api/records", &json!({})).expect(403);
    world.anonymous.get("/api/user/records").expect(403);
    let record = world.owner.publish(&envelope("Soil"));
    let draft = world.draft();
    let file = upload(&world.owner, &draft, "a", b"a");
    let (url, before) = (link(&draft, "self"), world.owner.get(link(&draft, "self")).expect(200));
    for stranger in [&world.anonymous, &world.user("stranger", &[])] {
        let replies = [
            stranger.get(url),
            stranger.with("If-Match", "99").put(url, &envelope("Mine")),
            patch(stranger, url, &json!([])),
            stranger.delete(url),
            stranger.act(&draft, "publish"),
            stranger.get(link(&draft, "files")),
            stranger.post(link(&draft, "files"), &json!([{ "key": "b" }])),
            stranger.get(link(&file, "content")),
            stranger.send("PUT", link(&file, "content"), ""),
            stranger.put(link(&file, "self"), &json!({})),
            stranger.act(&file, "commit"),
            stranger.delete(link(&file, "self")),
            stranger.act(&record, "draft"),
            stranger.act(&record, "versions"),
            stranger.post(&format!("{}/actions/unpublish", link(&record, "self")), &json!({})),
        ];
        assert_eq!(replies.map(|reply| reply.status), [403; 15]);
        stranger.get(link(&draft, "record")).expect(404);
        stranger.get(link(&draft, "versions")).expect(404);
    }
    assert_eq!(world.user("admin", &["admin"]).get(url).expect(200), before);
}

#[test]
fn a_policy_is_built_from_small_rules() {
    let world = World::of_test_models();
    let (member, curator) = (world.user("member", &["member"]), world.user("curator", &["curator", "senior"]));
    let sent = json!({ "metadata": { "title": "May" } });
    world.owner.post("/api/minutes", &sent).expect(403);
    let draft = member.post("/api/minutes", &sent).expect(201);
    member.act(&draft, "publish").expect(403);
    curator.put(link(&draft, "self"), &sent).expect(403);
    let record = curator.act(&draft, "publish").expect(202);

    for (client, status, total) in [(&world.anonymous, 403, 0), (&world.owner, 200, 1)] {
        client.get(link(&record, "self")).expect(status);
        assert_eq!(client.get("/api/minutes").expect(200)["hits"]["total"], total);
    }
    member.act(&record, "draft").expect(403);
    curator.act(&record, "draft").expect(403);
    world.user("admin", &["admin"]).delete(link(&record, "self")).expect(403);

    let senior = world.user("senior", &["member", "senior"]);
    let record = curator.act(&senior.post("/api/minutes", &sent).expect(201), "publish").expect(202);
    senior.act(&record, "draft").expect(201);
}

#[test]
fn a_restricted_record_is_in_no_read_hit_or_count() {
    let world = World::example();
    let record = publish_with(&world, "access", json!({ "record": "restricted" }));
    let urls =
        [&file_urls(&record)[..], &["self", "parent", "latest", "versions"].map(|name| link(&record, name))].concat();
    for stranger in [&world.anonymous, &world.user("stranger", &[])] {
        for url in &urls {
            assert_eq!(stranger.get(url).status, 403, "{url}");
        }
        assert_eq!(stranger.get("/api/records").expect(200)["hits"], json!({ "hits": [], "total": 0 }));
    }
    let admin = world.user("admin", &["admin"]);
    for reader in [&world.owner, &admin] {
        assert_eq!(ids(&reader.get("/api/records").expect(200)), [&record["id"]]);
    }
    admin.send_json("DELETE", link(&record, "self"), &json!({ "note": "Names a patient." })).expect(204);
    world.anonymous.get(link(&record, "self")).expect(404);
    world.owner.get(link(&record, "self")).expect(410);
}

#[test]
fn restricted_files_do_not_even_show_their_names() {
    let world = World::example();
    let record = publish_with(&world, "access", json!({ "files": "restricted" }));
    let seen = world.anonymous.get(link(&record, "self")).expect(200);
    assert_eq!((&seen["files"], &seen["access"]["status"]), (&json!({ "enabled": true }), &json!("restricted")));
    assert!(!world.anonymous.get("/api/records").text().contains("secret.txt"));
    for url in file_urls(&record) {
        assert_eq!((world.anonymous.get(url).status, world.owner.get(url).status), (403, 200), "{url}");
    }
}

#[test]
fn an_embargo_needs_a_restriction_and_a_day_to_come() {
    let World { owner, .. } = &World::example();
    for (files, until, field) in [
        ("public", json!(next_year()), "access.embargo"),
        ("restricted", json!("2001-01-01"), "access.embargo.until"),
        ("restricted", json!(null), "access.embargo.until"),
    ] {
        let mut sent = envelope("Soil");
        sent["access"] = json!({ "files": files, "embargo": { "active": true, "until": until } });
        let draft = owner.post("/api/records", &sent).expect(201);
        assert_eq!(fields(&owner.act(&draft, "publish").expect(400)), [field]);
    }
}

#[test]
fn the_embargo_plug_in_checks_its_fields_closes_the_record_and_lets_it_open() {
    let world = World::example();
    let (owner, anonymous, until) = (&world.owner, &world.anonymous, next_year());
    let mut sent = envelope("Soil");
    sent["embargo"] = json!({ "until": "2999-01-01" });
    let draft = owner.post("/api/records", &sent).expect(201);
    assert_eq!(
        draft["errors"],
        json!([{ "field": "embargo.until", "messages": ["An embargo can last 1096 days at most."] }])
    );
    assert_eq!(owner.act(&draft, "publish").expect(400)["errors"], draft["errors"]);

    let files_only = publish_with(&world, "embargo", json!({ "until": until, "reason": "In review." }));
    let seen = anonymous.get(link(&files_only, "self")).expect(200);
    assert_eq!((&seen["embargo"]["reason"], &seen["access"]["status"]), (&json!("In review."), &json!("embargoed")));
    assert_eq!(link(&seen, "embargo"), format!("{}/api/records?q=embargo.until:{until}", world.server.url));
    anonymous.get(file_urls(&files_only)[3]).expect(403);
    let whole = publish_with(&world, "embargo", json!({ "until": until, "covers": "record" }));
    anonymous.get(link(&whole, "self")).expect(403);

    // The day comes.
    on_database(
        &world.site,
        &format!("UPDATE entries SET public_from = 1, body = replace(body, '{until}', '2001-01-01')"),
    );
    let opened = anonymous.get(link(&whole, "self")).expect(200);
    assert_eq!([&opened["access"]["record"], &opened["access"]["status"]], ["public", "open"]);
    assert_eq!(anonymous.get(file_urls(&whole)[3]).text(), "secret");
    // An embargo that has ended neither blocks the next publication nor closes the record again.
    for name in ["draft", "versions"] {
        let again = owner.act(&owner.act(&whole, name).expect(201), "publish").expect(202);
        assert_eq!(anonymous.get(link(&again, "self")).expect(200)["access"]["embargo"]["active"], false);
    }
}

#[test]
fn a_damaged_column_is_an_error_and_opens_nothing() {
    // Only SQLite lets a column hold a value of another type.
    let world = World::of(crate::site().with_database(None));
    let record = publish_with(&world, "access", json!({ "record": "restricted" }));
    on_database(&world.site, "UPDATE entries SET public_from = 'never', revision = 'three'");
    for client in [&world.owner, &world.anonymous] {
        client.get(link(&record, "self")).expect(500);
    }
    assert!(world.site.log().contains("holds text, and should hold an integer"), "{}", world.site.log());
}

#[test]
fn tokens_are_stored_hashed_and_can_be_revoked_beside_a_running_server() {
    let World { site, server, token, .. } = &World::example();
    let second = site.ok(&["tokens", "create", "owner"]).trim_end().to_owned();
    let status = |token: &str| server.client(token).get("/api/user/records").status;
    assert_eq!([status(token), status(&second), status("unknown")], [200, 200, 403]);
    server.client("unknown").get("/api/records").expect(200);
    for path in server_tests::files_in(site.path()) {
        assert!(!String::from_utf8_lossy(&std::fs::read(&path).unwrap_or_default()).contains(token), "{path:?}");
    }

    let listed = site.ok(&["tokens", "list", "owner"]);
    site.ok(&["tokens", "revoke", "owner", listed.split('\t').next().unwrap()]);
    assert_eq!([status(token), status(&second)], [403, 200]);
    site.ok(&["tokens", "revoke", "owner"]);
    assert_eq!(status(&second), 403);
}
