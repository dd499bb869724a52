//! A JSON value against its wire type, without looking inside it.

use serde_json::Value;

use super::messages;
use super::report::Severity;
use super::view::{self, View};
use crate::describe::{Format, Limit, Type};
use crate::errors::FieldError;

/// What rules see. An address that does not parse still has a length, and a number that its type
/// cannot hold still has a size, so a `draft_allowed` rule holds for them too.
pub(super) fn view_of<'v>(ty: &Type, value: &'v Value) -> Option<View<'v>> {
    match (*ty, value) {
        (_, Value::Null) => None,
        (Type::Text(Format::Url), Value::String(text)) => Some(View::Text(text)),
        (Type::Text(format), Value::String(text)) => View::of_text(format, text),
        (Type::Integer { .. }, Value::Number(number)) => Some(View::Number(Limit::Integer(view::integer(number)?))),
        (Type::Float { single }, Value::Number(number)) => {
            Some(View::Number(Limit::Float(view::held(number.as_f64()?, single))))
        }
        (Type::List(_), Value::Array(items)) => Some(View::Count(items.len())),
        (Type::Map(_) | Type::Translations | Type::JsonObject, Value::Object(entries)) => {
            Some(View::Count(entries.len()))
        }
        (Type::Bool, Value::Bool(_)) | (Type::Json | Type::Named(..), _) => Some(View::Other),
        _ => None,
    }
}

/// Why the value is not one of its type.
pub(super) fn fault(ty: &Type, value: &Value) -> Option<(Severity, FieldError)> {
    if let (Type::Text(format), Value::String(text)) = (*ty, value) {
        return View::of_text(format, text).is_none().then(|| (Severity::Blocks, messages::unparsed(format)));
    }
    let (min, max) = match (*ty, view_of(ty, value)) {
        (_, None) => return Some((Severity::Refuses, messages::wrong_type(ty, value))),
        (Type::Integer { min, max }, Some(View::Number(Limit::Integer(number)))) if !(min..=max).contains(&number) => {
            (Limit::Integer(min), Limit::Integer(max))
        }
        (Type::Float { single: true }, Some(View::Number(Limit::Float(number)))) if view::narrow(number).is_none() => {
            (Limit::Float(view::widen(f32::MIN)), Limit::Float(view::widen(f32::MAX)))
        }
        _ => return None,
    };
    Some((Severity::Blocks, messages::outside(min, max)))
}
