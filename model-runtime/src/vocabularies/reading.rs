//! Terms from the JSON that a file's records become.

use serde_json::{Map, Value};

use super::TermEntry;
use crate::errors::Errors;
use crate::records::envelope::as_object;
use crate::types::Model;

/// What the API adds to a term, so that a saved answer can be imported.
const OUTPUT_ONLY: [&str; 5] = ["type", "created", "updated", "revision_id", "links"];

/// Reads one term. InvenioRDM's CSV files write `title.en` as `title__en`, and tags with commas between them.
pub(crate) fn term(json: Value) -> Result<TermEntry, Errors> {
    let Value::Object(given) = json else { return TermEntry::from_value(&json) };
    let mut term = Map::new();
    for (key, value) in given.into_iter().filter(|(key, value)| !OUTPUT_ONLY.contains(&key.as_str()) && value != "") {
        match (key.split_once("__"), value) {
            (Some((outer, inner)), value) => {
                as_object(term.entry(outer).or_insert(Value::Null)).insert(inner.to_owned(), value);
            }
            (None, Value::String(tags)) if key == "tags" => {
                term.insert(key, tags.split(',').map(str::trim).collect());
            }
            (None, Value::String(title)) if key == "title" || key == "description" => {
                as_object(term.entry(key).or_insert(Value::Null)).insert("en".to_owned(), title.into());
            }
            (None, value) => drop(term.insert(key, value)),
        }
    }
    // YAML reads `year: 2020` as a number, and props are text.
    let props = term.get_mut("props").and_then(Value::as_object_mut).into_iter().flat_map(Map::values_mut);
    for value in props.filter(|value| value.is_i64() || value.is_boolean()) {
        *value = value.to_string().into();
    }
    TermEntry::from_value(&term.into())
}
