//! The server as a process: starting, logging, links behind a proxy, and stopping.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::json;
use server_tests::Site;

use super::{World, envelope, link, wait_until};

#[test]
fn a_signal_lets_a_running_request_finish() {
    let world = World::example();
    let mut socket = world.begin_upload(&world.draft(), "a", 10);
    socket.write_all(b"hello").unwrap();
    wait_until("the upload starts", || world.stored_files() == 1);

    let World { server, site, .. } = world;
    let address = server.url.trim_start_matches("http://").to_owned();
    let stopping = std::thread::spawn(|| server.stop());
    wait_until("the server hears the signal", || site.log().contains("stopping"));
    assert!(TcpStream::connect(address).is_err());
    socket.write_all(b"world").unwrap();
    let mut answer = String::new();
    socket.read_to_string(&mut answer).unwrap();
    assert!(answer.starts_with("HTTP/1.1 200") && answer.contains("\"size\":10"), "{answer}");
    assert_eq!(stopping.join().unwrap().code(), Some(0));
}

#[test]
fn what_was_acknowledged_survives_a_kill() {
    let World { server, site, owner, .. } = World::example();
    let record = owner.publish(&envelope("Soil"));
    drop(server);
    let again =
        site.serve(&[]).anonymous().get(&format!("/api/records/{}", record["id"].as_str().unwrap())).expect(200);
    assert_eq!((&again["metadata"], &again["revision_id"]), (&record["metadata"], &record["revision_id"]));
}

#[test]
fn every_address_starts_with_the_base_url() {
    const BASE: &str = "https://data.example.org/lab";
    let World { owner, .. } = &World::of(crate::site().with("REPOSITORY_BASE_URL", &format!("{BASE}/")));
    let created = owner.post("/api/records", &json!({}));
    let draft = created.expect(201);
    assert_eq!(created.header("location"), format!("{BASE}/api/records/{}/draft", draft["id"].as_str().unwrap()));
    let (page, api) = (owner.get("/api/user/records").expect(200), owner.get("/api/openapi.json").expect(200));
    let others = [&draft["$schema"], &page["links"]["self"], &api["servers"][0]["url"]];
    for url in draft["links"].as_object().unwrap().values().chain(others) {
        assert!(url.as_str().unwrap().starts_with(BASE), "{url}");
    }
    assert!(owner.post("/api/drafts/notes/", &json!({})).header("location").starts_with(BASE));

    let run = crate::site().run(&["--base-url", "data.example.org", "users", "list"]);
    assert!(run.code == 2 && run.err.contains("base URL"), "{run:?}");
}

#[test]
fn with_no_base_url_links_follow_a_well_formed_host() {
    let World { anonymous, server, .. } = &World::example();
    let own_link = |host| link(&anonymous.with("Host", host).get("/api/records").expect(200), "self").to_owned();
    assert!(own_link("localhost:8080").starts_with("http://localhost:8080/api/records"));
    assert!(own_link("a\"b").starts_with(&server.url));
}

#[test]
fn requests_are_logged_without_their_query_and_errors_are_json() {
    let World { anonymous, site, .. } = &World::example();
    assert_eq!(anonymous.get("/health?token=hidden").expect(200), json!({ "status": "ok" }));
    assert_eq!(anonymous.get("/api/absent").expect(404)["status"], 404);
    assert_eq!(anonymous.delete("/api/records").expect(405)["status"], 405);
    let log = site.log();
    assert!(log.contains("GET /health 200") && log.contains("GET /api/absent 404") && !log.contains("hidden"), "{log}");
}

#[test]
fn a_port_in_use_is_a_set_up_error() {
    let World { server, site, .. } = &World::example();
    let run = site.run(&["serve", "--listen", server.url.trim_start_matches("http://")]);
    assert!(run.code == 2 && run.err.contains("--listen"), "{run:?}");
}

#[test]
fn two_models_with_one_name_stop_start_up_and_are_both_named() {
    let site = Site::new(env!("CARGO_BIN_EXE_twin-models"));
    for command in [&["models"][..], &["serve", "--listen", "127.0.0.1:0"]] {
        let run = site.run(command);
        let message = "error: `repository::notes::Note` and `twin_models::Memo` are both models named `notes`\n";
        assert_eq!((run.code, run.err.as_str()), (2, message));
    }
    assert!(!site.path().join("data").exists());
}
