//! `schema MODEL typescript`, judged by `tsc --strict` on what the API really answers.

use std::process::Command;

use model_tests::root;
use serde_json::{Value, json};
use server_tests::{Site, metadata};

/// The lines of `code` that tsc refuses, beside the types of `model`.
fn refused(site: &Site, model: &str, code: &[String]) -> Vec<String> {
    site.write("types.ts", site.ok(&["schema", model, "typescript"]));
    site.write("use.ts", format!("import type * as api from './types';\n{}", code.join("\n")));
    let mut tsc = Command::new(root().join("tests/browser/node_modules/.bin/tsc"));
    tsc.args(["--strict", "--noEmit", "--pretty", "false", "use.ts"]).current_dir(site.path());
    let output = tsc.output().expect("`tests/setup` has installed tsc");
    let report = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.success(), report.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    let line = |error: &str| {
        let number = error.strip_prefix("use.ts(").unwrap_or_else(|| panic!("{report}")).split(',').next().unwrap();
        format!("{error}\n{}", code[number.parse::<usize>().unwrap() - 2])
    };
    report.lines().filter(|line| !line.starts_with(' ')).map(line).collect()
}

/// Asserts that the first values have their types, and that the others do not.
#[track_caller]
fn check(site: &Site, model: &str, right: &[(&str, &Value)], wrong: &[(&str, &Value)]) {
    let declare = |(number, (ty, value)): (usize, &(&str, &Value))| {
        let expectation = if number < right.len() { "" } else { "// @ts-expect-error" };
        [expectation.to_owned(), format!("export const value{number}: api.{ty} = {value};")]
    };
    let code: Vec<_> = right.iter().chain(wrong).enumerate().flat_map(declare).collect();
    let refused = refused(site, model, &code);
    assert!(refused.is_empty(), "{}", refused.join("\n\n"));
}

fn with(value: &Value, pointer: &str, new: Value) -> Value {
    let (mut changed, (parent, key)) = (value.clone(), pointer.rsplit_once('/').unwrap());
    changed.pointer_mut(parent).unwrap()[key] = new;
    changed
}

#[test]
fn answers_have_their_types_and_wrong_values_do_not() {
    let site = crate::site();
    let mut server = site.serve(&["--demo"]);
    let invitation = server.line();
    let client = server.client(invitation.split_whitespace().last().unwrap());
    let input = json!({ "metadata": { "title": "x", "creators": [{ "person_or_org": { "type": "robot" } }] } });
    let draft = client.post("/api/records", &with(&input, "/colour", json!("red"))).expect(201);
    let record = client.publish(&json!({ "metadata": with(&metadata("Soil"), "/description", Value::Null) }));
    let edited = client.post(&format!("/api/records/{}/draft", record["id"].as_str().unwrap()), &json!({})).expect(201);
    let samples = client.get("/api/records?size=100").expect(200);
    let samples = samples["hits"]["hits"].as_array().unwrap();
    assert!(samples.len() > 5 && draft["errors"].is_array() && draft["warnings"].is_array());

    let mut right = vec![("ResourceInput", &input), ("ResourceDraftRecord", &draft), ("ResourceDraftRecord", &edited)];
    right.extend(samples.iter().chain([&record]).map(|record| ("ResourceRecord", record)));
    let wrong = [
        ("ResourceRecord", &draft),
        ("ResourceRecord", &with(&record, "/metadata/title", json!(7))),
        ("ResourceRecord", &with(&record, "/metadata/creators/0/person_or_org/type", json!("robot"))),
        ("ResourceRecord", &with(&record, "/access/record", json!("secret"))),
        ("ResourceDraftRecord", &with(&draft, "/metadata/colour", json!("red"))),
        ("ResourceDraftRecord", &with(&draft, "/metadata/creators/0/person_or_org/name", json!(7))),
        ("ResourceInput", &with(&input, "/id", json!("mine"))),
    ];
    check(&site, "records", &right, &wrong);

    let communities = client.get("/api/communities").expect(200);
    let community = &communities["hits"]["hits"][0];
    let wrong = with(community, "/metadata", json!({}));
    check(&site, "communities", &[("CommunityRecord", community)], &[("CommunityRecord", &wrong)]);
}

#[test]
fn the_classic_api_has_types_of_its_own_shape() {
    let site = crate::site();
    let server = site.serve(&[]);
    let client = server.client(&site.token("writer", &[]));
    let follow = |reply: server_tests::Reply| client.get(reply.header("Location")).expect(200);
    let input = json!({ "title": "Soil", "tags": ["peat"] });
    let unfinished = follow(client.post("/api/drafts/notes/", &json!({})));
    let draft = follow(client.post("/api/drafts/notes/", &input));
    let record = follow(client.act(&draft, "publish"));
    let right =
        [("NoteInput", &input), ("NoteDraftRecord", &unfinished), ("NoteDraftRecord", &draft), ("NoteRecord", &record)];
    check(&site, "notes", &right, &[("NoteRecord", &unfinished), ("NoteInput", &json!({ "metadata": input }))]);
}

#[test]
fn every_model_of_the_test_programs_compiles() {
    for program in [
        env!("CARGO_BIN_EXE_catalogue-under-test"),
        env!("CARGO_BIN_EXE_life-models"),
        env!("CARGO_BIN_EXE_web-models"),
    ] {
        let site = Site::new(program);
        let listed = site.ok(&["models"]);
        let names = listed.lines().filter(|line| line.contains("): Records")).filter_map(|line| line.split(' ').next());
        let names: Vec<_> = names.collect();
        assert!(!names.is_empty(), "{listed}");
        for name in names {
            check(&site, name, &[], &[]);
        }
    }
}
