//! Strict ISO 8601 dates and times.
//!
//! These are `const fn`s, which no date crate offers, so that one grammar checks the bounds of a
//! `range` at compile time and the values at run time.

use super::Format;

const SECOND: i128 = 1_000_000_000;
const MINUTE: i128 = 60 * SECOND;
const DAY: i128 = 24 * 60 * MINUTE;

/// The first and the last nanosecond that a value covers, counted from 1970 or from midnight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub(crate) first: i128,
    pub(crate) last: i128,
}

/// `?` for `const fn`.
macro_rules! need {
    ($option:expr) => {
        match $option {
            Some(value) => value,
            None => return None,
        }
    };
}

impl Span {
    pub(crate) const fn day(year: i64, month: u8, day: u8) -> Self {
        let first = days_since_1970(year as i128, month as i128, day as i128) * DAY;
        Self { first, last: first + DAY - 1 }
    }

    const fn instant(at: i128) -> Self {
        Self { first: at, last: at }
    }

    /// The span of a date, a date-time or a time. One with no offset counts as UTC.
    pub(crate) const fn of_value(format: Format, text: &str) -> Option<Self> {
        let mut cursor = Cursor(text.as_bytes());
        let span = match format {
            Format::Time => Self::instant(need!(cursor.time())),
            Format::Date | Format::DateTime => {
                let (year, month, day) = need!(cursor.date());
                let day = Self::day(year as i64, month, day);
                if matches!(format, Format::Date) {
                    day
                } else if cursor.skip(b'T') || cursor.skip(b' ') {
                    Self::instant(day.first + need!(cursor.time()))
                } else {
                    return None;
                }
            }
            _ => return None,
        };
        if cursor.0.is_empty() { Some(span) } else { None }
    }

    /// The span of a `range` bound, which may be a whole year, month or day.
    pub(crate) const fn of_bound(format: Format, text: &str) -> Option<Self> {
        if let Some(span) = Self::of_value(format, text) {
            return Some(span);
        }
        if matches!(format, Format::Time) {
            return None;
        }
        let mut cursor = Cursor(text.as_bytes());
        let sign = if cursor.skip(b'-') { -1 } else { 1 };
        let year = sign * need!(cursor.year()) as i64;
        let (mut months, mut days) = ((1, 12), (1, 31));
        if cursor.skip(b'-') {
            let month = need!(cursor.two_digits(1, 12));
            (months, days) = ((month, month), (1, days_in_month(year, month)));
            if cursor.skip(b'-') {
                let day = need!(cursor.two_digits(1, days.1));
                days = (day, day);
            }
        }
        let (first, last) = (Self::day(year, months.0, days.0), Self::day(year, months.1, days.1));
        if cursor.0.is_empty() { Some(Self { first: first.first, last: last.last }) } else { None }
    }
}

/// The year, month and day of `YYYY-MM-DD`.
pub(crate) const fn parse_date(text: &str) -> Option<(u16, u8, u8)> {
    let mut cursor = Cursor(text.as_bytes());
    let date = need!(cursor.date());
    if cursor.0.is_empty() { Some(date) } else { None }
}

struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    const fn skip(&mut self, byte: u8) -> bool {
        match self.0 {
            [first, rest @ ..] if *first == byte => {
                self.0 = rest;
                true
            }
            _ => false,
        }
    }

    const fn digit(&mut self) -> Option<u8> {
        match self.0 {
            [digit @ b'0'..=b'9', rest @ ..] => {
                self.0 = rest;
                Some(*digit - b'0')
            }
            _ => None,
        }
    }

    const fn two_digits(&mut self, min: u8, max: u8) -> Option<u8> {
        let number = need!(self.digit()) * 10 + need!(self.digit());
        if min <= number && number <= max { Some(number) } else { None }
    }

    const fn after(&mut self, separator: u8, min: u8, max: u8) -> Option<u8> {
        if self.skip(separator) { self.two_digits(min, max) } else { None }
    }

    const fn year(&mut self) -> Option<u16> {
        Some(need!(self.two_digits(0, 99)) as u16 * 100 + need!(self.two_digits(0, 99)) as u16)
    }

    const fn date(&mut self) -> Option<(u16, u8, u8)> {
        let year = need!(self.year());
        let month = need!(self.after(b'-', 1, 12));
        let day = need!(self.after(b'-', 1, days_in_month(year as i64, month)));
        if year == 0 { None } else { Some((year, month, day)) }
    }

    /// `HH:MM[:SS[.fraction]][offset]`, in nanoseconds from midnight UTC.
    const fn time(&mut self) -> Option<i128> {
        let hour = need!(self.two_digits(0, 23)) as i128;
        let mut time = (hour * 60 + need!(self.after(b':', 0, 59)) as i128) * MINUTE;
        if self.skip(b':') {
            time += need!(self.two_digits(0, 59)) as i128 * SECOND;
            if self.skip(b'.') {
                let mut unit = SECOND / 10;
                time += need!(self.digit()) as i128 * unit;
                while let Some(digit) = self.digit() {
                    unit /= 10;
                    time += digit as i128 * unit;
                }
            }
        }
        Some(time - need!(self.offset()))
    }

    const fn offset(&mut self) -> Option<i128> {
        let sign = if self.skip(b'+') {
            1
        } else if self.skip(b'-') {
            -1
        } else {
            self.skip(b'Z');
            return Some(0);
        };
        let mut minutes = need!(self.two_digits(0, 23)) as i128 * 60;
        if self.skip(b':') || !self.0.is_empty() {
            minutes += need!(self.two_digits(0, 59)) as i128;
        }
        Some(sign * minutes * MINUTE)
    }
}

const fn days_in_month(year: i64, month: u8) -> u8 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

const fn days_since_1970(year: i128, month: i128, day: i128) -> i128 {
    // Counting from March puts the leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 + day - 719_469
}
