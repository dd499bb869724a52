//! What templates for InvenioRDM expect of Python and of Flask.

use std::sync::Arc;

use minijinja::formatting::{FormatStyle, format};
use minijinja::value::{Kwargs, Object, ValueKind};
use minijinja::{Error, ErrorKind, State, Value};

use super::escape::Format;

/// Python's methods that a filter does the work of, and the name of that filter.
const AS_FILTERS: [(&str, &str); 8] = [
    ("items", "items"),
    ("keys", "list"),
    ("upper", "upper"),
    ("lower", "lower"),
    ("title", "title"),
    ("capitalize", "capitalize"),
    ("strip", "trim"),
    ("replace", "replace"),
];

pub(super) fn call_method(
    markup: Format,
    state: &mut State,
    value: &Value,
    method: &str,
    arguments: &[Value],
) -> Result<Value, Error> {
    match (method, arguments) {
        // A chain of them goes on through what is absent.
        ("get", [key, default @ ..]) => {
            let found = value.get_item(key).ok().filter(|found| !found.is_undefined());
            Ok(found.or_else(|| default.first().cloned()).unwrap_or_default())
        }
        ("format", _) => fill(markup, FormatStyle::StrFormat, value, arguments),
        _ => {
            let (_, filter) = AS_FILTERS.iter().find(|(name, _)| *name == method).ok_or(ErrorKind::UnknownMethod)?;
            state.apply_filter(filter, &[std::slice::from_ref(value), arguments].concat())
        }
    }
}

/// `_("…")`. It translates nothing, since each language has its own file. Its text is markup if
/// `is_literal`, which says that a template has it and so that no user wrote it.
pub(super) fn gettext(markup: Format, text: &str, is_literal: bool, arguments: &[Value]) -> Result<Value, Error> {
    let text = if is_literal { Value::from_safe_string(text.to_owned()) } else { text.into() };
    if arguments.is_empty() { Ok(text) } else { fill(markup, FormatStyle::Printf, &text, arguments) }
}

/// Fills in a pattern. If that is markup, what goes in is escaped; if not, the whole is when it is printed.
fn fill(markup: Format, style: FormatStyle, pattern: &Value, arguments: &[Value]) -> Result<Value, Error> {
    let text = pattern.to_string();
    if !pattern.is_safe() {
        return format(style, &text, arguments).map(Value::from);
    }
    let escaped =
        |value: &Value| if value.kind() == ValueKind::Number { value.clone() } else { markup.print(value).into() };
    let escape_all = |argument: &Value| {
        if !argument.is_kwargs() {
            return Ok(escaped(argument));
        }
        let pairs = argument.try_iter()?.map(|key| Ok((key.to_string(), escaped(&argument.get_item(&key)?))));
        pairs.collect::<Result<Kwargs, Error>>().map(Value::from)
    };
    let arguments = arguments.iter().map(escape_all).collect::<Result<Vec<_>, Error>>()?;
    format(style, &text, &arguments).map(Value::from_safe_string)
}

/// A value that has every key, with which a template can be tried before there is anything to tell.
#[derive(Debug)]
pub(super) struct Anything;

impl Object for Anything {
    fn get_value(self: &Arc<Self>, _: &Value) -> Option<Value> {
        Some(Value::from_object(Self))
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }
}
