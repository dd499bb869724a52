//! Sending a file's bytes, so that a browser never runs them as one of our pages.

use std::ops::Range;

use axum::body::Body;
use axum::http::{StatusCode, header};
use axum::response::Response;
use base64::prelude::{BASE64_STANDARD, Engine};

use super::call::Call;
use super::failure::{Failure, with_header};
use super::files::{self, CONTENT_MD5};
use super::render;
use super::route::Answer;

/// What a browser only displays. Other text goes as plain text, and all else as bytes.
const HARMLESS: [&str; 9] = [
    "application/json",
    "application/pdf",
    "application/zip",
    "image/gif",
    "image/jpeg",
    "image/png",
    "image/tiff",
    "image/webp",
    "text/csv",
];

pub(super) fn file(call: &Call) -> Answer {
    let record = files::holder(call)?;
    let file = record.file(call.parameter("key"))?;
    let (size, checksum) = (file.size().unwrap_or(0), file.checksum().unwrap_or(""));
    let tag = format!("\"{checksum}\"");
    if call.header(header::IF_NONE_MATCH).is_some_and(|known| known.contains(&tag)) {
        return Ok(with_header(render::empty(StatusCode::NOT_MODIFIED), header::ETAG, tag));
    }
    let wanted = call
        .header(header::RANGE)
        .filter(|_| size > 0 && call.header(header::IF_RANGE).is_none_or(|known| known == tag));
    let range = wanted.and_then(|wanted| range(wanted, size));
    if range.as_ref().is_some_and(Range::is_empty) {
        let refusal = Failure::Http(StatusCode::RANGE_NOT_SATISFIABLE, format!("The file has {size} bytes."));
        return Ok(with_header(refusal.into_response(), header::CONTENT_RANGE, format!("bytes */{size}")));
    }
    let body = Body::from_stream(call.repository.open_file(&record, file, range.clone())?);
    let mut response = attachment(body, &file.media_type, &file.key);
    let length = range.as_ref().map_or(size, |range| range.end - range.start);
    response = if let Some(range) = range {
        *response.status_mut() = StatusCode::PARTIAL_CONTENT;
        with_header(response, header::CONTENT_RANGE, format!("bytes {}-{}/{size}", range.start, range.end - 1))
    } else {
        let md5 = hex::decode(checksum.trim_start_matches("md5:")).unwrap_or_default();
        with_header(response, CONTENT_MD5, BASE64_STANDARD.encode(md5))
    };
    let headers = [
        (header::CONTENT_LENGTH, length.to_string()),
        (header::ETAG, tag),
        (header::ACCEPT_RANGES, "bytes".to_owned()),
    ];
    Ok(headers.into_iter().fold(response, |response, (name, value)| with_header(response, name, value)))
}

pub(super) fn archive(call: &Call) -> Answer {
    let record = files::holder(call)?;
    let name = format!("{}.zip", record.id);
    Ok(attachment(Body::from_stream(call.repository.archive(&record)?), "application/zip", &name))
}

/// An answer that a browser saves under the last step of `key`.
pub(crate) fn attachment(body: Body, media_type: &str, key: &str) -> Response {
    let media_type = match media_type.split_once('/') {
        _ if HARMLESS.contains(&media_type) => media_type,
        Some(("audio" | "video", _)) => media_type,
        Some(("text", _)) => "text/plain",
        _ => "application/octet-stream",
    };
    let name = key.rsplit('/').next().unwrap_or(key);
    let plain = name.replace(|it: char| !it.is_ascii_alphanumeric() && !".-_ ".contains(it), "_");
    let headers = [
        (header::CONTENT_TYPE, media_type.to_owned()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{}", files::encode(name)),
        ),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; sandbox".to_owned()),
        (header::CACHE_CONTROL, "private, no-cache".to_owned()),
    ];
    headers.into_iter().fold(Response::new(body), |response, (name, value)| with_header(response, name, value))
}

/// The one range that a `Range` header asks for: empty if it lies outside the file, and `None` if
/// the header is anything else, which gets the whole file.
fn range(header: &str, size: u64) -> Option<Range<u64>> {
    let (first, last) = header.strip_prefix("bytes=")?.trim().split_once('-')?;
    match (first, last) {
        ("", length) => Some(size.saturating_sub(length.parse().ok()?)..size),
        (first, "") => Some(first.parse().ok()?..size),
        (first, last) => {
            let (first, last): (u64, u64) = (first.parse().ok()?, last.parse().ok()?);
            (first <= last).then(|| first..last.saturating_add(1).min(size))
        }
    }
}
