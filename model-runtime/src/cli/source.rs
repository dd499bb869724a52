//! A file of records or terms, and the options that say what cannot be found out from it.

use std::io::{self, Read};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use encoding_rs::Encoding;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;

use super::outcome::Stop;
use super::tally::Place;
use crate::errors::Errors;
use crate::formats::Item;
use crate::formats::input::{Conventions, Hints, Reader};
use crate::records::Error;

#[derive(Args)]
pub(super) struct SourceFile {
    /// JSON, JSON Lines, YAML or CSV. `-` is standard input
    file: PathBuf,
    /// json, jsonl, yaml, csv, or one of the model's own [default: by the file's name or content]
    #[arg(long)]
    format: Option<String>,
    /// The file's encoding, such as windows-1250 [default: found out from the file]
    #[arg(long, value_name = "NAME", value_parser = Hints::encoding)]
    encoding: Option<&'static Encoding>,
    /// What separates the cells of CSV: one character, or `tab` [default: found out from the header]
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// How to read a date such as 01/02/2024, if no other date of the file shows it
    #[arg(long, value_name = "ORDER")]
    dates: Option<DateOrder>,
    /// How to read a number such as 1,234, if no other number of the file shows it
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum DecimalMark {
    Point,
    Comma,
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        [one] if !b"\"\n\r".contains(one) => Ok(*one),
        _ => Err("write one ASCII character, or `tab`"),
    }
}

/// A record with its place, or why the rest of the file cannot be read.
pub(super) type Next = Result<(Place, Result<Value, Errors>), Stop>;

impl SourceFile {
    /// Whether reading it never waits for another program, as reading a pipe may.
    pub(super) fn is_on_disk(&self) -> bool {
        self.file.as_os_str() != "-" && self.file.is_file()
    }

    /// The file's records, and the bar that follows their bytes.
    pub(super) fn open<'a>(
        &'a self,
        reader: &Reader,
    ) -> Result<(impl Iterator<Item = Next> + Send + use<'a>, ProgressBar), Stop> {
        let name = self.file.display().to_string();
        let unreadable = move |error: io::Error| {
            let message = format!("cannot read {}: {error}", self.file.display());
            if error.kind() == io::ErrorKind::InvalidData {
                Error::refused(message).into()
            } else {
                Stop::usage(message)
            }
        };
        let (bytes, bar): (Box<dyn Read + Send>, _) = if name == "-" {
            (Box::new(io::stdin()), ProgressBar::no_length())
        } else {
            let file = std::fs::File::open(&self.file).map_err(unreadable)?;
            let length = file.metadata().map_err(unreadable)?.len();
            (Box::new(file), ProgressBar::new(length))
        };
        if let Ok(style) = ProgressStyle::with_template("{wide_bar} {bytes} {msg} {elapsed}") {
            bar.set_style(style);
        }
        let conventions = Conventions {
            day_first: self.dates.map(|order| order == DateOrder::DayFirst),
            decimal_mark: self.decimal.map(|mark| if mark == DecimalMark::Point { '.' } else { ',' }),
            delimiter: self.delimiter,
            ..Conventions::default()
        };
        let hints = Hints { format: self.format.clone(), encoding: self.encoding, conventions };
        let items = reader.read(bar.wrap_read(bytes), &name, &hints).map_err(unreadable)?;
        let placed = items.zip(1..).map(move |(item, record)| {
            let Item { line, json } = item.map_err(unreadable)?;
            Ok((Place { record, line }, json))
        });
        Ok((placed, bar))
    }
}
