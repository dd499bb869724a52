//! The routes of a record's files, which both sets of routes share.

use std::borrow::Cow;

use axum::http::{HeaderName, Method, StatusCode, header};
use base64::prelude::{BASE64_STANDARD, Engine};
use bytes::Bytes;
use futures::Stream;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Map, Value, json};

use super::admission;
use super::call::Call;
use super::failure::Failure;
use super::route::{Answer, Body, Handler, Route, path_of};
use super::router::blocking;
use super::{download, render};
use crate::errors::FieldError;
use crate::records::{Envelope, Error, FileEntry};
use crate::schema::Stage;
use crate::service::{JsonService, NewFile};
use crate::types::Model;

pub(super) const CONTENT_MD5: HeaderName = HeaderName::from_static("content-md5");

pub(super) fn routes(service: &JsonService) -> Vec<Route> {
    use StatusCode as Code;
    let mut routes = Vec::new();
    let stages = if service.served.has_drafts { &[Stage::Record, Stage::Draft][..] } else { &[Stage::Record] };
    for &stage in stages {
        let root = path_of(service, stage, "{id}");
        let at = |method, rest: &str, summary, handler| Route::new(method, format!("{root}{rest}"), summary, handler);
        routes.push(at(Method::GET, "/files", "List the files", list).gives(Code::OK, Body::Files));
        if service.served.files.is_none() {
            continue;
        }
        routes.extend([
            at(Method::GET, "/files/{key}", "Read a file's entry", read).gives(Code::OK, Body::File),
            at(Method::GET, "/files/{key}/content", "Download a file", download::file)
                .gives(Code::OK, Body::Bytes)
                .or(Code::PARTIAL_CONTENT)
                .or(Code::NOT_MODIFIED)
                .or(Code::RANGE_NOT_SATISFIABLE),
            at(Method::GET, "/files-archive", "Download all files as a zip", download::archive)
                .gives(Code::OK, Body::Bytes),
        ]);
        if stage == Stage::Draft {
            let upload = at(Method::PUT, "/files/{key}/content", "Upload a file's bytes", read).takes(Body::Bytes);
            routes.extend([
                at(Method::POST, "/files", "Announce files", announce)
                    .takes(Body::NewFiles)
                    .gives(Code::CREATED, Body::Files),
                Route { handler: Handler::Upload, ..upload.gives(Code::OK, Body::File) },
                at(Method::POST, "/files/{key}/commit", "Finish an upload", commit).gives(Code::OK, Body::File),
                at(Method::PUT, "/files/{key}", "Set a file's metadata", describe)
                    .takes(Body::Json)
                    .gives(Code::OK, Body::File),
                at(Method::DELETE, "/files/{key}", "Delete a file", delete).gives(Code::NO_CONTENT, Body::Nothing),
                at(Method::DELETE, "/files", "Delete all files", delete).gives(Code::NO_CONTENT, Body::Nothing),
                at(Method::POST, "/actions/files-import", "Take over the latest version's files", import)
                    .gives(Code::CREATED, Body::Files),
            ]);
        }
    }
    routes
}

/// Some clients leave the `/` of a key as it is: `…/files/raw/a.csv/content`.
pub(super) fn with_key_as_one_step(path: &str) -> Option<Cow<'_, str>> {
    let (start, marker) = path.match_indices("/files/").find(|(start, _)| path[..*start].matches('/').count() >= 3)?;
    let (root, rest) = path.split_at(start + marker.len());
    let key = rest.strip_suffix("/content").or_else(|| rest.strip_suffix("/commit")).unwrap_or(rest);
    (root.starts_with("/api/") && key.contains('/'))
        .then(|| format!("{root}{}{}", key.replace('/', "%2F"), &rest[key.len()..]).into())
}

/// Text as one step of a path.
pub(crate) fn encode(text: &str) -> String {
    const KEPT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    utf8_percent_encode(text, KEPT).to_string()
}

/// The draft or the record that the route is about, if the caller may read its files.
pub(super) fn holder(call: &Call) -> Result<Envelope, Error> {
    let is_draft = call.route.path.starts_with(&path_of(call.service()?, Stage::Draft, "{id}"));
    call.read(|context| context.with_files(if is_draft { Stage::Draft } else { Stage::Record }, call.id()))
}

fn list(call: &Call) -> Answer {
    listed(call, &holder(call)?)
}

fn read(call: &Call) -> Answer {
    one(call, &holder(call)?)
}

fn announce(call: &Call) -> Answer {
    let Value::Array(sent) = call.json()? else { return Err(FieldError::new("type", "Not a valid list.").into()) };
    let files =
        sent.iter().enumerate().map(|(position, file)| NewFile::from_value(file).map_err(|errors| errors.at(position)));
    let files = files.collect::<Result<Vec<_>, _>>()?;
    listed(call, &call.write(|context| context.announce_files(call.id(), files))?)
}

