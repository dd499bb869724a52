//! JSON Schemas that accept exactly what the validator accepts, as far as a schema can say it.

use schemars::{Schema, SchemaGenerator, generate::SchemaSettings};
use serde_json::{Map, Value, json};

use super::constraints::{self, conjoin};
use super::{Stage, entries};
use crate::describe::{Content, Definition, Exposure, Field, Presence, Shape, Type, Variant};
use crate::validate::check_fields;
use crate::validate::view::{LANGUAGE_TAG, widen};

type Keywords = Map<String, Value>;

pub(super) fn of_type(ty: &Type, stage: Stage) -> Value {
    document(stage, |writer| writer.inline(ty))
}

pub(super) fn of_fields(title: &str, fields: &[Field], stage: Stage) -> Value {
    document(stage, |writer| {
        let mut schema = entries(json!({ "title": title }));
        schema.extend(writer.object(fields, None));
        schema
    })
}

fn document(stage: Stage, body: impl FnOnce(&mut Writer) -> Keywords) -> Value {
    let mut generator = SchemaSettings::draft2020_12().into_generator();
    let mut schema = entries(json!({ "$schema": generator.settings().meta_schema }));
    schema.extend(body(&mut Writer { generator: &mut generator, stage }));
    let definitions = generator.take_definitions(false);
    if !definitions.is_empty() {
        schema.insert("$defs".into(), definitions.into());
    }
    schema.into()
}

/// The body of a generated `JsonSchema::json_schema`.
pub fn for_schemars(ty: &Type, stage: Stage, generator: &mut SchemaGenerator) -> Schema {
    Writer { generator, stage }.inline(ty).into()
}

struct Writer<'a> {
    generator: &'a mut SchemaGenerator,
    stage: Stage,
}

