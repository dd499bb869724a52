//! JSON Lines, and JSON of any size: objects, arrays of them, and saved search responses.

use std::io::{self, BufRead};

use serde_json::Value;

use super::lines::{Lines, place, undecodable};
use super::{HEAD, items};
use crate::errors::{Errors, FieldError};
use crate::formats::{Input, Item, Items};
use crate::limits;
use crate::validate::json;

/// People name these two files for each other, so the content decides where it can.
pub(super) fn read(input: Input) -> io::Result<Items> {
    read_as(input, false)
}

pub(super) fn read_lines(input: Input) -> io::Result<Items> {
    read_as(input, true)
}

fn read_as(input: Input, is_named_lines: bool) -> io::Result<Items> {
    let (head, input) = input.peek(HEAD)?;
    let mut starts = head.lines().filter(|line| !line.trim().is_empty());
    let (first, second) = (starts.next().unwrap_or_default().trim(), starts.next().unwrap_or_default());
    let is_lines = match first.as_bytes() {
        [b'[', ..] | [b'{'] => false,
        [b'{', .., b'}'] => is_named_lines || second.starts_with('{'),
        _ => second.starts_with('{') || (is_named_lines && !second.trim_start().starts_with('"')),
    };
    if !is_lines {
        let mut scanner = Scanner { input, line: 1, column: 0, within: Within::Nothing };
        return Ok(items(move || Ok(scanner.record()?.map(|item| vec![item]))));
    }
    let mut lines = Lines::new(input);
    Ok(items(move || {
        let Some(line) = lines.read()? else { return Ok(None) };
        let records = match line.bytes.trim_ascii() {
            [] | [END_OF_FILE] => Vec::new(),
            _ => parse(&line.bytes, line.number).map_or_else(|errors| vec![Err(errors)], records_in),
        };
        Ok(Some(records.into_iter().map(|json| Item::new(line.number, json)).collect()))
    }))
}

/// DOS ends a file with this.
const END_OF_FILE: u8 = 0x1A;

fn parse(bytes: &[u8], line: usize) -> Result<Value, Errors> {
    json::parse_from_line(bytes, line).map_err(|errors| match str::from_utf8(bytes) {
        Err(error) if bytes.len() <= limits::RECORD_BYTES => {
            undecodable(&place(&bytes[..error.valid_up_to()], line)).at(errors[0].field()).into()
        }
        _ => errors,
    })
}

fn records_in(mut value: Value) -> Vec<Result<Value, Errors>> {
    let hits = value.get_mut("hits").and_then(|hits| hits.get_mut("hits")).filter(|hits| hits.is_array());
    match hits.map(Value::take).unwrap_or(value) {
        Value::Array(records) => records.into_iter().map(Ok).collect(),
        record => vec![Ok(record)],
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Nothing,
    Array,
    /// The array at `hits.hits`.
    Hits,
}

/// Finds where each record starts and ends, so that each is parsed alone and a bad one spoils no other.
struct Scanner<'a> {
    input: Input<'a>,
    line: usize,
    column: usize,
    within: Within,
}

/// How far a value has got.
#[derive(Default)]
struct Nesting {
    depth: usize,
    /// A bit for each open bracket, the innermost lowest, which is set for an object.
    objects: u128,
    in_string: bool,
    is_escaped: bool,
    /// The last byte that was neither white space nor inside a string.
    last: u8,
}

impl Nesting {
    fn take(&mut self, byte: u8) {
        if self.in_string {
            // No string has a line break, so one ends a string whose quote is missing.
            self.in_string = byte != b'\n' && (self.is_escaped || byte != b'"');
            self.is_escaped = !self.is_escaped && byte == b'\\';
            return;
        }
        match byte {
            b' ' | b'\t' | b'\n' => return,
            b'"' => self.in_string = true,
            b'{' | b'[' => (self.depth, self.objects) = (self.depth + 1, self.objects << 1 | u128::from(byte == b'{')),
            b'}' | b']' => (self.depth, self.objects) = (self.depth.saturating_sub(1), self.objects >> 1),
            _ => {}
        }
        self.last = byte;
    }

    /// Whether an object cannot start here.
    fn wants_key(&self) -> bool {
        !self.in_string && self.objects & 1 == 1 && self.last != b':'
    }
}

