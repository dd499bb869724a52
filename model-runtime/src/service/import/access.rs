//! Restricting an imported record whose access is not clear.

use serde_json::{Map, Value};

use super::dropped::{Dropped, Hint, flag, is_empty, word};
use crate::records::community::is_community_access;
use crate::records::envelope::as_object;
use crate::records::input::Layout;

/// Keys whose value names who may see a record, such as Zenodo's `access_right`.
const LEVEL_KEYS: [&str; 8] =
    ["access", "accessright", "accessrights", "accesslevel", "accessstatus", "visibility", "public", "ispublic"];
/// Keys that close a record, unless they are switched off.
const CLOSING_KEYS: [&str; 5] = ["restricted", "isrestricted", "private", "isprivate", "confidential"];
const OPEN_WORDS: [&str; 5] = ["open", "public", "openaccess", "metadataonly", "infoeureposemanticsopenaccess"];

/// Whether an undeclared key of this plain name may state who can see a record.
pub(super) fn is_hint(name: &str) -> bool {
    LEVEL_KEYS.contains(&name) || CLOSING_KEYS.contains(&name) || name.starts_with("embargo")
}

fn is_open(level: &Value) -> bool {
    OPEN_WORDS.contains(&word(level).as_str())
}

/// Whether a value is the word `restricted`, or has it as a value at any depth.
pub(super) fn says_restricted(value: &Value) -> bool {
    match value {
        Value::String(text) => text.eq_ignore_ascii_case("restricted"),
        Value::Array(items) => items.iter().any(says_restricted),
        Value::Object(entries) => entries.values().any(says_restricted),
        _ => false,
    }
}

fn hint_closes(Hint { name, value, .. }: &Hint) -> bool {
    if says_restricted(value) {
        true
    } else if LEVEL_KEYS.contains(&name.as_str()) {
        !is_open(value) && flag(value) != Some(true)
    } else {
        is_hint(name) && flag(value.get("active").unwrap_or(value)) != Some(false)
    }
}

/// What a record says about its access, apart from the keys that are stored.
#[derive(Debug)]
pub(crate) struct AccessEvidence {
    /// A server's answer has all of `access`, so a part that it lacks is not known to be public.
    is_saved_answer: bool,
    /// The summary in `access.status`, which is not stored.
    summary: Option<Value>,
}

impl AccessEvidence {
    pub(crate) fn of(saved: &Value) -> Self {
        let summary = Some(&saved["access"]["status"]).filter(|status| !status.is_null()).cloned();
        Self { is_saved_answer: summary.is_some() || saved.get("revision_id").is_some(), summary }
    }

    /// Restricts each part of `access` that is not known to be public, in content from which no key was dropped.
    pub(crate) fn restrict_whole(&self, content: &mut Map<String, Value>, layout: &Layout) {
        self.restrict(content, &Dropped::default(), layout);
    }

    /// Restricts each part of `access` that is not known to be public. Returns whether it changed any.
    pub(super) fn restrict(&self, content: &mut Map<String, Value>, dropped: &Dropped, layout: &Layout) -> bool {
        let access = content.get("access").unwrap_or(&Value::Null);
        if !access.is_object() && !access.is_null() {
            // Validation names the wrong type.
            return false;
        }
        let is_community = layout.writable.iter().any(is_community_access);
        let parts: &[&str] = if is_community { &["visibility"] } else { &["record", "files"] };
        let is_called_closed =
            self.summary.as_ref().is_some_and(|summary| !is_open(summary)) || dropped.hints.iter().any(hint_closes);
        let is_contradicted = is_called_closed && parts.iter().all(|part| access[part] != "restricted");
        let is_left_empty = content.get("access").is_some_and(is_empty)
            || parts.iter().any(|part| access.get(part).is_some_and(Value::is_null));
        let is_incomplete = is_called_closed
            || is_left_empty
            || self.is_saved_answer
            || dropped.paths.iter().any(|path| path.starts_with("access."));
        let is_unclear = |part: &&&str| match &access[**part] {
            Value::Null => is_incomplete,
            given => is_contradicted && given == "public",
        };
        let unclear: Vec<_> = parts.iter().filter(is_unclear).collect();
        for part in &unclear {
            as_object(content.entry("access").or_insert(Value::Null)).insert((**part).to_owned(), "restricted".into());
        }
        !unclear.is_empty()
    }
}
