//! What each format says, as other people's libraries read it.

use serde_json::json;

use super::{AWKWARD, awkward_records, exported, full_record, publish, read_by_peer, site};

const READ_BY_PEERS: [&str; 5] = ["csv", "json-ld", "oai_dc", "datacite-xml", "datacite-json"];

fn with_one_record() -> server_tests::Site {
    let site = site().with("REPOSITORY_BASE_URL", "https://data.example.org");
    publish(&site, &[full_record("r1", "Loam")]);
    site
}

#[test]
fn dublin_core_has_what_fields_and_custom_fields_declare() {
    let expected = json!({
        "title": ["Loam", "[cs]Půda"],
        "creator": ["Loam, Ada"],
        "subject": ["Loam", "ATLAS"],
        "description": ["Soil & water\ndéjà 1 < 2"],
        "publisher": ["Loam"],
        "contributor": ["Loam"],
        "date": ["2021/2023"],
        "type": ["Dataset"],
        "format": ["text/csv", "Loam"],
        "identifier": ["https://doi.org/10.5072/r1", "https://data.example.org/records/r1", "Loam"],
        "source": ["Loam, 7"],
        "language": ["eng", "ces"],
        "relation": ["10.5072/other", "Loam"],
        "coverage": ["Loam"],
        "rights": [
            "CC BY 4.0", "https://creativecommons.org/licenses/by/4.0/", "[en]Loam", "https://example.org/terms",
            "info:eu-repo/semantics/closedAccess",
        ],
    });
    assert_eq!(read_by_peer(&with_one_record(), "oai_dc"), [expected]);
}

#[test]
fn datacite_has_what_fields_and_custom_fields_declare() {
    let site = with_one_record();
    let expected = json!({
        "identifier": ["[DOI]10.5072/r1"],
        "creatorName": ["[Personal]Loam, Ada"],
        "givenName": ["Ada"],
        "familyName": ["Loam"],
        "nameIdentifier": ["[ORCID]Loam"],
        "affiliation": ["[https://ror.org/01ggx4157][ROR]Loam"],
        "publisher": ["Loam"],
        "resourceType": ["[Dataset]Dataset"],
        "publicationYear": ["2021"],
        "language": ["en"],
        "version": ["Loam"],
        "contributorName": ["[Organizational]Loam"],
        "title": ["Loam", "[Subtitle][cs]Půda"],
        "subject": ["[Loam]Loam", "[Experiment]ATLAS", "[Experiment]Loam"],
        "date": ["[Issued]2021/2023", "[Available][Loam]2020-01-02"],
        "alternateIdentifier": ["[Loam]Loam"],
        "relatedIdentifier": ["[DOI][Cites]10.5072/other"],
        "size": ["Loam"],
        "format": ["text/csv", "Loam"],
        "rights": [
            "[https://creativecommons.org/licenses/by/4.0/][cc-by-4.0][spdx]CC BY 4.0",
            "[https://example.org/terms][en]Loam",
        ],
        "description": ["[Abstract]Soil & water\ndéjà 1 < 2", "[SeriesInformation]Loam, 7"],
        "geoLocationPlace": ["Loam"],
        "pointLongitude": ["14.4", "14", "15", "15", "14"],
        "pointLatitude": ["50.1", "50", "50", "51", "50"],
        "funderName": ["Loam"],
        "funderIdentifier": ["[Other]Loam"],
        "awardNumber": ["42"],
        "awardTitle": ["Loam"],
    });
    assert_eq!(read_by_peer(&site, "datacite-xml"), [expected]);
    let json = &read_by_peer(&site, "datacite-json")[0];
    assert_eq!(
        json["contributors"],
        json!([{ "name": "Loam", "nameType": "Organizational", "contributorType": "ContactPerson" }])
    );
    assert_eq!((&json["doi"], &json["url"]), (&json!("10.5072/r1"), &json!("https://data.example.org/records/r1")));
}

