//! A hidden field stays hidden when it is retired or removed.

use serde_json::{Value, json};
use server_tests::{Client, Site, metadata};

use super::evolution::{first_version, second_version};
use super::{declare, fields};

/// Every hidden value has this in it.
const SECRET: &str = "hush";

fn retire(name: &str, rest: &str) -> String {
    format!("[[custom_fields]]\nname = '{name}'\nmodels = ['records']\nretired = true\n{rest}\n")
}

fn import(site: &Site, model: &str, records: &Value) {
    site.write("records.json", records.to_string());
    site.ok(&["import", model, "records.json", "--publish", "--owner", "owner"]);
}

/// Asserts that no way of reading the record `one` shows a hidden value.
#[track_caller]
fn assert_hidden(client: &Client, model: &str) {
    let record = format!("/api/{model}/one");
    let pages = [
        record.clone(),
        format!("{record}/versions"),
        format!("/api/{model}"),
        format!("/{model}"),
        format!("/{model}/one"),
        format!("/{model}/one/export/json"),
        "/oai2d?verb=ListRecords&metadataPrefix=oai_dc".to_owned(),
    ];
    let exports = ["text/csv", "application/ld+json", "application/vnd.inveniordm.v1+json"];
    let replies = pages.iter().map(|path| client.get(path));
    for reply in replies.chain(exports.map(|media_type| client.with("Accept", media_type).get(&record))) {
        assert!(reply.status == 200 && !reply.text().contains(SECRET), "{}: {}", reply.status, reply.text());
    }
    assert_eq!(client.get(&format!("/api/{model}?q={SECRET}")).expect(200)["hits"]["total"], 0);
}

#[test]
fn a_retired_custom_field_keeps_its_read_rule() {
    let site = crate::site();
    let typed = "type = 'keyword'\nfacet = true\nexport = { dc = 'subject' }";
    let declared = [
        declare("lab:referee", "records", &format!("{typed}\nread = ['role:curator']")),
        declare("lab:score", "records", "type = 'keyword'\ninternal = true"),
        declare("lab:colour", "records", "type = 'keyword'"),
    ];
    site.write("repository.toml", declared.concat());
    let [owner, curator] = [site.token("owner", &[]), site.token("curator", &["curator"])];
    let values = json!({ "lab:referee": SECRET, "lab:score": "hush-internal", "lab:colour": "red" });
    import(&site, "records", &json!({ "id": "one", "metadata": metadata("Soil"), "custom_fields": values }));

    // With its type, and then as the manual has it for a plug-in that is gone.
    for rest in [typed, ""] {
        site.write(
            "repository.toml",
            [retire("lab:referee", rest), retire("lab:score", ""), retire("lab:colour", "")].concat(),
        );
        let server = site.serve(&[]);
        let (owner, curator) = (server.client(&owner), server.client(&curator));
        let seen_by = |client: &Client| client.get("/api/records/one").expect(200)["custom_fields"].take();
        assert_hidden(&server.anonymous(), "records");
        assert_hidden(&owner, "records");
        assert_eq!(seen_by(&server.anonymous()), json!({ "lab:colour": "red" }));

        // The owner cannot see the value, cannot confirm a guess, and does not lose it.
        let mut draft = owner.post("/api/records/one/draft", &json!({})).expect(201);
        owner.put("/api/records/one/draft", &draft).expect(200);
        owner.put("/api/records/one/draft", &json!({ "metadata": metadata("Soil") })).expect(200);
        let [right, wrong] = [SECRET, "other"].map(|guess| {
            draft["custom_fields"]["lab:referee"] = guess.into();
            owner.put("/api/records/one/draft", &draft).expect(400)
        });
        assert_eq!((fields(&right), &right), (vec!["custom_fields.lab:referee"], &wrong));
        owner.act(&draft, "publish").expect(202);
        assert!(!owner.get("/api/records/one/revisions").expect(200).to_string().contains(SECRET));
        assert_eq!(seen_by(&curator), json!({ "lab:referee": SECRET, "lab:colour": "red" }));
        assert!(site.ok(&["export", "records"]).contains("hush-internal"));
    }
}

#[test]
fn a_retired_custom_field_with_no_known_rule_is_hidden_until_it_gets_one() {
    let site = crate::site();
    site.write("repository.toml", retire("lab:referee", ""));
    let admin = site.token("owner", &["admin"]);
    import(
        &site,
        "records",
        &json!({ "id": "one", "metadata": metadata("Soil"), "custom_fields": { "lab:referee": SECRET } }),
    );
    assert_hidden(&site.serve(&[]).client(&admin), "records");
    assert!(site.log().contains("`lab:referee` of `records` is hidden"), "{}", site.log());

    site.write("repository.toml", retire("lab:referee", "read = ['anyone']"));
    let record = site.serve(&[]).anonymous().get("/api/records/one").expect(200);
    assert_eq!(record["custom_fields"]["lab:referee"], SECRET);
}

