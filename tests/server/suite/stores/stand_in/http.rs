//! As much of HTTP as the stand-in needs: one request on each connection.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

pub struct Request {
    pub method: String,
    /// The path and the query, as they were sent.
    pub target: String,
    pub(super) token: Option<String>,
    pub(super) body: Value,
}

impl Request {
    pub(super) fn read(stream: &TcpStream) -> Option<Self> {
        let mut stream = BufReader::new(stream);
        let head: Vec<_> = stream.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
        let mut first = head.first()?.split(' ').map(str::to_owned);
        let header = |name: &str| {
            let mut headers = head.iter().filter_map(|line| line.split_once(": "));
            headers.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.to_owned())
        };
        let mut body = vec![0; header("content-length").map_or(Some(0), |length| length.parse().ok())?];
        stream.read_exact(&mut body).ok()?;
        let body = serde_json::from_slice(&body).unwrap_or_default();
        Some(Self { method: first.next()?, target: first.next()?, token: header("private-token"), body })
    }

    pub(super) fn path(&self) -> &str {
        self.target.split('?').next().unwrap()
    }

    pub(super) fn segments(&self) -> Vec<String> {
        let decode = |segment| percent_encoding::percent_decode_str(segment).decode_utf8_lossy().into_owned();
        self.path().split('/').skip(1).map(decode).collect()
    }

    pub(super) fn query(&self) -> BTreeMap<String, String> {
        form_urlencoded::parse(self.target.split_once('?').unwrap_or_default().1.as_bytes()).into_owned().collect()
    }
}

pub struct Reply {
    status: u16,
    headers: String,
    body: String,
}

impl Reply {
    /// No answer at all.
    pub const HANG_UP: Self = Self { status: 0, headers: String::new(), body: String::new() };

    pub fn text(status: u16, body: &str) -> Self {
        Self { status, headers: String::new(), body: body.to_owned() }
    }

    pub fn json(status: u16, body: &Value) -> Self {
        Self::text(status, &body.to_string()).with("Content-Type", "application/json")
    }

    pub fn error(status: u16, message: &str) -> Self {
        Self::json(status, &json!({ "message": message }))
    }

    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.headers.extend([name, ": ", value, "\r\n"]);
        self
    }

    pub(super) fn send(self, stream: &mut TcpStream) {
        let Self { status, headers, body } = self;
        if status != 0 {
            let length = body.len();
            let text =
                format!("HTTP/1.1 {status} \r\n{headers}Content-Length: {length}\r\nConnection: close\r\n\r\n{body}");
            // A client that has failed may have gone.
            let _ = stream.write_all(text.as_bytes());
        }
    }
}
