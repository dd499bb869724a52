//! A small HTTP client, which follows no redirect.

use std::time::Duration;

use serde_json::{Value, json};
use ureq::http::{HeaderMap, Request};
use ureq::{Agent, AsSendBody};

/// Sends requests to one server, with the same headers.
#[derive(Debug, Clone)]
pub struct Client {
    agent: Agent,
    url: String,
    headers: Vec<(String, String)>,
}

/// An answer.
#[derive(Debug)]
pub struct Reply {
    /// The status code.
    pub status: u16,
    /// The body.
    pub bytes: Vec<u8>,
    headers: HeaderMap,
}

impl Client {
    /// A client of the server at `url`.
    pub fn new(url: &str) -> Self {
        let config = Agent::config_builder().http_status_as_error(false).max_redirects(0).proxy(None);
        let agent = config.timeout_global(Some(Duration::from_mins(5))).build().into();
        Self { agent, url: url.to_owned(), headers: Vec::new() }
    }

    /// A copy that sends one more header.
    #[must_use]
    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.push((name.to_owned(), value.to_owned()));
        client
    }

    /// Sends a request to a path, or to an address of the same server. `Err` if it gets no answer.
    pub fn try_send(&self, method: &str, path: &str, body: impl AsSendBody) -> Result<Reply, ureq::Error> {
        let path = path.strip_prefix(&self.url).unwrap_or(path);
        assert!(path.starts_with('/'), "{path} is not on {}", self.url);
        let request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = self.headers.iter().fold(request, |request, (name, value)| request.header(name, value));
        let (head, mut body) = self.agent.run(request.body(body)?)?.into_parts();
        Ok(Reply { status: head.status.as_u16(), headers: head.headers, bytes: body.with_config().read_to_vec()? })
    }

    /// Sends any body.
    #[track_caller]
    pub fn send(&self, method: &str, path: &str, body: impl AsSendBody) -> Reply {
        self.try_send(method, path, body).unwrap()
    }

    /// Sends JSON.
    #[track_caller]
    pub fn send_json(&self, method: &str, path: &str, body: &Value) -> Reply {
        self.with("Content-Type", "application/json").send(method, path, body.to_string())
    }

    /// `GET`.
    #[track_caller]
    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, ())
    }

    /// `DELETE`.
    #[track_caller]
    pub fn delete(&self, path: &str) -> Reply {
        self.send("DELETE", path, ())
    }

    /// `POST`.
    #[track_caller]
    pub fn post(&self, path: &str, body: &Value) -> Reply {
        self.send_json("POST", path, body)
    }

    /// `PUT`.
    #[track_caller]
    pub fn put(&self, path: &str, body: &Value) -> Reply {
        self.send_json("PUT", path, body)
    }

    /// `POST`s nothing to one of a record's links.
    #[track_caller]
    pub fn act(&self, record: &Value, link: &str) -> Reply {
        self.post(
            record["links"][link].as_str().unwrap_or_else(|| panic!("no link `{link}` in {record:#}")),
            &json!({}),
        )
    }

    /// Makes a draft of the example's `records`, and publishes it.
    #[track_caller]
    pub fn publish(&self, envelope: &Value) -> Value {
        self.act(&self.post("/api/records", envelope).expect(201), "publish").expect(202)
    }
}

impl Reply {
    /// The body as text.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    /// Asserts the status, and returns the body as JSON; `null` if it is empty.
    #[track_caller]
    pub fn expect(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text());
        if self.bytes.is_empty() { Value::Null } else { serde_json::from_slice(&self.bytes).unwrap() }
    }

    /// A header, or `""`.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}
