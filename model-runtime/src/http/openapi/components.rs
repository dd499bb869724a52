//! The schemas of the OpenAPI document: each model's generated ones, and those that all share.

use serde_json::{Map, Value, json};

use crate::http::removal::{Erasure, Removal};
use crate::http::route::{Route, style_of};
use crate::http::schemas;
use crate::presets::ApiStyle;
use crate::records::Error;
use crate::records::envelope::as_object;
use crate::records::layout::generated_file;
use crate::schema::{Document, Stage, entries};
use crate::service::{JsonService, NewFile, Repository};
use crate::types::FieldType;

type Schemas = Map<String, Value>;

pub(super) fn shared(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

/// Refers to `record`, `draft`, `input` or `hits` of the route's model.
pub(super) fn of_model(route: &Route, name: &str) -> Value {
    route.service.as_ref().map_or_else(|| json!({}), |service| shared(&format!("{}.{name}", service.name())))
}

pub(super) fn name_of(stage: Stage) -> &'static str {
    Document::Schema(stage).name()
}

pub(super) fn all(repository: &Repository) -> Result<Schemas, Error> {
    let mut all = fixed();
    for (name, ty) in [("NewFile", NewFile::TYPE), ("Removal", Removal::TYPE), ("Erasure", Erasure::TYPE)] {
        let schema = hoist(Document::Schema(Stage::Record).of_type(&ty), name, &mut all);
        all.insert(name.to_owned(), schema);
    }
    for service in repository.services().filter(|service| style_of(service).is_some()) {
        add_model(&service, &mut all)?;
    }
    Ok(all)
}

fn add_model(service: &JsonService, all: &mut Schemas) -> Result<(), Error> {
    let (model, served) = (service.name(), &service.served);
    let stages = if served.has_drafts { &[Stage::Record, Stage::Draft][..] } else { &[Stage::Record] };
    let mut answers = Vec::new();
    for &stage in stages {
        let name = format!("{model}.{}", name_of(stage));
        let mut input = hoist(generated_file(served.blueprint, Document::Schema(stage))?, &name, all);
        let mut answer = input.clone();
        if style_of(service) == Some(ApiStyle::Classic) {
            input = hoist(schemas::schema(service, stage)?, &name, all);
            answer["properties"]["metadata"] = input.clone();
        }
        answer["properties"]["links"] = shared("Links");
        answer["properties"]["errors"] = shared("FieldErrors");
        answer["required"] = json!(["id", "created", "updated", "metadata", "links"]);
        answers.push(shared(&name));
        all.insert(name, answer);
        // The last stage is the one that clients write to.
        all.insert(format!("{model}.input"), input);
    }
    let hits = json!({ "hits": { "type": "array", "items": { "anyOf": answers } }, "total": { "type": "integer" } });
    let page = json!({
        "hits": object(hits),
        "aggregations": { "type": "object" },
        "sortBy": { "type": "string" },
        "links": shared("Links"),
    });
    all.insert(format!("{model}.hits"), object(page));
    Ok(())
}

/// Moves a document's `$defs` into `all`, under names that start with `prefix`, and returns the rest.
fn hoist(mut document: Value, prefix: &str, all: &mut Schemas) -> Value {
    // A component's name is ASCII, and a reference has the other letters percent-encoded.
    let name = |encoded: &str| format!("{prefix}.{}", encoded.replace('%', "-"));
    redirect(&mut document, &name);
    let keywords = as_object(&mut document);
    keywords.shift_remove("$schema");
    for (key, definition) in entries(keywords.shift_remove("$defs").unwrap_or_default()) {
        all.insert(name(&crate::http::files::encode(&key)), definition);
    }
    document
}

fn redirect(schema: &mut Value, name: &impl Fn(&str) -> String) {
    if let Some(target) = schema["$ref"].as_str().and_then(|target| target.strip_prefix("#/$defs/")) {
        schema["$ref"] = shared(&name(target))["$ref"].take();
    }
    match schema {
        Value::Object(keywords) => keywords.values_mut().for_each(|inner| redirect(inner, name)),
        Value::Array(items) => items.iter_mut().for_each(|inner| redirect(inner, name)),
        _ => {}
    }
}

/// An object that always has these properties, and may have others.
fn object(properties: Value) -> Value {
    let properties = entries(properties);
    json!({ "type": "object", "required": properties.keys().collect::<Vec<_>>(), "properties": properties })
}

fn fixed() -> Schemas {
    let (text, integer) = (json!({ "type": "string" }), json!({ "type": "integer" }));
    let (time, texts) = (json!({ "type": "string", "format": "date-time" }), json!({ "type": "array", "items": text }));
    let mut error = object(json!({ "status": integer, "message": text }));
    as_object(&mut error["properties"]).extend(entries(json!({
        "errors": shared("FieldErrors"),
        "tombstone": { "type": "object", "description": "With 410: when and why the record was deleted." },
        "revision_id": { "type": "integer", "description": "With 412: the current revision." },
        "current": { "type": "object", "description": "With 412: the draft, the record or the request as it is now." },
    })));
    let mut operation =
        object(json!({ "op": { "enum": ["add", "remove", "replace", "move", "copy", "test"] }, "path": text }));
    as_object(&mut operation["properties"]).extend(entries(json!({ "from": text, "value": {} })));
    entries(json!({
        "Error": error,
        "FieldErrors": { "type": "array", "items": object(json!({ "field": text, "messages": texts })) },
        "Links": { "type": "object", "required": ["self"], "additionalProperties": { "type": "string", "format": "uri" } },
        "Redirect": object(json!({ "status": integer, "message": text, "location": text })),
        "Patch": { "type": "array", "maxItems": crate::limits::PATCH_OPERATIONS, "items": operation },
        "File": object(json!({
            "key": text,
            "id": text,
            "created": time,
            "updated": time,
            "status": { "enum": ["pending", "completed"] },
            "size": { "type": ["integer", "null"] },
            "checksum": { "type": ["string", "null"] },
            "mimetype": text,
            "metadata": { "type": "object" },
            "links": shared("Links"),
        })),
        "Files": object(json!({
            "enabled": { "type": "boolean" },
            "entries": { "type": "array", "items": shared("File") },
            "default_preview": { "type": ["string", "null"] },
            "order": texts,
            "links": shared("Links"),
        })),
    }))
}
