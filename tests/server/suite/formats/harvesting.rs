//! OAI-PMH, with Sickle as the harvester.

use serde_json::{Value, json};
use server_tests::{Server, Site};

use super::{awkward_records, peer, publish, site_with, titled};

fn site() -> Site {
    site_with("[oai]\nname = 'Soil data'\nadmin_email = 'data@example.org'\nnamespace = 'example.org'\npage_size = 4")
}

fn harvest(site: &Site, server: &Server, method: &str, calls: &Value) -> Value {
    peer(site, &["harvest", &format!("{}/oai2d", server.url), method, &calls.to_string()])
}

/// The id of each item, with `-` before one that is deleted.
fn ids(answer: &Value) -> Vec<String> {
    let id = |item: &Value| {
        let id = item["identifier"][0].as_str().unwrap().strip_prefix("oai:example.org:").unwrap();
        format!("{}{id}", if item["deleted"] == true { "-" } else { "" })
    };
    answer["items"].as_array().unwrap_or_else(|| panic!("{answer}")).iter().map(id).collect()
}

#[test]
fn all_six_verbs_work_by_get_and_by_post() {
    let site = site();
    publish(&site, &awkward_records());
    let server = site.serve(&[]);
    let calls = json!([
        ["Identify", {}],
        ["ListSets", {}],
        ["ListMetadataFormats", { "identifier": "oai:example.org:r10" }],
        ["GetRecord", { "identifier": "oai:example.org:r10", "metadataPrefix": "oai_dc" }],
        ["ListIdentifiers", { "metadataPrefix": "oai_dc" }],
        ["ListRecords", { "metadataPrefix": "oai_dc", "set": "records" }],
        ["ListRecords", { "metadataPrefix": "datacite", "from": "2000-01-01", "until": "2999-12-31" }],
    ]);
    for method in ["GET", "POST"] {
        let answers = harvest(&site, &server, method, &calls);
        let first = |call: usize, element: &str| answers[call]["items"][0][element].clone();
        assert_eq!(
            (first(0, "repositoryName"), first(0, "deletedRecord")),
            (json!(["Soil data"]), json!(["persistent"]))
        );
        assert_eq!((first(1, "setSpec"), first(2, "metadataPrefix")), (json!(["records"]), json!(["datacite"])));
        assert_eq!(first(3, "subject"), json!(["=1+1", "ATLAS"]));
        for call in 4..7 {
            assert_eq!(ids(&answers[call]), (10..24).map(|number| format!("r{number}")).collect::<Vec<_>>());
            assert_eq!(answers[call]["pages"], 4);
        }
        assert_eq!(first(6, "publicationYear"), json!(["2021"]));
    }
}

#[test]
fn what_was_public_and_is_no_longer_is_deleted_and_the_rest_is_never_named() {
    let site = site();
    let restricted = |id, embargo| {
        let mut record = titled(id, "Restricted");
        record["access"] = json!({ "record": "restricted", "embargo": embargo });
        record
    };
    let mut records = ["kept", "deleted", "unpublished", "closed", "back"].map(|id| titled(id, "Public")).to_vec();
    records[0]["custom_fields"] = json!({ "lab:remark": "For curators" });
    records.extend([
        restricted("secret", json!(null)),
        restricted("secret-deleted", json!(null)),
        restricted("embargoed", json!({ "active": true, "until": "2999-01-01" })),
        restricted("lifted", json!({ "active": true, "until": "2001-01-01" })),
    ]);
    publish(&site, &records);
    let (token, server) = (site.token("admin", &["admin", "curator"]), site.serve(&[]));
    let admin = server.client(&token);
    let post = |path: &str, status| admin.post(&format!("/api/records/{path}"), &json!({})).expect(status);
    admin.delete("/api/records/deleted").expect(204);
    admin.delete("/api/records/secret-deleted").expect(204);
    post("unpublished/actions/unpublish", 200);
    admin.delete("/api/records/unpublished/draft").expect(204);
    post("back/actions/unpublish", 200);
    post("back/draft/actions/publish", 202);
    post("closed/draft", 201);
    admin.put("/api/records/closed/draft", &restricted("closed", json!(null))).expect(200);
    post("closed/draft/actions/publish", 202);
    admin.post("/api/records", &titled("draft", "Draft")).expect(201);

    let get =
        |id: &str| json!(["GetRecord", { "identifier": format!("oai:example.org:{id}"), "metadataPrefix": "oai_dc" }]);
    let calls = json!([["ListRecords", { "metadataPrefix": "oai_dc" }], get("closed"), get("secret")]);
    let answers = harvest(&site, &server, "GET", &calls);
    assert_eq!(ids(&answers[0]), ["back", "-closed", "-deleted", "kept", "lifted", "-unpublished"]);
    assert_eq!((ids(&answers[1]), &answers[2]["error"]), (vec!["-closed".to_owned()], &json!("IdDoesNotExist")));
    let signed_in = admin.get("/oai2d?verb=ListRecords&metadataPrefix=oai_dc").text();
    assert!(signed_in.contains(":kept<") && !signed_in.contains("For curators"), "{signed_in}");

    // Both ends of a period are inside it.
    let stamp = &answers[1]["items"][0]["datestamp"][0];
    let period = |from: &Value, until: &Value| json!(["ListIdentifiers", { "metadataPrefix": "oai_dc", "from": from, "until": until }]);
    let day = json!(stamp.as_str().unwrap()[..10]);
    let calls = json!([period(stamp, stamp), period(&day, &day), period(&json!("2001-01-01"), &json!("2002-01-01"))]);
    let answers = harvest(&site, &server, "GET", &calls);
    assert!([0, 1].iter().all(|call| ids(&answers[call]).contains(&"-closed".to_owned())));
    assert_eq!(answers[2]["error"], "NoRecordsMatch");
}

