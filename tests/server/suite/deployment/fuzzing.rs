//! schemathesis, against the OpenAPI document. `FUZZ_EXAMPLES` sets how many requests it makes up for each route.

use serde_json::json;

use super::{amount, draft, publish, upload};
use crate::communities::World;

const CHECKS: &str = "not_a_server_error,status_code_conformance,content_type_conformance,\
    response_headers_conformance,response_schema_conformance";

#[test]
fn no_request_gets_a_500_or_an_answer_outside_the_document() {
    let world = World::new();
    let token = world.site.token("root", &["admin"]);
    let root = world.server.client(&token);
    let drafts = ["Published", "Unpublished"].map(|title| draft(&root, title));
    for draft in &drafts {
        upload(&root, draft, "data", b"bytes");
    }
    publish(&root, &drafts[0]);
    let (_, request) = world.submit("Submitted");
    let note = root.post("/api/drafts/notes", &json!({})).expect(302);

    // Made-up ids would only ever reach the 404s.
    let records = json!(drafts.each_ref().map(|path| path.split('/').nth(3).unwrap()));
    let known = [
        ("records", "id", records),
        ("records", "key", json!(["data"])),
        ("communities", "id", json!(["soil"])),
        ("requests", "id", json!([request["id"]])),
        ("notes", "id", json!([note["location"].as_str().unwrap().rsplit('/').next()])),
        ("vocabularies", "type", json!(["languages"])),
    ];
    let settings = known.chunk_by(|one, other| one.0 == other.0).map(|group| {
        let routes = group[0].0;
        let values = group.iter().map(|(_, name, values)| format!("[dictionaries.{routes}-{name}]\nvalues = {values}"));
        let uses = group.iter().map(|(_, name, _)| {
            format!("parameters.'path.{name}' = {{ dictionary = '{routes}-{name}', probability = 0.8 }}")
        });
        let operations = format!("[[operations]]\ninclude-path-regex = '^/api/(drafts/)?{routes}/'");
        values.chain([operations]).chain(uses).collect::<Vec<_>>().join("\n")
    });
    world.site.write("schemathesis.toml", settings.collect::<Vec<_>>().join("\n"));

    let (url, examples) = (&world.server.url, amount("FUZZ_EXAMPLES", 3).to_string());
    // Deletions come last, so that the others have something to work on.
    for deletions in ["--exclude-method", "--include-method"] {
        let mut command = server_tests::python();
        command.args([
            "-m",
            "schemathesis.cli",
            "run",
            &format!("{url}/api/openapi.json"),
            "--url",
            url,
            deletions,
            "DELETE",
        ]);
        command.args([
            "--checks",
            CHECKS,
            "--header",
            &format!("Authorization: Bearer {token}"),
            "--max-examples",
            &examples,
        ]);
        command.args("--phases fuzzing --seed 1 --max-redirects 0 --request-timeout 60".split(' '));
        command.args("--suppress-health-check all --warnings off --no-color".split(' '));
        let output = command.current_dir(world.site.path()).env("NO_PROXY", "127.0.0.1").output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        println!("{report}");
        assert!(output.status.success() && report.contains(" passed"), "{}", String::from_utf8_lossy(&output.stderr));
    }
}
