//! The pages of a draft take little memory, however long its lists are.

use serde_json::{Value, json};
use server_tests::{cap_processor_time, memory, metadata};

use super::{assert_has, html};

/// Opens each page of a draft with this field, and returns the form and the preview.
fn pages_within_100_megabytes(key: &str, value: Value) -> [String; 2] {
    let site = crate::site();
    let (token, server) = (site.token("ada", &[]), site.serve(&[]));
    cap_processor_time(server.id(), 60);
    let (ada, mut fields) = (server.client(&token), metadata("Peat cores"));
    fields[key] = value;
    let draft = ada.post("/api/records", &json!({ "metadata": fields })).expect(201);
    let id = draft["id"].as_str().unwrap();
    let paths = [format!("/uploads/records/{id}"), format!("/records/{id}?preview=1"), "/me/uploads".to_owned()];
    let [form, preview, _] = paths.map(|path| {
        let page = html(&ada, &path, 200);
        let peak = memory(server.id()).unwrap().peak;
        assert!(peak < 100_000_000, "{path} with a long `{key}` took {peak} bytes");
        page
    });
    [form, preview]
}

#[test]
fn thousands_of_empty_creators_are_edited_as_json() {
    for count in [5000, 20_000] {
        let [form, _] = pages_within_100_megabytes("creators", vec![json!({}); count].into());
        assert_has(&form, &["edited as JSON"]);
        assert_eq!(form.lines().filter(|line| line.trim_start().starts_with('{')).count(), count);
    }
}

#[test]
fn other_lists_and_lists_inside_lists_are_bounded_too() {
    let creator = json!({ "affiliations": vec![json!({}); 150] });
    pages_within_100_megabytes("creators", vec![creator; 150].into());
    let [_, preview] = pages_within_100_megabytes("references", vec![json!({ "reference": "a" }); 10_000].into());
    assert_has(&preview, &["… and 7500 more"]);
}

#[test]
fn a_hundred_creators_have_their_widgets() {
    let creator = json!({ "person_or_org": { "type": "personal", "family_name": "Example" } });
    let [form, _] = pages_within_100_megabytes("creators", vec![creator; 100].into());
    assert_eq!(form.matches(r#"value="Example""#).count(), 100);
}
