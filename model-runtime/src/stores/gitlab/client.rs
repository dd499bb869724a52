//! Requests to one project. The token goes to its host, and nowhere else.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use reqwest::header::{CONTENT_TYPE, HeaderMap, HeaderValue, LINK, LOCATION, RETRY_AFTER};
use reqwest::{StatusCode, Url, redirect};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::GitLabSettings;
use crate::stores::error::{Result, StoreError};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// The longest silence. GitLab gives up on a request after a minute.
const READ_TIMEOUT: Duration = Duration::from_secs(90);
/// The longest wait that a 429 may ask for.
const LONGEST_WAIT: Duration = Duration::from_mins(2);
const RETRIES_WHEN_LIMITED: u32 = 6;
const RETRIES_WHEN_FAILING: u32 = 2;
const REDIRECTS: u32 = 5;
/// Room for the largest record in Base64, several times over.
const ANSWER_BYTES: usize = 64 << 20;

pub(super) struct Client {
    http: reqwest::Client,
    /// `…/api/v4/projects/:id`
    project: Url,
    token: String,
}

pub(super) struct Answer {
    pub(super) status: StatusCode,
    headers: HeaderMap,
    body: Vec<u8>,
}

impl Client {
    pub(super) fn new(settings: &GitLabSettings) -> Result<Self> {
        let project = project_url(settings)?;
        let mut token = HeaderValue::from_str(&settings.token)
            .ok()
            .filter(|token| !token.is_empty())
            .ok_or_else(|| setup("the GitLab token is empty, or has a character that no token has"))?;
        token.set_sensitive(true);
        let mut headers = HeaderMap::new();
        headers.insert("private-token", token);
        let mut http = reqwest::Client::builder()
            .default_headers(headers)
            .user_agent(concat!("model-runtime/", env!("CARGO_PKG_VERSION")))
            // reqwest would send the token along to wherever a redirect points.
            .redirect(redirect::Policy::none())
            .connect_timeout(CONNECT_TIMEOUT)
            .read_timeout(READ_TIMEOUT);
        if project.scheme() == "http" {
            // Without TLS a proxy would read the token, and no certificate is needed.
            http = http.no_proxy().tls_certs_only([]);
        }
        let http = http.build().map_err(|error| setup(format!("cannot set up HTTP: {}", causes(&error))))?;
        Ok(Self { http, project, token: settings.token.clone() })
    }

    pub(super) fn project(&self) -> &Url {
        &self.project
    }

