//! Leaving out undeclared keys, without overlooking what they say about a record's status and access.

use serde_json::{Map, Value};

use super::{access, status};
use crate::formats::input::{cells, is_published_column};
use crate::records::input::Layout;

/// The undeclared keys of one record.
#[derive(Debug, Default)]
pub(super) struct Dropped {
    pub(super) paths: Vec<String>,
    /// Those that may state a status or restrict the record.
    pub(super) hints: Vec<Hint>,
}

#[derive(Debug)]
pub(super) struct Hint {
    pub(super) path: String,
    /// The key as a [plain](plain) word.
    pub(super) name: String,
    pub(super) value: Value,
}

impl Dropped {
    pub(super) fn take_from(content: &mut Map<String, Value>, layout: &Layout) -> Self {
        let mut hints = Vec::new();
        // An undeclared column of a table lands in the metadata.
        let sections = ["metadata.", "custom_fields.", "access."]
            .map(|prefix| (prefix, content.get(prefix.trim_end_matches('.')).and_then(Value::as_object)));
        for (prefix, object) in [("", Some(&*content))].into_iter().chain(sections) {
            for (key, value) in object.into_iter().flatten() {
                // An empty value says nothing, but for a box `Published` that is not ticked.
                let says_something = !is_empty(value) || is_published_column(key);
                if says_something && (is_hint(key, value) || access::says_restricted(value)) {
                    hints.push(Hint { path: format!("{prefix}{key}"), name: plain(key), value: value.clone() });
                }
            }
        }
        let paths = layout.drop_unknown(content);
        hints.retain(|hint| paths.contains(&hint.path));
        Self { paths, hints }
    }

    /// Whether dropping has left nothing that describes the record.
    pub(super) fn leaves_nothing(&self, content: &Map<String, Value>) -> bool {
        let mut descriptive = content.iter().filter(|(key, _)| !["access", "pids"].contains(&key.as_str()));
        !self.paths.is_empty() && descriptive.all(|(_, value)| is_empty(value))
    }
}

/// Whether other systems use such an entry for a status or for access.
pub(super) fn is_hint(key: &str, value: &Value) -> bool {
    let name = plain(key);
    (status::is_hint(&name) && !status::is_date(&name, value)) || access::is_hint(&name)
}

/// A path from a file, in a form that is safe to print.
pub(super) fn quoted(path: &str) -> String {
    format!("`{:.100}`", path.escape_debug().to_string())
}

/// A key or a word in lower case and without separators, so that `Access right` equals `access_right`.
fn plain(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A boolean, as JSON or a spreadsheet writes it.
pub(super) fn flag(value: &Value) -> Option<bool> {
    cells::boolean(&word(value))
}

/// A scalar as a [plain](plain) word. It is empty for a list or an object.
pub(super) fn word(value: &Value) -> String {
    match value {
        Value::String(text) => plain(text),
        Value::Bool(_) | Value::Number(_) => value.to_string(),
        _ => String::new(),
    }
}

/// Whether a value holds no text, number or boolean at any depth.
pub(super) fn is_empty(value: &Value) -> bool {
    match value {
        Value::Null => true,
        Value::String(text) => text.is_empty(),
        Value::Array(items) => items.iter().all(is_empty),
        Value::Object(entries) => entries.values().all(is_empty),
        Value::Bool(_) | Value::Number(_) => false,
    }
}
