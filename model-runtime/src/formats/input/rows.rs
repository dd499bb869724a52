//! The rows of a CSV file.
//!
//! The `csv` crate never fails on a quote that is not closed: it takes the rows that follow for one
//! cell. Here that row is refused, and the others are read.

use std::collections::VecDeque;
use std::io::{self, BufRead};

use super::lines::{Line, Lines};
use crate::errors::FieldError;
use crate::limits;
use crate::validate::json::too_large;

pub(super) struct Row {
    pub(super) line: usize,
    pub(super) cells: Result<Vec<Vec<u8>>, FieldError>,
}

pub(super) struct Rows<R> {
    lines: Lines<R>,
    delimiter: u8,
    /// Lines that a quote which was never closed had taken.
    again: VecDeque<Line>,
}

impl<R: BufRead> Rows<R> {
    pub(super) fn new(source: R, delimiter: u8) -> Self {
        Self { lines: Lines::new(source), delimiter, again: VecDeque::new() }
    }

    fn line(&mut self) -> io::Result<Option<Line>> {
        self.again.pop_front().map_or_else(|| self.lines.read(), |line| Ok(Some(line)))
    }

    pub(super) fn read(&mut self) -> io::Result<Option<Row>> {
        // No line is read a third time, which keeps the time linear.
        let is_second_try = !self.again.is_empty();
        let Some(Line { number, bytes }) = self.line()? else { return Ok(None) };
        if bytes.len() > limits::RECORD_BYTES {
            return Ok(Some(Row { line: number, cells: Err(too_large()) }));
        }
        let mut row = Splitter { delimiter: self.delimiter, cells: Vec::new(), open: None };
        let (mut is_sound, mut taken, mut length) = (row.take(&bytes), Vec::new(), bytes.len());
        while is_sound && row.open.is_some() {
            let Some(line) = self.line()? else { break };
            length += line.bytes.len() + 1;
            is_sound = length <= limits::RECORD_BYTES && row.take(&line.bytes);
            taken.push(line);
        }
        if is_sound && row.open.is_none() {
            return Ok(Some(Row { line: number, cells: Ok(row.cells) }));
        }
        let within = if length > limits::RECORD_BYTES { " within the limit on a record's size" } else { "" };
        let mut message = format!("The quote that opens cell {} is not closed{within}.", row.cells.len() + 1);
        match taken.last() {
            Some(last) if is_second_try => message = format!("{message} All up to line {} is left out.", last.number),
            _ => self.again.extend(taken),
        }
        let error = FieldError::new("csv", message);
        Ok(Some(Row { line: number, cells: Err(error) }))
    }
}

struct Splitter {
    delimiter: u8,
    cells: Vec<Vec<u8>>,
    /// A quoted cell that goes on in the next line.
    open: Option<Vec<u8>>,
}

impl Splitter {
    /// Takes a line. `false` if it cannot be the rest of the open cell.
    fn take(&mut self, mut line: &[u8]) -> bool {
        loop {
            let continued = self.open.take();
            let is_continued = continued.is_some();
            let quoted = match continued {
                Some(cell) => Some((cell, line)),
                None => self.unpadded(line).strip_prefix(b"\"").map(|inside| (Vec::new(), inside)),
            };
            let mut closed = None;
            if let Some((mut cell, inside)) = quoted {
                let Some(after) = unquote(inside, &mut cell) else {
                    cell.push(b'\n');
                    self.open = Some(cell);
                    return true;
                };
                let after = self.unpadded(after);
                closed = after.first().is_none_or(|next| *next == self.delimiter).then_some((cell, after));
            }
            let (cell, rest) = match closed {
                Some(closed) => closed,
                None if is_continued => return false,
                // Quotes inside a cell that is not quoted as a whole are part of its text.
                None => {
                    let (cell, rest) =
                        line.split_at(line.iter().position(|it| *it == self.delimiter).unwrap_or(line.len()));
                    (cell.to_vec(), rest)
                }
            };
            self.cells.push(cell);
            let Some((_, rest)) = rest.split_first() else { return true };
            line = rest;
        }
    }

    fn unpadded<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        &bytes[bytes.iter().take_while(|byte| b" \t".contains(byte) && **byte != self.delimiter).count()..]
    }
}

/// Adds a quoted text to `cell`. Returns what follows its closing quote, if there is one.
fn unquote<'a>(mut inside: &'a [u8], cell: &mut Vec<u8>) -> Option<&'a [u8]> {
    while let Some(quote) = inside.iter().position(|byte| *byte == b'"') {
        cell.extend_from_slice(&inside[..quote]);
        if inside.get(quote + 1) != Some(&b'"') {
            return Some(&inside[quote + 1..]);
        }
        cell.push(b'"');
        inside = &inside[quote + 2..];
    }
    cell.extend_from_slice(inside);
    None
}
