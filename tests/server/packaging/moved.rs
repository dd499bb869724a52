//! Converted types in a new crate: as printed they compile with no warning, and with a name they are served.

use std::fs;
use std::path::Path;

use model_tests::{outside_data, root};
use serde_json::{Value, json};
use server_tests::{Client, Site};

use crate::outside::{built, command, succeed};

pub fn serve_converted_types(user: &Path) {
    let fixtures = root().join("model-runtime/tests/cargo_model/fixtures");
    let outside = outside_data("oarepo/types.json");
    let sources = [("own", Some(fixtures.join("types.yaml"))), ("outside", outside.clone())];
    let program = user.join("src/bin/moved");
    fs::create_dir_all(&program).unwrap();
    let mut main = vec!["#![deny(warnings)]".to_owned()];
    for (name, source) in sources.iter().filter_map(|(name, source)| Some((name, source.as_ref()?))) {
        let module = succeed(command("cargo", user).args(["model", "convert"]).arg(source));
        let attribute = module[..module.find("pub struct Metadata {").unwrap()].rfind("#[model]").unwrap();
        let named = format!("#[model(name = \"{name}\", presets(Records, Drafts, Files, Search, RdmApi, Ui))]");
        let served = module[..attribute].to_owned() + &module[attribute..].replacen("#[model]", &named, 1);
        fs::write(program.join(format!("{name}.rs")), module).unwrap();
        fs::write(program.join(format!("{name}_served.rs")), served).unwrap();
        main.push(format!("mod {name};\nmod {name}_served;"));
    }
    main.push("fn main() -> std::process::ExitCode { model_runtime::cli::run() }".to_owned());
    fs::write(program.join("main.rs"), main.join("\n")).unwrap();
    succeed(command("cargo", user).args(["build", "--bin", "moved"]));

    let site = Site::new(built("moved")).with_database(None);
    for (vocabulary, ids) in [("languages", &["eng", "ces"][..]), ("funders", &["f1"])] {
        let terms: Vec<_> = ids.iter().map(|id| json!({ "id": id, "title": { "en": id } }).to_string()).collect();
        site.write("terms.jsonl", terms.join("\n"));
        site.ok(&["vocabularies", "import", vocabulary, "terms.jsonl"]);
    }
    let server = site.serve(&[]);
    let client = server.client(&site.token("mover", &[]));
    let full = serde_json::from_slice(&fs::read(fixtures.join("record.json")).unwrap()).unwrap();
    publish(&client, "own", &full);
    let found = client.get("/api/own?q=core").expect(200);
    assert_eq!(found["aggregations"]["stage"]["buckets"][0]["key"], "in-review");
    if outside.is_some() {
        try_outside_types(&client);
    }
}

fn publish(client: &Client, model: &str, metadata: &Value) {
    let draft = client.post(&format!("/api/{model}"), &json!({ "metadata": metadata })).expect(201);
    let record = client.act(&draft, "publish").expect(202);
    assert_eq!(client.get(record["links"]["self_html"].as_str().unwrap()).status, 200);
}

fn try_outside_types(client: &Client) {
    let valid = json!({
        "code": "AB", "title": "Peat", "reviewed": false, "address": { "city": "Brno" }, "named_override": "a1",
        "agent": { "kind": "org", "ror": "05x" }, "named_ref": { "kind": "person", "family": "Example" },
        "language": { "id": "ces" }, "shortcut": ["a"], "matrix": [[0.5]], "status": "open",
    });
    publish(client, "outside", &valid);
    for (key, value, field) in [
        ("code", json!("ab"), "code"),
        ("title", json!(""), "title"),
        ("address", json!({}), "address.city"),
        ("named_override", json!("elevenchars"), "named_override"),
        ("named_override", json!("A"), "named_override"),
        ("agent", json!({ "kind": "person" }), "agent.family"),
        ("status", json!("ajar"), "status"),
        ("tags", json!(["a", "a"]), "tags"),
        ("size", json!(1_000_000_000_000_i64), "size"),
        ("opens", json!("07:59:59"), "opens"),
        ("language", json!({ "id": "xxx" }), "language"),
    ] {
        let mut metadata = valid.clone();
        metadata[key] = value;
        let errors = &client.post("/api/outside", &json!({ "metadata": metadata })).expect(201)["errors"];
        let fields: Vec<_> = errors.as_array().into_iter().flatten().map(|error| &error["field"]).collect();
        assert_eq!(fields, [&json!(format!("metadata.{field}"))], "{key}");
    }
}
