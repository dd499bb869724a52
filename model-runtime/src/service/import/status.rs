//! The status that a saved record had at its source. An import never raises it.

use serde_json::Value;

use super::dropped::{flag, is_empty, word};
use crate::errors::FieldError;

/// From the most public to the least. Where the keys of a record disagree, the least public counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SourceStatus {
    /// Published, or nothing says otherwise.
    Published,
    /// The draft of a published record, which is published too. It may hold changes that its source had not published.
    Edited,
    /// Never published, under review, or not clear.
    Draft,
    Withdrawn,
}

const PUBLISHED_WORDS: [&str; 3] = ["published", "open", "public"];
/// `410` is the status in a server's answer for a deleted record.
const WITHDRAWN_WORDS: [&str; 7] = ["deleted", "removed", "withdrawn", "retracted", "purged", "tombstone", "410"];
const DRAFT_WORDS: [&str; 11] = [
    "draft",
    "newversiondraft",
    "draftwithreview",
    "inreview",
    "underreview",
    "declined",
    "expired",
    "pending",
    "unpublished",
    "unsubmitted",
    "inprogress",
];

const WORD_KEYS: [&str; 2] = ["status", "state"];
const PUBLISHED_KEYS: [&str; 3] = ["ispublished", "published", "submitted"];
const DRAFT_KEYS: [&str; 3] = ["isdraft", "draft", "inveniodraftvalidation"];
const WITHDRAWN_KEYS: [&str; 5] = ["isdeleted", "deleted", "removed", "withdrawn", "deletionstatusisdeleted"];

/// Whether an undeclared key of this plain name may state a status.
pub(super) fn is_hint(name: &str) -> bool {
    let lists: [&[&str]; 4] = [&WORD_KEYS, &PUBLISHED_KEYS, &DRAFT_KEYS, &WITHDRAWN_KEYS];
    lists.iter().any(|keys| keys.contains(&name)) || name.starts_with("tombstone")
}

impl SourceStatus {
    /// Reads the keys that InvenioRDM and this program write.
    pub(crate) fn of(saved: &Value) -> Self {
        let given = |key: &str| saved.get(key).filter(|value| !value.is_null());
        let status = given("status").map(word);
        let is_withdrawn = !is_empty(&saved["tombstone"])
            || given("deletion_status").is_some_and(says_deleted)
            || status.as_deref().is_some_and(|status| WITHDRAWN_WORDS.contains(&status));
        if is_withdrawn {
            return Self::Withdrawn;
        }
        // Only drafts expire.
        let is_draft = given("is_draft").map_or(given("expires_at").is_some(), |it| flag(it) != Some(false));
        let has_review = !is_empty(&saved["parent"]["review"]) && saved["parent"]["review"]["status"] != "accepted";
        match given("is_published").map(flag) {
            _ if status.is_some_and(|status| !PUBLISHED_WORDS.contains(&status.as_str())) => Self::Draft,
            Some(Some(true)) if is_draft => Self::Edited,
            Some(Some(true)) => Self::Published,
            None if !is_draft && !has_review => Self::Published,
            _ => Self::Draft,
        }
    }

    /// Reads an undeclared key. It may mean something else, so only a value that is known counts.
    pub(super) fn of_hint(name: &str, value: &Value) -> Self {
        let has_word = |words: &[&str]| WORD_KEYS.contains(&name) && words.contains(&word(value).as_str());
        let is_set = |keys: &[&str]| keys.contains(&name) && flag(value) != Some(false);
        if has_word(&WITHDRAWN_WORDS) || is_set(&WITHDRAWN_KEYS) || name.starts_with("tombstone") {
            Self::Withdrawn
        } else if has_word(&DRAFT_WORDS)
            || is_set(&DRAFT_KEYS)
            || (PUBLISHED_KEYS.contains(&name) && flag(value) == Some(false))
        {
            Self::Draft
        } else {
            Self::Published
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
