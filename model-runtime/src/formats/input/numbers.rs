//! Numbers as each country writes them.

use serde_json::{Number, Value};

use super::Conventions;
use crate::errors::FieldError;

/// `None` if the text is no number. `1,234` is an error unless something says which mark `,` is.
pub(super) fn read(text: &str, conventions: Conventions) -> Result<Option<Value>, FieldError> {
    let (with_point, with_comma) = (with_mark(text, '.'), with_mark(text, ','));
    let (Some(point), Some(comma)) = (&with_point, &with_comma) else {
        return Ok(with_point.or(with_comma).map(Value::Number));
    };
    // Those who separate cells with `;` do so because `,` is their decimal mark.
    let mark = match (conventions.decimal_mark, conventions.delimiter, text.contains(',')) {
        (Some(mark), ..) => mark,
        _ if point == comma => '.',
        (None, Some(b';'), true) => ',',
        (None, delimiter, false) if delimiter != Some(b';') => '.',
        _ => {
            let message =
                format!("`{text}` may be {point} or {comma}. Say which with `--decimal point` or `--decimal comma`.");
            return Err(FieldError::new("ambiguous", message));
        }
    };
    Ok(if mark == '.' { with_point } else { with_comma }.map(Value::Number))
}

/// The decimal mark, if the text can be read with only one of them.
pub(super) fn shows_decimal_mark(text: &str) -> Option<char> {
    match (with_mark(text, '.'), with_mark(text, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

fn with_mark(text: &str, mark: char) -> Option<Number> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix(['-', '\u{2212}', '+']).unwrap_or(text);
    let sign = if text.starts_with(['-', '\u{2212}']) { "-" } else { "" };
    let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));

    let groups: Vec<_> = whole.split(['.', ',', ' ', '\u{A0}', '\u{202F}', '\'', '’']).collect();
    let is_grouped_well = match groups.as_slice() {
        [first, rest @ ..] if !rest.is_empty() => {
            (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3)
        }
        _ => true,
    };
    let whole = groups.concat();
    if !is_grouped_well || !is_digits(&whole) || !is_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    let integer = || Number::from_i128(format!("{sign}{whole}").parse().ok()?);
    let float = || Number::from_f64(format!("{sign}0{whole}.{fraction}0{exponent}").parse().ok()?);
    if fraction.is_empty() && exponent.is_empty() { integer().or_else(float) } else { float() }
}
