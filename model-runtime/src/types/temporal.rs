//! Exact dates and times. For imprecise ones, see [`Edtf`](super::Edtf).

use std::fmt;

use super::text::text_type;
use crate::describe::Format;
use crate::describe::calendar::{Span, parse_date};
use crate::validate::View;

/// A calendar day, `YYYY-MM-DD`, in the years 1 to 9999.
///
/// ```
/// use model_runtime::Date;
///
/// assert_eq!("2024-02-29".parse(), Ok(Date::new(2024, 2, 29).unwrap()));
/// assert!(Date::new(2023, 2, 29).is_none());
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Date {
    year: u16,
    month: u8,
    day: u8,
}

impl Date {
    /// `None` if there is no such day.
    pub fn new(year: u16, month: u8, day: u8) -> Option<Self> {
        Self::parse(Self { year, month, day }.to_string())
    }

    /// Today, in UTC.
    pub fn today() -> Self {
        let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now());
        Self { year: today.year().unsigned_abs(), month: today.month().unsigned_abs(), day: today.day().unsigned_abs() }
    }

    /// The year.
    pub fn year(self) -> u16 {
        self.year
    }

    /// The month, from 1.
    pub fn month(self) -> u8 {
        self.month
    }

    /// The day of the month, from 1.
    pub fn day(self) -> u8 {
        self.day
    }

    /// The number of days from `earlier` to this day; negative if that is later.
    pub fn days_since(self, earlier: Self) -> i64 {
        let day_length = self.span().last - self.span().first + 1;
        i64::try_from((self.span().first - earlier.span().first) / day_length).unwrap_or_default()
    }

    pub(crate) fn span(self) -> Span {
        Span::day(self.year.into(), self.month, self.day)
    }

    #[expect(clippy::needless_pass_by_value, reason = "the signature that `text_type!` calls")]
    fn parse(text: String) -> Option<Self> {
        parse_date(&text).map(|(year, month, day)| Self { year, month, day })
    }

    fn view(self) -> View<'static> {
        View::Moment(Format::Date, self.span())
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

text_type!(Date, Format::Date);

/// A type that keeps its text, and is ordered by the moment that the text names.
macro_rules! moment {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name {
            nanoseconds: i128,
            text: String,
        }

        impl $name {
            fn parse(text: String) -> Option<Self> {
                Span::of_value(Format::$name, &text).map(|span| Self { nanoseconds: span.first, text })
            }

            fn view(&self) -> View<'static> {
                View::Moment(Format::$name, Span { first: self.nanoseconds, last: self.nanoseconds })
            }
        }

        text_type!($name, Format::$name, kept in text);
    };
}

moment! {
    /// A day and a time, such as `2024-01-05T10:30:00+02:00`, kept as it was typed.
    ///
    /// Seconds, their fraction and the offset are optional. With no offset it compares as UTC.
    DateTime
}

moment! {
    /// A time of day, such as `10:30` or `10:30:00.5Z`, kept as it was typed.
    Time
}

impl DateTime {
    /// The moment this many microseconds after 1970, written as InvenioRDM writes it.
    pub(crate) fn at_microsecond(microsecond: i64) -> Self {
        const YEAR_1: i64 = -62_135_596_800_000_000;
        let moment = jiff::Timestamp::from_microsecond(microsecond.max(YEAR_1)).unwrap_or(jiff::Timestamp::MAX);
        // Each answer has two of these, and a format string takes several times as long.
        let (printer, mut text) =
            (jiff::fmt::temporal::DateTimePrinter::new().precision(Some(6)), String::with_capacity(32));
        let _ = printer.print_datetime(&jiff::tz::Offset::UTC.to_datetime(moment), &mut text);
        text.push_str("+00:00");
        Self { nanoseconds: moment.as_nanosecond(), text }
    }

    /// Nanoseconds since 1970-01-01T00:00Z.
    pub fn unix_nanoseconds(&self) -> i128 {
        self.nanoseconds
    }
}
