//! Reading JSON strictly: no duplicate keys, and within the limits of size and nesting.

use std::cell::RefCell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::quick::Quick;
use super::report::shortened;
use crate::errors::{Errors, FieldError};
use crate::limits;

/// How many objects and lists are open.
#[derive(Debug, Clone, Copy, Default)]
pub struct Depth(usize);

impl Depth {
    pub(crate) fn deeper<E: de::Error>(self) -> Result<Self, E> {
        if self.0 < limits::NESTING {
            Ok(Self(self.0 + 1))
        } else {
            Err(E::custom(format_args!("nested deeper than {} levels", limits::NESTING)))
        }
    }
}

/// The error for a record over the size limit.
pub(crate) fn too_large() -> FieldError {
    let message = format!("The record is larger than {} MiB.", limits::RECORD_BYTES >> 20);
    FieldError::new("too_large", message).with_param("max", limits::RECORD_BYTES)
}

/// The JSON in `bytes`, without a byte-order mark, if it is within the size limit.
pub(crate) fn admit(bytes: &[u8]) -> Result<&[u8], Errors> {
    if bytes.len() > limits::RECORD_BYTES {
        return Err(too_large().into());
    }
    Ok(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes))
}

/// Parses JSON. An error has the path, the line and the column.
pub(crate) fn parse(bytes: &[u8]) -> Result<Value, Errors> {
    parse_from_line(bytes, 1)
}

/// Like [`parse`], for JSON that starts on `first_line` of a larger file.
pub(crate) fn parse_from_line(bytes: &[u8], first_line: usize) -> Result<Value, Errors> {
    let bytes = admit(bytes)?;
    if let Some(mut reader) = Quick::of_bytes(bytes)
        && let Ok(value) = Strict::at(Depth::default()).deserialize(&mut reader)
        && reader.is_at_end()
    {
        return Ok(value);
    }
    let trail = RefCell::new(Trail { path: Vec::new(), code: "json" });
    let read =
        Strict { depth: Depth::default(), trail: Some(&trail) }.whole(serde_json::Deserializer::from_slice(bytes));
    read.map_err(|error| {
        let Trail { path, code } = trail.into_inner();
        let (line, column) = (error.line().saturating_sub(1) + first_line, error.column());
        let text = error.to_string();
        let cause = text.rsplit_once(" at line ").map_or(text.as_str(), |(cause, _)| cause);
        let error = FieldError::new(code, format!("Not valid JSON: {cause} at line {line} column {column}."))
            .with_param("line", line)
            .with_param("column", column);
        path.into_iter().fold(error, FieldError::at).into()
    })
}

/// Refuses a value made in memory that [`parse`] would refuse for its nesting.
pub(crate) fn check_nesting(value: &Value) -> Result<(), Errors> {
    fn within(value: &Value, depth: Depth) -> Result<(), FieldError> {
        let deeper = || {
            let too_deep = |cause: de::value::Error| FieldError::new("too_deep", format!("The value is {cause}."));
            depth.deeper().map_err(too_deep)
        };
        match value {
            Value::Array(items) => {
                let depth = deeper()?;
                items.iter().enumerate().try_for_each(|(index, item)| within(item, depth).map_err(|e| e.at(index)))
            }
            Value::Object(entries) => {
                let depth = deeper()?;
                entries.iter().try_for_each(|(key, item)| within(item, depth).map_err(|e| e.at(shortened(key))))
            }
            _ => Ok(()),
        }
    }
    Ok(within(value, Depth::default())?)
}

/// Where a failure was, innermost step first, gathered while it unwinds.
struct Trail {
    path: Vec<String>,
    code: &'static str,
}

/// Reads any JSON value.
#[derive(Clone, Copy)]
pub(crate) struct Strict<'a> {
    depth: Depth,
    trail: Option<&'a RefCell<Trail>>,
}

impl Strict<'_> {
    pub(crate) fn at(depth: Depth) -> Self {
        Self { depth, trail: None }
    }

    pub(super) fn whole<'de>(
        self,
        mut reader: serde_json::Deserializer<impl serde_json::de::Read<'de>>,
    ) -> serde_json::Result<Value> {
        self.deserialize(&mut reader).and_then(|value| reader.end().map(|()| value))
    }

    fn note(self, change: impl FnOnce(&mut Trail)) {
        if let Some(trail) = self.trail {
            change(&mut trail.borrow_mut());
        }
    }

    fn deeper<E: de::Error>(self) -> Result<Self, E> {
        let depth = self.depth.deeper().inspect_err(|_| self.note(|trail| trail.code = "too_deep"))?;
        Ok(Self { depth, ..self })
    }
}

impl<'de> DeserializeSeed<'de> for Strict<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident: $ty:ty),*) => {$(
        fn $method<E>(self, value: $ty) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for Strict<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str, visit_string: String);

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let inner = self.deeper()?;
        let mut items = Vec::new();
        loop {
            let item = access.next_element_seed(inner);
            match item.inspect_err(|_| self.note(|trail| trail.path.push(items.len().to_string())))? {
                Some(item) => items.push(item),
                None => return Ok(Value::Array(items)),
            }
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let inner = self.deeper()?;
        let mut entries = Map::new();
        while let Some(key) = access.next_key::<String>()? {
            let note_key = |key: &str| self.note(|trail| trail.path.push(shortened(key).into_owned()));
            match entries.entry(key) {
                serde_json::map::Entry::Vacant(slot) => {
                    let value = access.next_value_seed(inner).inspect_err(|_| note_key(slot.key()))?;
                    slot.insert(value);
                }
                serde_json::map::Entry::Occupied(slot) => {
                    note_key(slot.key());
                    self.note(|trail| trail.code = "duplicate_key");
                    return Err(de::Error::custom("duplicate key"));
                }
            }
        }
        Ok(Value::Object(entries))
    }
}
