//! Custom fields of the settings file, and of the example.

use serde_json::json;
use server_tests::metadata;

use super::{declare, fields};

#[test]
fn the_plug_in_adds_an_experiment_and_the_example_its_stock_fields() {
    let site = crate::site();
    let listed = site.ok(&["custom-fields", "list"]);
    for name in ["journal:journal", "imprint:imprint", "thesis:thesis", "meeting:meeting"] {
        assert!(listed.contains(&format!("records\t{name}\t")), "{listed}");
    }
    assert!(
        listed.contains("records\tcern:experiment\tterm of cernexperiments\thttps://cern.ch/terms\tcrate `embargo`"),
        "{listed}"
    );
    assert!(site.ok(&["models"]).contains("custom field cern:experiment of records (crate embargo)"));

    let server = site.serve(&[]);
    let custom = json!({ "cern:experiment": { "id": "cms" }, "journal:journal": { "title": " Soil ", "volume": "3" } });
    let record = server
        .client(&site.token("author", &[]))
        .publish(&json!({ "metadata": metadata("Run 7"), "custom_fields": custom }));
    let expected = json!({ "cern:experiment": { "id": "cms", "title": { "en": "CMS" } }, "journal:journal": { "title": "Soil", "volume": "3" } });
    assert_eq!(record["custom_fields"], expected);
}

#[test]
fn a_declared_field_is_like_a_compiled_one() {
    let site = crate::site();
    let depth = "type = \"double\"\nmin = 0\nrequired = true\nlabel = { en = \"Depth\", cs = \"Hloubka\" }\nsection = \"Lab\"\nprops = { step = 0.5 }";
    let codes =
        "type = \"keyword\"\nmultiple = true\npattern = '^\\d+$'\nmessage = \"Digits only.\"\nread = [\"owner\"]";
    site.write("repository.toml", declare("lab:depth", "records", depth) + &declare("lab:codes", "records", codes));

    assert_eq!(site.ok(&["custom-fields", "init", "-f", "lab:depth"]), "records: lab:depth added\n");
    assert_eq!(site.ok(&["custom-fields", "init", "-f", "lab:depth"]), "records: lab:depth is there already\n");
    assert_eq!(site.run(&["custom-fields", "init", "-f", "lab:dpeth"]).code, 2);
    let schema = site.run(&["schema", "records", "record"]).json();
    assert_eq!(schema["$defs"]["CustomFields"]["properties"]["lab:depth"]["minimum"], 0);
    let ui = site.run(&["schema", "records", "ui"]).json();
    assert_eq!(ui["children"]["custom_fields"]["children"]["lab:depth"]["label"]["cs"], "Hloubka");

    // An import names each record that lacks the required field.
    site.write("one.jsonl", json!({ "metadata": metadata("No depth") }).to_string());
    assert_eq!(
        fields(&site.run(&["import", "records", "one.jsonl", "--publish", "--json"]).json()["failed"][0]),
        ["custom_fields.lab:depth"]
    );

    let server = site.serve(&[]);
    let author = server.client(&site.token("author", &[]));
    let sent = |depth, code| json!({ "metadata": metadata("Core"), "custom_fields": { "lab:depth": depth, "lab:codes": [code] } });
    let draft = author.post("/api/records", &sent(-1, "x")).expect(201);
    assert_eq!(fields(&draft), ["custom_fields.lab:codes.0", "custom_fields.lab:depth"]);
    assert_eq!(draft["errors"][0]["messages"], json!(["Digits only."]));
    let record = author.publish(&sent(2, "4711"));
    let public = server.anonymous().get(record["links"]["self"].as_str().unwrap()).expect(200);
    assert_eq!(
        (&record["custom_fields"]["lab:codes"], &public["custom_fields"]),
        (&json!(["4711"]), &json!({ "lab:depth": 2 }))
    );
    assert!(!server.anonymous().get("/api/records").text().contains("\"4711\""));
}

#[test]
fn a_wrong_declaration_stops_start_up_with_its_cause() {
    let cases = [
        (declare("depth", "records", "type = \"text\""), "a name is `prefix:name`"),
        (declare("lab:a", "recods", "type = \"text\""), "is for `recods`, but the models are"),
        (declare("lab:a", "notes", "type = \"text\""), "does not list the preset `CustomFields`"),
        (declare("lab:a", "records", "type = \"txt\""), "line 5"),
        (declare("lab:a", "records", ""), "`type` is missing"),
        (declare("lab:a", "records", "type = \"vocabulary\""), "go together"),
        (declare("lab:a", "records", "type = \"integer\"\nmin = 5\nmax = 1"), "minimum is above its maximum"),
        (declare("lab:a", "records", "type = \"date\"\nmin = \"2023-02-29\""), "real dates"),
        (declare("lab:a", "records", "type = \"text\"\npattern = \"(\""), "not a valid pattern"),
        (declare("lab:a", "records", "type = \"double\"\nfacet = true"), "`facet` needs"),
        (declare("lab:a", "records", "type = \"text\"\nread = [\"curators\"]"), "`role:NAME`"),
        (
            declare("cern:experiment", "records", "type = \"text\""),
            "crate `embargo` and the settings file both declare",
        ),
        (
            declare("cern:other", "records", "type = \"text\""),
            "the prefix `cern` stands for https://cern.ch/terms in crate `embargo`",
        ),
    ];
    let site = crate::site();
    for (declaration, cause) in cases {
        site.write("repository.toml", &declaration);
        let run = site.run(&["models"]);
        assert!(run.code == 2 && run.err.contains(cause), "{declaration}\n{run:#?}");
    }
}
