//! One use of a type, with the options that no step has honoured yet.

use model_runtime::{Json, JsonObject};

use super::kind::Kind;
use super::read::Definition;

/// How deep types may stand in, and be defined by, each other.
pub const DEPTH: usize = 64;

/// The options that belong to a field and not to its type. A named type hands them on to each field of that type.
pub const OF_FIELD: [&str; 8] =
    ["required", "allow_none", "dump_only", "load_only", "skip_marshmallow", "searchable", "facet-def", "input"];
const TEXTS: [&str; 3] = ["label", "help", "hint"];

pub struct Element {
    /// The file and the path, for messages.
    pub place: String,
    pub kind: Kind,
    /// The position of the named type that it is, unless it changes that type.
    pub named: Option<usize>,
    /// All of its options, with those of the named types that it builds on.
    pub whole: JsonObject,
    pub left: JsonObject,
    /// What could not be carried over.
    pub notes: Vec<String>,
}

impl Element {
    pub fn new(definitions: &[Definition], own: &JsonObject, place: String) -> Result<Self, String> {
        let base = definitions.iter().position(|it| own.get("type").is_some_and(|name| *name == it.name));
        let (kind, whole) = resolve(definitions, own).map_err(|cause| format!("{place}: {cause}"))?;
        let named = base.filter(|base| {
            resolve(definitions, &definitions[*base].options).is_ok_and(|(_, base)| only_narrows(own, &base))
        });
        let mut left = whole.clone();
        left.retain(|key, _| {
            key != "type" && (named.is_none() || own.contains_key(key) || OF_FIELD.contains(&key.as_str()))
        });
        Ok(Self { place, kind, named, whole, left, notes: Vec::new() })
    }

    /// Takes it as a type of its own, with all its options.
    pub fn detach(&mut self) {
        if self.named.take().is_some() {
            self.left = self.whole.clone();
            self.left.shift_remove("type");
        }
    }

    pub fn is_enum(&self) -> bool {
        self.kind.is_text() && self.whole.contains_key("enum")
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> String {
        format!("{}: {cause}", self.place)
    }

    pub fn take(&mut self, option: &str) -> Option<Json> {
        self.left.shift_remove(option)
    }

    /// Takes an option that `read` must understand.
    pub fn take_as<T>(
        &mut self,
        option: &str,
        expected: &str,
        read: impl FnOnce(&Json) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let Some(value) = self.take(option) else { return Ok(None) };
        read(&value)
            .map(Some)
            .ok_or_else(|| self.error(format!("`{option}` must be {expected}, not {}", short(&value))))
    }

    pub fn text(&mut self, option: &str) -> Result<Option<String>, String> {
        self.take_as(option, "text", |value| value.as_str().map(str::to_owned))
    }

    pub fn flag(&mut self, option: &str) -> Result<Option<bool>, String> {
        self.take_as(option, "true or false", as_flag)
    }

    pub fn is(&mut self, option: &str) -> Result<bool, String> {
        Ok(self.flag(option)? == Some(true))
    }

    pub fn lose(&mut self, option: &str, value: &Json, advice: &str) {
        self.notes.push(format!("`{option}: {}` is not converted: {advice}.", short(value)));
    }

    /// Notes each option that is left.
    pub fn lose_the_rest(&mut self) {
        for (option, value) in std::mem::take(&mut self.left) {
            self.lose(&option, &value, advice(&option));
        }
    }
}

/// oarepo-model reads YAML 1.1, where `yes` and `off` are booleans too.
pub fn as_flag(value: &Json) -> Option<bool> {
    match value.as_str().map(str::to_ascii_lowercase).as_deref() {
        Some("true" | "yes" | "on") => Some(true),
        Some("false" | "no" | "off") => Some(false),
        _ => value.as_bool(),
    }
}

fn short(value: &Json) -> String {
    let text = value.to_string();
    text.char_indices().nth(120).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

fn advice(option: &str) -> &'static str {
    match option {
        "marshmallow_validate" => "write the check in Rust, and name it with `validate = …`",
        "marshmallow_field" | "marshmallow_field_class" => "implement `FieldType` to do what that field did",
        "marshmallow_schema_class" | "marshmallow_schema_mixins" => "declare that schema's fields and validators here",
        _ if option.starts_with("ui_marshmallow_") => "`FieldType::to_display` and templates say what is shown",
        "facet-def" => "describe the facet with `add_facet`",
        "keys" => "a term or a link is expanded whole",
        "cache_key" | "relation_field_kwargs" => "terms and links need no tuning",
        "record_cls" | "pid_field" | "model" => "name that model as the `M` of a `RecordLink<M>`",
        "target" => "check the reference with a validator of the struct that holds both ends",
        "input" => "add a template of that name, and write `widget = \"…\"`",
        _ => "it has no counterpart on this type",
    }
}

/// Follows named types down to a built-in one. As in oarepo-model, each use is merged over what it names.
fn resolve(definitions: &[Definition], own: &JsonObject) -> Result<(Kind, JsonObject), String> {
    let (mut whole, mut seen) = (own.clone(), Vec::new());
    loop {
        let name = match whole.get("type") {
            Some(Json::String(name)) => name.as_str(),
            Some(other) => return Err(format!("`type` must be text, not {}", short(other))),
            None if whole.contains_key("properties") => "object",
            None if whole.contains_key("items") => "array",
            None => return Err("it needs a `type`, `properties` or `items`".into()),
        };
        let is_seen = seen.contains(&name.to_owned());
        let base = definitions.iter().find(|it| it.name == name && !is_seen && whole.contains_key("type"));
        let Some(base) = base else {
            return match Kind::named(name) {
                Some(kind) => Ok((kind, whole)),
                None if is_seen => Err(format!("the type `{name}` is defined by itself")),
                None => Err(format!(
                    "there is no type `{name}`; add the file that defines it, or a stand-in such as `{name}: {{type: keyword}}`"
                )),
            };
        };
        if seen.len() == DEPTH {
            return Err(format!("its type is defined through more than {DEPTH} others"));
        }
        seen.push(name.to_owned());
        whole.shift_remove("type");
        let over = std::mem::replace(&mut whole, base.options.clone());
        merge(&mut whole, over);
    }
}

fn merge(base: &mut JsonObject, over: JsonObject) {
    for (key, value) in over {
        match (base.get_mut(&key), value) {
            (Some(Json::Object(old)), Json::Object(new)) => merge(old, new),
            (Some(Json::Array(old)), Json::Array(new)) => old.extend(new),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}

/// A field's rules add to those of its Rust type, where oarepo-model's replace them. That is the same if they are tighter.
fn only_narrows(own: &JsonObject, base: &JsonObject) -> bool {
    own.iter().all(|(key, value)| {
        let (side, _) = key.split_once('_').unwrap_or_default();
        let old =
            base.iter().find(|(old, _)| *old == key || (!side.is_empty() && old.starts_with(&key[..=side.len()])));
        match (key.as_str(), side, old) {
            ("type", ..) => true,
            (key, ..) if OF_FIELD.contains(&key) || TEXTS.contains(&key) => true,
            ("pattern" | "unique_items", ..) | (_, "min" | "max", None) => old.is_none(),
            (_, "min" | "max", Some((old_key, old))) if old_key == key => {
                let bounds = value.as_f64().zip(old.as_f64());
                bounds.is_some_and(|(new, old)| if side == "min" { new >= old } else { new <= old })
            }
            _ => false,
        }
    })
}
