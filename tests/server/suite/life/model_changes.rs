//! Records that are older than their model.

use serde_json::{Value, json};

use super::{World, fields, link, on_database};

/// Publishes a record of `surveys_1`, hands it to `surveys_2`, and opens a draft of it there.
fn edit_after_the_change(world: &World, sent: &Value) -> Value {
    let record = world.owner.act(&world.owner.post("/api/surveys_1", sent).expect(201), "publish").expect(202);
    on_database(&world.site, "UPDATE entries SET model = 'surveys_2'");
    let url = format!("/api/surveys_2/{}", record["id"].as_str().unwrap());
    assert_eq!(world.anonymous.get(&url).expect(200)["metadata"], sent["metadata"]);
    world.owner.post(&format!("{url}/draft"), &json!({})).expect(201)
}

#[test]
fn a_field_made_required_later_blocks_only_the_next_publication() {
    let world = World::of_test_models();
    let draft = edit_after_the_change(&world, &json!({ "metadata": { "title": "Birds" } }));
    let saved = world.owner.put(link(&draft, "self"), &json!({ "metadata": { "title": "Bats" } })).expect(200);
    assert_eq!(fields(&saved), ["metadata.region"]);
    assert_eq!(fields(&world.owner.act(&draft, "publish").expect(400)), ["metadata.region"]);
}

#[test]
fn a_field_that_the_model_has_lost_is_refused_and_not_dropped() {
    let world = World::of_test_models();
    let metadata = json!({ "title": "Birds", "region": "North", "harvested": "2020" });
    let draft = edit_after_the_change(&world, &json!({ "metadata": metadata }));
    assert_eq!(fields(&world.owner.put(link(&draft, "self"), &draft).expect(400)), ["metadata.harvested"]);
    assert_eq!(fields(&world.owner.act(&draft, "publish").expect(400)), ["metadata.harvested"]);
    assert_eq!(world.owner.get(link(&draft, "self")).expect(200)["metadata"], metadata);
}

#[test]
fn the_values_of_a_plug_in_that_is_off_survive_edits_and_versions() {
    let world = World::of_test_models();
    let (owner, metadata) = (&world.owner, json!({ "title": "Birds", "region": "North" }));
    let draft = edit_after_the_change(&world, &json!({ "metadata": metadata, "review": { "verdict": "sound" } }));
    assert_eq!(draft.get("review"), None);
    owner.put(link(&draft, "self"), &json!({ "metadata": metadata, "review": { "verdict": "forged" } })).expect(200);
    let edited = owner.act(&draft, "publish").expect(202);
    let next = owner.act(&owner.act(&edited, "versions").expect(201), "publish").expect(202);

    on_database(&world.site, "UPDATE entries SET model = 'surveys_1'");
    for record in [edited, next] {
        let again = owner.get(&link(&record, "self").replace("surveys_2", "surveys_1")).expect(200);
        assert_eq!(again["review"], json!({ "verdict": "sound" }));
    }
}

#[test]
fn a_migration_can_move_the_values_of_a_plug_in_that_is_off() {
    let World { server, site, owner, .. } = World::of_test_models();
    let sent = json!({ "metadata": { "title": "Birds" }, "review": { "verdict": "North" } });
    owner.act(&owner.post("/api/surveys_1", &sent).expect(201), "publish").expect(202);
    drop(server);
    on_database(&site, "UPDATE entries SET model = 'surveys_2'");
    on_database(&site, "REPLACE INTO facts SELECT 'model surveys_2', value FROM facts WHERE name = 'model surveys_1'");

    site.ok(&["migrate"]);
    let stored: Value = serde_json::from_str(&on_database(&site, "SELECT body FROM entries")).unwrap();
    assert_eq!((&stored["content"]["metadata"]["region"], stored["content"].get("review")), (&json!("North"), None));
}