impl Writer<'_> {
    fn inline(&mut self, ty: &Type) -> Keywords {
        match ty {
            Type::Named(_, definition) => self.definition(definition()),
            other => self.of(other),
        }
    }

    fn of(&mut self, ty: &Type) -> Keywords {
        let published = self.stage == Stage::Record;
        entries(match *ty {
            Type::Text(format) if published => constraints::of_format(format),
            Type::Text(_) => json!({ "type": "string" }),
            Type::Integer { min, max } if published => json!({ "type": "integer", "minimum": min, "maximum": max }),
            Type::Integer { .. } => json!({ "type": "integer" }),
            Type::Float { single: true } if published => {
                json!({ "type": "number", "minimum": widen(f32::MIN), "maximum": widen(f32::MAX) })
            }
            Type::Float { .. } => json!({ "type": "number" }),
            Type::Bool => json!({ "type": "boolean" }),
            Type::Json => json!({ "type": ["object", "array", "string", "number", "boolean"] }),
            Type::JsonObject => json!({ "type": "object" }),
            Type::List(item) => json!({ "type": "array", "items": self.of(item) }),
            Type::Map(item) => json!({ "type": "object", "additionalProperties": self.of(item) }),
            Type::Translations if published => json!({
                "type": "object",
                "propertyNames": { "pattern": LANGUAGE_TAG.source },
                "additionalProperties": { "type": "string" },
            }),
            Type::Translations => json!({ "type": "object", "additionalProperties": { "type": "string" } }),
            Type::Named(_, definition) => json!({ "$ref": self.reference(definition()) }),
            Type::Newtype(field) => return self.constrained(field),
            Type::Custom(custom) => {
                let mut schema = self.of(&custom.draft);
                if published {
                    (custom.schema)(&mut schema);
                }
                return schema;
            }
        })
    }

    fn constrained(&mut self, field: &Field) -> Keywords {
        let mut schema = self.of(&field.ty);
        constraints::add_rules(&mut schema, field.rules, &field.ty, self.stage);
        schema
    }

    /// Puts a type among the generator's definitions, once. Two types may share a name, so each
    /// definition carries its Rust path.
    fn reference(&mut self, definition: &Definition) -> String {
        let name = format!("{}{}", definition.name, if self.stage == Stage::Draft { "Draft" } else { "" });
        let origin = format!("{}::{name}", definition.module);
        let mut key = name.clone();
        for attempt in 2.. {
            match self.generator.definitions().get(&key) {
                Some(taken) if taken["$comment"] == origin => break,
                Some(_) => key = format!("{name}{attempt}"),
                None => {
                    let mut schema = entries(json!({ "$comment": origin }));
                    self.generator.definitions_mut().insert(key.clone(), schema.clone().into());
                    schema.extend(self.definition(definition));
                    self.generator.definitions_mut().insert(key.clone(), schema.into());
                    break;
                }
            }
        }
        let folder = self.generator.settings().definitions_path.trim_start_matches('#').trim_end_matches('/');
        format!("#{folder}/{}", fragment(&key))
    }

    fn definition(&mut self, definition: &Definition) -> Keywords {
        let mut schema = entries(json!({ "title": definition.label.any().unwrap_or(definition.name) }));
        schema.extend(definition.help.any().map(|help| ("description".to_owned(), help.into())));
        schema.extend(match definition.shape {
            Shape::Struct(fields) => self.object(fields, None),
            Shape::Values(variants) if self.stage == Stage::Record => {
                entries(json!({ "type": "string", "enum": names(variants) }))
            }
            Shape::Values(variants) => entries(json!({ "type": "string", "examples": names(variants) })),
            Shape::Tagged(tag, variants) => {
                let mut options: Vec<_> = variants.iter().map(|variant| self.tagged(tag, variant)).collect();
                if self.stage == Stage::Draft {
                    options.push(self.unrecognized(tag, variants));
                }
                entries(json!({ "oneOf": options }))
            }
            Shape::Untagged(variants) => {
                let option = |variant: &Variant| match variant.content {
                    Content::Fields(fields) => self.object(fields, None),
                    Content::Value(field) => self.constrained(field),
                };
                entries(json!({ "anyOf": variants.iter().map(option).collect::<Vec<_>>() }))
            }
        });
        schema
    }

    fn tagged(&mut self, tag: &str, variant: &Variant) -> Keywords {
        let mut schema = entries(json!({ "title": variant.label.any().unwrap_or(variant.name) }));
        let values = json!({ "type": "string", "enum": names(std::slice::from_ref(variant)) });
        schema.extend(self.object(variant.fields(), Some((tag, values))));
        schema
    }

    fn unrecognized(&mut self, tag: &str, variants: &[Variant]) -> Keywords {
        let mut properties =
            entries(json!({ tag: { "type": ["string", "null"], "not": { "enum": names(variants) } } }));
        for field in variants.iter().flat_map(Variant::fields) {
            for name in field.names() {
                let options = properties.entry(name).or_insert_with(|| json!({ "anyOf": [{ "type": "null" }] }));
                let option = self.constrained(field).into();
                if let Some(options) = options["anyOf"].as_array_mut().filter(|options| !options.contains(&option)) {
                    options.push(option);
                }
            }
        }
        entries(json!({ "type": "object", "properties": properties, "additionalProperties": false }))
    }

    fn object(&mut self, fields: &[Field], tag: Option<(&str, Value)>) -> Keywords {
        let mut required: Vec<&str> = tag.iter().map(|(tag, _)| *tag).collect();
        let mut properties: Keywords = tag.into_iter().map(|(tag, values)| (tag.to_owned(), values)).collect();
        let mut one_name_each = Vec::new();
        for field in fields {
            let is_required = self.requires(field);
            let property = self.property(field, is_required);
            properties.extend(field.names().map(|name| (name.to_owned(), property.clone().into())));
            if field.aliases.is_empty() {
                required.extend(is_required.then_some(field.name));
                continue;
            }
            let given: Vec<_> = field.names().map(|name| json!({ "required": [name] })).collect();
            let none_given = (!is_required).then(|| json!({ "not": { "anyOf": given } }));
            one_name_each.push(json!({ "oneOf": given.into_iter().chain(none_given).collect::<Vec<_>>() }));
        }
        let mut schema = entries(json!({ "type": "object", "properties": properties, "additionalProperties": false }));
        if !required.is_empty() {
            schema.insert("required".into(), required.into());
        }
        for rule in one_name_each {
            conjoin(&mut schema, entries(rule));
        }
        schema
    }

    fn requires(&self, field: &Field) -> bool {
        match (field.presence, self.stage) {
            (Presence::Section, _) => field.ty.fields().iter().any(|inner| self.requires(inner)),
            (presence, Stage::Draft) => matches!(presence, Presence::Always),
            // What an absent key implies may break the field's rules.
            (Presence::Empty | Presence::Default(_), Stage::Record) => {
                !check_fields(&[*field], &Map::new()).into_errors().is_empty()
            }
            (_, Stage::Record) => field.is_required(),
        }
    }

    fn property(&mut self, field: &Field, is_required: bool) -> Keywords {
        let mut schema = Keywords::new();
        let named = if let Type::Newtype(inner) = field.ty { inner } else { field };
        schema.extend(field.label.or(named.label).any().map(|label| ("title".to_owned(), label.into())));
        schema.extend(field.help.or(named.help).any().map(|help| ("description".to_owned(), help.into())));
        let value = self.constrained(field);
        schema.extend(if is_required { value } else { nullable(value) });
        if let (Presence::Default(_), Some(default)) = (field.presence, field.implied()) {
            schema.insert("default".into(), default);
        }
        match field.exposure {
            Exposure::ReadOnly => schema.insert("readOnly".into(), true.into()),
            Exposure::WriteOnly => schema.insert("writeOnly".into(), true.into()),
            Exposure::ReadWrite => None,
        };
        schema
    }
}

fn nullable(mut schema: Keywords) -> Keywords {
    let judges_null =
        ["$ref", "enum", "const", "not", "allOf", "anyOf", "oneOf"].iter().any(|key| schema.contains_key(*key));
    match schema.get_mut("type") {
        Some(Value::Array(names)) if !judges_null => names.push("null".into()),
        Some(name) if !judges_null => *name = json!([name, "null"]),
        _ => return entries(json!({ "anyOf": [schema, { "type": "null" }] })),
    }
    schema
}

fn names(variants: &[Variant]) -> Vec<&'static str> {
    variants.iter().flat_map(|variant| std::iter::once(variant.name).chain(variant.aliases.iter().copied())).collect()
}

/// Percent-encodes the letters of a Rust name that a URI cannot hold.
fn fragment(name: &str) -> String {
    let encode = |byte: u8| if byte.is_ascii() { char::from(byte).to_string() } else { format!("%{byte:02X}") };
    name.bytes().map(encode).collect()
}
