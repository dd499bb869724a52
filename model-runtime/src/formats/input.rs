//! The records of a file, one at a time.

use std::io::{self, BufRead, Read};

use serde_json::Value;

use crate::errors::Errors;
use crate::limits;
use crate::validate::json;

/// One record of a file, or why it cannot be read.
pub(crate) struct Item {
    /// The line that it starts on.
    pub(crate) line: usize,
    pub(crate) json: Result<Value, Errors>,
}

pub(crate) type Items<'a> = Box<dyn Iterator<Item = io::Result<Item>> + Send + 'a>;

/// Reads JSON Lines, one JSON object, or a JSON array.
pub(crate) fn read<'a>(mut source: impl BufRead + Send + 'a, name: &str) -> io::Result<Items<'a>> {
    let (mut start, mut line) = (Vec::new(), 0);
    while start.trim_ascii().is_empty() && next_line(&mut source, &mut start)? {
        line += 1;
    }
    let has_extension =
        |extension| std::path::Path::new(name).extension().is_some_and(|it| it.eq_ignore_ascii_case(extension));
    let is_lines =
        has_extension("jsonl") || has_extension("ndjson") || json::parse(&start).is_ok_and(|it| it.is_object());
    if is_lines || start.trim_ascii().is_empty() {
        let mut pending = Some(start);
        return Ok(Box::new(std::iter::from_fn(move || {
            let mut text = pending.take().unwrap_or_default();
            while text.trim_ascii().is_empty() {
                match next_line(&mut source, &mut text) {
                    Ok(true) => line += 1,
                    Ok(false) => return None,
                    Err(error) => return Some(Err(error)),
                }
            }
            Some(Ok(Item { line, json: json::parse_from_line(text.trim_ascii_end(), line) }))
        })));
    }
    source.take(limits::RECORD_BYTES as u64 + 1).read_to_end(&mut start)?;
    let records = match json::parse_from_line(&start, line) {
        Ok(Value::Array(records)) => records.into_iter().map(Ok).collect(),
        other => vec![other],
    };
    Ok(Box::new(records.into_iter().map(move |json| Ok(Item { line, json }))))
}

/// Replaces `text` with the next line. Of one that is too long, it keeps just enough to show that.
fn next_line(source: &mut impl BufRead, text: &mut Vec<u8>) -> io::Result<bool> {
    text.clear();
    let length = source.by_ref().take(limits::RECORD_BYTES as u64 + 3).read_until(b'\n', text)?;
    if length > 0 && !text.ends_with(b"\n") {
        source.skip_until(b'\n')?;
    }
    Ok(length > 0)
}
