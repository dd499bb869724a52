//! What generated code writes objects with.

#![allow(missing_docs, reason = "public only through `__private`")]

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value};

use super::FieldType;

/// A struct with named fields, whose entries can stand beside the tag of an enum.
#[diagnostic::on_unimplemented(
    message = "a variant of a tagged enum cannot hold `{Self}`, which has no fields to put beside the tag",
    label = "not a `#[model]` struct",
    note = "give the variant a named field, or make the enum `#[serde(untagged)]`"
)]
pub trait Struct: super::read::ReadFields {
    const __CHECK: bool = true;

    /// Every wire name and alias.
    const KEYS: &'static [&'static str];

    fn write_fields<M: SerializeMap>(&self, entries: &mut Entries<M>) -> Result<(), M::Error>;
}

#[diagnostic::do_not_recommend]
impl<T: Struct> Struct for Box<T> {
    const KEYS: &'static [&'static str] = T::KEYS;

    fn write_fields<M: SerializeMap>(&self, entries: &mut Entries<M>) -> Result<(), M::Error> {
        T::write_fields(self, entries)
    }
}

pub(crate) struct Written<'a, T>(pub(crate) &'a T);

impl<T: FieldType> Serialize for Written<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.__write(serializer)
    }
}

/// The object that is being written.
#[derive(Debug)]
pub struct Entries<M>(M);

pub fn write_object<S: Serializer>(
    serializer: S,
    fill: impl FnOnce(&mut Entries<S::SerializeMap>) -> Result<(), S::Error>,
) -> Result<S::Ok, S::Error> {
    let mut entries = Entries(serializer.serialize_map(None)?);
    fill(&mut entries)?;
    entries.0.end()
}

impl<M: SerializeMap> Entries<M> {
    pub fn tag(&mut self, tag: &str, name: &str) -> Result<(), M::Error> {
        self.0.serialize_entry(tag, name)
    }

    pub fn required<T: FieldType>(&mut self, name: &str, value: &T) -> Result<(), M::Error> {
        self.0.serialize_entry(name, &Written(value))
    }

    pub fn implied<T: FieldType>(&mut self, name: &str, value: &T) -> Result<(), M::Error> {
        if value.__is_absent() { Ok(()) } else { self.required(name, value) }
    }

    pub fn optional<T: FieldType>(&mut self, name: &str, value: Option<&T>) -> Result<(), M::Error> {
        value.map_or(Ok(()), |value| self.required(name, value))
    }

    pub fn rest(&mut self, entries: &Map<String, Value>) -> Result<(), M::Error> {
        entries.iter().try_for_each(|(key, value)| self.0.serialize_entry(key, value))
    }
}

/// The draft of a field that is not written when it is empty.
pub fn implied_draft<T: FieldType>(value: &T) -> Option<T::Draft> {
    (!value.__is_absent()).then(|| value.to_draft())
}

/// A field's default, as the description holds it.
pub fn default_value<T: FieldType>(default: Option<T>) -> Value {
    default.map_or(Value::Null, |default| super::to_value(&default))
}
