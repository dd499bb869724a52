//! A mail server and a webhook, each on a port of loopback that it holds for as long as it lives.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::Value;

const PATIENCE: Duration = Duration::from_mins(2);

/// `aiosmtpd`, run by `tests/python/mail_server.py`.
pub(super) struct MailServer {
    process: Child,
    lines: Receiver<Value>,
    pub(super) port: u64,
}

impl MailServer {
    /// One that refuses connections until [`start`](Self::start). It finds its certificate in `folder`.
    pub(super) fn down(folder: &Path, options: &[&str]) -> Self {
        let mut command = server_tests::python();
        command.arg(model_tests::root().join("tests/python/mail_server.py")).args(options).current_dir(folder);
        let log = std::fs::File::create(folder.join("mail.log")).unwrap();
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let (output, (sender, lines)) = (BufReader::new(process.stdout.take().unwrap()), channel::<Value>());
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line.parse().unwrap()))
        });
        let port =
            lines.recv_timeout(PATIENCE).expect("the mail server needs aiosmtpd; see tests/run").as_u64().unwrap();
        Self { process, lines, port }
    }

    pub(super) fn start(&mut self) {
        writeln!(self.process.stdin.as_mut().unwrap()).unwrap();
        assert_eq!(self.next(), "up");
    }

    #[track_caller]
    pub(super) fn next(&self) -> Value {
        self.lines.recv_timeout(PATIENCE).unwrap()
    }

    /// Stops the server, and returns the mail that nobody has asked for.
    pub(super) fn rest(mut self) -> Vec<Value> {
        self.process.kill().unwrap();
        self.lines.iter().collect()
    }
}

impl Drop for MailServer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Stands in for the incoming webhook of a chat server.
pub(crate) struct Hook {
    pub(crate) url: String,
    posts: Receiver<Value>,
}

impl Hook {
    /// One that answers with these statuses, and then with 200. With the status 0 it never answers.
    pub(crate) fn new(statuses: &'static [u16]) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (url, (sender, posts)) = (format!("http://{}/hooks/secret-key", listener.local_addr().unwrap()), channel());
        std::thread::spawn(move || {
            let mut unanswered = Vec::new();
            for (stream, status) in listener.incoming().zip(statuses.iter().copied().chain(std::iter::repeat(200))) {
                let mut stream = stream.unwrap();
                let _ = body_of(&stream).map(|body| sender.send(body));
                match status {
                    0 => unanswered.push(stream),
                    _ => drop(write!(stream, "HTTP/1.1 {status} X\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")),
                }
            }
        });
        Self { url, posts }
    }

    /// The text of the next post.
    #[track_caller]
    pub(crate) fn next(&self) -> String {
        self.posts.recv_timeout(PATIENCE).unwrap()["text"].as_str().unwrap().to_owned()
    }

    pub(crate) fn unread(&self) -> usize {
        self.posts.try_iter().count()
    }
}

fn body_of(stream: &TcpStream) -> Option<Value> {
    let mut reader = BufReader::new(stream);
    let head: Vec<_> = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok())?;
    serde_json::from_reader(reader.take(length)).ok()
}
