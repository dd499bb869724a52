//! A value as rules see it, whether it came typed or as JSON.

use std::cmp::Ordering;

use fluent_uri::Iri;
use serde_json::Number;

use crate::describe::calendar::Span;
use crate::describe::edtf::Facts;
use crate::describe::{Bound, Check, Format, Limit, Pattern};

/// The keys of `Translations`: a language, then any script or region, joined by `-` or `_`.
pub(crate) static LANGUAGE_TAG: Pattern = Pattern::new("^[a-z]{2,3}([-_][A-Za-z0-9]{2,8})*$");

#[derive(Debug, Clone, Copy)]
pub(crate) enum View<'a> {
    Text(&'a str),
    Number(Limit),
    Moment(Format, Span),
    Edtf(Facts),
    /// The number of items.
    Count(usize),
    Other,
}

impl<'a> View<'a> {
    /// `None` if `text` does not parse.
    pub(crate) fn of_text(format: Format, text: &'a str) -> Option<Self> {
        match format {
            Format::Plain | Format::Html => Some(Self::Text(text)),
            Format::Url => is_web_address(text).then_some(Self::Text(text)),
            Format::Edtf => Facts::of(text).map(Self::Edtf),
            Format::Date | Format::DateTime | Format::Time => {
                Span::of_value(format, text).map(|span| Self::Moment(format, span))
            }
        }
    }

    /// Whether the value passes a rule that needs nothing but this view. Any other rule passes.
    pub(crate) fn obeys(self, check: &Check) -> bool {
        match (*check, self) {
            (Check::Length { min, max }, Self::Text(text)) => has_length(text, min, max),
            (Check::Items { min, max }, Self::Count(count)) => within(count, min, max),
            (Check::Pattern(pattern), Self::Text(text)) => pattern.is_match(text),
            (Check::Edtf(forms), Self::Edtf(facts)) => forms.take(&facts),
            (Check::Range { min, max }, Self::Number(number)) => {
                let passes = |bound: Bound, side| match number.compare(bound.limit) {
                    Some(Ordering::Equal) => !bound.exclusive,
                    order => order == Some(side),
                };
                min.is_none_or(|min| passes(min, Ordering::Greater))
                    && max.is_none_or(|max| passes(max, Ordering::Less))
            }
            (Check::Range { .. }, Self::Edtf(facts)) => Self::Moment(Format::Edtf, facts.span()).obeys(check),
            (Check::Range { min, max }, Self::Moment(format, span)) => {
                let span_of = |bound: Bound| match bound.limit {
                    Limit::Text(text) => Span::of_bound(format, text),
                    _ => None,
                };
                min.is_none_or(|min| span_of(min).is_some_and(|low| low.first_within(min) <= span.first))
                    && max.is_none_or(|max| span_of(max).is_some_and(|high| span.last <= high.last_within(max)))
            }
            _ => true,
        }
    }
}

/// A character takes one to four bytes, which settles most texts uncounted.
#[inline]
pub(crate) fn has_length(text: &str, min: Option<usize>, max: Option<usize>) -> bool {
    (within(text.len().div_ceil(4), min, None) && within(text.len(), None, max))
        || within(text.chars().count(), min, max)
}

#[inline]
fn within(count: usize, min: Option<usize>, max: Option<usize>) -> bool {
    min.is_none_or(|min| min <= count) && max.is_none_or(|max| count <= max)
}

fn is_web_address(text: &str) -> bool {
    Iri::parse(text).is_ok_and(|iri| {
        ["http", "https", "ftp", "ftps"].iter().any(|scheme| iri.scheme().as_str().eq_ignore_ascii_case(scheme))
            && iri.authority().is_some_and(|authority| !authority.host().is_empty())
    })
}

/// The integer that a JSON number stands for. As in JSON Schema, `2.0` is one.
pub(crate) fn integer(number: &Number) -> Option<i128> {
    number.as_i128().or_else(|| whole(number.as_f64()?))
}

/// Above 2^53 a float no longer says which integer was meant.
#[expect(clippy::cast_possible_truncation, reason = "the float is whole and small")]
pub(crate) fn whole(float: f64) -> Option<i128> {
    (float.fract() == 0.0 && float.abs() < 9_007_199_254_740_992.0).then_some(float as i128)
}

#[expect(clippy::cast_possible_truncation, reason = "rounding is the point")]
pub(crate) fn narrow(double: f64) -> Option<f32> {
    Some(double as f32).filter(|single| single.is_finite())
}

/// Goes through the shortest decimal, so that `0.1f32` stays `0.1`.
pub(crate) fn widen(single: f32) -> f64 {
    single.to_string().parse().unwrap_or(f64::from(single))
}

/// The number that an `f32` field, if `single`, or an `f64` field would hold.
pub(super) fn held(double: f64, single: bool) -> f64 {
    narrow(double).filter(|_| single).map_or(double, widen)
}
