//! Real answers against the OpenAPI document, and against the schemas that `$schema` names.

use serde_json::{Value, json};
use server_tests::Client;

use super::{World, envelope, link, run_python};

/// A client that holds each exchange against what the server says of itself.
struct Inspector<'a> {
    client: Client,
    api: &'a Value,
}

#[track_caller]
fn assert_valid(schema: &Value, value: &Value) {
    let validator = jsonschema::options().should_validate_formats(true).build(schema).unwrap();
    let errors: Vec<_> =
        validator.iter_errors(value).map(|error| format!("{}: {error}", error.instance_path())).collect();
    assert!(errors.is_empty(), "{errors:#?} in {value:#}");
}

impl Inspector<'_> {
    fn with(&self, name: &str, value: &str) -> Self {
        Self { client: self.client.with(name, value), api: self.api }
    }

    #[track_caller]
    fn operation(&self, method: &str, url: &str) -> &Value {
        let path = url.trim_start_matches(self.api["servers"][0]["url"].as_str().unwrap()).split('?').next().unwrap();
        let fits = |template: &str| {
            template.split('/').count() == path.split('/').count()
                && template
                    .split('/')
                    .zip(path.split('/'))
                    .all(|(wanted, step)| wanted == step || wanted.starts_with('{'))
        };
        let paths = self.api["paths"].as_object().unwrap().iter().filter(|(template, _)| fits(template));
        let found = paths.min_by_key(|(template, _)| template.matches('{').count());
        found.and_then(|(_, item)| item.get(method.to_lowercase())).unwrap_or_else(|| panic!("no {method} {path}"))
    }

    #[track_caller]
    fn assert_holds(&self, content: &Value, value: &Value) {
        let schema = &content.as_object().unwrap().values().next().unwrap()["schema"];
        assert_valid(&json!({ "allOf": [schema], "components": self.api["components"] }), value);
    }

    /// Sends `body`, unless it is `null`, and expects `status`.
    #[track_caller]
    fn call(&self, method: &str, url: &str, body: &Value, status: u16) -> Value {
        let reply =
            if body.is_null() { self.client.send(method, url, ()) } else { self.client.send_json(method, url, body) };
        assert_eq!(reply.status, status, "{method} {url}: {}", reply.text());
        let operation = self.operation(method, url);
        if status < 400
            && operation["requestBody"]["content"].get("application/octet-stream").is_none()
            && !body.is_null()
        {
            self.assert_holds(&operation["requestBody"]["content"], body);
        }
        let described =
            operation["responses"].get(status.to_string()).unwrap_or_else(|| panic!("{status}: {method} {url}"));
        for name in described["headers"].as_object().into_iter().flat_map(serde_json::Map::keys) {
            assert_ne!(reply.header(name), "", "{name}: {method} {url}");
        }
        let Some(content) = described.get("content") else {
            assert_eq!(reply.bytes, b"");
            return Value::Null;
        };
        if content.get("*/*").is_some() {
            return Value::Null;
        }
        let answer = reply.expect(status);
        self.assert_holds(content, &answer);
        for holder in [&answer, &answer["metadata"]].into_iter().filter(|_| url.contains("/api/")) {
            if let Some(schema) = holder["$schema"].as_str() {
                assert_valid(&self.get(schema, 200), holder);
            }
        }
        answer
    }

    #[track_caller]
    fn get(&self, url: &str, status: u16) -> Value {
        self.call("GET", url, &Value::Null, status)
    }

    #[track_caller]
    fn post(&self, url: &str, status: u16) -> Value {
        self.call("POST", url, &Value::Null, status)
    }
}

/// The document, once `openapi-spec-validator` has passed it.
fn document(world: &World) -> Value {
    let reply = world.anonymous.get("/api/openapi.json");
    world.site.write("openapi.json", &reply.bytes);
    run_python(&[
        "-m",
        "openapi_spec_validator",
        "--schema",
        "3.1",
        world.site.path().join("openapi.json").to_str().unwrap(),
    ]);
    reply.expect(200)
}

