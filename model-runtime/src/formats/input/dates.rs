//! Dates as spreadsheets rewrite them.

use std::sync::LazyLock;

use regex::Regex;

use crate::describe::Format;
use crate::errors::FieldError;
use crate::types::{Date, DateTime, Edtf};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Three pieces, the two separators, and any time of day with its zone.
static DATE: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(
        r"(?xi-u) ^ ([0-9]{1,4}|[a-z]{3,9}) ([./\-,\x20]{1,2}) ([0-9]{1,2}|[a-z]{3,9}) ([./\-,\x20]{1,2}) ([0-9]{1,4}) \.?
          (?: [T,\x20]+ ([0-9]{1,2}) (:[0-9]{2} (?: :[0-9]{2} (?: \.[0-9]+)? )? ) \x20? ([ap]m)? \x20? (Z|UTC|[+\-][0-9:]{2,5})? )? $",
    )
    .ok()
});

/// The date in ISO 8601, if it is written in another known way.
pub(super) fn read(text: &str, format: Format, day_first: Option<bool>) -> Result<Option<String>, FieldError> {
    let is_valid = match format {
        Format::Date => text.parse::<Date>().is_ok(),
        Format::DateTime => text.parse::<DateTime>().is_ok(),
        _ => text.parse::<Edtf>().is_ok(),
    };
    let Some(found) = DATE.as_ref().filter(|_| !is_valid).and_then(|pattern| pattern.captures(text)) else {
        return Ok(None);
    };
    let piece = |index| found.get(index).map_or("", |piece| piece.as_str());
    let (first, second, third) = (piece(1), piece(3), piece(5));
    let is_year = |piece: &str| piece.len() == 4 && number(piece).is_some();
    let (year, month, day) = match (month_named(first), month_named(second), number(first), number(second)) {
        // EDTF writes an interval with `/`, so `2024-03/04` is no day.
        _ if is_year(first) && piece(2).trim() != piece(4).trim() => return Ok(None),
        (_, named, _, month) if is_year(first) && third.len() <= 2 => (first, named.or(month), number(third)),
        _ if !is_year(third) => {
            return Err(ambiguous(format!("`{text}` has no year of four digits. Write it as YYYY-MM-DD.")));
        }
        (Some(month), _, _, day) | (_, Some(month), day, _) => (third, Some(month), day),
        (_, _, Some(one), Some(other)) => {
            // Nobody writes the month first with dots.
            let is_day_first =
                day_first.or(shows_day_first(text)).or((one == other || piece(2).starts_with('.')).then_some(true));
            match is_day_first {
                Some(true) => (third, Some(other), Some(one)),
                Some(false) => (third, Some(one), Some(other)),
                None => {
                    return Err(ambiguous(format!(
                        "`{text}` may have the day or the month first. Say which with `--dates day-first` or `--dates month-first`."
                    )));
                }
            }
        }
        _ => return Ok(None),
    };
    let (Some(month @ 1..=12), Some(day @ 1..=31)) = (month, day) else { return Ok(None) };
    let date = format!("{year}-{month:02}-{day:02}");
    let hour = match (number(piece(6)), piece(8).to_ascii_lowercase().as_str()) {
        (None, _) => return Ok(Some(date)),
        (Some(hour @ 1..=12), "am") => hour % 12,
        (Some(hour @ 1..=12), "pm") => hour % 12 + 12,
        (Some(hour), _) => hour,
    };
    let (clock, zone) = (piece(7), if piece(9).eq_ignore_ascii_case("utc") { "Z" } else { piece(9) });
    // A spreadsheet gives a plain day the time 0:00.
    let is_midnight = hour == 0 && zone.is_empty() && clock.bytes().all(|byte| b":.0".contains(&byte));
    let seconds = if clock.len() == 3 { ":00" } else { "" };
    Ok(Some(if is_midnight && format != Format::DateTime {
        date
    } else {
        format!("{date}T{hour:02}{clock}{seconds}{zone}")
    }))
}

/// Whether the day comes first, if the date can be read in only one way.
pub(super) fn shows_day_first(text: &str) -> Option<bool> {
    let found = DATE.as_ref()?.captures(text)?;
    match (number(found.get(1)?.as_str())?, number(found.get(3)?.as_str())?) {
        (13..=31, 1..=12) => Some(true),
        (1..=12, 13..=31) => Some(false),
        _ => None,
    }
}

fn number(piece: &str) -> Option<usize> {
    piece.parse().ok()
}

fn month_named(piece: &str) -> Option<usize> {
    let piece = piece.to_ascii_lowercase();
    MONTHS.iter().position(|month| month.starts_with(&piece)).map(|position| position + 1)
}

fn ambiguous(message: String) -> FieldError {
    FieldError::new("ambiguous", message)
}
