//! Bringing JSON into the one form that is stored, without changing what it means.

use serde_json::{Map, Number, Value};

use super::traverse::{Layout, Rewrite};
use super::view;
use crate::describe::{Field, Presence, Shape, Type, Variant};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tidy {
    /// Aliases become wire names, `null` becomes absence, and `2.0` becomes `2` in an integer.
    Draft,
    /// Also fills in defaults, and writes custom types in their canonical form.
    Record,
}

/// Tidies an object that a draft can hold.
pub(crate) fn tidy(mut form: Tidy, fields: &[Field], object: &mut Map<String, Value>) {
    form.visit_object(Layout::Struct(fields), object);
}

impl Rewrite for Tidy {
    fn object(&mut self, layout: Layout, object: &mut Map<String, Value>) {
        match layout {
            Layout::AnyVariant(..) => return,
            Layout::Variant(tag, variant) if !variant.aliases.is_empty() => {
                object.insert(tag.to_owned(), variant.name.into());
            }
            _ => {}
        }
        if object.values().any(Value::is_null) {
            object.retain(|_, value| !value.is_null());
        }
        let may_change = |field: &&Field| !field.aliases.is_empty() || matches!(field.presence, Presence::Default(_));
        for field in layout.fields().filter(may_change) {
            if let Some(value) = field.aliases.iter().find_map(|alias| object.shift_remove(*alias)) {
                object.insert(field.name.to_owned(), value);
            }
            if *self == Self::Record
                && matches!(field.presence, Presence::Default(_))
                && !object.contains_key(field.name)
            {
                object.extend(field.implied().map(|default| (field.name.to_owned(), default)));
            }
        }
    }

    fn leaf(&mut self, _: &Field, ty: &Type, value: &mut Value) {
        if let Some(tidied) = tidy_leaf(*self, ty, value) {
            *value = tidied;
        }
    }
}

pub(super) fn tidy_leaf(form: Tidy, ty: &Type, value: &Value) -> Option<Value> {
    match (ty, value) {
        (Type::Integer { .. }, Value::Number(number)) if number.is_f64() => {
            view::integer(number).and_then(Number::from_i128).map(Value::Number)
        }
        (Type::Custom(custom), _) if form == Tidy::Record => (custom.parse)(value).ok(),
        (Type::Named(_, definition), Value::String(name)) => match definition().shape {
            Shape::Values(variants) => Variant::find(variants, name).map(|variant| variant.name.into()),
            _ => None,
        },
        _ => None,
    }
}

/// Removes the empty lists and maps that say no more than their absence would.
pub(crate) fn drop_empty_collections(fields: &[Field], object: &mut Map<String, Value>) {
    struct DropEmpty;

    impl Rewrite for DropEmpty {
        fn object(&mut self, layout: Layout, object: &mut Map<String, Value>) {
            let is_empty =
                |value: &Value| value.as_array().is_some_and(Vec::is_empty) || *value == Value::Object(Map::new());
            object.retain(|key, value| {
                !is_empty(value) || layout.field(key).and_then(Field::implied).as_ref() != Some(value)
            });
        }
    }

    DropEmpty.visit_object(Layout::Struct(fields), object);
}

/// Removes undeclared keys. Returns their paths, without list positions.
pub(crate) fn drop_unknown(fields: &[Field], object: &mut Map<String, Value>) -> Vec<String> {
    let mut dropper = DropUnknown::default();
    dropper.visit_object(Layout::Struct(fields), object);
    dropper.dropped
}

#[derive(Default)]
struct DropUnknown {
    path: Vec<&'static str>,
    dropped: Vec<String>,
}

impl Rewrite for DropUnknown {
    fn object(&mut self, layout: Layout, object: &mut Map<String, Value>) {
        object.retain(|key, _| {
            let known = layout.tag() == Some(key) || layout.field(key).is_some();
            if !known {
                self.dropped.push([&self.path[..], &[key]].concat().join("."));
            }
            known
        });
    }

    fn step(&mut self, into: Option<&'static str>) {
        match into {
            Some(name) => self.path.push(name),
            None => drop(self.path.pop()),
        }
    }
}
