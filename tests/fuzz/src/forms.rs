//! Whole requests: their paths, arguments, headers and forms. They go straight to the router, through no socket.
//!
//! An input is `METHOD PATH`, a line for each header, an empty line and the body. It comes from a signed-in
//! owner unless it has `Authorization` or `Cookie`. A word such as `$RECORD` stands for an id or a secret.

use axum::body::Bytes;
use axum::http::{Request, Response, StatusCode, header};
use model_runtime::__fuzzing::Server;
use model_runtime::prelude::*;
use model_runtime::{Repository, Settings};
use serde_json::json;
use tempfile::TempDir;

use crate::{Target, specimen};

/// How many writes a site takes before it is made anew, with all that they have deleted.
const WRITES: usize = 200;
const PASSWORD: &str = "a-long-password";
const JSON: &str = "Content-Type: application/json";

pub fn target() -> Target {
    let (mut site, mut writes) = (Site::new(), 0);
    Box::new(move |bytes| {
        let Some(answer) = site.ask(bytes) else { return };
        check(&answer);
        writes += usize::from(!bytes.starts_with(b"GET") && answer.status().as_u16() < 400);
        if writes == WRITES {
            (site, writes) = (Site::new(), 0);
        }
    })
}

fn check(answer: &Response<Bytes>) {
    let (status, body) = (answer.status(), String::from_utf8_lossy(answer.body()));
    let value = |name| answer.headers().get(name).map_or("", |value| value.to_str().unwrap());
    assert!(!status.is_server_error(), "{status}: {body}");
    if status == StatusCode::SEE_OTHER {
        let to = value(header::LOCATION);
        assert!(to.starts_with('/') && !to[1..].starts_with(['/', '\\']), "a page leads to {to}");
    }
    // A deposited file is sent as it came.
    match value(header::CONTENT_TYPE).split(';').next().unwrap_or_default() {
        _ if body.is_empty() || answer.headers().contains_key(header::ACCEPT_RANGES) => {}
        "text/html" => assert!(!body.contains("<canary"), "text has become markup: {body}"),
        kind if kind.ends_with("json") => drop(serde_json::from_str::<Json>(&body).expect("the answer is JSON")),
        kind if kind.ends_with("xml") => {
            let is_forbidden = |it: char| (it < ' ' && !"\t\n\r".contains(it)) || "\u{FFFE}\u{FFFF}".contains(it);
            assert!(!body.contains(is_forbidden) && !body.contains("<canary"), "not XML: {body}");
        }
        _ => {}
    }
}

struct Site {
    server: Server,
    token: String,
    words: Vec<(&'static str, String)>,
    _folder: TempDir,
}

impl Site {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let repository = Repository::open(Settings::in_folder(&folder)).unwrap();
        for name in ["ada", "ben"] {
            repository.create_user(name, None, &[]).unwrap();
        }
        repository.set_password("ada", PASSWORD).unwrap();
        let (server, token) = (Server::of(&repository).unwrap(), repository.create_token("ada").unwrap());
        let mut site = Self { server, token, words: Vec::new(), _folder: folder };
        site.fill();
        site
    }

    fn fill(&mut self) {
        let creator = json!({ "person_or_org": { "type": "organizational", "name": "Example Laboratory" } });
        let metadata = json!({ "resource_type": { "id": "dataset" }, "title": "Soil", "publication_date": "2024", "creators": [creator] });
        let record = json!({ "metadata": metadata });
        self.send("POST /api/communities", &json!({ "slug": "soil", "metadata": { "title": "Soil" } }));
        for word in ["$RECORD", "$DRAFT", "$SUBMITTED"] {
            self.make(word, "POST /api/records", &record);
            self.send(&format!("POST /api/records/{word}/draft/files"), &json!([{ "key": "a.txt" }]));
            self.send(&format!("PUT /api/records/{word}/draft/files/a.txt/content"), &metadata);
            self.send(&format!("POST /api/records/{word}/draft/files/a.txt/commit"), &json!({}));
        }
        self.send("POST /api/records/$RECORD/draft/actions/publish", &json!({}));
        let review = json!({ "receiver": { "community": "soil" }, "type": "community-submission" });
        self.send("PUT /api/records/$SUBMITTED/draft/review", &review);
        self.make("$REQUEST", "POST /api/records/$SUBMITTED/draft/actions/submit-review", &json!({}));
        self.make("$SPECIMEN", "POST /api/specimens", &specimen::sample());
        self.send("POST /api/specimens/$SPECIMEN/draft/actions/publish", &json!({}));
        self.send("POST /api/specimens/$SPECIMEN/draft", &json!({}));

        let headers = "Accept: application/json\nContent-Type: application/x-www-form-urlencoded";
        let login = self.ask(format!("POST /login\n{headers}\n\nname=ada&password={PASSWORD}").as_bytes()).unwrap();
        let cookie = login.headers()[header::SET_COOKIE].to_str().unwrap().split(';').next().unwrap();
        self.words.push(("$SESSION", cookie.to_owned()));
        self.words.push(("$CSRF", text_at(&login, "csrf")));
    }

    fn send(&self, line: &str, body: &Json) -> Response<Bytes> {
        let answer = self.ask(format!("{line}\n{JSON}\n\n{body}").as_bytes()).unwrap();
        assert!(answer.status().is_success(), "{line}: {answer:?}");
        answer
    }

    fn make(&mut self, word: &'static str, line: &str, body: &Json) {
        self.words.push((word, text_at(&self.send(line, body), "id")));
    }

    /// `None` for what is not HTTP, which hyper would refuse.
    fn ask(&self, input: &[u8]) -> Option<Response<Bytes>> {
        let expand = |text: &str| self.words.iter().fold(text.to_owned(), |text, (word, id)| text.replace(word, id));
        let end = input.windows(2).position(|pair| pair == b"\n\n").unwrap_or(input.len());
        let (head, body) = (expand(&String::from_utf8_lossy(&input[..end])), input.get(end + 2..).unwrap_or_default());
        let body = str::from_utf8(body).map_or_else(|_| body.to_vec(), |text| expand(text).into());

        let mut lines = head.lines();
        let (method, path) = lines.next()?.split_once(' ')?;
        let headers = lines.filter_map(|line| line.split_once(": "));
        let request = headers.fold(Request::builder(), |request, (name, value)| request.header(name, value));
        let mut request = request.method(method).uri(path).body(body).ok()?;
        if !request.headers().contains_key(header::COOKIE) {
            request
                .headers_mut()
                .entry(header::AUTHORIZATION)
                .or_insert(format!("Bearer {}", self.token).parse().ok()?);
        }
        Some(self.server.answer(request).expect("the body is whole"))
    }
}

fn text_at(answer: &Response<Bytes>, key: &str) -> String {
    serde_json::from_slice::<Json>(answer.body()).unwrap()[key].as_str().unwrap().to_owned()
}
