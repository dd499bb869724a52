//! Text as a value of its field's type, for formats that have no types of their own.

use serde_json::{Value, json};

use super::{Conventions, dates, numbers};
use crate::describe::{Content, Field, Format, Role, Shape, Type};
use crate::errors::{Errors, FieldError};
use crate::formats::csv::unguarded;
use crate::formats::declared::PART;
use crate::validate::json;

const YES: [&str; 12] = ["true", "yes", "y", "1", "on", "wahr", "ja", "vrai", "oui", "pravda", "ano", "verdadero"];
const NO: [&str; 12] = ["false", "no", "n", "0", "off", "falsch", "nein", "faux", "non", "nepravda", "ne", "falso"];
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#NAME?", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NULL!"];

/// A cell that is trimmed and not empty.
pub(super) fn read(ty: &Type, text: &str, conventions: Conventions) -> Result<Value, Errors> {
    if SPREADSHEET_ERRORS.contains(&text) {
        return Err(FieldError::new("csv", format!("The cell holds the spreadsheet error {text}.")).into());
    }
    match *ty.wire() {
        Type::List(_) if text.starts_with('[') && text.ends_with(']') => json::parse(text.as_bytes()),
        Type::List(item) => {
            let text = unguarded(text);
            let separators: &[char] = match item.wire() {
                _ if text.starts_with('{') => &[],
                _ if text.contains('|') => &['|'],
                Type::Text(Format::Url | Format::Html) => &['\n'],
                Type::Named(Role::Term | Role::Values, _) => &[';', ',', '\n'],
                _ if conventions.lists_with_commas => &[';', ',', '\n'],
                _ => &[';', '\n'],
            };
            let pieces = text.split(separators).map(str::trim).filter(|piece| !piece.is_empty()).enumerate();
            pieces.map(|(index, piece)| plain(item, piece, conventions).map_err(|errors| errors.at(index))).collect()
        }
        Type::Json | Type::Named(Role::Variants, _) => {
            let text = unguarded(text);
            json::parse(text.as_bytes()).or_else(|_| plain(ty, &text, conventions))
        }
        _ => plain(ty, &unguarded(text), conventions),
    }
}

fn plain(ty: &Type, text: &str, conventions: Conventions) -> Result<Value, Errors> {
    if let Some(scalar) = scalar(ty, text, conventions) {
        return Ok(scalar?);
    }
    if text.starts_with('{') || (text.starts_with('[') && matches!(ty.wire(), Type::Json | Type::List(_))) {
        return json::parse(text.as_bytes());
    }
    let shape = ty.definition().map(|definition| definition.shape);
    let short = match (ty.wire(), shape) {
        (Type::Json, _) => Some(Ok(text.into())),
        (Type::Translations, _) => Some(Ok(json!({ "en": text }))),
        (Type::Named(Role::Term, _), _) => Some(Ok(json!({ "id": text }))),
        (_, Some(Shape::Struct(fields))) => {
            let main = fields.iter().find(|field| field.targets(PART).any(|part| part == "text"));
            main.and_then(|main| Some(scalar(&main.ty, text, conventions)?.map(|value| json!({ main.name: value }))))
        }
        (_, Some(Shape::Untagged(variants))) => variants.iter().find_map(|variant| match variant.content {
            Content::Value(field) if !matches!(field.ty.wire(), Type::Named(Role::Variants, _)) => {
                plain(&field.ty, text, conventions).ok().map(Ok)
            }
            _ => None,
        }),
        _ => None,
    };
    let message = "Write this as JSON, or give each of its fields a column, with `.` between the names.";
    Ok(short.unwrap_or_else(|| Err(FieldError::new("type", message)))?)
}

/// A boolean, as people and spreadsheets write it.
pub(crate) fn boolean(text: &str) -> Option<bool> {
    (is_among(text, &YES) || is_among(text, &NO)).then(|| is_among(text, &YES))
}

fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// A value of a type that is one word or one text; `None` for any other type.
///
/// Text that means nothing in the type is kept, for validation to report.
pub(super) fn scalar(ty: &Type, text: &str, conventions: Conventions) -> Option<Result<Value, FieldError>> {
    let read = match *ty.wire() {
        Type::Text(format @ (Format::Date | Format::DateTime | Format::Edtf)) => {
            dates::read(text, format, conventions.day_first).map(|date| date.map(Value::from))
        }
        Type::Text(_) => Ok(None),
        Type::Integer { .. } | Type::Float { .. } => numbers::read(text, conventions),
        Type::Bool => Ok(boolean(text).map(Value::from)),
        Type::Named(_, definition) => {
            let Shape::Values(variants) = definition().shape else { return None };
            let named = variants.iter().filter(|variant| {
                let labels = variant.label.0.iter().map(|(_, label)| *label);
                is_among(text, &labels.chain([variant.name]).collect::<Vec<_>>())
            });
            Ok(if let [only] = named.collect::<Vec<_>>()[..] { Some(only.name.into()) } else { None })
        }
        _ => return None,
    };
    Some(read.map(|value| value.unwrap_or_else(|| text.into())))
}

/// What a cell shows about how its file writes dates and numbers.
pub(super) fn sign(ty: &Type, text: &str) -> Conventions {
    let mut sign = Conventions::default();
    match ty.wire() {
        Type::Text(Format::Date | Format::DateTime | Format::Edtf) => sign.day_first = dates::shows_day_first(text),
        Type::Integer { .. } | Type::Float { .. } => sign.decimal_mark = numbers::shows_decimal_mark(text),
        _ => {}
    }
    sign
}

/// The fields that an object of this type may have, in any of its variants.
pub(super) fn fields_of(ty: &Type) -> Vec<&'static Field> {
    match ty.definition().map(|definition| definition.shape) {
        Some(Shape::Struct(fields)) => fields.iter().collect(),
        Some(Shape::Tagged(_, variants) | Shape::Untagged(variants)) => {
            variants.iter().flat_map(crate::describe::Variant::fields).collect()
        }
        _ => Vec::new(),
    }
}
