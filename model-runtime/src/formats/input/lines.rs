//! The lines of a file, numbered and bounded.

use std::io::{self, BufRead, Read};

use crate::errors::FieldError;
use crate::limits;

pub(super) struct Lines<R> {
    source: R,
    number: usize,
}

pub(super) struct Line {
    /// From 1.
    pub(super) number: usize,
    /// Without its line end. Of one that is too long, there is just enough to show that.
    pub(super) bytes: Vec<u8>,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(source: R) -> Self {
        Self { source, number: 0 }
    }

    pub(super) fn read(&mut self) -> io::Result<Option<Line>> {
        let mut bytes = Vec::new();
        if self.source.by_ref().take(limits::RECORD_BYTES as u64 + 1).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        if bytes.pop_if(|last| *last == b'\n').is_none() {
            self.source.skip_until(b'\n')?;
        }
        // Files that were joined keep their byte-order marks.
        if bytes.starts_with("\u{FEFF}".as_bytes()) {
            bytes.drain(..3);
        }
        self.number += 1;
        Ok(Some(Line { number: self.number, bytes }))
    }
}

/// The error for bytes that the file's encoding does not have.
pub(super) fn undecodable(place: &str) -> FieldError {
    let message =
        format!("Not valid text in the file's encoding{place}. If that is another, name it with `--encoding`.");
    FieldError::new("encoding", message)
}

/// Words for the place after `before`, which starts on `first_line`.
pub(super) fn place(before: &[u8], first_line: usize) -> String {
    let (breaks, last) = before.split(|byte| *byte == b'\n').enumerate().last().unwrap_or_default();
    format!(" at line {} column {}", first_line + breaks, last.len() + 1)
}
