//! A model's own formats, and the built-in ones for a model that is not InvenioRDM's.

use serde_json::json;
use server_tests::Site;

use super::{FORMATS, peer};

fn site() -> Site {
    let site = Site::new(env!("CARGO_BIN_EXE_own-formats"));
    site.write("repository.toml", "[oai]\nnamespace = 'example.org'\npage_size = 1");
    site.write("de.json", r#"{"id": "de", "title": "German"}"#);
    site.ok(&["vocabularies", "import", "languages", "de.json"]);
    let metadata = json!({
        "name": { "cs": "Křemen", "en": "Quartz" },
        "notes": [{ "lang": { "id": "de" }, "value": "Rosa" }],
        "found_at": { "lat": 50.1, "lon": 14.4 },
        "collector": "Field team",
        "safe_code": "hunter2",
    });
    site.write("a.json", json!(["broken", "s1"].map(|id| json!({ "id": id, "metadata": metadata }))).to_string());
    site.ok(&["import", "specimens", "a.json"]);
    site
}

fn export(site: &Site, format: &str) -> server_tests::Run {
    site.run(&["export", "specimens", "--format", format])
}

#[test]
fn no_format_shows_a_write_only_field() {
    let site = site();
    for format in FORMATS.into_iter().chain(["label"]) {
        let text = export(&site, format).out;
        assert!(text.contains("Quartz") && !text.contains("hunter2") && !text.contains("safe_code"), "{text}");
    }
}

#[test]
fn the_built_in_types_need_no_parts() {
    let site = site();
    let dublin_core = export(&site, "oai_dc").out;
    assert!(dublin_core.contains(r#"<dc:title xml:lang="cs">Křemen<"#), "{dublin_core}");
    assert!(dublin_core.contains(r#"<dc:description xml:lang="de">Rosa<"#), "{dublin_core}");
    let datacite = &export(&site, "datacite-json").json()[0];
    assert_eq!(
        datacite["geoLocations"],
        json!([{ "geoLocationPoint": { "pointLongitude": 14.4, "pointLatitude": 50.1 } }])
    );
    assert_eq!(datacite["contributors"], json!([{ "name": "Field team", "contributorType": "DataCollector" }]));
    assert_eq!(datacite["creators"], json!([{ "name": "(:unav)" }]));
}

#[test]
fn a_record_that_its_format_fails_on_ends_no_list() {
    let site = site();
    let label = "<label>\n  <name>Křemen</name>\n  <name>Quartz</name>\n</label>\n";
    let list = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<records>\n{label}</records>\n");
    let run = export(&site, "label");
    assert!(run.code == 1 && run.out == list && run.err.contains("`broken` is left out: No label fits it."), "{run:?}");

    let server = site.serve(&[]);
    assert_eq!(server.anonymous().with("Accept", "application/x-label+xml").get("/api/specimens").text(), list);
    let harvest = server.anonymous().get("/oai2d?verb=ListRecords&metadataPrefix=label").text();
    assert!(harvest.contains(label) && harvest.contains("specimens/s1") && !harvest.contains("broken"), "{harvest}");
    assert!(site.log().contains("`broken` is left out"));
}

#[test]
fn an_import_of_ones_own_is_chosen_by_name_extension_or_media_type_and_gets_plain_text() {
    let site = site();
    for (name, options) in [("a.names", &[][..]), ("a.txt", &["--format", "names"])] {
        site.write(name, super::saved_files::utf16("\u{FEFF}Slída\r\nŽivec\r\n", u16::to_le_bytes));
        assert_eq!(site.run(&[&["import", "specimens", name, "--json"], options].concat()).json()["ok"], 2);
    }
    assert!(export(&site, "jsonl").out.contains(r#"{"name":{"en":"Slída"}}"#));
    let (token, server) = (site.token("author", &[]), site.serve(&[]));
    let made =
        server.client(&token).with("Content-Type", "text/x-names").send("POST", "/api/specimens", "Talc").expect(201);
    assert_eq!(made["metadata"]["name"]["en"], "Talc");
}

#[test]
fn one_harvest_crosses_all_models() {
    let site = site();
    site.write("a.csv", "id,name\ns1,Quarry\nz9,Pit\n");
    site.ok(&["import", "sites", "a.csv"]);
    let server = site.serve(&[]);
    let calls = json!([["ListRecords", { "metadataPrefix": "datacite" }], ["ListIdentifiers", { "metadataPrefix": "oai_dc", "set": "sites" }]]);
    let answers = peer(&site, &["harvest", &format!("{}/oai2d", server.url), "GET", &calls.to_string()]);
    let identifiers = |call: usize| {
        answers[call]["items"].as_array().unwrap().iter().map(|item| item["identifier"][0].clone()).collect::<Vec<_>>()
    };
    let all = ["sites/s1", "sites/z9", "specimens/broken", "specimens/s1"].map(|id| format!("oai:example.org:{id}"));
    assert_eq!(identifiers(0), all);
    assert_eq!(identifiers(1), all[..2]);
}
