//! The stock clients of InvenioRDM search.

use serde_json::json;

use super::{World, record, titled};

#[test]
fn both_stock_clients_search() {
    let world = World::new();
    let token = world.site.ok(&["tokens", "create", "author"]);
    let creators = json!([{ "person_or_org": { "type": "personal", "family_name": "X" } }]);
    world.author.publish(&record("Air", &json!({ "resource_type": { "id": "software" }, "creators": creators })));
    for number in 0..5 {
        world.author.publish(&titled(&format!("Soil {number}")));
    }
    world.author.post("/api/records", &titled("Soil, unfinished")).expect(201);

    let script = model_tests::root().join("tests/python/search_with_clients.py");
    let output = server_tests::python().arg(script).args([&world.server.url, token.trim()]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
