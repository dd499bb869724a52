//! The default codes and messages. The wording is marshmallow's, which clients already match on.

use serde_json::Value;

use super::report::shortened;
use crate::describe::{Bound, Check, EdtfForms, Format, Limit, Role, Type, Variant};
use crate::errors::FieldError;

pub(crate) fn missing() -> FieldError {
    FieldError::new("required", "Missing data for required field.")
}

pub(super) fn null() -> FieldError {
    FieldError::new("required", "Field may not be null.")
}

pub(crate) fn unknown() -> FieldError {
    FieldError::new("unknown", "Unknown field.")
}

pub(super) fn given_twice(name: &str) -> FieldError {
    FieldError::new("duplicate_key", format!("Another name for `{name}`, which is given too.")).with_param("name", name)
}

pub(super) fn not_an_object() -> FieldError {
    FieldError::new("type", "Invalid input type.").with_param("expected", "object")
}

pub(super) fn wrong_type(ty: &Type, value: &Value) -> FieldError {
    let (expected, message) = match ty.wire() {
        Type::Text(format @ (Format::Date | Format::DateTime | Format::Time)) => ("string", unparsed_message(*format)),
        Type::Text(_) | Type::Named(Role::Values, _) => ("string", "Not a valid string."),
        Type::Integer { .. } => ("integer", "Not a valid integer."),
        Type::Float { .. }
            if value.as_str().and_then(|text| text.parse::<f64>().ok()).is_some_and(|n| !n.is_finite()) =>
        {
            ("number", "Special numeric values (nan or infinity) are not permitted.")
        }
        Type::Float { .. } => ("number", "Not a valid number."),
        Type::Bool => ("boolean", "Not a valid boolean."),
        Type::List(_) => ("array", "Not a valid list."),
        Type::Map(_) | Type::Translations | Type::JsonObject => ("object", "Not a valid mapping type."),
        _ => ("object", "Invalid input type."),
    };
    let message = if value.is_null() { "Field may not be null." } else { message };
    FieldError::new("type", message).with_param("expected", expected)
}

fn unparsed_message(format: Format) -> &'static str {
    match format {
        Format::Date => "Not a valid date.",
        Format::DateTime => "Not a valid datetime.",
        Format::Time => "Not a valid time.",
        Format::Edtf => "Please provide a valid date or interval.",
        Format::Url => "Not a valid URL.",
        Format::Plain | Format::Html => "Not a valid string.",
    }
}

pub(crate) fn unparsed(format: Format) -> FieldError {
    let name = match format {
        Format::Date => "date",
        Format::DateTime => "datetime",
        Format::Time => "time",
        Format::Edtf => "edtf",
        Format::Url => "url",
        Format::Plain | Format::Html => "text",
    };
    FieldError::new("format", unparsed_message(format)).with_param("format", name)
}

pub(super) fn not_a_language() -> FieldError {
    FieldError::new("format", "Not a valid language tag.").with_param("format", "language")
}

pub(super) fn not_one_of(variants: &[Variant]) -> FieldError {
    let choices: Vec<_> = variants.iter().map(|variant| variant.name).collect();
    FieldError::new("one_of", format!("Must be one of: {}.", choices.join(", "))).with_param("choices", choices)
}

pub(super) fn duplicate(index: usize, item: Option<&Value>) -> FieldError {
    let ending = item.map_or_else(|| ".".to_owned(), |item| format!(": {}", shortened(&item.to_string())));
    FieldError::new("unique", format!("Array contains duplicates{ending}")).with_param("index", index)
}

/// For a number that its Rust type cannot hold.
pub(super) fn outside(min: Limit, max: Limit) -> FieldError {
    range(Some(Bound::inclusive(min)), Some(Bound::inclusive(max)))
}

/// For a rule that a [`View`](super::View) can decide.
pub(super) fn broken(check: &Check) -> FieldError {
    match *check {
        Check::Length { min, max } => count("length", min, max),
        Check::Items { min, max } => count("items", min, max),
        Check::Range { min, max } => range(min, max),
        Check::Pattern(pattern) => {
            FieldError::new("pattern", "String does not match expected pattern.").with_param("pattern", pattern.source)
        }
        Check::Edtf(forms) => edtf(forms),
        Check::Unique | Check::Each(_) | Check::Validate(_) => FieldError::new("invalid", "Invalid value."),
    }
}

fn edtf(forms: EdtfForms) -> FieldError {
    let names = forms.names();
    let wanted = names.join(" or ").replace("time", "date with a time");
    let level = if forms.level < 2 { format!(" (EDTF level {})", forms.level) } else { String::new() };
    FieldError::new("edtf", format!("Please provide a valid {wanted}{level}."))
        .with_param("forms", names)
        .with_param("level", forms.level)
}

fn count(code: &'static str, min: Option<usize>, max: Option<usize>) -> FieldError {
    let message = match (min, max) {
        (Some(min), Some(max)) if min == max => format!("Length must be {min}."),
        (Some(min), Some(max)) => format!("Length must be between {min} and {max}."),
        (Some(min), None) => format!("Shorter than minimum length {min}."),
        (None, max) => format!("Longer than maximum length {}.", max.unwrap_or_default()),
    };
    let params = [("min", min), ("max", max)].into_iter().filter_map(|(name, count)| Some((name, count?)));
    params.fold(FieldError::new(code, message), |error, (name, count)| error.with_param(name, count))
}

fn range(min: Option<Bound>, max: Option<Bound>) -> FieldError {
    let sides = || [("min", "greater", min), ("max", "less", max)].into_iter().filter_map(|(a, b, c)| Some((a, b, c?)));
    let phrases: Vec<_> = sides()
        .map(|(_, word, bound)| {
            format!("{word} than {}{}", if bound.exclusive { "" } else { "or equal to " }, bound.limit)
        })
        .collect();
    let error = FieldError::new("range", format!("Must be {}.", phrases.join(" and ")));
    sides().fold(error, |error, (name, _, bound)| {
        let prefix = if bound.exclusive { "exclusive_" } else { "" };
        error.with_param(&format!("{prefix}{name}"), bound.limit.to_json())
    })
}
