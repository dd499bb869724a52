//! What an envelope's `access` means today.

use serde_json::{Map, Value, json};

use super::Envelope;
use super::timestamp::Timestamp;
use crate::types::Date;

/// A community's `access` has this one key in place of `record` and `files`.
const VISIBILITY: &str = "visibility";

impl Envelope {
    /// When `access.record` or `access.files` is public from. What is not clearly public is not.
    pub(crate) fn public_from(&self, what: &str) -> Timestamp {
        let visibility = self.section("access").get(VISIBILITY).unwrap_or(&self.section("access")[what]);
        if visibility.is_null() || visibility == "public" {
            return Timestamp(0);
        }
        self.embargo_end().map_or(Timestamp::NEVER, Timestamp::start_of)
    }

    pub(crate) fn embargo_end(&self) -> Option<Date> {
        let embargo = &self.section("access")["embargo"];
        embargo["until"].as_str().filter(|_| embargo["active"] == true)?.parse().ok()
    }

    /// Makes `access` say what holds once the day of its embargo has come.
    pub(crate) fn lift_ended_embargo(&mut self) {
        if self.embargo_end().is_some_and(|until| until <= Date::today())
            && let Some(access) = self.content.get_mut("access")
        {
            (access["record"], access["files"]) = ("public".into(), "public".into());
            access["embargo"]["active"] = false.into();
        }
    }

    pub(crate) fn is_public(&self) -> bool {
        self.public_from("record") <= Timestamp::now()
    }

    pub(crate) fn has_public_files(&self) -> bool {
        self.public_from("files") <= Timestamp::now()
    }

    pub(crate) fn has_files(&self) -> bool {
        !self.files.is_empty() || self.seen.hides_files
    }

    /// InvenioRDM's one word for who can see what.
    pub(crate) fn access_status(&self) -> &'static str {
        match (self.is_public(), self.has_public_files()) {
            (false, _) | (_, false) if self.embargo_end().is_some() => "embargoed",
            (true, _) if !self.has_files() => "metadata-only",
            (true, true) => "open",
            _ => "restricted",
        }
    }

    /// Gives `access` the keys that its defaults stand for, and returns it.
    pub(crate) fn spell_out_access(&mut self) -> &mut Map<String, Value> {
        let access = self.object_mut("access");
        if !access.contains_key(VISIBILITY) {
            access.entry("record").or_insert_with(|| "public".into());
            access.entry("files").or_insert_with(|| "public".into());
            access.entry("embargo").or_insert_with(|| json!({ "active": false }));
        }
        access
    }
}
