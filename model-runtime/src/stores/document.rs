//! A record as the files of a store.

use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::companion::Companion;
use super::error::{Result, StoreError};
use super::{StoreRules, StoreSettings};
use crate::compose::Blueprint;
use crate::errors::{Errors, FieldError};
use crate::records::Envelope;
use crate::records::ids::is_well_formed;
use crate::records::input::Layout;
use crate::schema::{Stage, entries};
use crate::service::import::{AccessEvidence, SourceStatus};
use crate::validate::{self, Tidy, json};

/// The folder of a store that has the records.
pub(super) const ROOT: &str = "records";

/// How a file's `$schema` starts. The version of the format and the model's name follow.
const SCHEMA: &str = "local://stores/";
const VERSION: &str = "v1";

/// `records/12/3a/123abc.json`. A short id is padded, and no dot gets into a folder's name.
pub(super) fn path_of(id: &str, extension: &str) -> String {
    let mut letters = id.chars().map(|letter| if letter == '.' { '_' } else { letter }).chain(std::iter::repeat('_'));
    let mut folder = || letters.by_ref().take(2).collect::<String>();
    format!("{ROOT}/{}/{}/{id}.{extension}", folder(), folder())
}

/// The id of the record whose JSON is at `path`, or why no record's is.
pub(super) fn id_at(path: &str) -> std::result::Result<&str, Errors> {
    let id = path.rsplit('/').next().and_then(|name| name.strip_suffix(".json")).unwrap_or_default();
    if !is_well_formed(id) {
        return Err(FieldError::new("path", "The name of the file is not the id of a record.").into());
    }
    let place = path_of(id, "json");
    if place == path { Ok(id) } else { Err(FieldError::new("path", format!("The file belongs at {place}.")).into()) }
}

/// Reads, writes and compares the records of one model.
pub(crate) struct Codec {
    model: &'static Blueprint,
    layout: Layout,
    settings: StoreSettings,
    companions: Vec<Companion>,
}

impl Codec {
    pub(super) fn of(model: &'static Blueprint) -> Result<Self> {
        let settings = model.get(StoreRules).map_or_else(StoreSettings::default, |rules| **rules);
        let companions = Companion::all(model, settings.companions)?;
        Ok(Self { model, layout: Layout::of(model)?, settings, companions })
    }

    /// Whether a store's files hold this top-level key of a record.
    pub(super) fn carries(&self, key: &str) -> bool {
        if self.settings.metadata_only { key == "metadata" } else { key != "files" }
    }

    /// Validates a record, and brings it into the form in which it is published.
    pub(super) fn admit(&self, record: &mut Envelope) -> std::result::Result<(), Errors> {
        Envelope::new(record.model, Stage::Record, Map::new()).read_header(&json!({ "id": record.id }))?;
        record.content.values().try_for_each(json::check_nesting)?;
        let unstated: Vec<_> =
            ["record", "files"].into_iter().filter(|it| record.section("access")[it].is_null()).collect();
        self.layout.admit(Stage::Record, &mut record.content)?;
        // A default would lift the restriction of a record that this one replaces.
        if let Some(Value::Object(access)) = record.content.get_mut("access") {
            access.retain(|key, _| !unstated.contains(&key.as_str()));
        }
        Ok(())
    }

