//! Imprecise dates.

use std::fmt;

use super::text::text_type;
use crate::describe::Format;
use crate::describe::edtf::{Day, Facts};
use crate::validate::View;

/// A date, time, interval or set in the Extended Date/Time Format, levels 0 to 2.
///
/// Restrict a field with `#[field(edtf(date, interval))]`.
///
/// ```
/// use model_runtime::Edtf;
///
/// let decade: Edtf = "196X".parse()?;
/// assert_eq!(decade.latest().unwrap().to_string(), "1969-12-31");
/// assert_eq!("2020/..".parse::<Edtf>()?.latest(), None);
/// # Ok::<(), model_runtime::Errors>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Edtf {
    text: String,
    facts: Facts,
}

impl Edtf {
    /// The lowest level of the format that has this value.
    pub fn level(&self) -> u8 {
        self.facts.level
    }

    /// The first day that the value may mean. `None` if its start is open or unknown.
    pub fn earliest(&self) -> Option<EdtfDay> {
        self.facts.earliest.map(EdtfDay::new)
    }

    /// The last day that the value may mean. `None` if its end is open or unknown.
    pub fn latest(&self) -> Option<EdtfDay> {
        self.facts.latest.map(EdtfDay::new)
    }

    fn parse(text: String) -> Option<Self> {
        Facts::of(&text).map(|facts| Self { text, facts })
    }

    fn view(&self) -> View<'static> {
        View::Edtf(self.facts)
    }
}

text_type!(Edtf, Format::Edtf, kept in text);

/// A day in any year that EDTF can write.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct EdtfDay {
    /// The year, where 0 is 1 BCE.
    pub year: i64,
    /// The month, from 1.
    pub month: u8,
    /// The day of the month, from 1.
    pub day: u8,
}

impl EdtfDay {
    fn new((year, month, day): Day) -> Self {
        Self { year, month, day }
    }
}

impl fmt::Display for EdtfDay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.year < 0 { "-" } else { "" };
        write!(f, "{sign}{:04}-{:02}-{:02}", self.year.unsigned_abs(), self.month, self.day)
    }
}