#[test]
fn write_only_and_compiled_fields_stay_hidden_when_retired_or_removed() {
    let old = first_version();
    old.write("repository.toml", "");
    let [owner, curator] = [old.token("owner", &[]), old.token("curator", &["curator"])];
    let drawer = |inner: &[Value]| json!({ "label": "Top", "key": "hush-key", "inner": inner });
    let drawers = [drawer(&[drawer(&[drawer(&[])])])];
    let one = json!({ "title": "One", "code": SECRET, "spare_code": "hush-spare", "drawers": drawers });
    let records = json!([
        { "id": "one", "metadata": one, "custom_fields": { "lab:rent": "hush-rent" } },
        { "id": "two", "metadata": { "title": "Two", "neighbours": [{ "id": "one" }] } },
    ]);
    import(&old, "lockers", &records);

    let new = second_version(&old);
    new.ok(&["migrate"]);
    let server = new.serve(&[]);
    let owner = server.client(&owner);
    assert_hidden(&server.anonymous(), "lockers");
    let linked = owner.get("/api/lockers/two").expect(200)["metadata"]["neighbours"][0]["metadata"].take();
    assert_eq!((&linked["title"], linked.get("code")), (&json!("One"), None));
    assert_eq!(server.client(&curator).get("/api/lockers/one").expect(200)["custom_fields"]["lab:rent"], "hush-rent");

    let mut draft = owner.post("/api/lockers/one/draft", &json!({})).expect(201);
    owner.put("/api/lockers/one/draft", &draft).expect(200);
    draft["metadata"]["code"] = SECRET.into();
    assert_eq!(fields(&owner.put("/api/lockers/one/draft", &draft).expect(400)), ["metadata.code"]);
    owner.act(&draft, "publish").expect(202);
    let revisions = owner.get("/api/lockers/one/revisions").expect(200);
    assert!(revisions[2].is_object() && !revisions.to_string().contains(SECRET), "{revisions:#}");

    // A store holds every value, which shows that the update has kept them.
    new.ok(&["store", "push", "lockers", "--folder", "store"]);
    let stored = std::fs::read_to_string(new.path().join("store/records/on/e_/one.json")).unwrap();
    assert_eq!(["\"hush\"", "hush-key", "hush-rent"].map(|value| stored.matches(value).count()), [1, 3, 1]);
}

#[test]
fn only_a_stated_rule_of_a_command_that_writes_replaces_the_remembered_one() {
    let site = crate::site();
    let with_rule = |rule: &str| {
        site.write("repository.toml", declare("lab:referee", "records", &format!("type = 'keyword'\n{rule}")));
    };
    let seen_when_retired = || {
        site.write("repository.toml", retire("lab:referee", ""));
        site.serve(&[]).anonymous().get("/api/records/one").expect(200).to_string().contains(SECRET)
    };
    with_rule("read = ['role:curator']");
    site.token("owner", &[]);
    let record = json!({ "id": "one", "metadata": metadata("Soil"), "custom_fields": { "lab:referee": SECRET } });
    import(&site, "records", &record);

    let (reading, writing) = (["users", "list"], ["index", "rebuild"]);
    let cases = [
        ("", reading, "has lost its `read` rule", false),
        ("", writing, "has lost its `read` rule", false),
        ("read = ['anyone']", reading, "lets more people see it", false),
        ("read = ['anyone']", writing, "lets more people see it", true),
    ];
    for (rule, command, warning, is_seen) in cases {
        with_rule(rule);
        let run = site.run(&command);
        assert!(run.code == 0 && run.err.contains(warning), "{run:#?}");
        assert_eq!(seen_when_retired(), is_seen, "{rule} {command:?}");
    }
}

#[test]
fn a_field_that_is_retired_before_any_rule_is_known_is_named() {
    let old = first_version().with_database(None);
    old.write("repository.toml", "");
    old.token("owner", &[]);
    import(&old, "lockers", &json!({ "id": "one", "metadata": { "title": "One", "code": SECRET } }));
    // Format 1 has stored no rules.
    let forget = "import sqlite3
with sqlite3.connect('data/repository.sqlite3') as database:
    assert database.execute(\"DELETE FROM facts WHERE name = 'field rules lockers'\").rowcount == 1";
    assert!(server_tests::python().args(["-c", forget]).current_dir(old.path()).status().unwrap().success());

    let run = second_version(&old).run(&["migrate"]);
    assert!(run.err.contains("the retired field `metadata.code` of `lockers` is shown"), "{run:#?}");
}
