//! A read and a search pass the stored metadata on as text. It must be what the tree of it gives.

use serde_json::json;

use super::World;

#[test]
fn a_read_and_a_hit_show_what_the_write_answered() {
    let world = World::of_test_models();
    let odd = r#"a "quoted" \ id"#;
    let terms = ["fern", odd].map(|id| json!({ "id": id, "title": { "en": "Bracken", "cs": "Hasivka \"orličí\"" } }));
    world.site.write("plants.json", json!(terms).to_string());
    world.site.ok(&["vocabularies", "import", "plants", "plants.json"]);

    let fern = json!({ "id": "fern" });
    let first = world.owner.post("/api/herbaria", &json!({ "metadata": { "title": "First" } })).expect(201);
    let cases = [
        (
            0,
            json!({ "title": r#"},"emblem":{"id":"fern"}"#, "notes": { "emblem": fern, "metadata": [1.0, -0.0, 1e300] } }),
        ),
        (1, json!({ "title": "One", "emblem": { "id": odd } })),
        (2, json!({ "title": "Map", "by_room": { "é": fern, "": fern } })),
        (1, json!({ "title": "Key with an escape", "by_room": { "a\"\n": fern } })),
        (2, json!({ "title": "List", "shelves": [{}, { "plants": [fern, fern] }] })),
        (2, json!({ "title": "Recursion", "shelves": [{ "plants": [fern], "below": [{ "plants": [fern] }] }] })),
        (1, json!({ "title": "Variants", "gifts": [{ "name": "fern" }, fern] })),
        (1, json!({ "title": "Link", "emblem": fern, "replaces": { "id": first["id"] } })),
        (1, json!({ "title": "Secret", "emblem": fern })),
    ];
    for (terms, metadata) in cases {
        let written = world.owner.post("/api/herbaria", &json!({ "metadata": metadata })).expect(201);
        let (id, text) = (written["id"].as_str().unwrap(), written["metadata"].to_string());
        assert!(text.matches("Bracken").count() == terms && !text.contains("Secret"), "{text}");
        assert_eq!(world.owner.get(&format!("/api/herbaria/{id}")).expect(200), written);
        assert_eq!(world.owner.get(&format!("/api/herbaria?q=id:{id}")).expect(200)["hits"]["hits"], json!([written]));
        let by_title = world.owner.get(&format!("/api/herbaria?q=id:{id}+bracken")).expect(200);
        assert_eq!(by_title["hits"]["total"], usize::from(terms > 0), "{text}");
    }
}
