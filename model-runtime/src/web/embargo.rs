//! `access.embargo` in the form, where an embargo is either there or not, and has no `active` box to forget.

use serde_json::{Map, Value};

use crate::types::Date;

/// What a new embargo covers: the least that it can, so that its end opens no more than was asked for.
fn default_scope(has_files: bool) -> &'static str {
    if has_files { "files" } else { "record" }
}

/// Gives `covers` its default in a model's UI description.
pub(super) fn describe(description: &mut Value, has_files: bool) {
    if let Some(Value::Object(covers)) = description.pointer_mut("/children/access/children/embargo/children/covers") {
        covers.insert("default".to_owned(), default_scope(has_files).into());
    }
}

/// The embargo as the form shows it: only if it is active, and always with what it covers.
pub(super) fn shown(access: &Value) -> Option<Value> {
    let mut embargo = access["embargo"].as_object().filter(|_| access["embargo"]["active"] == true)?.clone();
    embargo.shift_remove("active");
    embargo.entry("covers").or_insert_with(|| if access["record"] == "restricted" { "record" } else { "files" }.into());
    Some(embargo.into())
}

/// Stores the embargo as the form shows it, after the form has changed `access` from what it was `before`.
pub(super) fn complete(access: &mut Map<String, Value>, before: &Value, changes: &Value, has_files: bool) {
    let embargo = changes.get("embargo").cloned().or_else(|| shown(before));
    if let Some(Value::Object(mut embargo)) = embargo {
        embargo.insert("active".to_owned(), true.into());
        embargo.entry("covers").or_insert_with(|| default_scope(has_files).into());
        access.insert("embargo".to_owned(), embargo.into());
        return;
    }
    // An inactive embargo is not shown, so its day must not stand in the way of opening the record.
    let until = before["embargo"]["until"].as_str().and_then(|until| until.parse::<Date>().ok());
    if changes.get("embargo").is_none() && until.is_some_and(|until| until > Date::today()) {
        access.shift_remove("embargo");
    }
}
