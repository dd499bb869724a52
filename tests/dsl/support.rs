//! What the topics share.

use std::fs;

use model_runtime::prelude::*;

/// Each error as `path [code]`.
pub fn places(errors: &Errors) -> Vec<String> {
    errors.iter().map(|error| format!("{} [{}]", error.field(), error.code())).collect()
}

/// Why `json` is not a `T`; nothing if it is one. Text and parsed JSON must get the same answer.
#[track_caller]
pub fn errors<T: Model>(json: &Json) -> Errors {
    let read = T::from_json(json.to_string());
    assert_eq!(read, T::from_value(json));
    read.err().unwrap_or_default()
}

/// [`errors`], as [`places`].
#[track_caller]
pub fn faults<T: Model>(json: &Json) -> Vec<String> {
    places(&errors::<T>(json))
}

/// [`errors`], one a line.
#[track_caller]
pub fn report<T: Model>(json: &Json) -> String {
    errors::<T>(json).to_string()
}

/// Reads a `T`, which must write the same JSON, and stay the same through its draft.
#[track_caller]
pub fn round_trip<T: Model<Draft: Draft>>(json: &Json) -> T {
    let record = T::from_json(json.to_string()).unwrap();
    assert_eq!(Model::to_value(&record), *json);
    assert_eq!(T::Draft::from_value(json).unwrap(), record.to_draft());
    assert_eq!(T::from_draft(record.to_draft()).unwrap(), record);
    record
}

/// An independent validator for a schema, which must itself be a valid one.
#[track_caller]
pub fn oracle(schema: &Json) -> jsonschema::Validator {
    jsonschema::meta::validate(schema).unwrap();
    jsonschema::options().should_validate_formats(true).build(schema).unwrap()
}

/// The JSON values in a file of the outside data, if that data is there.
pub fn outside_json(path: &str) -> Option<Vec<Json>> {
    let text = fs::read_to_string(model_tests::outside_data(path)?).unwrap();
    Some(serde_json::Deserializer::from_str(&text).into_iter().map(Result::unwrap).collect())
}