#[test]
fn a_token_outlives_the_server_and_changes_shift_no_record() {
    let site = site();
    publish(&site, &["b", "c", "d", "e", "f", "g"].map(|id| titled(id, "Public")));
    let page = site.serve(&[]).anonymous().get("/oai2d?verb=ListIdentifiers&metadataPrefix=oai_dc").text();
    let token = page.split("resumptionToken>").nth(1).unwrap().trim_end_matches("</");
    publish(&site, &[titled("a", "Earlier")]);
    let rest = harvest(&site, &site.serve(&[]), "GET", &json!([["ListIdentifiers", { "resumptionToken": token }]]));
    assert_eq!(ids(&rest[0]), ["f", "g"]);
}

#[test]
fn each_mistake_gets_its_code_in_a_valid_document() {
    let site = site();
    publish(&site, &[titled("r1", "Public")]);
    let server = site.serve(&[]);
    let list = "verb=ListRecords&metadataPrefix=oai_dc";
    for (query, code) in [
        ("", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&%02%3C=1", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=%25%22", "badArgument"),
        (&format!("{list}&metadataPrefix=oai_dc"), "badArgument"),
        (&format!("{list}&from=2024-02-30"), "badArgument"),
        (&format!("{list}&from=2024-01-01&until=2024-02-01T00:00:00Z"), "badArgument"),
        (&format!("{list}&from=2024-02-01&until=2024-01-01"), "badArgument"),
        (&format!("{list}&resumptionToken=x"), "badArgument"),
        ("verb=ListRecords&resumptionToken=%00%22", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
        ("verb=ListRecords&metadataPrefix=csv", "cannotDisseminateFormat"),
        ("verb=GetRecord&metadataPrefix=marc&identifier=oai:example.org:r1", "cannotDisseminateFormat"),
        ("verb=ListMetadataFormats&identifier=oai:other.org:r1", "idDoesNotExist"),
        (&format!("{list}&set=notes"), "noRecordsMatch"),
    ] {
        let reply = server.anonymous().get(&format!("/oai2d?{query}"));
        assert!(
            reply.status == 200 && reply.text().contains(&format!("<error code=\"{code}\">")),
            "{query}: {}",
            reply.text()
        );
        site.write(&format!("answers/{}.xml", query.replace(':', "_")), &reply.bytes);
    }
    assert_eq!(peer(&site, &["oai", "answers"]), 16);
}

#[test]
fn the_real_records_are_harvested() {
    let Some(site) = super::with_real_records() else { return };
    let server = site.serve(&[]);
    let public = server.anonymous().get("/api/records?allversions=1").expect(200)["hits"]["total"].clone();
    let calls = json!(["oai_dc", "datacite"].map(|prefix| json!(["ListRecords", { "metadataPrefix": prefix }])));
    for answer in harvest(&site, &server, "GET", &calls).as_array().unwrap() {
        assert_eq!(answer["items"].as_array().unwrap().len(), public);
    }
}
