//! Leaving out undeclared keys, without overlooking what they say about a record's status and access.

use serde_json::{Map, Value};

use super::{access, status};
use crate::records::input::Layout;

/// The undeclared keys of one record.
#[derive(Debug, Default)]
pub(super) struct Dropped {
    pub(super) paths: Vec<String>,
    /// Those that other systems use for a status or for access, by their [plain name](plain), with their values.
    pub(super) hints: Vec<(String, Value)>,
}

impl Dropped {
    pub(super) fn take_from(content: &mut Map<String, Value>, layout: &Layout) -> Self {
        let mut hints = Vec::new();
        // An undeclared column of a table lands in the metadata.
        let section = |name| content.get(name).and_then(Value::as_object);
        for (prefix, object) in
            [("", Some(&*content)), ("metadata.", section("metadata")), ("access.", section("access"))]
        {
            for (key, value) in object.into_iter().flatten().filter(|(_, value)| !is_empty(value)) {
                let name = plain(key);
                if status::is_hint(&name) || access::is_hint(&name) {
                    hints.push((format!("{prefix}{key}"), name, value.clone()));
                }
            }
        }
        let paths = layout.drop_unknown(content);
        let dropped = hints.into_iter().filter(|(path, ..)| paths.contains(path));
        Self { hints: dropped.map(|(_, name, value)| (name, value)).collect(), paths }
    }

    /// Whether dropping has left nothing that describes the record.
    pub(super) fn leaves_nothing(&self, content: &Map<String, Value>) -> bool {
        let mut descriptive = content.iter().filter(|(key, _)| !["access", "pids"].contains(&key.as_str()));
        !self.paths.is_empty() && descriptive.all(|(_, value)| is_empty(value))
    }
}

/// A key or a word in lower case and without separators, so that `Access right` equals `access_right`.
pub(super) fn plain(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A boolean, as JSON or a spreadsheet writes it.
pub(super) fn flag(value: &Value) -> Option<bool> {
    match word(value).as_str() {
        "true" | "yes" | "y" | "1" => Some(true),
        "false" | "no" | "n" | "0" => Some(false),
        _ => None,
    }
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
