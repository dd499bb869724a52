//! One spelling for JSON that says the same: keys in order, no empty values, and text in Unicode's form NFC.

use serde::{Serialize, Serializer};
use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use super::dropped::is_empty;

/// Serializes a value in that spelling.
pub(super) struct Canonical<'a>(pub(super) &'a Value);

/// The same for an object that has only some of its entries.
pub(super) struct CanonicalObject<'a>(Vec<(&'a String, Canonical<'a>)>);

impl<'a> FromIterator<(&'a String, &'a Value)> for CanonicalObject<'a> {
    fn from_iter<I: IntoIterator<Item = (&'a String, &'a Value)>>(entries: I) -> Self {
        let filled = entries.into_iter().filter(|(_, value)| !is_empty(value));
        let mut entries: Vec<_> = filled.map(|(key, value)| (key, Canonical(value))).collect();
        entries.sort_unstable_by_key(|(key, _)| *key);
        Self(entries)
    }
}

impl Serialize for CanonicalObject<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl Serialize for Canonical<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            value if is_empty(value) => serializer.serialize_unit(),
            Value::Object(object) => object.iter().collect::<CanonicalObject>().serialize(serializer),
            Value::Array(items) => serializer.collect_seq(items.iter().filter(|it| !is_empty(it)).map(Canonical)),
            Value::String(text) if !text.is_ascii() => serializer.serialize_str(&text.nfc().collect::<String>()),
            scalar => scalar.serialize(serializer),
        }
    }
}

/// Whether two values differ at most in their spelling.
pub(super) fn says_the_same(one: &Value, other: &Value) -> bool {
    one == other || serde_json::to_vec(&Canonical(one)).ok() == serde_json::to_vec(&Canonical(other)).ok()
}
