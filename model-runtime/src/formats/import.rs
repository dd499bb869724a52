//! A format that records can be read from.

use std::io::{self, BufRead, Read};

use serde_json::Value;

use super::Format;
use crate::describe::Field;
use crate::errors::Errors;

/// Reads the records of a file in one format.
pub trait Import: Send + Sync {
    /// Which format it is.
    fn format(&self) -> Format;

    /// The records, one at a time.
    ///
    /// A record that cannot be read is an [`Item`] with errors, and the others go on. An
    /// [`io::Error`] ends the file; its kind is `InvalidData` if the content is at fault.
    fn read<'a>(&self, input: Input<'a>) -> Items<'a>;
}

/// The records of a file.
pub type Items<'a> = Box<dyn Iterator<Item = io::Result<Item>> + Send + 'a>;

/// One record of a file, or why it cannot be read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Item {
    /// The line that it starts on, from 1.
    pub line: usize,
    /// Its envelope: `{"metadata": …}`.
    pub json: Result<Value, Errors>,
}

impl Item {
    /// The record that starts on `line`.
    pub fn new(line: usize, json: Result<Value, Errors>) -> Self {
        Self { line, json }
    }
}

/// A file to read. Unless the format is binary, it comes as UTF-8 with `\n` line ends and no
/// byte-order mark, however it was saved.
pub struct Input<'a> {
    pub(super) source: Box<dyn BufRead + Send + 'a>,
    /// The top-level keys of a record, from which formats without types of their own learn them.
    pub(super) fields: Vec<Field>,
    pub(super) conventions: Conventions,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read(buffer)
    }
}

impl BufRead for Input<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.source.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.source.consume(amount);
    }
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Input").finish_non_exhaustive()
    }
}

/// How a file writes what can be written in two ways, as far as that is known.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Conventions {
    pub(crate) day_first: Option<bool>,
    /// `.` or `,`.
    pub(crate) decimal_mark: Option<char>,
    pub(crate) delimiter: Option<u8>,
    /// Whether a comma in a cell separates the items of a list of texts.
    pub(crate) lists_with_commas: bool,
}
