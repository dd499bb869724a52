//! CSV as spreadsheets and people write it: its separator, its header and its habits are found out.

use std::cmp::Reverse;
use std::io;

use super::columns::{self, Columns};
use super::rows::{Row, Rows};
use super::{Conventions, invalid, items};
use crate::errors::FieldError;
use crate::formats::{Input, Item, Items};
use crate::limits;

/// How much of the file shows how it writes dates and numbers.
const SAMPLE: u64 = 1 << 20;
/// The most rows above the header.
const PREAMBLE: usize = 50;

pub(super) struct Header {
    line: usize,
    delimiter: u8,
    names: Vec<String>,
    /// How many of them name a field.
    pub(super) known: usize,
}

/// The row, and the separator, that name the most fields.
pub(super) fn find_header(head: &str, input: &Input) -> Option<Header> {
    let declared = head.lines().next().and_then(|line| match line.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        [delimiter, ..] if delimiter.is_ascii() => Some(*delimiter),
        _ => None,
    });
    let delimiters = input.conventions.delimiter.or(declared).map_or(b",;\t|".to_vec(), |given| vec![given]);
    let candidates = delimiters.into_iter().flat_map(|delimiter| {
        let mut rows = Rows::new(head.as_bytes(), delimiter);
        std::iter::from_fn(move || rows.read().ok()?).take(PREAMBLE + 1).filter_map(move |row| {
            let names = texts(&row.cells.ok()?);
            let known = names.iter().take(limits::COLUMNS).filter(|name| columns::is_known(&input.fields, name));
            Some(Header { line: row.line, delimiter, known: known.count(), names })
        })
    });
    candidates.filter(|header| header.known > 0).min_by_key(|header| (Reverse(header.known), header.line))
}

fn texts(cells: &[Vec<u8>]) -> Vec<String> {
    cells.iter().map(|cell| String::from_utf8_lossy(cell).trim().to_owned()).collect()
}

pub(super) fn read(input: Input) -> io::Result<Items> {
    let (head, input) = input.peek(SAMPLE)?;
    if head.trim().is_empty() {
        return Ok(Box::new(std::iter::empty()));
    }
    let header = find_header(&head, &input).ok_or_else(|| {
        let examples = columns::examples(&input.fields);
        invalid(format!("no CSV header was found: none of its first {PREAMBLE} rows names a field, such as {examples}"))
    })?;
    let columns = Columns::new(&input.fields, &header.names)
        .map_err(|cause| invalid(format!("line {}: {cause}", header.line)))?;
    if head.lines().take(header.line - 1).any(|line| line.contains(char::is_alphanumeric) && !line.starts_with("sep="))
    {
        tracing::info!("The header is on line {}. What is above it is left out.", header.line);
    }
    let conventions = habits(&head, &header, &columns, input.conventions);
    let mut rows = Rows::new(input, header.delimiter);
    Ok(items(move || {
        let Some(Row { line, cells }) = rows.read()? else { return Ok(None) };
        if line <= header.line || cells.as_ref().is_ok_and(|cells| header.is_filler(cells)) {
            return Ok(Some(Vec::new()));
        }
        let cells = cells.and_then(|cells| header.fit(cells)).map_err(Into::into);
        Ok(Some(vec![Item::new(line, cells.and_then(|cells| columns.record(&cells, conventions)))]))
    }))
}

/// What the user has said, or else what the dates and numbers of the sample all agree on.
fn habits(head: &str, header: &Header, columns: &Columns, given: Conventions) -> Conventions {
    let mut rows = Rows::new(head.as_bytes(), header.delimiter);
    let mut signs = Vec::new();
    while let Ok(Some(Row { line, cells })) = rows.read() {
        if let Some(cells) = cells.ok().filter(|_| line > header.line).and_then(|cells| header.fit(cells).ok()) {
            signs.extend(columns.signs(&texts(&cells)));
        }
    }
    Conventions {
        day_first: given.day_first.or_else(|| agreed(signs.iter().filter_map(|sign| sign.day_first))),
        decimal_mark: given.decimal_mark.or_else(|| agreed(signs.iter().filter_map(|sign| sign.decimal_mark))),
        delimiter: Some(header.delimiter),
        ..given
    }
}

fn agreed<T: PartialEq>(mut signs: impl Iterator<Item = T>) -> Option<T> {
    signs.next().filter(|first| signs.all(|sign| sign == *first))
}

impl Header {
    /// An empty row, or the header again where two files were joined.
    fn is_filler(&self, cells: &[Vec<u8>]) -> bool {
        let is_header = || {
            let same = |(cell, name): (&Vec<u8>, &String)| cell.trim_ascii() == name.as_bytes();
            cells.len() > 1 && cells.len() == self.names.len() && cells.iter().zip(&self.names).all(same)
        };
        cells.iter().all(|cell| is_blank(cell)) || is_header()
    }

    /// With a cell too many or too few, there is no telling which column a value belongs to.
    fn fit(&self, cells: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, FieldError> {
        let named = self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let advice = if cells.len() < named {
            "Write a separator for each empty cell too."
        } else if !cells.iter().skip(self.names.len()).all(|cell| is_blank(cell)) {
            "Put quotes around a cell that holds the separator."
        } else {
            return Ok(cells);
        };
        Err(FieldError::new("csv", format!("The header has {named} cells, and this row has {}. {advice}", cells.len())))
    }
}

fn is_blank(cell: &[u8]) -> bool {
    // DOS ends a file with U+001A.
    str::from_utf8(cell).is_ok_and(|text| text.chars().all(|it| it.is_whitespace() || it == '\u{1A}'))
}
