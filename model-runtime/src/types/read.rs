//! What generated code reads objects with: one pass, straight into the typed value.
//!
//! Errors here are plain serde errors. `from_json` replaces them with the all-errors report.

#![allow(missing_docs, reason = "public only through `__private`")]

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, MapAccess, Visitor};
use serde_json::{Map, Value};

use super::FieldType;
use crate::describe::{Shape, Variant};
use crate::validate::choose_variant;
use crate::validate::json::{Depth, Strict};

/// A type that is an object on the wire.
pub trait ReadFields: Sized {
    fn read_fields<'de, A: MapAccess<'de>>(fields: Fields<A>) -> Result<Self, A::Error>;
}

impl<T: ReadFields> ReadFields for Box<T> {
    fn read_fields<'de, A: MapAccess<'de>>(fields: Fields<A>) -> Result<Self, A::Error> {
        T::read_fields(fields).map(Self::new)
    }
}

#[inline]
pub fn read_object<'de, T: ReadFields, D: Deserializer<'de>>(deserializer: D, depth: Depth) -> Result<T, D::Error> {
    struct Object<T>(Depth, PhantomData<T>);

    impl<'de, T: ReadFields> Visitor<'de> for Object<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        #[inline]
        fn visit_map<A: MapAccess<'de>>(self, access: A) -> Result<T, A::Error> {
            T::read_fields(Fields { access, depth: self.0.deeper()? })
        }
    }

    deserializer.deserialize_map(Object(depth, PhantomData))
}

/// One field while its object is being read.
#[derive(Debug)]
pub enum Slot<T> {
    Unseen,
    Null,
    Given(T),
}

impl<T: FieldType> Slot<T> {
    #[inline]
    pub fn optional(self) -> Option<T> {
        match self {
            Self::Given(value) => Some(value),
            Self::Unseen | Self::Null => None,
        }
    }

    /// A field whose type says whether it may be absent.
    #[inline]
    pub fn implied<E: de::Error>(self, name: &'static str) -> Result<T, E> {
        self.optional().or_else(T::__absent).ok_or_else(|| E::missing_field(name))
    }

    #[inline]
    pub fn required<E: de::Error>(self, name: &'static str) -> Result<T, E> {
        self.optional().ok_or_else(|| E::missing_field(name))
    }
}

/// The entries of the object that is being read.
#[derive(Debug)]
pub struct Fields<A> {
    access: A,
    depth: Depth,
}

impl<'de, A: MapAccess<'de>> Fields<A> {
    /// The position of the field that the next key names.
    #[inline]
    pub fn next_key(&mut self, position: impl Fn(&str) -> Option<usize>) -> Result<Option<usize>, A::Error> {
        self.access.next_key_seed(Text(|key: &str| position(key).ok_or_else(|| unknown(key))))
    }

    #[inline]
    pub fn fill<T: FieldType>(&mut self, slot: &mut Slot<T>) -> Result<(), A::Error> {
        if !matches!(slot, Slot::Unseen) {
            return Err(A::Error::custom("duplicate field"));
        }
        *slot = self.access.next_value_seed(Nullable(Seed::new(self.depth)))?;
        Ok(())
    }

    /// Finds the tag and returns its position in `names`, with the other entries. Entries before
    /// the tag are buffered; with the tag first, none are. A tag that names no variant stays an entry.
    pub fn variant(mut self, tag: &str, names: &[&str]) -> Result<Tagged<A>, A::Error> {
        let mut buffered = Vec::new();
        let mut finished = true;
        let mut position = None;
        while let Some(key) = self.access.next_key_seed(Text(|key: &str| Ok((key != tag).then(|| key.to_owned()))))? {
            let value = self.access.next_value_seed(Strict::at(self.depth))?;
            if let Some(key) = key {
                buffered.push((key, value));
                continue;
            }
            position = names.iter().position(|name| value == *name);
            buffered.extend(position.is_none().then(|| (tag.to_owned(), value)));
            finished = false;
            break;
        }
        let access = Replay { buffered: buffered.into_iter(), pending: None, rest: (!finished).then_some(self.access) };
        Ok((position, Fields { access, depth: self.depth }))
    }

    /// Every entry that is left, as JSON.
    pub fn rest(mut self) -> Result<Map<String, Value>, A::Error> {
        let mut entries = Map::new();
        while let Some(key) = self.access.next_key()? {
            if entries.insert(key, self.access.next_value_seed(Strict::at(self.depth))?).is_some() {
                return Err(A::Error::custom("duplicate key"));
            }
        }
        Ok(entries)
    }
}

