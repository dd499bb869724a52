//! What an envelope's `access` means today.

use std::sync::LazyLock;

use serde_json::{Value, json};

use super::Envelope;
use super::timestamp::Timestamp;
use crate::describe::lookup;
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

    /// The entries of `access`, and those that its defaults stand for.
    pub(crate) fn access_in_full(&self) -> impl Iterator<Item = (&str, &Value)> {
        static DEFAULTS: LazyLock<[(&str, Value); 3]> = LazyLock::new(|| {
            [("record", "public".into()), ("files", "public".into()), ("embargo", json!({ "active": false }))]
        });
        let given = self.section("access").as_object();
        let lacks = move |key| given.is_none_or(|given| lookup(given, key).is_none());
        let implied = DEFAULTS.iter().filter(move |(key, _)| lacks(VISIBILITY) && lacks(key));
        let given = given.into_iter().flatten().map(|(key, value)| (key.as_str(), value));
        given.chain(implied.map(|(key, value)| (*key, value)))
    }
}