pub(super) async fn upload(mut call: Call, bytes: impl Stream<Item = std::io::Result<Bytes>>) -> Answer {
    let announced = call.header(header::CONTENT_LENGTH).and_then(|length| length.parse().ok());
    let mut memory = admission::UPLOADS.share();
    memory.grow_to(call.repository.file_store().upload_bytes().min(announced.unwrap_or(usize::MAX)))?;
    let turn = admission::WRITES.enter().await?;
    let (call, ticket) = blocking(move || {
        let _turn = turn;
        call.sign_in()?;
        if call.media_type().is_some_and(|it| it.starts_with("multipart/form-data")) {
            return Err(Failure::Http(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                "Send the file's bytes alone, not as a form.".to_owned(),
            ));
        }
        let md5 = call.header(CONTENT_MD5).map(|md5| BASE64_STANDARD.decode(md5)).transpose();
        let md5 = md5.map_err(|_| Failure::bad_request("`Content-MD5` is not Base64."))?;
        let mut ticket = call.write(|context| context.start_upload(call.id(), call.parameter("key")))?;
        ticket.file.checksum = md5.map(|md5| format!("md5:{}", hex::encode(md5)));
        Ok((call, ticket))
    })
    .await?;
    let service = call.service()?.clone();
    let received = service.receive(&ticket, bytes).await;
    blocking(move || one(&call, &service.finish_upload(&call.identity, &ticket, received)?)).await
}

fn commit(call: &Call) -> Answer {
    one(call, &call.write(|context| context.commit_file(call.id(), call.parameter("key")))?)
}

fn describe(call: &Call) -> Answer {
    let metadata = match call.replacement()? {
        Value::Object(mut sent) if sent.contains_key("metadata") => {
            sent.shift_remove("metadata").filter(|it| !it.is_null()).unwrap_or(json!({}))
        }
        bare => bare,
    };
    let Value::Object(metadata) = metadata else {
        return Err(FieldError::new("type", "Not a valid mapping type.").at("metadata").into());
    };
    one(call, &call.write(|context| context.describe_file(call.id(), call.parameter("key"), metadata))?)
}

fn delete(call: &Call) -> Answer {
    let key = Some(call.parameter("key")).filter(|key| !key.is_empty());
    call.service()?.delete_files(&call.identity, call.id(), key)?;
    Ok(render::empty(StatusCode::NO_CONTENT))
}

fn import(call: &Call) -> Answer {
    listed(call, &call.write(|context| context.import_files(call.id()))?)
}

fn one(call: &Call, record: &Envelope) -> Answer {
    let file = record.file(call.parameter("key"))?;
    render::negotiated(call, &entry(&format!("{}/files", call.url_of(record)?), record.stage, file))
}

fn listed(call: &Call, record: &Envelope) -> Answer {
    let (url, options) = (format!("{}/files", call.url_of(record)?), record.section("files"));
    let entries: Vec<_> = record.files.iter().map(|file| entry(&url, record.stage, file)).collect();
    let mut body = json!({
        "enabled": is_enabled(call, record)?,
        "links": { "self": url },
        "entries": entries,
        "default_preview": options["default_preview"],
        "order": options.get("order").unwrap_or(&json!([])),
    });
    if call.service()?.served.files.is_some() {
        body["links"]["archive"] = format!("{url}-archive").into();
    }
    Ok(super::failure::with_header(render::negotiated(call, &body)?, header::CACHE_CONTROL, "no-cache"))
}

/// A draft takes files until the client says otherwise. A record has them or has not.
fn is_enabled(call: &Call, record: &Envelope) -> Result<bool, Error> {
    Ok(match record.stage {
        Stage::Draft => record.wants_files().unwrap_or(call.service()?.served.files.is_some()),
        Stage::Record => record.has_files(),
    })
}

fn entry(files_url: &str, stage: Stage, file: &FileEntry) -> Value {
    let url = format!("{files_url}/{}", encode(&file.key));
    let name = file.key.rsplit('/').next().unwrap_or(&file.key);
    let mut entry = json!({
        "key": file.key,
        "id": file.id,
        "file_id": file.id,
        "version_id": file.id,
        "created": file.created.to_string(),
        "updated": file.updated.to_string(),
        "status": file.status,
        "size": file.size(),
        "checksum": file.checksum(),
        "mimetype": file.media_type,
        "ext": name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase()),
        "metadata": file.metadata,
        "access": { "hidden": false },
        "storage_class": "L",
        "transfer": { "type": "L" },
        "links": { "self": url, "content": format!("{url}/content") },
    });
    if stage == Stage::Draft {
        entry["links"]["commit"] = format!("{url}/commit").into();
    }
    entry
}

/// The `files` key of a record.
pub(super) fn summary<'a>(call: &Call, record: &'a Envelope) -> Result<Summary<'a>, Error> {
    static NO_ORDER: Value = Value::Array(Vec::new());
    let enabled = is_enabled(call, record)?;
    if record.seen.hides_files {
        return Ok(Summary { enabled, listed: None });
    }
    let url = if record.files.is_empty() { String::new() } else { format!("{}/files", call.url_of(record)?) };
    let options = record.section("files");
    let listed = Listed {
        order: options.get("order").unwrap_or(&NO_ORDER),
        default_preview: options.get("default_preview"),
        count: record.files.len(),
        total_bytes: record.files.iter().filter_map(FileEntry::size).fold(0, u64::saturating_add),
        entries: record.files.iter().map(|it| (it.key.clone(), entry(&url, record.stage, it))).collect(),
    };
    Ok(Summary { enabled, listed: Some(listed) })
}

/// The `files` of a record. Who may not see them gets only `enabled`.
#[derive(serde::Serialize)]
pub(super) struct Summary<'a> {
    enabled: bool,
    #[serde(flatten)]
    listed: Option<Listed<'a>>,
}

#[derive(serde::Serialize)]
struct Listed<'a> {
    order: &'a Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    default_preview: Option<&'a Value>,
    count: usize,
    total_bytes: u64,
    entries: Map<String, Value>,
}
