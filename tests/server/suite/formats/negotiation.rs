//! `Accept` and `Content-Type`.

use serde_json::json;

use super::{full_record, publish, site, titled};

const MEDIA_TYPES: [(&str, &str); 7] = [
    ("application/jsonl", "\"title\":\"Loam\""),
    ("text/csv", ",Loam,"),
    ("application/vnd.inveniordm.v1.full+csv", ",Loam,"),
    ("application/ld+json", "\"@context\""),
    ("application/x-dc+xml", "<dc:title>Loam</dc:title>"),
    ("application/vnd.datacite.datacite+xml", "<title>Loam</title>"),
    ("application/vnd.datacite.datacite+json", "\"publicationYear\""),
];

#[test]
fn a_record_and_a_list_come_in_the_format_asked_for_with_only_what_the_reader_may_see() {
    let site = site();
    let mut record = full_record("r1", "Loam");
    record["custom_fields"]["lab:remark"] = "For curators".into();
    publish(&site, &[record]);
    let (token, server) = (site.token("curator", &["curator"]), site.serve(&[]));
    for (media_type, sign) in MEDIA_TYPES {
        for path in ["/api/records/r1", "/api/records", "/api/records/r1/versions"] {
            let reply = server.anonymous().with("Accept", media_type).get(path);
            assert_eq!((reply.status, reply.header("content-type").split(';').next()), (200, Some(media_type)));
            assert!(reply.text().contains(sign) && !reply.text().contains("For curators"), "{}", reply.text());
            assert!(reply.header("vary").contains("Accept"));
        }
        assert!(
            server.client(&token).with("Accept", media_type).get("/api/records/r1").text().contains("For curators")
        );
    }
    let described = &server.anonymous().get("/api/openapi.json").expect(200)["paths"]["/api/records/{id}"]["get"];
    assert!(described["responses"]["200"]["content"].get("text/csv").is_some(), "{described}");
    let get = |accept| server.anonymous().with("Accept", accept).get("/api/records/r1");
    assert_eq!(get("text/csv;q=0.5, application/x-dc+xml").header("content-type"), "application/x-dc+xml");
    assert_eq!(get("text/csv").header("etag"), get("*/*").header("etag"));
    assert!(get("application/marcxml+xml").expect(406)["message"].as_str().unwrap().contains("application/x-dc+xml"));
}

#[test]
fn headers_lead_through_the_pages_of_a_list() {
    let site = site();
    publish(&site, &[titled("r1", "One"), titled("r2", "Two"), titled("r3", "Three")]);
    let server = site.serve(&[]);
    let client = server.anonymous().with("Accept", "text/csv");
    let first = client.get("/api/records?size=2");
    assert_eq!((first.text().lines().count(), first.header("x-total-count")), (3, "3"));
    let next = first.header("link").split(", ").find_map(|link| link.strip_suffix(">; rel=\"next\"")).unwrap();
    let last = client.get(&next[1..]);
    assert_eq!((last.text().lines().count(), last.header("link").contains("next")), (2, false));
}

#[test]
fn a_body_is_read_by_its_content_type() {
    let site = site();
    let (token, server) = (site.token("author", &[]), site.serve(&[]));
    let send = |method, path: &str, media_type, body: &[u8]| {
        server.client(&token).with("Content-Type", media_type).send(method, path, body)
    };

    let draft =
        send("POST", "/api/records", "application/yaml", b"metadata:\n  title: Soil\n  version: 1.10\n").expect(201);
    assert_eq!(draft["metadata"], json!({ "title": "Soil", "version": "1.10" }));
    let url = draft["links"]["self"].as_str().unwrap();
    let draft = send("PUT", url, "text/csv; charset=windows-1250", b"title\r\nP\xF9da\r\n").expect(200);
    assert_eq!(draft["metadata"], json!({ "title": "Půda" }));

    let message = |media_type, body, status| send("PUT", url, media_type, body).expect(status)["message"].to_string();
    assert!(message("text/csv", b"title\nOne\nTwo\n", 400).contains("several records"));
    assert!(message("text/csv", b"title\n", 400).contains("no record"));
    assert!(message("application/xml", b"<a/>", 415).contains("text/csv, application/json"));
    assert_eq!(server.client(&token).get(url).expect(200)["metadata"], draft["metadata"]);
}