    /// The record in a file.
    pub(super) fn read(&self, id: &str, bytes: &[u8]) -> std::result::Result<Envelope, Errors> {
        let json = json::parse(bytes)?;
        let mut record = Envelope::new(self.model.name(), Stage::Record, Map::new());
        if self.settings.metadata_only {
            record.content.insert("metadata".to_owned(), json);
        } else {
            if let Some(schema) = json["$schema"].as_str().filter(|it| it.starts_with(SCHEMA) && *it != self.schema()) {
                let message = format!("The file is of another model or version: {schema}, not {}.", self.schema());
                return Err(FieldError::new("format", message).at("$schema").into());
            }
            let status = SourceStatus::of(&json);
            if status >= SourceStatus::Draft {
                return Err(status.refusal().into());
            }
            record.read_header(&json)?;
            if !record.id.is_empty() && record.id != id {
                return Err(FieldError::new("path", "The id is not the name of the file.").at("id").into());
            }
            let access = AccessEvidence::of(&json);
            record.content = self.layout.content_of(json)?;
            access.restrict_whole(&mut record.content, &self.layout);
            record.content.shift_remove("files");
        }
        id.clone_into(&mut record.id);
        self.admit(&mut record).map(|()| record)
    }

    /// The path and the text of each of a record's files, its JSON first.
    pub(super) fn files(&self, record: &Envelope) -> Result<Vec<(String, String)>> {
        let (mut document, rest) = if self.settings.metadata_only {
            let metadata = record.section("metadata").as_object().cloned().unwrap_or_default();
            (metadata.get("$schema").map(|schema| entries(json!({ "$schema": schema }))).unwrap_or_default(), metadata)
        } else {
            let header = json!({ "$schema": self.schema(), "id": record.id, "created": record.created.to_string() });
            (entries(header), self.carried(record))
        };
        document.extend(rest);
        let text = format!("{:#}", Value::from(document));
        if text.len() > crate::limits::RECORD_BYTES {
            return Err(StoreError::invalid(&record.id, json::too_large()));
        }
        let mut files = vec![(path_of(&record.id, "json"), text)];
        for companion in &self.companions {
            files.push((path_of(&record.id, companion.extension), companion.write(record)?));
        }
        Ok(files)
    }

    /// The same for two records exactly when their files say the same, however each is laid out.
    pub(super) fn hash(&self, record: &Envelope) -> String {
        let mut content = self.carried(record);
        validate::drop_empty_collections(&self.layout.writable, &mut content);
        let mut content = Value::from(content);
        content.sort_all_objects();
        unify_numbers(&mut content);
        hex::encode(Sha256::digest(content.to_string()))
    }

    pub(super) fn title(&self, record: &Envelope) -> Option<String> {
        let title = self.settings.title.split('.').fold(record.section("metadata"), |value, key| &value[key]);
        title.as_str().map(str::to_owned)
    }

    /// What a file holds of a record's content. Sections that say nothing are left out.
    fn carried(&self, record: &Envelope) -> Map<String, Value> {
        let is_silent = |key: &str, value: &Value| match key {
            "access" => {
                value["record"] != "restricted" && value["files"] != "restricted" && is_no_embargo(&value["embargo"])
            }
            _ => value.as_object().is_some_and(Map::is_empty),
        };
        let kept = record.content.iter().filter(|(key, value)| self.carries(key) && !is_silent(key, value));
        let mut carried: Map<_, _> = kept.map(|(key, value)| (key.clone(), value.clone())).collect();
        // `admit` leaves the defaults of `access` out, and a file states them.
        if let Some(access) = self.layout.writable.iter().find(|section| section.name == "access") {
            validate::tidy(Tidy::Record, std::slice::from_ref(access), &mut carried);
        }
        carried
    }

    fn schema(&self) -> String {
        format!("{SCHEMA}{VERSION}/{}.json", self.model.name())
    }
}

fn is_no_embargo(embargo: &Value) -> bool {
    embargo.is_null() || *embargo == json!({ "active": false })
}

/// `40.0` and `40` are one number, and programs differ in which they write.
fn unify_numbers(value: &mut Value) {
    match value {
        Value::Number(number) if number.is_f64() => {
            if let Some(whole) = validate::view::integer(number).and_then(serde_json::Number::from_i128) {
                *number = whole;
            }
        }
        Value::Array(items) => items.iter_mut().for_each(unify_numbers),
        Value::Object(entries) => entries.values_mut().for_each(unify_numbers),
        _ => {}
    }
}
