//! An envelope as JSON, in InvenioRDM's shape.

use model_macros::model;
use serde_json::{Map, Value, json};

use super::Envelope;
use super::envelope::{as_object, merge};
use super::ids::is_well_formed;
use super::timestamp::Timestamp;
use crate::errors::{Errors, FieldError};
use crate::schema::{Stage, entries};
use crate::types::{DateTime, Model};

impl Envelope {
    /// The envelope as JSON, with all of its content.
    pub(crate) fn into_json(mut self) -> Map<String, Value> {
        let is_draft = self.stage == Stage::Draft;
        let is_published = !is_draft || self.seen.has_twin;
        let status = match (is_published, self.version) {
            (true, _) => "published",
            (false, 1) => "draft",
            (false, _) => "new_version_draft",
        };
        let owner = self.owner.map(|owner| json!({ "user": owner.to_string() }));
        let mut json = entries(json!({
            "id": self.id,
            "created": self.created.to_string(),
            "updated": self.updated.to_string(),
            "revision_id": self.revision,
            "is_published": is_published,
            "is_draft": is_draft,
            "status": status,
            "parent": { "id": self.parent, "access": { "owned_by": owner }, "communities": {}, "pids": {} },
            "versions": { "index": self.version, "is_latest": self.is_latest },
            "metadata": {},
            "custom_fields": {},
            "pids": {},
        }));
        let access = self.object_mut("access");
        let is_community = access.contains_key("visibility");
        for (key, default) in
            [("record", json!("public")), ("files", json!("public")), ("embargo", json!({ "active": false }))]
        {
            if !is_community {
                access.entry(key).or_insert(default);
            }
        }
        json.extend(self.content);
        for (key, patch) in self.seen.submission.map(entries).unwrap_or_default() {
            merge(json.entry(key).or_insert(Value::Null), patch);
        }
        json
    }

    /// Takes the id and the dates from an envelope, where it has them.
    pub(crate) fn read_header(&mut self, json: &Value) -> Result<(), Errors> {
        let mut header = json!({});
        for key in ["id", "created", "updated"] {
            as_object(&mut header).extend(json.get(key).map(|value| (key.to_owned(), value.clone())));
        }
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