impl Scanner<'_> {
    /// Passes over bytes until `stop` says so, and returns the one that it stopped before.
    fn until(&mut self, mut stop: impl FnMut(u8, usize) -> bool) -> io::Result<Option<u8>> {
        loop {
            let bytes = self.input.fill_buf()?;
            let found = bytes.iter().position(|&byte| {
                let stops = stop(byte, self.column);
                if !stops {
                    self.line += usize::from(byte == b'\n');
                    self.column = if byte == b'\n' { 0 } else { self.column + 1 };
                }
                stops
            });
            let (next, passed) = (found.map(|position| bytes[position]), found.unwrap_or(bytes.len()));
            self.input.consume(passed);
            if next.is_some() || passed == 0 {
                return Ok(next);
            }
        }
    }

    fn next_token(&mut self) -> io::Result<Option<u8>> {
        let is_filler = |byte| b" \t\n,\xEF\xBB\xBF".contains(&byte) || byte == END_OF_FILE;
        self.until(|byte, _| !is_filler(byte))
    }

    fn step(&mut self) {
        self.input.consume(1);
        self.column += 1;
    }

    fn record(&mut self) -> io::Result<Option<Item>> {
        loop {
            match (self.next_token()?, self.within) {
                (None, Within::Nothing) => return Ok(None),
                (None, _) => return Ok(Some(self.cut_short())),
                (Some(b'['), Within::Nothing) => {
                    self.step();
                    self.within = Within::Array;
                }
                (Some(b']'), Within::Array) => {
                    self.step();
                    self.within = Within::Nothing;
                }
                (Some(b']'), Within::Hits) => {
                    let mut rest = Nesting { depth: 3, ..Nesting::default() };
                    self.until(|byte, _| {
                        let has_ended = rest.depth == 0;
                        rest.take(byte);
                        has_ended
                    })?;
                    self.within = Within::Nothing;
                }
                (Some(first), _) => {
                    if let Some(item) = self.value(first)? {
                        return Ok(Some(item));
                    }
                }
            }
        }
    }

    fn cut_short(&mut self) -> Item {
        self.within = Within::Nothing;
        let message = "Not valid JSON: the file ends before its list of records does. It may have been cut short.";
        Item::new(self.line, Err(FieldError::new("json", message).into()))
    }

    /// Reads one value. `None` if it turns out to be a search response, whose hits come next.
    fn value(&mut self, first: u8) -> io::Result<Option<Item>> {
        let (line, column, is_outermost) = (self.line, self.column, self.within == Within::Nothing);
        // The padding keeps the columns of a message true.
        let mut text = vec![b' '; if column < 1000 { column } else { 0 }];
        let (start, mut nesting) = (text.len(), Nesting::default());
        let (mut in_hits, mut has_hits) = (false, false);
        let next = self.until(|byte, at| {
            let has_begun = text.len() > start;
            let has_ended = match first {
                b'{' | b'[' => nesting.depth == 0 || (byte == b'{' && at == column && nesting.wants_key()),
                _ => nesting.depth == 0 && !nesting.in_string && b",\n]".contains(&byte),
            };
            if has_begun && has_ended {
                return true;
            }
            if is_outermost && !nesting.in_string {
                match (byte, nesting.depth) {
                    (b'{' | b'[', 1) => in_hits = byte == b'{' && follows_key_hits(&text),
                    (b'[', 2) => has_hits = in_hits && follows_key_hits(&text),
                    _ => {}
                }
            }
            nesting.take(byte);
            if text.len() <= limits::RECORD_BYTES {
                text.push(byte);
            }
            has_hits
        })?;
        if has_hits {
            self.step();
            self.within = Within::Hits;
            return Ok(None);
        }
        if next.is_none() && nesting.depth > 0 {
            self.within = Within::Nothing;
        }
        let mut json = parse(&text, line);
        // A brace too many leaves a valid beginning, which must not pass for the whole record.
        if first == b'{' && matches!(self.next_token()?, Some(b'"' | b'}')) {
            let from = self.line;
            if self.until(|byte, at| byte == b'{' && at == column)?.is_none() {
                self.within = Within::Nothing;
            }
            let message = format!(
                "Not valid JSON: the record has ended, but goes on at line {from}. All up to line {} is left out.",
                self.line
            );
            json = json.and(Err(FieldError::new("json", message).into()));
        }
        Ok(Some(Item::new(line, json)))
    }
}

fn follows_key_hits(text: &[u8]) -> bool {
    text.trim_ascii_end().strip_suffix(b":").is_some_and(|key| key.trim_ascii_end().ends_with(b"\"hits\""))
}
