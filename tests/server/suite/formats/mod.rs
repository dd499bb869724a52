//! Exports, imports and OAI-PMH.

mod exports;
mod harvesting;
mod importing_again;
mod moved_records;
mod negotiation;
mod own;
mod saved_files;
mod spreadsheets;

use model_tests::outside_data;
use serde_json::{Value, json};
use server_tests::{Site, metadata};

const FORMATS: [&str; 7] = ["json", "jsonl", "csv", "json-ld", "oai_dc", "datacite-xml", "datacite-json"];

/// Text that each format has a way to trip over.
const AWKWARD: [&str; 14] = [
    "=1+1",
    "+cmd|' /C calc'!A0",
    "-2+3",
    "@SUM(A1)",
    "\t=1+1",
    "'=1+1",
    "'\"quoted\"",
    "=\"007\"",
    "#N/A",
    " padded ",
    "a;=1+1|b, \"c\"",
    "one\r\ntwo\rthree\nfour",
    "\0\u{2}\u{B}\u{FEFF}\u{FFFF} ]]> <b>&amp;",
    "[Příliš žluťoučký 🐎]",
];

/// The example, with a custom field of each plain type.
fn site() -> Site {
    site_with("")
}

fn site_with(settings: &str) -> Site {
    let field = |name: &str, rest: &str| {
        format!(
            "[[custom_fields]]\nname = 'lab:{name}'\nnamespace = 'https://example.org/lab'\nmodels = ['records']\n{rest}\n"
        )
    };
    let fields = [
        field("depth", "type = 'double'"),
        field("count", "type = 'integer'"),
        field("dry", "type = 'boolean'"),
        field("taken", "type = 'date'"),
        field(
            "experiment",
            "type = 'keyword'\nmultiple = true\nexport = { dc = 'subject', datacite = 'subjects:Experiment' }",
        ),
        field(
            "remark",
            "type = 'text'\nread = ['role:curator']\nexport = { dc = 'description', datacite = 'descriptions' }",
        ),
    ];
    let site = crate::site();
    site.write("repository.toml", format!("{settings}\n{}", fields.concat()));
    site
}

fn publish(site: &Site, records: &[Value]) {
    site.write("records.json", json!(records).to_string());
    site.ok(&["import", "records", "records.json", "--publish"]);
}

fn titled(id: &str, title: &str) -> Value {
    json!({ "id": id, "metadata": metadata(title) })
}

/// A record with a value in nearly every field, and `text` wherever text is free.
fn full_record(id: &str, text: &str) -> Value {
    let person = json!({
        "type": "personal", "family_name": text, "given_name": "Ada",
        "identifiers": [{ "scheme": "orcid", "identifier": text }],
    });
    let ring = json!([[14, 50], [15, 50], [15, 51], [14, 50]]);
    json!({
        "id": id,
        "pids": { "doi": { "identifier": format!("10.5072/{id}"), "provider": "external" } },
        "metadata": {
            "resource_type": { "id": "dataset" },
            "title": text,
            "publication_date": "2021/2023",
            "creators": [{ "person_or_org": person, "affiliations": [{ "id": "01ggx4157", "name": text }] }],
            "contributors": [{ "person_or_org": { "type": "organizational", "name": text }, "role": { "id": "contactperson" } }],
            "description": "<p>Soil &amp; water</p><p>d&eacute;j&agrave; 1 &lt; 2</p><script>alert(1)</script>",
            "additional_titles": [{ "title": "Půda", "type": { "id": "subtitle" }, "lang": { "id": "ces" } }],
            "rights": [{ "id": "cc-by-4.0" }, { "title": { "en": text }, "link": "https://example.org/terms" }],
            "subjects": [{ "subject": text, "id": text, "scheme": text }],
            "languages": [{ "id": "eng" }, { "id": "ces" }],
            "dates": [{ "date": "2020-01-02", "type": { "id": "available" }, "description": text }],
            "publisher": text,
            "version": text,
            "identifiers": [{ "scheme": text, "identifier": text }],
            "related_identifiers": [
                { "scheme": "doi", "identifier": "10.5072/other", "relation_type": { "id": "cites" } },
                { "scheme": text, "identifier": text, "relation_type": { "id": "cites" } },
            ],
            "sizes": [text],
            "formats": ["text/csv", text, ""],
            "locations": { "features": [
                { "place": text, "geometry": { "type": "Point", "coordinates": [14.4, 50.1] } },
                { "geometry": { "type": "Polygon", "coordinates": [ring] } },
                { "geometry": { "type": "Point", "coordinates": [500, text] } },
            ] },
            "funding": [{ "funder": { "id": text, "name": text }, "award": { "number": "42", "title": { "en": text } } }],
            "references": [{ "reference": text }],
        },
        "custom_fields": {
            "lab:depth": -1.234, "lab:count": 1000, "lab:dry": false, "lab:taken": "2024-01-02",
            "lab:experiment": ["ATLAS", text], "journal:journal": { "title": text, "volume": "7" },
        },
    })
}

fn awkward_records() -> Vec<Value> {
    AWKWARD.iter().zip(10..).map(|(text, number)| full_record(&format!("r{number}"), text)).collect()
}

/// Imports the terms of the real records. Returns the records' file.
fn with_real_terms(site: &Site) -> Option<String> {
    for file in std::fs::read_dir(outside_data("rdm/terms")?).unwrap().map(|entry| entry.unwrap().path()) {
        site.ok(&["vocabularies", "import", file.file_stem().unwrap().to_str().unwrap(), file.to_str().unwrap()]);
    }
    Some(outside_data("rdm/records.jsonl")?.to_str().unwrap().to_owned())
}

fn with_real_records() -> Option<Site> {
    let site = site();
    let file = with_real_terms(&site)?;
    assert_eq!(site.run(&["import", "records", &file, "--publish", "--drop-unknown", "--json"]).json()["ok"], 106);
    Some(site)
}

/// The published records, without what each repository makes up for itself.
fn exported(site: &Site) -> Vec<Value> {
    let own = |line: &str| {
        let mut record: Value = serde_json::from_str(line).unwrap();
        record.as_object_mut().unwrap().retain(|key, _| !["parent", "updated"].contains(&key.as_str()));
        record
    };
    site.ok(&["export", "records"]).lines().map(own).collect()
}

/// Runs `tests/python/formats.py` in the site's folder, and returns the JSON that it prints.
fn peer(site: &Site, arguments: &[&str]) -> Value {
    let mut python = server_tests::python();
    python.arg(model_tests::root().join("tests/python/formats.py")).args(arguments).current_dir(site.path());
    python.env("NO_PROXY", "*").envs(outside_data("xsd").map(|folder| ("XSD", folder)));
    let output = python.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Exports the records, and has a Python library read them.
fn read_by_peer(site: &Site, format: &str) -> Vec<Value> {
    site.write("export", site.ok(&["export", "records", "--format", format]));
    serde_json::from_value(peer(site, &[format, "export"])).unwrap()
}
