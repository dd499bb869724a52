//! Computes a record's current visibility, allowing for its embargo.

use std::sync::LazyLock;

use serde_json::{Value, json};

use super::Envelope;
use super::timestamp::Timestamp;
use crate::describe::lookup;
use crate::errors::FieldError;
use crate::schema::Stage;
use crate::types::Date;

/// A community's `access` has this one key in place of `record` and `files`.
const VISIBILITY: &str = "visibility";
/// An embargo that ended before this year is a typing mistake, even in an import.
const EARLIEST_EMBARGO_YEAR: u16 = 1990;

impl Envelope {
    /// When `access.record` or `access.files` is public from. What is not clearly public is not.
    pub(crate) fn public_from(&self, what: &str) -> Timestamp {
        let visibility = self.section("access").get(VISIBILITY).unwrap_or(&self.section("access")[what]);
        if visibility.is_null() || visibility == "public" {
            return Timestamp(0);
        }
        self.embargo_end().filter(|_| self.embargo_covers(what)).map_or(Timestamp::NEVER, Timestamp::start_of)
    }

    /// When the public gets the metadata, and when it gets the files.
    pub(crate) fn opening_times(&self) -> [Timestamp; 2] {
        let record = self.public_from("record");
        [record, record.max(self.public_from("files"))]
    }

    /// The day on which an active embargo ends.
    fn embargo_end(&self) -> Option<Date> {
        let embargo = &self.section("access")["embargo"];
        let end = embargo["until"].as_str().filter(|_| embargo["active"] == true)?.parse().ok()?;
        // A draft that was saved with a day already past has a mistake, which its report names.
        (self.stage == Stage::Record || Timestamp::start_of(end) > self.updated).then_some(end)
    }

    /// Whether the end of the embargo opens `access.record` or `access.files`.
    fn embargo_covers(&self, what: &str) -> bool {
        let covers = &self.section("access")["embargo"]["covers"];
        what == "files" || covers.is_null() || covers == "record"
    }

    /// The coming day on which the public gets something that it does not have yet.
    pub(crate) fn embargoed_until(&self) -> Option<Date> {
        let until = self.embargo_end()?;
        let is_closed = !self.is_public() || !self.has_public_files();
        (is_closed && self.public_from("record") != Timestamp::NEVER).then_some(until)
    }

    /// Makes `access` say what holds once the day of its embargo has come.
    pub(crate) fn lift_ended_embargo(&mut self) {
        if self.embargo_end().is_none_or(|end| Timestamp::start_of(end) > Timestamp::now()) {
            return;
        }
        let opens_record = self.embargo_covers("record");
        if let Some(access) = self.content.get_mut("access") {
            if opens_record {
                access["record"] = "public".into();
            }
            access["files"] = "public".into();
            access["embargo"]["active"] = false.into();
        }
    }

    /// What is wrong with the embargo's day if this is published today. An import may bring an embargo that has ended.
    pub(crate) fn embargo_day_error(&self, is_import: bool) -> Option<FieldError> {
        let embargo = &self.section("access")["embargo"];
        let until: Date = embargo["until"].as_str()?.parse().ok()?;
        let (is_active, has_ended) = (embargo["active"] == true, until <= Date::today());
        let message = if is_active && has_ended && (!is_import || until.year() < EARLIEST_EMBARGO_YEAR) {
            "An active embargo must end in the future."
        } else if !is_active && !has_ended && self.is_public() && self.has_public_files() {
            "The embargo has an end date, but is not active, and everything is public. Activate it, or remove it."
        } else {
            return None;
        };
        Some(FieldError::new("embargo", message).at("access.embargo.until"))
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
            _ if self.embargoed_until().is_some() => "embargoed",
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
