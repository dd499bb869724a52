//! Custom fields, vocabularies, links, and models that change.

mod cases;
mod declared;
mod evolution;
mod links;
mod retired;
mod settings;
mod vocabularies;

use serde_json::Value;

/// The fields that the `errors` of an answer name.
fn fields(answer: &Value) -> Vec<&str> {
    answer["errors"].as_array().into_iter().flatten().map(|error| error["field"].as_str().unwrap()).collect()
}

/// One `[[custom_fields]]` of the settings file.
fn declare(name: &str, model: &str, rest: &str) -> String {
    format!(
        "[[custom_fields]]\nname = \"{name}\"\nnamespace = \"https://example.org/lab\"\nmodels = [\"{model}\"]\n{rest}\n"
    )
}