    /// An address below the project. A `/` in a segment is encoded, as GitLab wants.
    pub(super) fn url(&self, segments: &[&str], query: &[(&str, &str)]) -> Url {
        let mut url = self.project.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.extend(segments);
        }
        if !query.is_empty() {
            url.query_pairs_mut().extend_pairs(query);
        }
        url
    }

    /// A GET, or a POST of `json`. What comes back is a success, or a 4xx that is the caller's to read.
    pub(super) async fn send(&self, mut url: Url, json: Option<bytes::Bytes>) -> Result<Answer> {
        let (mut limited, mut failed, mut redirected) = (0, 0, 0);
        loop {
            let answer = self.once(&url, json.clone()).await?;
            let wait = match answer.status.as_u16() {
                300..=399 if json.is_none() && redirected < REDIRECTS => {
                    redirected += 1;
                    url = self.redirect_target(&url, &answer)?;
                    continue;
                }
                300..=399 | 405 => {
                    return Err(setup(format!("{}; has the project moved? Give its new path", self.said(&answer))));
                }
                401 => return Err(StoreError::Denied(format!("{}; is the token still valid?", self.said(&answer)))),
                403 => {
                    let need = "the token needs the scope `api`, and a role that may push to the branch";
                    return Err(StoreError::Denied(format!("{}; {need}", self.said(&answer))));
                }
                429 => {
                    let wait = asked_wait(&answer.headers).unwrap_or(Duration::from_secs(1 << limited));
                    if limited == RETRIES_WHEN_LIMITED || wait > LONGEST_WAIT {
                        let seconds = wait.as_secs();
                        return Err(StoreError::Unavailable(format!(
                            "{}; try again in {seconds} s",
                            self.said(&answer)
                        )));
                    }
                    limited += 1;
                    tracing::info!("GitLab limits the rate of requests; waiting {} s", wait.as_secs());
                    wait
                }
                // A POST that failed may still have made its commit, so it is not sent again.
                500.. if json.is_none() && failed < RETRIES_WHEN_FAILING => {
                    failed += 1;
                    Duration::from_millis(250) * failed
                }
                500.. => return Err(StoreError::Unavailable(self.said(&answer))),
                _ => return Ok(answer),
            };
            tokio::time::sleep(wait).await;
        }
    }

    async fn once(&self, url: &Url, json: Option<bytes::Bytes>) -> Result<Answer> {
        let unreachable = |error: reqwest::Error| {
            let (host, causes) = (self.project.origin().ascii_serialization(), causes(&error.without_url()));
            StoreError::Unavailable(format!("cannot reach GitLab at {host}: {}", self.printable(&causes)))
        };
        let request = match json {
            Some(json) => self.http.post(url.clone()).header(CONTENT_TYPE, "application/json").body(json),
            None => self.http.get(url.clone()),
        };
        let mut response = request.send().await.map_err(unreachable)?;
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
            body.extend_from_slice(&chunk);
            if body.len() > ANSWER_BYTES {
                let (path, most) = (self.printable(url.path()), ANSWER_BYTES >> 20);
                return Err(setup(format!("GitLab's answer for {path} is larger than {most} MiB")));
            }
        }
        Ok(Answer { status: response.status(), headers: std::mem::take(response.headers_mut()), body })
    }

    fn redirect_target(&self, from: &Url, answer: &Answer) -> Result<Url> {
        match answer.headers.get(LOCATION).and_then(|location| from.join(location.to_str().ok()?).ok()) {
            Some(target) if target.origin() == self.project.origin() => Ok(target),
            Some(target) => Err(setup(format!(
                "GitLab redirects to {}, where the token is not sent; if that is the instance, make it the endpoint",
                self.printable(&target.origin().ascii_serialization())
            ))),
            None => Err(setup(self.said(answer))),
        }
    }

    /// The JSON of a success.
    pub(super) fn json<T: DeserializeOwned>(&self, answer: &Answer) -> Result<T> {
        if !answer.status.is_success() {
            return Err(setup(self.said(answer)));
        }
        serde_json::from_slice(&answer.body).map_err(|error| {
            let cause = self.printable(&error.to_string());
            setup(format!("the answer from {} is not one of GitLab's API: {cause}", self.project))
        })
    }

    /// The status of an answer and its message, fit to be shown.
    pub(super) fn said(&self, answer: &Answer) -> String {
        format!("GitLab answered {}: {}", answer.status.as_u16(), self.message(answer))
    }

    pub(super) fn message(&self, answer: &Answer) -> String {
        let json = serde_json::from_slice::<Value>(&answer.body).unwrap_or_default();
        match ["message", "error_description", "error"].iter().find_map(|key| json.get(key)) {
            Some(Value::String(message)) => self.printable(message),
            Some(other) => self.printable(&other.to_string()),
            None => answer.status.canonical_reason().unwrap_or("no message").to_owned(),
        }
    }

    /// Text from the other side, short, on one line, and without the token that it may echo.
    fn printable(&self, text: &str) -> String {
        let text = text.replace(&self.token, "[token]");
        text.chars().take(500).map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
    }
}

impl Answer {
    /// The query of the next page. The rest of that link is not used: behind a proxy it names another host.
    pub(super) fn next_query(&self) -> Option<&str> {
        let links = self.headers.get_all(LINK).iter().filter_map(|links| links.to_str().ok());
        let mut links = links.flat_map(|links| links.split('<')).filter_map(|link| link.split_once('>'));
        Some(links.find(|(_, relation)| relation.contains("rel=\"next\""))?.0.split_once('?')?.1)
    }
}

fn project_url(settings: &GitLabSettings) -> Result<Url> {
    let is_plain = |url: &Url| {
        let has_more = !url.username().is_empty() || url.password().or(url.query()).or(url.fragment()).is_some();
        ["http", "https"].contains(&url.scheme()) && !has_more
    };
    // The message does not quote the endpoint, which may hold a password.
    let mut url = Url::parse(settings.endpoint.trim()).ok().filter(is_plain).ok_or_else(|| {
        setup("the GitLab endpoint must be an address such as https://gitlab.example.org, with no user or query")
    })?;
    let project = settings.project.trim().replace("%2F", "/");
    if project.trim_matches(['.', '/']).is_empty() {
        return Err(setup("the GitLab project must be a number, or a path such as group/catalogue"));
    }
    let base = url.path().trim_end_matches('/').trim_end_matches("/api/v4").to_owned();
    url.set_path(&format!("{base}/api/v4/projects"));
    if let Ok(mut path) = url.path_segments_mut() {
        path.push(&project);
    }
    Ok(url)
}

fn asked_wait(headers: &HeaderMap) -> Option<Duration> {
    let seconds = |name| Some(Duration::from_secs(headers.get(name)?.to_str().ok()?.trim().parse().ok()?));
    let until_reset = || seconds("ratelimit-reset")?.checked_sub(SystemTime::now().duration_since(UNIX_EPOCH).ok()?);
    seconds(RETRY_AFTER.as_str()).or_else(until_reset)
}

fn causes(error: &dyn std::error::Error) -> String {
    let chain = std::iter::successors(Some(error), |error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

fn setup(message: impl Into<String>) -> StoreError {
    StoreError::Setup(message.into())
}
