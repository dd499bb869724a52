//! Importing, finding, renaming and deactivating terms.

use model_tests::outside_data;
use serde_json::{Value, json};
use server_tests::{Client, metadata};

use super::fields;

fn ids(client: &Client, path: &str) -> Vec<String> {
    let page = client.get(path).expect(200);
    page["hits"]["hits"].as_array().unwrap().iter().map(|hit| hit["id"].as_str().unwrap().to_owned()).collect()
}

fn counts(result: &Value) -> [u64; 3] {
    ["added", "updated", "unchanged"].map(|key| result[key].as_u64().unwrap())
}

#[test]
fn three_formats_give_the_same_terms() {
    let site = crate::site();
    site.write(
        "a.yaml",
        "- id: no\n  title:\n    en: Norway\n    cs: Norsko\n  props:\n    code: '047'\n  tags: [north, coast]\n",
    );
    site.write("b.csv", "id,title__en,title__cs,icon,props__code,tags\nno,Norway,Norsko,,047,\"north,coast\"\n");
    let term = json!({ "id": "no", "title": { "en": "Norway", "cs": "Norsko" }, "props": { "code": "047" }, "tags": ["north", "coast"] });
    site.write("c.jsonl", term.to_string());
    let import = |file| counts(&site.run(&["vocabularies", "import", "countries", file, "--json"]).json());
    assert_eq!(["a.yaml", "b.csv", "c.jsonl"].map(import), [[1, 0, 0], [0, 0, 1], [0, 0, 1]]);

    site.write("d.jsonl", "{\"id\": \"no\", \"title\": {\"en\": \"Norge\"}}\n{\"id\": \"se\"}\n{\"id\": \"no\", \"title\": {\"en\": \"Again\"}}\n");
    let run = site.run(&["vocabularies", "import", "countries", "d.jsonl", "--json"]);
    let result = run.json();
    assert_eq!((run.code, counts(&result)), (1, [0, 1, 0]));
    assert_eq!((fields(&result["failed"][0]), fields(&result["failed"][1])), (vec!["title"], vec!["id"]));
    assert!(site.ok(&["vocabularies", "list"]).contains("countries: 1 active, 0 deactivated"));
}

#[test]
fn invenio_rdms_own_lists_of_terms_load_whole() {
    let Some(folder) = outside_data("rdm/vocabularies") else { return };
    let site = crate::site();
    // Affiliations and funders have keys of their own, and are not lists of plain terms.
    for file in [
        "date_types.yaml",
        "description_types.yaml",
        "development_status.yaml",
        "languages.yaml",
        "licenses.csv",
        "programming_languages.yaml",
        "relation_types.yaml",
        "resource_types.yaml",
        "roles.yaml",
        "title_types.yaml",
    ] {
        let file = folder.join(file);
        let text = std::fs::read_to_string(&file).unwrap();
        let is_csv = file.extension().unwrap() == "csv";
        let total =
            if is_csv { text.lines().count() - 1 } else { text.lines().filter(|line| line.starts_with("- ")).count() };
        let name = format!("real:{}", file.file_stem().unwrap().display());
        let import = || site.run(&["vocabularies", "import", &name, file.to_str().unwrap(), "--json"]).json();
        let result = import();
        assert_eq!(counts(&result), [total as u64, 0, 0], "{name}: {result}");
        assert_eq!(counts(&import()), [0, 0, total as u64], "{name}");
    }
    let server = site.serve(&[]);
    let reader = server.anonymous();
    assert_eq!(reader.get("/api/vocabularies/real:languages/nan").expect(200)["title"]["en"], "Min Nan Chinese");
    assert_eq!(ids(&reader, "/api/vocabularies/real:languages?suggest=english")[0], "eng");
    assert_eq!(reader.get("/api/vocabularies/real:licenses/mit").expect(200)["props"]["scheme"], "spdx");
}

