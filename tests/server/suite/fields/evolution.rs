//! One data folder, through two versions of its program.

use serde_json::{Value, json};
use server_tests::Site;

use super::{declare, fields};

const RETIRE_OPERATOR: &str = "[[custom_fields]]\nname = \"lab:operator\"\nmodels = [\"samples\"]\nretired = true\n";

pub(super) fn first_version() -> Site {
    Site::new(env!("CARGO_BIN_EXE_samples-v1"))
}

/// The later program, on the data folder and the settings of the earlier.
pub(super) fn second_version(first: &Site) -> Site {
    let path = |name| first.path().join(name).display().to_string();
    Site::new(env!("CARGO_BIN_EXE_samples-v2"))
        .with_database(first.database())
        .with("REPOSITORY_DATA", &path("data"))
        .with("REPOSITORY_CONFIG", &path("repository.toml"))
}

fn import(site: &Site, records: impl IntoIterator<Item = Value>, options: &[&str]) {
    site.write("records.jsonl", records.into_iter().map(|record| record.to_string()).collect::<Vec<_>>().join("\n"));
    site.ok(&[&["import", "samples", "records.jsonl"], options].concat());
}

#[track_caller]
fn assert_stops(site: &Site, causes: &[&str]) {
    let run = site.run(&["export", "samples"]);
    assert!(run.code == 2 && causes.iter().all(|cause| run.err.contains(cause)), "{run:#?}");
}

#[test]
fn add_retire_remove_and_migrate_lose_nothing() {
    let old = first_version();
    let token = old.token("admin", &["admin"]);
    let one = json!({ "title": "One", "depth": "50 cm", "site": "Field 7", "shelf": "B2" });
    import(
        &old,
        [json!({ "id": "one", "metadata": one, "custom_fields": { "lab:operator": "Night shift" } })],
        &["--publish"],
    );

    // Add.
    let colour = |rest: &str| declare("lab:colour", "samples", rest);
    old.write("repository.toml", colour("type = \"keyword\"") + &declare("lab:unused", "samples", "type = \"date\""));
    let coloured =
        |id: &str| json!({ "id": id, "metadata": { "title": id }, "custom_fields": { "lab:colour": "red" } });
    import(&old, [coloured("two")], &["--publish"]);
    import(&old, [coloured("three"), json!({ "id": "four", "metadata": { "depth": "deep" } })], &[]);
    let before = old.ok(&["export", "samples"]);

    // Remove, or retype: refused while records use the field.
    old.write("repository.toml", "");
    assert_stops(&old, &["`custom_fields.lab:colour` is not declared, and 2 records use it", "`retired`", "`migrate`"]);
    for kind in ["integer", "date"] {
        old.write("repository.toml", colour(&format!("type = \"{kind}\"")));
        assert_stops(&old, &["`custom_fields.lab:colour` has another type"]);
    }

    // Retire. The unused field goes without a word.
    old.write("repository.toml", colour("type = \"keyword\"\nretired = true"));
    assert_eq!(old.ok(&["export", "samples"]), before);
    let server = old.serve(&[]);
    let admin = server.client(&token);
    let mut draft = admin.get("/api/samples/three/draft").expect(200);
    admin.put("/api/samples/three/draft", &draft).expect(200);
    draft["custom_fields"]["lab:colour"] = "blue".into();
    assert_eq!(fields(&admin.put("/api/samples/three/draft", &draft).expect(400)), ["custom_fields.lab:colour"]);
    admin.post("/api/samples", &coloured("new")).expect(400);
    let saved = admin.put("/api/samples/three/draft", &json!({ "metadata": { "title": "Three" } })).expect(200);
    assert_eq!(saved["custom_fields"], json!({ "lab:colour": "red" }));
    drop(server);

    // A new program, with a plug-in left unlinked and a field retyped.
    let causes = [
        "`custom_fields.lab:operator` is not declared, and 1 record uses it",
        "`metadata.depth` has another type, and 2 records",
    ];
    assert_stops(&second_version(&old).with("WITHOUT_MIGRATION", "1"), &causes);
    let new = second_version(&old);
    assert_stops(&new, &["4 records and drafts from before version 2.0.0", "migrate --dry-run"]);

    let settings = std::fs::read_to_string(old.path().join("repository.toml")).unwrap();
    old.write("repository.toml", settings.clone() + RETIRE_OPERATOR);
    let rehearsal = new.run(&["migrate", "--dry-run"]);
    let lines = [
        "samples/one: metadata.depth: \"50 cm\" -> 0.5",
        "samples/one: metadata.location: null -> \"Field 7\"",
        "samples/four (draft) cannot be migrated: The depth is not in centimetres.",
        "1 would change, 2 need no change, 1 failed.",
    ];
    assert!(rehearsal.code == 1 && lines.iter().all(|line| rehearsal.out.contains(line)), "{rehearsal:#?}");

    // The rehearsal changed nothing, so the old program can still mend the draft.
    old.write("repository.toml", &settings);
    assert_eq!(old.ok(&["export", "samples"]), before);
    old.serve(&[])
        .client(&token)
        .put("/api/samples/four/draft", &json!({ "metadata": { "depth": "200 cm" } }))
        .expect(200);
    old.write("repository.toml", settings + RETIRE_OPERATOR);
    assert_eq!(new.ok(&["migrate"]), "2 changed, 2 need no change, 0 failed.\n");
    assert_eq!(new.ok(&["migrate"]), "0 changed, 0 need no change, 0 failed.\n");

    let server = new.serve(&[]);
    let admin = server.client(&token);
    let record = admin.get("/api/samples/one").expect(200);
    assert_eq!(record["metadata"], json!({ "title": "One", "depth": 0.5, "location": "Field 7", "shelf": "B2" }));
    assert_eq!(record["custom_fields"], json!({ "lab:operator": "Night shift" }));
    assert_eq!(admin.get("/api/samples/one/revisions").expect(200)[1]["metadata"], one);
    assert_eq!(admin.get("/api/samples/four/draft").expect(200)["metadata"]["depth"], 2.0);

    // The field that became required blocks only the next publication.
    let mut draft = admin.act(&record, "draft").expect(201);
    draft["metadata"]["title"] = "Still saves".into();
    assert_eq!(fields(&admin.put("/api/samples/one/draft", &draft).expect(200)), ["metadata.collector"]);
    admin.act(&draft, "publish").expect(400);
    admin
        .put("/api/samples/one/draft", &json!({ "metadata": { "title": "One", "collector": "Day shift" } }))
        .expect(200);
    assert_eq!(admin.act(&draft, "publish").expect(202)["metadata"]["shelf"], "B2");
}

#[test]
fn a_migration_that_is_cut_off_goes_on_where_it_stopped() {
    let old = first_version();
    old.write("repository.toml", "");
    let sample = |number| json!({ "id": format!("s{number:03}"), "created": "2020-01-01T00:00", "metadata": { "title": "T", "depth": "50 cm" } });
    import(&old, (0..600).map(sample), &["--publish"]);

    assert_eq!(second_version(&old).with("DIE_AT", "s300").run(&["migrate"]).code, 9);
    let new = second_version(&old);
    assert_stops(&new, &["344 records and drafts from before"]);
    assert_eq!(new.ok(&["migrate"]), "344 changed, 256 need no change, 0 failed.\n");
    assert_eq!(new.ok(&["export", "samples"]).matches("\"depth\":0.5").count(), 600);
}
