//! Connecting to PostgreSQL, and losing it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use server_tests::Postgres;

use super::{metric, on, refuses, titled, together, total, wait_until};

const CONNECT: &[&str] = &["migrate"];

#[test]
fn tls_is_used_and_the_certificate_is_checked() {
    let postgres = Postgres::start_with_tls();
    let (url, folder) = (postgres.new_database(), postgres.path().display());
    on(&format!("{url}?sslmode=verify-full&sslrootcert={folder}/authority.pem")).ok(CONNECT);
    refuses(&on(&format!("{url}?sslmode=require&sslrootcert={folder}/other.pem")), CONNECT, 2, "certificate");
    refuses(&on(&format!("{url}?sslmode=require")), CONNECT, 2, "certificate");
    refuses(&on(&format!("{url}?sslmode=disable")), CONNECT, 2, "no encryption");
    refuses(&on(&format!("{url}?sslrootcert=missing.pem")), CONNECT, 2, "missing.pem");
}

#[test]
fn a_wrong_set_up_is_explained_and_no_password_is_shown() {
    let postgres = Postgres::shared();
    let url = postgres.new_database();
    Postgres::sql(&url, "CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0");
    for (url, words) in [
        (url.replace("password", "password-2"), "password authentication failed"),
        (postgres.url("missing"), r#"database "missing" does not exist"#),
        (postgres.url("latin"), "its encoding is LATIN1"),
        (format!("{url}?sslmode=verify-full"), "server does not support TLS"),
        (format!("{url}?sslmode=prefer"), "`verify-full` or `disable`"),
        (format!("{url}?colour=red"), "colour"),
    ] {
        assert!(!refuses(&on(&url), CONNECT, 2, words).contains("test-password"));
    }
}

#[test]
fn a_restart_under_load_gives_503_and_then_all_is_as_it_was() {
    let mut postgres = Postgres::start(&[]);
    let site = on(&postgres.new_database());
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    let (made, refused, is_over) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let write = |_| {
        let mut ids = Vec::new();
        while !is_over.load(SeqCst) {
            let reply = ada.post("/api/records", &titled("Soil"));
            if reply.status == 503 {
                assert_eq!(reply.header("Retry-After"), "5");
                assert!(!reply.text().contains("127."), "{}", reply.text());
                refused.fetch_add(1, SeqCst);
                std::thread::sleep(std::time::Duration::from_millis(20));
            } else {
                ids.push(reply.expect(201)["id"].as_str().unwrap().to_owned());
                made.fetch_add(1, SeqCst);
            }
        }
        ids
    };
    let more = |what, count: &AtomicUsize| {
        let before = count.load(SeqCst);
        wait_until(what, || count.load(SeqCst) >= before + 10);
    };
    let ids = std::thread::scope(|scope| {
        let writers = scope.spawn(|| together(3, write).concat());
        let outage = scope.spawn(|| {
            more("writes are taken", &made);
            postgres.crash();
            more("writes are refused", &refused);
            let anyone = server.anonymous();
            assert_eq!(["/health", "/ready", "/api/records"].map(|path| anyone.get(path).status), [200, 503, 503]);
            assert!(metric(&anyone, "database_up") < 1.0);
            postgres.resume();
            more("writes are taken again", &made);
        });
        let outage = outage.join();
        is_over.store(true, SeqCst);
        outage.unwrap();
        writers.join().unwrap()
    });
    ada.get("/ready").expect(200);
    for id in &ids {
        ada.get(&format!("/api/records/{id}/draft")).expect(200);
    }
    // One commit may have been made, and its answer lost.
    assert!((ids.len()..=ids.len() + 1).contains(&total(&ada, "/api/user/records")));
    site.ok(&["index", "check"]);
}
