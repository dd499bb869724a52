//! An envelope as JSON, in InvenioRDM's shape.

use model_macros::model;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Envelope;
use super::envelope::{METADATA, merge};
use super::ids::is_well_formed;
use super::timestamp::Timestamp;
use crate::errors::{Errors, FieldError};
use crate::schema::Stage;
use crate::types::{DateTime, Model};

/// Takes the entries of an object, one by one.
pub(crate) trait Entries {
    fn entry(&mut self, key: &str, value: &impl Serialize);
}

impl Entries for Map<String, Value> {
    fn entry(&mut self, key: &str, value: &impl Serialize) {
        self.insert(key.to_owned(), serde_json::to_value(value).unwrap_or_default());
    }
}

#[derive(Serialize)]
struct Parent<'a> {
    id: &'a str,
    access: Ownership,
    communities: Empty,
    pids: Empty,
}

#[derive(Serialize)]
struct Ownership {
    owned_by: Option<Owner>,
}

#[derive(Serialize)]
struct Owner {
    user: String,
}

#[derive(Serialize)]
struct Versions {
    index: i64,
    is_latest: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    is_latest_draft: Option<bool>,
}

#[derive(Serialize)]
struct Empty {}

/// The keys of the content that every answer has, and that come first.
pub(crate) const ALWAYS_THERE: [&str; 3] = [METADATA, "custom_fields", "pids"];

impl Envelope {
    /// The envelope as JSON, with all of its content.
    pub(crate) fn into_json(mut self) -> Map<String, Value> {
        let mut json = Map::new();
        self.write_header(None, &mut json);
        self.parse_verbatim();
        let access = self.access_in_full().map(|(key, value)| (key, value.clone())).collect();
        json.extend(ALWAYS_THERE.map(|key| (key.to_owned(), Map::new().into())));
        json.extend(self.content);
        json.insert("access".to_owned(), access);
        json
    }

    /// All that comes before the content.
    pub(crate) fn write_header(&self, is_latest_draft: Option<bool>, to: &mut impl Entries) {
        let is_draft = self.stage == Stage::Draft;
        let is_published = !is_draft || self.seen.has_twin;
        let status = match (is_published, self.version) {
            (true, _) => "published",
            (false, 1) => "draft",
            (false, _) => "new_version_draft",
        };
        let access = Ownership { owned_by: self.owner.map(|user| Owner { user: user.to_string() }) };
        to.entry("id", &self.id);
        to.entry("created", &self.created.to_date_time().as_str());
        to.entry("updated", &self.updated.to_date_time().as_str());
        to.entry("revision_id", &self.revision);
        to.entry("is_published", &is_published);
        to.entry("is_draft", &is_draft);
        self.write_as_submitted("status", &status, to);
        self.write_as_submitted(
            "parent",
            &Parent { id: &self.parent, access, communities: Empty {}, pids: Empty {} },
            to,
        );
        to.entry("versions", &Versions { index: self.version, is_latest: self.is_latest, is_latest_draft });
    }

    fn write_as_submitted(&self, key: &str, value: &impl Serialize, to: &mut impl Entries) {
        let Some(patch) = self.seen.submission.as_ref().and_then(|patch| patch.get(key)) else {
            return to.entry(key, value);
        };
        let mut value = serde_json::to_value(value).unwrap_or_default();
        merge(&mut value, patch.clone());
        to.entry(key, &value);
    }

    /// Takes the id and the dates from an envelope, where it has them.
    pub(crate) fn read_header(&mut self, json: &Value) -> Result<(), Errors> {
        let given = ["id", "created", "updated"].into_iter().filter_map(|key| Some((key, json.get(key)?.clone())));
        let mut header: Value = given.collect();
        // Zenodo's ids are integers.
        if let Some(id) = header["id"].as_u64() {
            header["id"] = id.to_string().into();
        }
        let Header { id, created, updated } = Header::from_value(&header)?;
        self.id = id.unwrap_or_default();
        self.created = created.as_ref().map_or(self.created, Timestamp::of);
        self.updated = updated.as_ref().map_or(self.updated, Timestamp::of);
        Ok(())
    }

    /// Takes what the server knows of a record from its answer.
    pub(crate) fn read_state(&mut self, json: &Value) {
        self.revision = json["revision_id"].as_u64().unwrap_or(self.revision);
        json["parent"]["id"].as_str().unwrap_or_default().clone_into(&mut self.parent);
        self.owner = json["parent"]["access"]["owned_by"]["user"].as_str().and_then(|id| id.parse().ok());
        self.version = json["versions"]["index"].as_i64().unwrap_or(self.version);
        self.is_latest = json["versions"]["is_latest"].as_bool().unwrap_or(self.is_latest);
    }
}

#[model]
struct Header {
    #[field(validate = well_formed)]
    id: Option<String>,
    created: Option<DateTime>,
    updated: Option<DateTime>,
}

fn well_formed(id: &str) -> Result<(), FieldError> {
    const MESSAGE: &str =
        "An id is 1 to 128 letters, digits, dots, hyphens and underscores, starting with a letter or digit.";
    if is_well_formed(id) { Ok(()) } else { Err(FieldError::new("format", MESSAGE)) }
}

impl Errors {
    /// `[{"field": …, "messages": […]}]`, with one entry for each field.
    pub(crate) fn by_field(&self) -> Value {
        let mut fields = Map::new();
        for error in self {
            let messages = fields.entry(error.field()).or_insert_with(|| json!([]));
            if let Value::Array(messages) = messages {
                messages.push(error.message().into());
            }
        }
        fields.into_iter().map(|(field, messages)| json!({ "field": field, "messages": messages })).collect()
    }
}
