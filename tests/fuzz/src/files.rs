//! A file with no name, whose encoding, format, header and habits must all be found out.

use model_runtime::__fuzzing::read_file;
use model_runtime::formats::Item;
use model_runtime::prelude::*;

use crate::specimen::Specimen;

/// Each record with its line, or `None` where it or the rest of the file is refused.
fn records(bytes: &[u8]) -> Vec<Option<(usize, Json)>> {
    let Ok(items) = read_file(Specimen::blueprint().unwrap(), bytes) else { return vec![None] };
    let record = |Item { line, json, .. }| {
        assert!((1..=bytes.len() + 1).contains(&line), "there is no line {line}");
        json.inspect_err(|errors| assert!(!errors.is_empty(), "no cause")).ok().map(|json| (line, json))
    };
    items.map(|item| item.ok().and_then(record)).collect()
}

pub fn check(bytes: &[u8]) {
    let found = records(bytes);
    // Zeros make a file pass for UTF-16, and these beginnings for what is not text.
    let is_text = |text: &&str| {
        !text.contains(['\0', '\r', '\u{FEFF}']) && !["PK", "%PDF", "{\\rtf"].iter().any(|it| text.starts_with(it))
    };
    let Some(text) = str::from_utf8(bytes).ok().filter(is_text) else { return };

    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let windows: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(records(&windows), found, "saved as UTF-16 with CR LF, it has other records");

    // An object with `hits` is a saved search, and stands for those.
    if let Ok(AnyJson(whole @ Json::Object(_))) = AnyJson::from_json(text)
        && whole.get("hits").is_none()
    {
        let found: Vec<_> = found.iter().map(|record| record.as_ref().map(|(_, json)| json)).collect();
        assert_eq!(found, [Some(&whole)], "one JSON object is not read as that");
    }
}

#[model]
struct AnyJson(Json);
