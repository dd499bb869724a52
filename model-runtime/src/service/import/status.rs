//! The status that a saved record had at its source. An import never raises it.

use serde_json::Value;

use super::dropped::{Hint, flag, is_empty, word};
use crate::errors::FieldError;
use crate::records::partial_access::is_to_come;

/// From the most public to the least. Where the keys of a record disagree, the least public counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SourceStatus {
    /// Nothing says what it is, as in a record that is written by hand.
    Unstated,
    Published,
    /// The draft of a published record, which is published too. It may hold changes that its source had not published.
    Edited,
    /// Never published, under review, or not clear.
    Draft,
    Withdrawn,
}

/// `done` is Zenodo's `state` of a published record.
const PUBLISHED_WORDS: [&str; 4] = ["published", "open", "public", "done"];
/// `410` is the status in a server's answer for a deleted record.
const WITHDRAWN_WORDS: [&str; 7] = ["deleted", "removed", "withdrawn", "retracted", "purged", "tombstone", "410"];

const PUBLISHED_KEYS: [&str; 3] = ["ispublished", "published", "submitted"];
const DRAFT_KEYS: [&str; 3] = ["isdraft", "draft", "inveniodraftvalidation"];
const WITHDRAWN_KEYS: [&str; 5] = ["isdeleted", "deleted", "removed", "withdrawn", "deletionstatusisdeleted"];

/// Whether an undeclared key of this plain name may state a status.
pub(super) fn is_hint(name: &str) -> bool {
    let lists: [&[&str]; 3] = [&PUBLISHED_KEYS, &DRAFT_KEYS, &WITHDRAWN_KEYS];
    holds_status_word(name) || lists.iter().any(|keys| keys.contains(&name)) || name.starts_with("tombstone")
}

/// A column such as `Published` often holds a date, which is no status unless it is still to come.
pub(super) fn is_date(name: &str, value: &Value) -> bool {
    PUBLISHED_KEYS.contains(&name)
        && flag(value).is_none()
        && word(value).starts_with(char::is_numeric)
        && !is_to_come(value)
}

/// `access.status` is left to the rules of access.
fn holds_status_word(name: &str) -> bool {
    name == "state" || (name.ends_with("status") && name != "accessstatus")
}

impl SourceStatus {
    /// Reads the keys that InvenioRDM and this program write.
    pub(crate) fn of(saved: &Value) -> Self {
        let given = |key: &str| saved.get(key).filter(|value| !value.is_null());
        let status = given("status").map(word);
        let is_withdrawn = given("tombstone").is_some()
            || given("deletion_status").is_some_and(says_deleted)
            || status.as_deref().is_some_and(|status| WITHDRAWN_WORDS.contains(&status));
        if is_withdrawn {
            return Self::Withdrawn;
        }
        // Only drafts expire.
        let is_draft = given("is_draft").map_or(given("expires_at").is_some(), |it| flag(it) != Some(false));
        let has_review = !is_empty(&saved["parent"]["review"]) && saved["parent"]["review"]["status"] != "accepted";
        match saved.get("is_published").map(flag) {
            _ if status.as_deref().is_some_and(|status| !PUBLISHED_WORDS.contains(&status)) => Self::Draft,
            Some(Some(true)) if is_draft => Self::Edited,
            Some(Some(true)) => Self::Published,
            Some(_) => Self::Draft,
            None if is_draft || has_review => Self::Draft,
            None if status.is_some() => Self::Published,
            None => Self::Unstated,
        }
    }

    /// Reads an undeclared key. A value that is not known to mean published makes the record a draft.
    pub(super) fn of_hint(Hint { name, value, .. }: &Hint) -> Self {
        let (name, word, flag) = (name.as_str(), word(value), flag(value));
        let if_set = |status| if flag == Some(false) { Self::Unstated } else { status };
        match name {
            _ if name.starts_with("tombstone") => Self::Withdrawn,
            _ if WITHDRAWN_KEYS.contains(&name) => if_set(Self::Withdrawn),
            _ if DRAFT_KEYS.contains(&name) => if_set(Self::Draft),
            // InvenioRDM's own keys, as the columns of a table.
            "deletionstatus" | "deletionstatusstatus" if word == "p" => Self::Unstated,
            "deletionstatus" | "deletionstatusstatus" => Self::Withdrawn,
            "parentreviewstatus" if word == "accepted" => Self::Unstated,
            _ if !is_hint(name) => Self::Unstated,
            _ if WITHDRAWN_WORDS.contains(&word.as_str()) => Self::Withdrawn,
            _ if PUBLISHED_WORDS.contains(&word.as_str()) => Self::Published,
            _ if holds_status_word(name) || flag == Some(false) => Self::Draft,
            _ if flag == Some(true) => Self::Published,
            _ => Self::Draft,
        }
    }

    /// The error for a record of this status, where it would have to be published.
    pub(crate) fn refusal(self) -> FieldError {
        let message = if self == Self::Withdrawn {
            "The record was withdrawn or deleted at its source, so it is not imported."
        } else {
            "The record is a draft at its source, or its status is not clear, so it is not published."
        };
        FieldError::new("status", message).at("status")
    }
}

/// InvenioRDM writes `{"is_deleted": false, "status": "P"}` for a record that is not deleted.
fn says_deleted(deletion: &Value) -> bool {
    let Value::Object(keys) = deletion else { return deletion != "P" };
    keys.get("is_deleted").is_some_and(|is_deleted| flag(is_deleted) != Some(false))
        || keys.get("status").is_some_and(|status| status != "P")
}