#[test]
fn terms_are_listed_read_and_suggested() {
    let site = crate::site();
    let terms = [
        ("a/b", "Red soil", "dry"),
        ("loam", "Půda", "wet"),
        ("p", "Soil", "wet"),
        ("q", "Subsoil, 100%", "dry"),
        ("r", "Soil crust", "dry"),
    ];
    site.write(
        "soils.jsonl",
        terms
            .map(|(id, title, tag)| format!("{}\n", json!({ "id": id, "title": { "en": title }, "tags": [tag] })))
            .concat(),
    );
    site.ok(&["vocabularies", "import", "soils", "soils.jsonl"]);
    let server = site.serve(&[]);
    let reader = server.anonymous();
    let found = |query: &str| ids(&reader, &format!("/api/vocabularies/soils?{query}"));

    assert_eq!(found(""), ["loam", "a/b", "p", "r", "q"]);
    assert_eq!(found("suggest=SOIL"), ["p", "r", "a/b", "q"]);
    assert_eq!(found("suggest=pud"), ["loam"]);
    assert_eq!(found("q=soil&tags=wet"), ["p"]);
    assert_eq!((found("q=%25"), found("q=_"), found("q=%5C")), (vec!["q".to_owned()], vec![], vec![]));
    let next = reader.get("/api/vocabularies/soils?size=3").expect(200)["links"]["next"].clone();
    assert_eq!(ids(&reader, next.as_str().unwrap()), ["r", "q"]);

    let link = reader.get("/api/vocabularies/soils?q=red").expect(200)["hits"]["hits"][0]["links"]["self"].clone();
    let reply = reader.get(link.as_str().unwrap());
    assert_eq!((reply.header("etag"), &reply.expect(200)["type"]), ("\"1\"", &json!("soils")));
    assert!(ids(&reader, "/api/vocabularies/").contains(&"soils".to_owned()));
    for (path, status) in [("soils/clay", 404), ("rocks", 404), ("soils?q=a&suggest=b", 400), ("soils?sort=x", 400)] {
        reader.get(&format!("/api/vocabularies/{path}")).expect(status);
    }
    reader.get(&format!("/api/vocabularies/soils?q={}", "a+".repeat(200))).expect(400);
}

#[test]
fn a_term_is_kept_checked_renamed_and_deactivated() {
    let site = crate::site();
    let server = site.serve(&[]);
    let author = server.client(&site.token("author", &[]));
    let mut sent = json!({ "metadata": metadata("Dialects") });
    sent["metadata"]["languages"] =
        json!([{ "id": "eng", "title": { "en": "Not its title" } }, { "id": "xx", "title": { "en": "As typed" } }]);
    sent["metadata"]["rights"] = json!([{ "title": { "en": "Ask first" } }, { "id": "no-such-licence" }]);

    let draft = author.post("/api/records", &sent).expect(201);
    assert_eq!(fields(&draft), ["metadata.rights.1", "metadata.languages.1"]);
    assert_eq!(draft["metadata"]["languages"][0]["title"]["en"], "English");
    assert_eq!(draft["metadata"]["languages"][1], sent["metadata"]["languages"][1]);
    assert_eq!(fields(&author.act(&draft, "publish").expect(400)), fields(&draft));

    // From another process, while the server runs.
    let import = |vocabulary, id: &str, title: &str| {
        site.write("term.jsonl", json!({ "id": id, "title": { "en": title } }).to_string());
        site.ok(&["vocabularies", "import", vocabulary, "term.jsonl"])
    };
    import("languages", "xx", "First name");
    import("licenses", "no-such-licence", "A licence");
    let record = author.act(&draft, "publish").expect(202);
    import("languages", "xx", "Second name");
    let again = server.anonymous().get(record["links"]["self"].as_str().unwrap()).expect(200);
    assert_eq!(again["metadata"]["languages"][1], json!({ "id": "xx", "title": { "en": "Second name" } }));
    assert_eq!(again["revision_id"], record["revision_id"]);

    let report = site.ok(&["vocabularies", "deactivate", "languages", "xx"]);
    assert!(report.contains(&format!("records/{}", record["id"].as_str().unwrap())), "{report}");
    import("languages", "xx", "Third name");
    assert_eq!(ids(&author, "/api/vocabularies/languages?suggest=third"), [""; 0]);
    author.act(&author.act(&record, "draft").expect(201), "publish").expect(202);
    let other = author.post("/api/records", &sent).expect(201);
    assert!(other["errors"][0]["messages"][0].as_str().unwrap().contains("closed to new use"), "{other}");
    site.ok(&["vocabularies", "activate", "languages", "xx"]);
    author.act(&other, "publish").expect(202);
}

#[test]
fn a_reload_can_deactivate_what_it_lacks() {
    let site = crate::site();
    let term = |id: &str| format!("{}\n", json!({ "id": id, "title": { "en": id } }));
    site.write("old.jsonl", term("right") + &term("wrong"));
    site.write("broken.jsonl", term("right") + "{\"id\": \"wrong\"}\n");
    site.write("new.jsonl", term("right"));
    site.ok(&["vocabularies", "import", "words", "old.jsonl"]);
    let reload = |file| site.run(&["vocabularies", "import", "words", file, "--deactivate-missing", "--json"]).json();
    assert_eq!(
        (&reload("broken.jsonl")["deactivated"], &reload("new.jsonl")["deactivated"]),
        (&Value::Null, &json!(1))
    );
}