#[cold]
fn unknown(key: &str) -> String {
    format!("unknown field `{key}`")
}

pub fn no_such_variant<E: de::Error>() -> E {
    E::custom("missing or unknown variant")
}

type Tagged<A> = (Option<usize>, Fields<Replay<A>>);

/// Buffered entries, then the rest of the object.
#[derive(Debug)]
pub struct Replay<A> {
    buffered: std::vec::IntoIter<(String, Value)>,
    pending: Option<Value>,
    rest: Option<A>,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Replay<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        let Some((key, value)) = self.buffered.next() else {
            return self.rest.as_mut().map_or(Ok(None), |rest| rest.next_key_seed(seed));
        };
        self.pending = Some(value);
        seed.deserialize(key.into_deserializer()).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        match (self.pending.take(), &mut self.rest) {
            (None, Some(rest)) => rest.next_value_seed(seed),
            (value, _) => seed.deserialize(value.unwrap_or_default()).map_err(A::Error::custom),
        }
    }
}

/// An untagged value, and the variant that the description says it is.
#[derive(Debug)]
pub struct Chosen {
    pub position: usize,
    value: Value,
    depth: Depth,
}

type Entries = MapDeserializer<'static, serde_json::map::IntoIter, serde_json::Error>;

impl Chosen {
    pub fn value<T: FieldType>(self) -> Result<T, serde_json::Error> {
        T::__read(self.value, self.depth)
    }

    pub fn fields(self) -> Result<Fields<Entries>, serde_json::Error> {
        let Value::Object(object) = self.value else { return Err(no_such_variant()) };
        Ok(Fields { access: MapDeserializer::new(object.into_iter()), depth: self.depth.deeper()? })
    }
}

pub fn read_untagged<'de, T: FieldType, D: Deserializer<'de>>(
    deserializer: D,
    depth: Depth,
    read: fn(Chosen) -> Result<T, serde_json::Error>,
) -> Result<T, D::Error> {
    let value = Strict::at(depth).deserialize(deserializer)?;
    let position = choose_variant(variants::<T>(), &value);
    read(Chosen { position, value, depth }).map_err(D::Error::custom)
}

/// Reads a unit enum: the position of the variant, or the text that names none.
pub fn read_value<'de, T: FieldType, D: Deserializer<'de>>(deserializer: D) -> Result<Result<usize, String>, D::Error> {
    let find = |text: &str| Ok(Variant::position(variants::<T>(), text).ok_or_else(|| text.to_owned()));
    Text(find).deserialize(deserializer)
}

fn variants<T: FieldType>() -> &'static [Variant] {
    match T::TYPE.definition().map(|definition| definition.shape) {
        Some(Shape::Values(variants) | Shape::Untagged(variants)) => variants,
        _ => &[],
    }
}

/// Hands a string to a function, without copying it.
struct Text<F>(F);

impl<'de, T, F: FnOnce(&str) -> Result<T, String>> DeserializeSeed<'de> for Text<F> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<T, F: FnOnce(&str) -> Result<T, String>> Visitor<'_> for Text<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    #[inline]
    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        self.0(text).map_err(E::custom)
    }
}

/// Reads a `T` at a known depth.
pub(super) struct Seed<T>(Depth, PhantomData<T>);

impl<T> Seed<T> {
    pub(super) fn new(depth: Depth) -> Self {
        Self(depth, PhantomData)
    }
}

impl<'de, T: FieldType> DeserializeSeed<'de> for Seed<T> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        T::__read(deserializer, self.0)
    }
}

struct Nullable<T>(Seed<T>);

impl<'de, T: FieldType> DeserializeSeed<'de> for Nullable<T> {
    type Value = Slot<T>;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Slot<T>, D::Error> {
        deserializer.deserialize_option(self)
    }
}

impl<'de, T: FieldType> Visitor<'de> for Nullable<T> {
    type Value = Slot<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value or null")
    }

    fn visit_none<E>(self) -> Result<Slot<T>, E> {
        Ok(Slot::Null)
    }

    fn visit_unit<E>(self) -> Result<Slot<T>, E> {
        Ok(Slot::Null)
    }

    #[inline]
    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Slot<T>, D::Error> {
        self.0.deserialize(deserializer).map(Slot::Given)
    }
}
