//! Completing an `access` that says only part of what is stored. Its defaults are public, so they must not fill a gap.

use serde_json::{Map, Value};

use super::Envelope;
use crate::types::Date;

impl Envelope {
    /// Gives each key of `access` that this lacks its value in `stored`.
    ///
    /// `null` counts as not sent, except for the embargo, its day and its reason, which it removes.
    pub(crate) fn keep_unsent_access(&mut self, stored: &Self) {
        let stored = stored.section("access");
        let Value::Object(stored_keys) = stored else { return };
        let access = self.content.entry("access").or_insert(Value::Null);
        if access.is_null() {
            *access = Map::new().into();
        }
        // Validation names a value of the wrong type.
        if !access.is_object() {
            return;
        }
        if removes_embargo_by_omission(access, stored) {
            access["embargo"] = Value::Null;
        }
        let is_new_embargo =
            access["embargo"]["active"] == true && access["embargo"]["until"] != stored["embargo"]["until"];
        for (key, old) in stored_keys {
            match access.get_mut(key) {
                Some(embargo) if key == "embargo" => keep_unsent_embargo_keys(embargo, old),
                None | Some(Value::Null) => access[key] = old.clone(),
                Some(_) => {}
            }
        }
        if !is_new_embargo && restricts_record_under_old_embargo(access, stored) {
            access["embargo"]["covers"] = "files".into();
        }
    }
}

/// Marks what an edited copy of a record has lost of its embargo as removed, so that it is not taken for unsent.
pub(crate) fn mark_embargo_removals(edited: &mut Map<String, Value>, stored: &Envelope) {
    // A community's `access` has no such key.
    if stored.section("access")["embargo"].is_null() {
        return;
    }
    let Some(Value::Object(access)) = edited.get_mut("access") else { return };
    if let Value::Object(embargo) = access.entry("embargo").or_insert(Value::Null) {
        embargo.entry("active").or_insert(false.into());
        for key in ["until", "reason"] {
            embargo.entry(key).or_insert(Value::Null);
        }
    }
}

/// InvenioRDM's clients send `access` whole, and mean that a record with no embargo stays restricted for good.
/// They never set `covers`.
fn removes_embargo_by_omission(sent: &Value, stored: &Value) -> bool {
    let parts = [&sent["record"], &sent["files"]];
    sent.get("embargo").is_none()
        && stored["embargo"]["covers"].is_null()
        && parts.iter().all(|part| part.is_string())
        && parts.iter().any(|part| *part == "restricted")
}

/// An embargo that is empty, or is switched off with no day, is taken as it is sent. One that has ended hands nothing on.
fn keep_unsent_embargo_keys(sent: &mut Value, stored: &Value) {
    let is_removed = sent["active"] == false && sent["until"].is_null();
    let is_current = stored["active"] == true || is_to_come(&stored["until"]);
    let (Value::Object(sent), Value::Object(old)) = (sent, stored) else { return };
    if sent.is_empty() || is_removed || !is_current {
        return;
    }
    // With no `covers`, an embargo opens the most.
    sent.retain(|key, value| key != "covers" || !value.is_null());
    for (key, old) in old {
        sent.entry(key).or_insert_with(|| old.clone());
    }
}

/// Whether a value is a day after today.
pub(crate) fn is_to_come(day: &Value) -> bool {
    day.as_str().and_then(|day| day.parse::<Date>().ok()).is_some_and(|day| day > Date::today())
}

/// Such an embargo was put on the files of a public record, and nobody has said that it opens the record too.
fn restricts_record_under_old_embargo(access: &Value, stored: &Value) -> bool {
    let (embargo, old) = (&access["embargo"], &stored["embargo"]);
    access["record"] == "restricted"
        && stored["record"] != "restricted"
        && [embargo, old].iter().all(|embargo| embargo["active"] == true)
        && embargo["covers"].is_null()
}
