//! Requests to the cluster. The login is taken out of the address at once, so no message can show it.

use std::error::Error;
use std::time::Duration;

use percent_encoding::percent_decode_str;
use reqwest::header::CONTENT_TYPE;
use reqwest::{Certificate, Method, Url};
use serde_json::Value;

use crate::blocking;
use crate::search::backend::{Fault, Result};
use crate::search::text::cut;

const CONNECTING: Duration = Duration::from_secs(3);
const READING: Duration = Duration::from_secs(15);
const WRITING: Duration = Duration::from_mins(1);
const REASON_BYTES: usize = 500;

pub(super) struct Client {
    http: reqwest::Client,
    /// With no login, no options and no `/` at the end.
    address: String,
    login: Option<(String, String)>,
    /// Starts the name of each index.
    pub(super) prefix: String,
}

pub(super) struct Answer {
    pub(super) status: u16,
    pub(super) body: Value,
    request: String,
}

impl Client {
    pub(super) fn new(url: &str) -> std::result::Result<Self, String> {
        let mut url = Url::parse(url).map_err(|error| format!("the search URL is not valid: {error}"))?;
        // With one of these in it, the end of a password would pass for a path or an option.
        if url.fragment().is_some() || url.path().contains('@') || url.query().is_some_and(|it| it.contains('@')) {
            return Err("the search URL is not valid: in a password, write / as %2F, ? as %3F and # as %23".to_owned());
        }
        let (mut prefix, mut authorities) = ("repository".to_owned(), None);
        for (name, value) in url.query_pairs() {
            match &*name {
                "prefix" if is_prefix(&value) => prefix = value.into_owned(),
                "prefix" => {
                    return Err("the search URL's `prefix` is a letter, then up to 63 of a-z, 0-9, - and _".into());
                }
                "ca" if url.scheme() == "https" => authorities = Some(read_authorities(&value)?),
                _ => return Err("the search URL takes the option `prefix`, and with https `ca`".to_owned()),
            }
        }
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let login =
            (!url.username().is_empty()).then(|| (decoded(url.username()), decoded(url.password().unwrap_or(""))));
        url.set_query(None);
        url.set_password(None).and_then(|()| url.set_username("")).map_err(|()| "the search URL has no host")?;

        let http = reqwest::Client::builder().connect_timeout(CONNECTING).redirect(reqwest::redirect::Policy::none());
        // Plain HTTP must work on a machine that has no certificates.
        let http = match authorities.or_else(|| (url.scheme() == "http").then(Vec::new)) {
            Some(authorities) => http.tls_certs_only(authorities),
            None => http,
        };
        let http = http.no_proxy().build().map_err(|error| format!("cannot set up TLS: {}", causes(&error)))?;
        Ok(Self { http, address: url.as_str().trim_end_matches('/').to_owned(), login, prefix })
    }

    /// Sends JSON, or nothing for `null`. Any status is an answer.
    pub(super) fn send(&self, method: Method, path: &str, body: &Value) -> Result<Answer> {
        self.exchange(method, path, (!body.is_null()).then(|| ("application/json", body.to_string())))
    }

    pub(super) fn get(&self, path: &str) -> Result<Answer> {
        self.exchange(Method::GET, path, None)
    }

    /// With `require_alias`, writing to an index that has gone does not make a new one.
    pub(super) fn bulk(&self, lines: String) -> Result<Answer> {
        self.exchange(Method::POST, "_bulk?require_alias=true", Some(("application/x-ndjson", lines)))
    }

    fn exchange(&self, method: Method, path: &str, body: Option<(&str, String)>) -> Result<Answer> {
        let url = format!("{}/{path}", self.address);
        let request = format!("{method} {url}");
        let patience = if method == Method::GET || path.contains("/_search") { READING } else { WRITING };
        let mut sent = self.http.request(method, url).timeout(patience);
        if let Some((user, password)) = &self.login {
            sent = sent.basic_auth(user, Some(password));
        }
        if let Some((kind, body)) = body {
            sent = sent.header(CONTENT_TYPE, kind).body(body);
        }
        let answered = blocking::wait(async {
            let response = sent.send().await?;
            Ok::<_, reqwest::Error>((response.status().as_u16(), response.bytes().await?))
        });
        let failed = |error: &dyn Error| Fault::Unavailable(format!("{request}: {}", causes(error)));
        let (status, bytes) =
            answered.map_err(|error| failed(&error))?.map_err(|error| failed(&error.without_url()))?;
        Ok(Answer { status, body: serde_json::from_slice(&bytes).unwrap_or_default(), request })
    }
}

impl Answer {
    /// The body of a success that every shard had a part in.
    pub(super) fn ok(self) -> Result<Value> {
        let has_gaps = self.body["_shards"]["failed"].as_u64().unwrap_or(0) > 0 || self.body["timed_out"] == true;
        let why = match self.status {
            200..300 if !self.body.is_object() => "this is not an answer of OpenSearch".to_owned(),
            // A document is safe on its primary shard, and a replica that missed it is taken out of use.
            200..300 if has_gaps && self.body["_seq_no"].is_null() => "not every shard answered".to_owned(),
            200..300 => return Ok(self.body),
            401 => "the login is missing or wrong".to_owned(),
            _ => reason(&self.body["error"]),
        };
        Err(Fault::Unavailable(format!("{} gave {}: {why}", self.request, self.status)))
    }

    pub(super) fn is_error(&self, kind: &str) -> bool {
        self.body["error"]["type"] == kind
    }
}

/// What OpenSearch says of an error.
pub(super) fn reason(error: &Value) -> String {
    let cause = error.pointer("/root_cause/0").unwrap_or(error);
    let text = |key| cause[key].as_str().unwrap_or_default();
    format!("{} {}", text("type"), cut(text("reason"), REASON_BYTES).escape_debug())
}

fn causes(error: &dyn Error) -> String {
    let causes = std::iter::successors(Some(error), |error| (*error).source());
    causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

fn is_prefix(text: &str) -> bool {
    let is_allowed = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_');
    text.len() <= 64 && text.starts_with(|it: char| it.is_ascii_lowercase()) && text.bytes().all(is_allowed)
}

fn read_authorities(path: &str) -> std::result::Result<Vec<Certificate>, String> {
    let pem = std::fs::read(path).map_err(|error| format!("cannot read the search URL's `ca`, {path}: {error}"))?;
    let authorities = Certificate::from_pem_bundle(&pem).ok().filter(|all| !all.is_empty());
    authorities.ok_or_else(|| format!("the search URL's `ca`, {path}, holds no PEM certificate"))
}
