//! What rules need to know of an EDTF value.

use std::borrow::Cow;

use edtf_core::{Bound, Edtf};

use super::calendar::{Span, parse_date};
use crate::limits;

/// The forms of EDTF that a field takes.
#[derive(Debug, Clone, Copy)]
#[expect(clippy::struct_excessive_bools, reason = "one flag for each word of `edtf(…)`")]
pub struct EdtfForms {
    pub date: bool,
    pub time: bool,
    pub interval: bool,
    pub set: bool,
    pub level: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Date,
    Time,
    Interval,
    Set,
}

/// A year, a month and a day.
pub(crate) type Day = (i64, u8, u8);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Facts {
    pub(crate) form: Form,
    pub(crate) level: u8,
    /// `None` where the end is open or unknown.
    pub(crate) earliest: Option<Day>,
    pub(crate) latest: Option<Day>,
}

impl Facts {
    pub(crate) fn of(text: &str) -> Option<Self> {
        if text.len() > limits::EDTF_BYTES {
            return None;
        }
        // Most values are a plain day, or two, and need none of the general parser's work on bounds.
        let day = |text| parse_date(text).map(|(year, month, day)| (i64::from(year), month, day));
        let (form, (first, last)) =
            text.split_once('/').map_or((Form::Date, (text, text)), |ends| (Form::Interval, ends));
        if let Some((first, last)) = day(first).zip(day(last)).filter(|(first, last)| first <= last) {
            return Some(Self { form, level: 0, earliest: Some(first), latest: Some(last) });
        }
        let parsed = Edtf::parse(&plain_spelling(text)).ok()?;
        let form = match parsed {
            Edtf::Date(_) => Form::Date,
            Edtf::DateTime(_) => Form::Time,
            Edtf::Interval(_) => Form::Interval,
            Edtf::Set(_) => Form::Set,
        };
        let day = |bound| match bound {
            Bound::Date(date) => Some((date.year, date.month, date.day)),
            _ => None,
        };
        let bounds = parsed.bounds();
        Some(Self { form, level: parsed.level(), earliest: day(bounds.earliest), latest: day(bounds.latest) })
    }

    pub(crate) fn span(&self) -> Span {
        let span = |(year, month, day)| Span::day(year, month, day);
        Span {
            first: self.earliest.map_or(i128::MIN, |day| span(day).first),
            last: self.latest.map_or(i128::MAX, |day| span(day).last),
        }
    }
}

/// Other parsers take spaces around the commas of a set, a fraction of a second, and an offset with
/// no colon. Ours does not, and none of them changes the facts.
fn plain_spelling(text: &str) -> Cow<'_, str> {
    if text.starts_with(['[', '{']) && text.ends_with([']', '}']) {
        return text.split(',').map(|member| member.trim_matches(' ')).collect::<Vec<_>>().join(",").into();
    }
    let Some((moment, rest)) = text.find('T').and_then(|at| text.split_at_checked(at + "Thh:mm:ss".len())) else {
        return text.into();
    };
    let is_digit = |letter: char| letter.is_ascii_digit();
    let fraction = rest.strip_prefix('.').filter(|digits| digits.starts_with(is_digit));
    let offset = fraction.map_or(rest, |digits| digits.trim_start_matches(is_digit));
    match offset.split_at_checked("+hh".len()) {
        Some((hours, minutes)) if minutes.starts_with(is_digit) => format!("{moment}{hours}:{minutes}").into(),
        _ => format!("{moment}{offset}").into(),
    }
}

impl EdtfForms {
    pub(crate) fn take(self, facts: &Facts) -> bool {
        facts.level <= self.level
            && match facts.form {
                Form::Date => self.date,
                Form::Time => self.time,
                Form::Interval => self.interval,
                Form::Set => self.set,
            }
    }

    pub(crate) fn names(self) -> Vec<&'static str> {
        let forms = [(self.date, "date"), (self.time, "time"), (self.interval, "interval"), (self.set, "set")];
        forms.into_iter().filter_map(|(taken, name)| taken.then_some(name)).collect()
    }
}
