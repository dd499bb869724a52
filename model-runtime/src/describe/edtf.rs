//! What rules need to know of an EDTF value.

use edtf_core::{Bound, Edtf};

use super::calendar::Span;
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
        let parsed = Edtf::parse(text).ok()?;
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
