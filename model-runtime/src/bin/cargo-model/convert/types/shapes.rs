//! The types that need a struct or an enum of their own.

use model_runtime::{Json, JsonObject};
use serde_json::json;

use super::Converter;
use crate::convert::display;
use crate::convert::element::Element;
use crate::convert::kind::Kind;
use crate::convert::rust::{Content, Field, Head, Shape, Type, Variant};

/// All that such a type is made from.
#[derive(Debug)]
pub enum Definition {
    Properties(JsonObject),
    Values(Vec<String>),
    /// The tag, and the variants.
    OneOf(String, Vec<Json>),
    /// With the keys that are copied from its target.
    Relation(Vec<String>),
}

pub fn is_declared(element: &Element) -> bool {
    match element.kind {
        Kind::Object | Kind::Nested => element.whole.contains_key("properties"),
        Kind::Polymorphic | Kind::Relation | Kind::Icrs => true,
        _ => element.is_enum(),
    }
}

/// Takes the options that define the type, if it is one of these.
pub fn definition(element: &mut Element) -> Result<Option<Definition>, String> {
    Ok(match element.kind {
        Kind::Object | Kind::Nested => properties(element).map(Definition::Properties),
        Kind::Polymorphic => {
            let tag = element.text("discriminator")?.unwrap_or_else(|| "type".into());
            let some = |value: &Json| value.as_array().filter(|list| !list.is_empty()).cloned();
            let variants = element.take_as("oneof", "a list of types", some)?;
            Some(Definition::OneOf(tag, variants.ok_or_else(|| element.error("a `polymorphic` needs `oneof`"))?))
        }
        Kind::Relation => {
            element.notes.push("Its id is not looked up. Make it a `RecordLink<M>` to link to a model.".into());
            Some(Definition::Relation(copied_keys(element)))
        }
        Kind::Icrs => {
            element.notes.push("Sky coordinates are kept as two numbers, with no search by distance.".into());
            let coordinates = ["ra", "dec"].map(|key| (key.to_owned(), json!({ "type": "double" })));
            Some(Definition::Properties(JsonObject::from_iter(coordinates)))
        }
        _ if element.is_enum() => {
            if element.whole["enum"].as_array().is_some_and(|list| !list.iter().all(Json::is_string)) {
                element.notes.push("A number or a boolean in `enum` is taken as text; check its spelling.".into());
            }
            element.take_as("enum", "a list of texts", values)?.map(Definition::Values)
        }
        _ => None,
    })
}

fn properties(element: &mut Element) -> Option<JsonObject> {
    if let Some(Json::Object(properties)) = element.take("properties") { Some(properties) } else { None }
}

fn values(list: &Json) -> Option<Vec<String>> {
    let mut values = Vec::new();
    for value in list.as_array()? {
        let text = as_text(value)?;
        if !values.contains(&text) {
            values.push(text);
        }
    }
    Some(values).filter(|values| !values.is_empty())
}

/// YAML reads a bare `2020` as a number, where its author means text.
fn as_text(value: &Json) -> Option<String> {
    value.as_str().map(str::to_owned).or_else(|| (value.is_i64() || value.is_boolean()).then(|| value.to_string()))
}

/// The first step of each path in `keys`. Stored records have them, so they must be read.
fn copied_keys(element: &Element) -> Vec<String> {
    let listed = element.whole.get("keys").and_then(Json::as_array).into_iter().flatten();
    let paths = listed.flat_map(|key| {
        key.as_str().into_iter().chain(key.as_object().into_iter().flat_map(|it| it.keys().map(String::as_str)))
    });
    let mut keys = Vec::new();
    for key in paths.filter_map(|path| path.split('.').next()).chain(["@v"]).map(str::to_owned) {
        if key != "id" && !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys
}

impl Converter<'_> {
    pub(super) fn shape(&mut self, element: &Element, definition: &Definition) -> Result<Shape, String> {
        Ok(match definition {
            Definition::Properties(properties) => Shape::Struct(self.fields(properties, &element.place)),
            Definition::Values(values) => Shape::Values(values.clone()),
            Definition::Relation(copied) => {
                let field = |key: &str, ty, is_optional| Field {
                    key: key.to_owned(),
                    head: Head::default(),
                    ty: Type::Known(ty),
                    is_optional,
                };
                let copied = copied.iter().map(|key| field(key, "Json", true));
                Shape::Struct(std::iter::once(field("id", "String", false)).chain(copied).collect())
            }
            Definition::OneOf(tag, listed) => {
                let mut variants = Vec::new();
                for (options, index) in listed.iter().filter_map(Json::as_object).zip(0..) {
                    self.add_variant(&mut variants, tag, options, format!("{}.oneof.{index}", element.place))?;
                }
                Shape::Tagged(tag.clone(), variants)
            }
        })
    }

    fn fields(&mut self, properties: &JsonObject, place: &str) -> Vec<Field> {
        let mut fields = Vec::new();
        for (key, options) in properties.iter().filter_map(|(key, options)| Some((key, options.as_object()?))) {
            match self.field(key, options, format!("{place}.{key}")) {
                Ok(field) => fields.push(field),
                Err(error) => self.errors.push(error),
            }
        }
        fields
    }

    fn add_variant(
        &mut self,
        variants: &mut Vec<Variant>,
        tag: &str,
        options: &JsonObject,
        place: String,
    ) -> Result<(), String> {
        let mut options = options.clone();
        let value = options.shift_remove("discriminator").as_ref().and_then(as_text);
        let mut element = self.element(&options, place)?;
        let value = value.ok_or_else(|| element.error("a variant needs a `discriminator`, as text"))?;
        let declared = element.whole.get("properties").and_then(Json::as_object);
        let declared = declared.filter(|_| matches!(element.kind, Kind::Object | Kind::Nested));

        let content = match (element.named, declared.map(|properties| properties.contains_key(tag))) {
            (Some(position), Some(false)) => Content::Struct(position),
            // The tag belongs to the enum, so a variant cannot hold a struct that has it as a field.
            (_, Some(_)) => {
                element.detach();
                let mut properties = properties(&mut element).unwrap_or_default();
                if let Some(Json::Object(options)) = properties.shift_remove(tag) {
                    let lost = options.iter().filter(|(it, _)| !["type", "required", "enum"].contains(&it.as_str()));
                    for (option, value) in lost {
                        element.lose(&format!("{tag}.{option}"), value, "the tag is not a field");
                    }
                }
                Content::Fields(self.fields(&properties, &element.place))
            }
            (_, None) => {
                let ty = options.get("type").unwrap_or(&Json::Null);
                element.lose("type", ty, "a variant is an object with `properties`; declare its fields here");
                Content::Fields(Vec::new())
            }
        };
        if element.kind == Kind::Nested {
            element.lose("type", &"nested".into(), "write `nested` on the field that holds this enum");
        }
        if let Some(earlier) = variants.iter().position(|it| it.value == value) {
            element.notes.push(format!("This replaces an earlier variant `{value}`, as it did in oarepo-model."));
            variants.remove(earlier);
        }
        let mut head = Head::default();
        display::texts(&mut element, &["label", "help"], &mut head);
        self.finish(element, &mut head);
        variants.push(Variant { value, head, content });
        Ok(())
    }
}
