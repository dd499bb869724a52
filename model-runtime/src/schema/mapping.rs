//! OpenSearch mappings.

use serde_json::{Map, Value, json};

use super::{Stage, entries};
use crate::describe::{Content, Definition, Exposure, Field, Format, Index, Role, Shape, Type, Variant};

/// Longer values are stored but are not keywords, as in oarepo-model.
const KEYWORD_CHARACTERS: usize = 256;
const DATE_TIME: &str = "strict_date_optional_time";
const TIME: &str = "strict_time||strict_time_no_millis||hour_minute_second||hour_minute";

pub(super) fn of_type(ty: &Type, stage: Stage) -> Value {
    let mut mapping = Mapper { stage, open: Vec::new() }.of(&Field::new("", *ty), ty);
    if mapping.contains_key("properties") {
        mapping.shift_remove("type");
    }
    json!({ "mappings": mapping })
}

pub(super) fn of_fields(fields: &[Field], stage: Stage) -> Value {
    let mut properties = Mapper { stage, open: Vec::new() }.properties(fields);
    if stage == Stage::Draft {
        let message = json!({ "type": "text", "fields": { "keyword": keyword() } });
        let errors = json!({ "properties": { "field": keyword(), "code": keyword(), "message": message } });
        let report = json!({ "properties": {
            "valid": { "type": "boolean" },
            "errors": { "properties": { "marshmallow": errors } },
        } });
        properties.insert("invenio_draft_validation".into(), report);
    }
    json!({ "mappings": { "dynamic": "strict", "properties": properties } })
}

fn keyword() -> Value {
    json!({ "type": "keyword", "ignore_above": KEYWORD_CHARACTERS })
}

/// Kept in the document, whatever its JSON type, and not searchable.
fn unindexed() -> Value {
    json!({ "type": "object", "enabled": false })
}

struct Mapper {
    stage: Stage,
    /// The definitions being mapped. A mapping is a tree, so it ends where a type recurs.
    open: Vec<&'static Definition>,
}

impl Mapper {
    fn properties(&mut self, fields: &[Field]) -> Map<String, Value> {
        let mut properties = Map::new();
        for field in fields.iter().filter(|field| field.exposure != Exposure::WriteOnly) {
            let mapping = self.of(field, &field.ty);
            let has_range =
                matches!(field.ty.leaf(), Type::Text(Format::Edtf)) && mapping.get("type") == Some(&json!("keyword"));
            properties.insert(field.name.to_owned(), mapping.into());
            if has_range {
                properties.entry(format!("{}_range", field.name)).or_insert(json!({ "type": "date_range" }));
            }
        }
        properties
    }

    fn of(&mut self, field: &Field, ty: &Type) -> Map<String, Value> {
        if field.index == Some(Index::None) {
            return entries(unindexed());
        }
        let mut mapping = entries(match *ty {
            Type::Text(Format::Date) => json!({ "type": "date", "format": "strict_date" }),
            Type::Text(Format::DateTime) => json!({ "type": "date", "format": DATE_TIME }),
            Type::Text(Format::Time) => json!({ "type": "date", "format": TIME }),
            Type::Text(format) => match field.index {
                Some(Index::Text) => json!({ "type": "text" }),
                None if format == Format::Html => json!({ "type": "text" }),
                Some(Index::TextKeyword) => json!({ "type": "text", "fields": { "keyword": keyword() } }),
                _ => keyword(),
            },
            Type::Integer { min, max } if min >= i32::MIN.into() && max <= i32::MAX.into() => {
                json!({ "type": "integer" })
            }
            Type::Integer { min: 0.., max } if max > i64::MAX.into() => json!({ "type": "unsigned_long" }),
            Type::Integer { .. } => json!({ "type": "long" }),
            Type::Float { single } => json!({ "type": if single { "float" } else { "double" } }),
            Type::Bool => json!({ "type": "boolean" }),
            // Dynamic fields would let one record's keys and types break the indexing of others.
            Type::JsonObject | Type::Map(_) => json!({ "type": "flat_object" }),
            Type::Json => unindexed(),
            Type::Translations => json!({ "type": "object", "dynamic": "true" }),
            Type::List(item) => return self.of(field, item),
            Type::Newtype(inner) => {
                let outer =
                    Field { index: field.index.or(inner.index), nested: field.nested || inner.nested, ..*field };
                return self.of(&outer, &inner.ty);
            }
            Type::Custom(custom) => match (custom.mapping)() {
                Some(mapping) => mapping,
                None => return self.of(field, &custom.draft),
            },
            Type::Named(Role::GeoPoint, _) => json!({ "type": "geo_point" }),
            Type::Named(_, definition) => self.named(field, definition()),
        });
        let parses = |name| ["date", "integer", "long", "unsigned_long", "float", "geo_point"].contains(&name);
        if self.stage == Stage::Draft && mapping.get("type").and_then(Value::as_str).is_some_and(parses) {
            mapping.insert("ignore_malformed".into(), true.into());
        }
        mapping
    }

    fn named(&mut self, field: &Field, definition: &'static Definition) -> Value {
        if self.open.iter().any(|open| std::ptr::eq(*open, definition)) {
            return unindexed();
        }
        self.open.push(definition);
        let mapping = match definition.shape {
            Shape::Struct(fields) => object(field, &self.properties(fields)),
            Shape::Values(_) => keyword(),
            Shape::Tagged(tag, variants) => {
                let tag = object(field, &entries(json!({ tag: keyword() })));
                variants.iter().map(|variant| object(field, &self.properties(variant.fields()))).fold(tag, union)
            }
            Shape::Untagged(variants) => {
                let mapping = |variant: &Variant| match variant.content {
                    Content::Fields(fields) => object(field, &self.properties(fields)),
                    Content::Value(inner) => self.of(&Field { nested: field.nested, ..*inner }, &inner.ty).into(),
                };
                variants.iter().map(mapping).reduce(union).unwrap_or_else(unindexed)
            }
        };
        self.open.pop();
        mapping
    }
}

fn object(field: &Field, properties: &Map<String, Value>) -> Value {
    json!({ "type": if field.nested { "nested" } else { "object" }, "dynamic": "strict", "properties": properties })
}

/// A mapping that takes the values of both.
fn union(mut first: Value, mut second: Value) -> Value {
    let is_scalar =
        |mapping: &Value| !matches!(mapping["type"].as_str(), Some("object" | "nested" | "flat_object" | "geo_point"));
    if first == second {
        return first;
    }
    if is_scalar(&first) && is_scalar(&second) {
        return [first, second].into_iter().find(|mapping| mapping["type"] == "text").unwrap_or_else(keyword);
    }
    let (Some(Value::Object(known)), Some(Value::Object(more))) =
        (first.get_mut("properties"), second.get_mut("properties"))
    else {
        return unindexed();
    };
    for (name, mapping) in std::mem::take(more) {
        let merged = known.get(&name).map_or_else(|| mapping.clone(), |old| union(old.clone(), mapping.clone()));
        known.insert(name, merged);
    }
    first
}
