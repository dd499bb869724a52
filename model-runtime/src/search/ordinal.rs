//! Numbers, flags and dates as stretches of one line of integers.

use std::ops::Bound;

use serde_json::Value;

use crate::describe::Format;
use crate::describe::calendar::Span;
use crate::describe::edtf::Facts;

/// A kind of value that has an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scale {
    Integer,
    Float,
    Bool,
    /// In nanoseconds, which an `i128` holds for every year that EDTF can write.
    Moment(Format),
}

const fn point(at: i128) -> Span {
    Span { first: at, last: at }
}

impl Scale {
    /// `None` for what a draft keeps though it does not parse.
    pub(crate) fn of_value(self, value: &Value) -> Option<Span> {
        match (self, value) {
            (_, Value::String(text)) => self.of_string(text),
            (Self::Integer, Value::Number(number)) => crate::validate::view::integer(number).map(point),
            (Self::Float, Value::Number(number)) => number.as_f64().map(float),
            (Self::Bool, Value::Bool(flag)) => Some(point((*flag).into())),
            _ => None,
        }
    }

    /// The same, for a string.
    pub(crate) fn of_string(self, text: &str) -> Option<Span> {
        match self {
            Self::Moment(Format::Edtf) => Facts::of(text).map(|facts| facts.span()),
            Self::Moment(format) => Span::of_value(format, text),
            _ => None,
        }
    }

    /// What a value in a query covers. A date may have any precision.
    pub(crate) fn of_text(self, text: &str) -> Option<Span> {
        let number = || text.parse::<f64>().ok().filter(|number| number.is_finite());
        match self {
            Self::Integer => text.parse().ok().map(point).or_else(|| number().map(integers_around)),
            Self::Float => number().map(float),
            Self::Bool => flag(text).map(|flag| point(flag.into())),
            Self::Moment(Format::Time) => Span::of_bound(Format::Time, text),
            Self::Moment(_) => (text.parse().ok().map(year))
                .or_else(|| Span::of_bound(Format::DateTime, text))
                .or_else(|| Facts::of(text).map(|facts| facts.span())),
        }
    }

    /// What lies between two bounds. `None` if one does not parse, or nothing does.
    pub(crate) fn between(self, from: Bound<&str>, to: Bound<&str>) -> Option<Span> {
        let first = match from {
            Bound::Included(text) => self.of_text(text)?.first,
            Bound::Excluded(text) => self.of_text(text)?.last.checked_add(1)?,
            Bound::Unbounded => i128::MIN,
        };
        let last = match to {
            Bound::Included(text) => self.of_text(text)?.last,
            Bound::Excluded(text) => self.of_text(text)?.first.checked_sub(1)?,
            Bound::Unbounded => i128::MAX,
        };
        (first <= last).then_some(Span { first, last })
    }

    /// How long before its end a value can start.
    pub(crate) fn longest(self) -> Option<i128> {
        match self {
            Self::Moment(Format::Edtf) => None,
            Self::Moment(Format::Date) => Some(Span::day(1970, 1, 1).last),
            _ => Some(0),
        }
    }
}

pub(crate) fn flag(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "1" | "true" | "yes" | "on" => Some(true),
        "0" | "false" | "no" | "off" => Some(false),
        _ => None,
    }
}

fn year(year: i64) -> Span {
    Span { first: Span::day(year, 1, 1).first, last: Span::day(year, 12, 31).last }
}

/// The bits of a positive float rise with it, and the two zeros are one number.
fn float(number: f64) -> Span {
    let size = i128::from(number.abs().to_bits());
    point(if number < 0.0 { -size } else { size })
}

/// For 1.5 this starts at 2 and ends at 1: it equals no integer, and is right as either bound.
#[expect(clippy::cast_possible_truncation, reason = "the cast saturates")]
fn integers_around(number: f64) -> Span {
    Span { first: number.ceil() as i128, last: number.floor() as i128 }
}
