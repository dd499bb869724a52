//! Input that is broken or too large, over HTTP and on the command line.

use std::io::{Read, Write};

use serde_json::{Value, json};

use super::{World, fields, link, patch};

const MIB: usize = 1 << 20;

/// Each input, with the field that its error names and a piece of the message.
fn bad_inputs() -> [(Vec<u8>, String, &'static str); 5] {
    let deep = format!(r#"{{"metadata": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    let large = format!(r#"{{"metadata": {{"title": "{}"}}}}"#, "x".repeat(16 * MIB));
    [
        (br#"{"metadata": {"title": "Soil",}}"#.into(), "metadata".into(), "at line 1 column 31"),
        (br#"{"metadata": {"title": "a", "title": "b"}}"#.into(), "metadata.title".into(), "duplicate key at line 1"),
        (b"{\"metadata\": {\"title\": \"\xFF\"}}".into(), "metadata.title".into(), "at line 1 column"),
        (deep.into(), format!("metadata{}", ".0".repeat(63)), "nested deeper than 64 levels at line 1"),
        (large.into(), String::new(), "larger than 16 MiB"),
    ]
}

#[track_caller]
fn assert_names(answer: &Value, field: &str, words: &str) {
    assert_eq!(fields(answer), [field]);
    assert!(answer["errors"][0]["messages"][0].as_str().unwrap().contains(words), "{answer}");
}

#[test]
fn each_is_refused_over_http_with_its_place() {
    let World { owner, .. } = &World::example();
    for (bytes, field, words) in bad_inputs() {
        let status = if bytes.len() > 16 * MIB { 413 } else { 400 };
        // With no length announced, only counting finds a body too large.
        let chunked = ureq::SendBody::from_owned_reader(std::io::Cursor::new(bytes.clone()));
        assert_names(&owner.send("POST", "/api/records", chunked).expect(status), &field, words);
        assert_names(&owner.send("POST", "/api/drafts/notes", &bytes[..]).expect(status), &field, words);
    }
    assert_eq!(owner.get("/api/user/records").expect(200)["hits"]["total"], 0);
}

#[test]
fn a_body_announced_as_too_large_is_refused_before_it_is_sent() {
    let world = World::example();
    let mut socket = std::net::TcpStream::connect(world.server.url.trim_start_matches("http://")).unwrap();
    let head = "POST /api/records HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: 99999999999";
    write!(socket, "{head}\r\n\r\n").unwrap();
    let mut status = [0; 12];
    socket.read_exact(&mut status).unwrap();
    assert_eq!(&status, b"HTTP/1.1 413");
}

#[test]
fn each_is_refused_on_the_command_line_and_the_next_record_is_still_read() {
    let site = crate::site();
    for (bytes, field, words) in bad_inputs() {
        site.write("notes.jsonl", [&bytes[..], b"\n", br#"{"id": "good", "metadata": {"title": "Soil"}}"#].concat());
        for command in ["validate", "import"] {
            let run = site.run(&[command, "notes", "notes.jsonl", "--json"]);
            let result = run.json();
            assert_eq!((run.code, &result["ok"], &result["failed"][0]["record"]), (1, &json!(1), &json!(1)));
            assert_names(&result["failed"][0], &field, words);
        }
    }
}

#[test]
fn a_patch_cannot_build_what_could_not_be_sent() {
    let World { owner, .. } = &World::of_test_models();
    let draft = owner.post("/api/sketches", &json!({ "metadata": { "a": ["x".repeat(1000)] } })).expect(201);
    let url = link(&draft, "self");
    let double = json!({ "op": "copy", "from": "/metadata/a", "path": "/metadata/a/-" });
    patch(owner, url, &vec![double.clone(); 40].into()).expect(413);
    patch(owner, url, &vec![double; 1001].into()).expect(400);

    // Each round would put the value 50 levels deeper.
    let shell = (0..49).fold(json!([]), |inner, _| json!([inner]));
    let round = [
        json!({ "op": "add", "path": "/metadata/b", "value": shell }),
        json!({ "op": "move", "from": "/metadata/a", "path": format!("/metadata/b{}/-", "/0".repeat(49)) }),
        json!({ "op": "move", "from": "/metadata/b", "path": "/metadata/a" }),
    ];
    let refusal = patch(owner, url, &round.iter().cycle().take(999).cloned().collect());
    assert!(refusal.expect(400).to_string().contains("nested deeper than 64 levels"));
    assert_eq!(owner.get(url).expect(200), draft);
}
