//! Starting the server, and reading a record from it.

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use axum::extract::{Path, State};
use axum::http::header;
use rusqlite::Connection;
use server_tests::Site;

use crate::{median, records};

/// wrk asks for each of these records in turn.
const DISTINCT: usize = 10_000;

pub fn start_up(site: &Site) {
    let once = |_| {
        let started = Instant::now();
        let server = site.serve(&[]);
        server.anonymous().get(&format!("/api/records/{}", records::id(7))).expect(200);
        (started.elapsed().as_secs_f64() * 1000.0, crate::peak_megabytes(server.id()).unwrap())
    };
    let (times, sizes) = (0..9).map(once).unzip();
    println!("start to first answer: {:.0} ms, in {:.0} MB", median(times), median(sizes));
}

pub fn get(site: &Site) {
    let server = site.serve(&[]);
    let path = site.path().join("answers.sqlite3");
    let database = Connection::open(&path).unwrap();
    database
        .execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE answers (id TEXT PRIMARY KEY, body TEXT); BEGIN")
        .unwrap();
    let reader = server.anonymous();
    // Both tables have all records, since a smaller one would keep its whole index in SQLite's cache.
    for id in (0..crate::RECORDS).map(records::id) {
        database
            .execute("INSERT INTO answers VALUES (?1, ?2)", [&id, &reader.get(&format!("/api/records/{id}")).text()])
            .unwrap();
    }
    database.execute_batch("COMMIT").unwrap();

    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let bare_url = format!("http://{}", listener.local_addr().unwrap());
    runtime.spawn(
        axum::serve(
            listener,
            axum::Router::new().route("/api/records/{id}", axum::routing::get(bare)).with_state(path),
        )
        .into_future(),
    );

    let script = format!(
        "n = 0\nrequest = function() n = (n + 7919) % {DISTINCT} return wrk.format(nil, '/api/records/r' .. n) end"
    );
    site.write("records.lua", script);
    let rounds = (0..31).map(|_| (wrk(site, &server.url), wrk(site, &bare_url)));
    crate::compare("GET a record", "bare axum with the same bytes from SQLite", rounds);
}

/// As fast as it can be: a connection for each thread, and no hand-over to a pool.
async fn bare(State(path): State<PathBuf>, Path(id): Path<String>) -> impl axum::response::IntoResponse {
    thread_local!(static DATABASE: std::cell::OnceCell<Connection> = const { std::cell::OnceCell::new() });
    let body: String = DATABASE.with(|database| {
        let mut select = database
            .get_or_init(|| Connection::open(path).unwrap())
            .prepare_cached("SELECT body FROM answers WHERE id = ?1")
            .unwrap();
        select.query_row([id], |row| row.get(0)).unwrap()
    });
    ([(header::CONTENT_TYPE, "application/json")], body)
}

fn wrk(site: &Site, url: &str) -> f64 {
    let run =
        Command::new("wrk").args(["-t1", "-c32", "-d1s", "-s", "records.lua", url]).current_dir(site.path()).output();
    let report = String::from_utf8(run.expect("wrk is installed").stdout).unwrap();
    assert!(!report.contains("Non-2xx") && !report.contains("Socket errors"), "{report}");
    report.lines().find_map(|line| line.strip_prefix("Requests/sec:")).unwrap().trim().parse().unwrap()
}