#[test]
fn the_rdm_routes_answer_as_described() {
    let world = World::example();
    let api = &document(&world);
    assert_eq!(api["components"]["securitySchemes"]["bearer"], json!({ "type": "http", "scheme": "bearer" }));
    assert_eq!(api["components"]["schemas"]["records.record.Resource"]["properties"]["title"]["minLength"], 3);
    let admin = Inspector { client: world.user("admin", &["admin"]), api };

    let draft = admin.call("POST", "/api/records", &json!({ "metadata": { "publication_date": "spring" } }), 201);
    let url = link(&draft, "self");
    admin.post(link(&draft, "publish"), 400);
    admin.with("If-Match", "9").call("PUT", url, &draft, 412);
    admin.with("Accept", "image/png").get(url, 406);
    Inspector { client: world.anonymous.clone(), api }.get(url, 403);
    admin.call("PUT", url, &envelope("Soil"), 200);
    admin.call(
        "PATCH",
        url,
        &json!([{ "op": "add", "path": "/pids/doi", "value": { "identifier": "10.1234/a" } }]),
        200,
    );
    admin.post(&format!("{url}/pids/doi"), 400);
    admin.call("DELETE", &format!("{url}/pids/doi"), &Value::Null, 200);

    let file = &admin.call("POST", link(&draft, "files"), &json!([{ "key": "a.json" }]), 201)["entries"][0];
    admin.call("PUT", link(file, "content"), &json!("bytes"), 200);
    admin.post(link(file, "commit"), 200);
    admin.call("PUT", link(file, "self"), &json!({ "metadata": { "rows": 1 } }), 200);
    admin.with("Range", "bytes=0-1").get(link(file, "content"), 206);
    admin.with("Range", "bytes=99-").get(link(file, "content"), 416);
    admin.get("/api/user/records?is_published=false", 200);

    let record = admin.post(link(&draft, "publish"), 202);
    let url = link(&record, "self");
    for (name, status) in [
        ("self", 200),
        ("files", 200),
        ("archive", 200),
        ("versions", 200),
        ("draft", 404),
        ("latest", 301),
        ("parent", 302),
    ] {
        admin.get(link(&record, name), status);
    }
    for (path, status) in
        [(&*format!("{url}/revisions"), 200), ("/api/records", 200), ("/api/records?page=0", 400), ("/health", 200)]
    {
        admin.get(path, status);
    }
    let next = admin.post(link(&record, "versions"), 201);
    admin.post(&format!("{}/actions/files-import", link(&next, "self")), 201);
    admin.call("DELETE", link(&next, "self"), &Value::Null, 204);
    admin.post(link(&record, "draft"), 201);
    admin.post(&format!("{url}/actions/unpublish"), 200);
    admin.post(link(&draft, "publish"), 202);
    admin.call("DELETE", url, &json!({ "note": "A copy." }), 204);
    admin.get(url, 410);
}

#[test]
fn the_classic_routes_answer_as_described() {
    let world = World::example();
    let owner = Inspector { client: world.owner.clone(), api: &world.anonymous.get("/api/openapi.json").expect(200) };
    let follow = |redirect: Value| owner.get(redirect["location"].as_str().unwrap(), 200);
    let draft = follow(owner.call("POST", "/api/drafts/notes", &json!({ "tags": ["a", "a"] }), 302));
    owner.call("PUT", link(&draft, "self"), &json!({ "title": "Soil" }), 200);
    owner.get("/api/drafts/notes", 200);
    let record = follow(owner.post(link(&draft, "publish"), 302));
    owner.get("/api/notes", 200);
    for name in ["edit", "unpublish"] {
        follow(owner.post(link(&record, name), 302));
    }
}

#[test]
fn free_form_drafts_and_models_without_drafts_answer_as_described() {
    let world = World::of_test_models();
    let owner = Inspector { client: world.owner.clone(), api: &document(&world) };
    owner.call("POST", "/api/sketches", &json!({ "metadata": { "idea": 1 } }), 201);
    let created = owner.call("POST", "/api/drafts/scraps", &json!({ "idea": 1 }), 302);
    owner.get(link(&owner.get(created["location"].as_str().unwrap(), 200), "files"), 200);
    owner.call("POST", "/api/specimens", &json!({ "metadata": { "name": "Fern", "donor": "D-17" } }), 201);
    assert_eq!(owner.api["paths"].get("/api/specimens/{id}/draft"), None);
}

#[test]
fn real_records_fit_the_schema_that_they_name() {
    let world = World::example();
    let demo = model_tests::root().join("examples/repository/demo/records.jsonl");
    for file in [demo].into_iter().chain(model_tests::outside_data("rdm/records.jsonl")) {
        world.site.run(&["import", "records", file.to_str().unwrap(), "--publish", "--drop-unknown"]);
    }
    let page = world.anonymous.get("/api/records?size=200").expect(200);
    let hits = page["hits"]["hits"].as_array().unwrap();
    let schema = world.anonymous.get(hits[0]["$schema"].as_str().unwrap()).expect(200);
    let validator = jsonschema::validator_for(&schema).unwrap();
    for hit in hits {
        validator.validate(hit).unwrap();
    }
    assert!(!validator.is_valid(&json!({ "metadata": { "title": "ab" } })));
}