#[test]
fn a_model_without_pages_gives_its_address_in_the_api() {
    use model_runtime::prelude::*;

    #[model(name = "pageless", presets(Records))]
    struct Pageless {}

    let exporter = model_runtime::formats::Exporter::new(Pageless::blueprint().unwrap(), "oai_dc").unwrap();
    let record = PagelessRecord::from_json(r#"{"id": "p1", "metadata": {}}"#).unwrap().to_envelope();
    let xml = exporter.at_site("https://data.example.org").record(record).unwrap();
    assert!(xml.contains(">https://data.example.org/api/pageless/p1<"), "{xml}");
}

#[test]
fn an_address_with_an_odd_port_is_mended_or_left_out() {
    let site = site();
    let links = ["http://a.example:/x:/", "http://[::1]:", "http://b.example:99999999999/", "http://c.example:8080/"];
    let mut record = full_record("r1", "Loam");
    record["metadata"]["rights"] = links.map(|link| json!({ "title": { "en": "Terms" }, "link": link })).into();
    publish(&site, &[record]);
    let expected = json!([
        "[http://a.example/x:/][en]Terms",
        "[http://[::1]][en]Terms",
        "[en]Terms",
        "[http://c.example:8080/][en]Terms",
    ]);
    assert_eq!(read_by_peer(&site, "datacite-xml")[0]["rights"], expected);
}

#[test]
fn json_ld_expands_custom_fields_by_their_namespace() {
    let node = &read_by_peer(&with_one_record(), "json-ld")[0];
    assert_eq!(
        (&node["@id"], &node["@type"]),
        (&json!("https://doi.org/10.5072/r1"), &json!(["https://schema.org/Dataset"]))
    );
    assert_eq!(node["https://schema.org/creator"][0]["https://schema.org/givenName"], json!([{ "@value": "Ada" }]));
    assert_eq!(node["https://schema.org/license"][0]["@id"], "https://creativecommons.org/licenses/by/4.0/");
    assert_eq!(node["https://example.org/lab/depth"], json!([{ "@value": -1.234 }]));
    assert_eq!(node["https://example.org/lab/experiment"], json!([{ "@value": "ATLAS" }, { "@value": "Loam" }]));
    let journal = "https://inveniordm.docs.cern.ch/reference/metadata/#journal";
    assert_eq!(node[format!("{journal}/journal")][0][format!("{journal}/volume")], json!([{ "@value": "7" }]));
}

#[test]
fn any_text_is_exported_in_every_format() {
    let site = site();
    let mut records = awkward_records();
    records.push(full_record("blank", "   "));
    records.push(json!({ "id": "least", "metadata": server_tests::metadata("Least") }));
    publish(&site, &records);
    for format in READ_BY_PEERS {
        assert_eq!(read_by_peer(&site, format).len(), records.len(), "{format}");
    }
    let titles: Vec<_> = read_by_peer(&site, "oai_dc").iter().map(|record| record["title"][0].clone()).collect();
    assert!(titles.contains(&json!("one\r\ntwo\rthree\nfour")), "{titles:?}");
    assert!(titles.contains(&json!("\u{FFFD}\u{FFFD} \u{FEFF}\u{FFFD} ]]> <b>&amp;")), "{titles:?}");
}

#[test]
fn an_empty_repository_gives_an_empty_list_in_every_format() {
    let site = site();
    site.ok(&["migrate"]);
    for format in READ_BY_PEERS {
        assert!(read_by_peer(&site, format).is_empty(), "{format}");
    }
    assert_eq!(site.run(&["export", "records", "--format", "json"]).json(), json!([]));
    assert_eq!(site.ok(&["export", "records"]), "");
    let run = site.run(&["export", "records", "--format", "marc"]);
    assert_eq!(run.code, 2);
    assert!(run.err.contains("no export `marc`; it has: csv, datacite-json, datacite-xml, json"), "{run:?}");
}

#[test]
fn no_cell_is_a_formula() {
    let site = site();
    publish(&site, &awkward_records());
    let rows = read_by_peer(&site, "csv");
    assert_eq!(rows.len(), AWKWARD.len());
    for cell in rows.iter().flat_map(|row| row.as_object().unwrap().values()).map(|cell| cell.as_str().unwrap()) {
        assert!(cell == "-1.234" || !cell.trim_start().starts_with(['=', '+', '-', '@']), "{cell:?}");
    }
    assert_eq!((&rows[0]["metadata.title"], &rows[0]["metadata.languages"]), (&json!("'=1+1"), &json!("eng | ces")));
}

fn assert_comes_back(from: &server_tests::Site, new_site: impl Fn() -> server_tests::Site) {
    for format in ["csv", "json", "jsonl"] {
        let to = new_site();
        to.write("export", from.ok(&["export", "records", "--format", format]));
        to.ok(&["import", "records", "export", "--publish"]);
        let (before, after) = (exported(from), exported(&to));
        assert_eq!(before.len(), after.len());
        before.iter().zip(&after).for_each(|(before, after)| assert_eq!(before, after, "{format}"));
    }
}

#[test]
fn what_is_exported_imports_back_unchanged() {
    use proptest::strategy::{Strategy, ValueTree};
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let texts = r#"[-='"+@#|;,\[\]{}\\ \t\r\nä0x]{3,6}"#;
    let random =
        (0..150).map(|number| full_record(&format!("x{number}"), &texts.new_tree(&mut runner).unwrap().current()));
    let from = site();
    publish(&from, &random.chain(awkward_records()).collect::<Vec<_>>());
    assert_comes_back(&from, site);
}

#[test]
fn the_real_records_are_valid_in_every_format_and_come_back() {
    let Some(from) = super::with_real_records() else { return };
    for format in READ_BY_PEERS {
        assert_eq!(read_by_peer(&from, format).len(), 106, "{format}");
    }
    assert_comes_back(&from, || {
        let to = site();
        super::with_real_terms(&to);
        to
    });
}

#[test]
fn a_target_that_its_format_lacks_stops_the_start() {
    for (export, advice) in
        [("dc = 'titel'", "`titel` is none of: title,"), ("datacite = 'dates:Born'", "`Born` is none of: Accepted,")]
    {
        let field = "[[custom_fields]]\nname = 'x:y'\nnamespace = 'urn:x:'\nmodels = ['records']\ntype = 'text'";
        let run = super::site_with(&format!("{field}\nexport = {{ {export} }}")).run(&["models"]);
        assert!(run.code == 2 && run.err.contains("the field `x:y`") && run.err.contains(advice), "{run:?}");
    }
}
