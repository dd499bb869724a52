//! More than the server takes on.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use server_tests::Server;

use super::{SQLITE_FILE, draft, metric, on_sqlite, titled, total, wait_until};

fn connect(server: &Server) -> TcpStream {
    let socket = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    socket.set_read_timeout(Some(Duration::from_mins(2))).unwrap();
    socket
}

/// Starts to post a record of this length.
fn post(server: &Server, token: &str, length: usize, start: &[u8]) -> TcpStream {
    let mut socket = connect(server);
    let head = format!(
        "POST /api/records HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n\
        Content-Type: application/json\r\nContent-Length: {length}\r\n\r\n"
    );
    socket.write_all(head.as_bytes()).and_then(|()| socket.write_all(start)).unwrap();
    socket
}

fn status(mut socket: &TcpStream) -> u16 {
    let mut start = [0; 12];
    socket.read_exact(&mut start).unwrap();
    String::from_utf8_lossy(&start[9..]).parse().unwrap()
}

/// The most memory that the server has had, in MiB.
fn peak(server: &Server) -> u64 {
    server_tests::memory(server.id()).unwrap().peak >> 20
}

#[test]
fn writes_beyond_the_queue_are_refused_at_once_and_reads_go_on() {
    const LANE: usize = 16 + 256;
    let site = on_sqlite();
    let (server, token) = (site.serve(&[]), site.token("ada", &[]));
    let (ada, body) = (server.client(&token), titled("Soil").to_string());
    let first = draft(&ada, "First");
    assert_eq!(total(&ada, "/api/user/records"), 1);

    let hold = format!(
        "import sqlite3, sys; it = sqlite3.connect('{SQLITE_FILE}'); it.execute('BEGIN IMMEDIATE'); print(flush=True); sys.stdin.read()"
    );
    let mut holder = server_tests::python();
    let mut holder = holder
        .args(["-c", &hold])
        .current_dir(site.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(holder.stdout.take().unwrap()).lines().next().unwrap().unwrap();

    let send = || post(&server, &token, body.len(), body.as_bytes());
    let waiting: Vec<_> = (0..LANE).map(|_| send()).collect();
    wait_until("the lane is full", || metric(&ada, r#"http_requests_in_flight{lane="write"}"#) > 271.5);
    let mut times: Vec<_> = (0..500)
        .map(|_| (Instant::now(), status(&send())))
        .map(|(started, status)| {
            assert_eq!(status, 503);
            started.elapsed()
        })
        .collect();
    assert!(metric(&ada, r#"http_refusals_total{limit="write"}"#) > 499.5);
    ada.get(&first).expect(200);
    ada.get("/ready").expect(200);

    holder.wait().unwrap();
    // None has run out of patience, so the refusals above did not wait for that either.
    assert!(waiting.iter().all(|socket| status(socket) == 201));
    assert_eq!(total(&ada, "/api/user/records"), 1 + LANE);
    times.sort_unstable();
    println!("refused in {:?} (median), {:?} (99th percentile); {} MiB at most", times[250], times[495], peak(&server));
}

#[test]
fn large_bodies_share_a_fixed_amount_of_memory() {
    const MIB: usize = 15;
    const CLIENTS: usize = 64;
    let site = on_sqlite();
    let (server, token) = (site.serve(&[]), site.token("ada", &[]));
    let ada = server.client(&token);
    let (before, spaces) = (peak(&server), vec![b' '; MIB << 20]);
    let sockets: Vec<_> = (0..CLIENTS).map(|_| post(&server, &token, spaces.len() + 1, &spaces)).collect();
    draft(&ada, "A record of ordinary size still gets through");
    let grown = peak(&server) - before;
    assert!(grown < 256, "{grown} MiB");
    let finish = |mut socket: &TcpStream| socket.write_all(b"!").map(|()| status(socket)).unwrap();
    let statuses: Vec<_> = sockets.iter().map(finish).collect();
    assert!(statuses.iter().all(|status| [400, 503].contains(status)), "{statuses:?}");
    assert!(statuses.iter().filter(|status| **status == 503).count() >= CLIENTS - 5, "{statuses:?}");
    assert_eq!(finish(&post(&server, &token, spaces.len() + 1, &spaces)), 400);
    println!("{} MiB were sent, and memory grew by {grown} MiB", CLIENTS * MIB);
}

#[test]
fn connections_beyond_the_limit_are_refused() {
    // The server inherits this.
    let mut more_files = Command::new("prlimit");
    assert!(more_files.args(["--pid", &std::process::id().to_string(), "--nofile=4096:"]).status().unwrap().success());
    let site = on_sqlite();
    let server = site.serve(&[]);
    let ask = || {
        let mut socket = connect(&server);
        socket.write_all(b"GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
        (status(&socket), socket)
    };
    let open: Vec<_> = (0..2048).map(|_| ask()).collect();
    assert!(open.iter().all(|(status, _)| *status == 200));
    assert_eq!(ask().0, 503);
    drop(open);
    wait_until("there is room again", || ask().0 == 200);
}
