//! Files as people save them: which format one is in, and its records one at a time.

pub(crate) mod cells;
mod columns;
mod dates;
mod json;
mod lines;
mod numbers;
mod rows;
mod table;
pub(crate) mod text;
mod yaml;

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::Encoding;

pub(crate) use self::columns::is_published_column;
pub(crate) use super::import::Conventions;
use super::{Import, Imports, Input, Items};
use crate::compose::{Blueprint, BuildError, Table};
use crate::describe::Field;
use crate::records::layout::envelope_fields;
use crate::types::FieldType;
use crate::vocabularies::TermEntry;

/// How much of a file is looked at to learn its format.
const HEAD: u64 = 1 << 16;

pub(super) const BUILT_IN: [(&str, BuiltIn); 4] = [
    ("csv", BuiltIn(super::csv::CSV, table::read)),
    ("json", BuiltIn(super::json::JSON, json::read)),
    ("jsonl", BuiltIn(super::json::JSON_LINES, json::read_lines)),
    ("yaml", BuiltIn(yaml::YAML, yaml::read)),
];

#[derive(Clone, Copy)]
pub(super) struct BuiltIn(super::Format, fn(Input) -> io::Result<Items>);

impl Import for BuiltIn {
    fn format(&self) -> super::Format {
        self.0
    }

    fn read<'a>(&self, input: Input<'a>) -> Items<'a> {
        self.1(input).unwrap_or_else(|error| Box::new(std::iter::once(Err(error))))
    }
}

/// What the user has said about a file. The rest is found out from it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Hints {
    /// An import's name, media type or extension.
    pub(crate) format: Option<String>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) conventions: Conventions,
}

impl Hints {
    pub(crate) fn encoding(name: &str) -> Result<&'static Encoding, String> {
        let unknown = || format!("`{name}` is no known encoding. Some are utf-8, utf-16, windows-1250 and shift_jis.");
        Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(unknown)
    }
}

/// Reads files of one kind of record.
pub(crate) struct Reader<'m> {
    imports: Vec<(&'m str, &'m dyn Import)>,
    fields: Vec<Field>,
    lists_with_commas: bool,
}

impl<'m> Reader<'m> {
    /// For the records of a model, in its own imports.
    pub(crate) fn of_model(model: &'m Blueprint) -> Result<Self, BuildError> {
        let fields = envelope_fields(&model.sections)?;
        Ok(match model.get(Imports).map(Table::iter) {
            Some(imports) => Self { imports: imports.collect(), fields, lists_with_commas: false },
            None => Self::of_fields(fields),
        })
    }

    /// For objects with these fields, in the built-in imports.
    pub(crate) fn of_fields(fields: Vec<Field>) -> Self {
        Self {
            imports: BUILT_IN.iter().map(|(name, import)| (*name, import as &dyn Import)).collect(),
            fields,
            lists_with_commas: false,
        }
    }

    /// For the terms of a vocabulary. InvenioRDM's files have commas between tags.
    pub(crate) fn of_terms() -> Self {
        Self { lists_with_commas: true, ..Self::of_fields(TermEntry::TYPE.fields().to_vec()) }
    }

    pub(crate) fn find(&self, name: &str) -> Option<&'m dyn Import> {
        let by_format = || self.imports.iter().find(|(_, import)| import.format().answers_to(name));
        self.imports.iter().find(|(known, _)| *known == name).or_else(by_format).map(|(_, import)| *import)
    }

    pub(crate) fn media_types(&self) -> impl Iterator<Item = &'static str> {
        self.imports.iter().map(|(_, import)| import.format().media_type)
    }

    /// The records of the file called `name`.
    pub(crate) fn read<'a>(&self, source: impl Read + Send + 'a, name: &str, hints: &Hints) -> io::Result<Items<'a>> {
        let choices = || self.imports.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        let named = |name: &str| {
            let message = format!("there is no import `{name}`; `--format` takes one of: {}", choices());
            self.find(name).ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, message))
        };
        let by_extension = || self.find(Path::new(name).extension()?.to_str()?);
        let chosen = hints.format.as_deref().map(named).transpose()?.or_else(by_extension);
        let source: Box<dyn BufRead + Send> = match chosen {
            Some(import) if import.format().is_binary => Box::new(BufReader::new(source)),
            _ => Box::new(text::Text::new(source, hints.encoding)?),
        };
        let conventions = Conventions { lists_with_commas: self.lists_with_commas, ..hints.conventions };
        let input = Input { source, fields: self.fields.clone(), conventions };
        if let Some(import) = chosen {
            return Ok(import.read(input));
        }
        let (head, input) = input.peek(HEAD)?;
        let name = sniff(&head, &input).ok_or_else(|| {
            invalid(format!("its format cannot be told from its content; name it with `--format`: {}", choices()))
        })?;
        Ok(named(name)?.read(input))
    }
}

fn sniff(head: &str, input: &Input) -> Option<&'static str> {
    let first = head.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or("{");
    let is_key = |word: &str| word.ends_with(':') && !word.contains([',', ';']);
    let word = first.split(' ').next().unwrap_or_default();
    match first.as_bytes().first() {
        Some(b'{' | b'[') => Some("json"),
        Some(b'<') => None,
        _ if ["-", "---", "%YAML"].contains(&word) => Some("yaml"),
        _ => match table::find_header(head, input).map_or(0, |header| header.known) {
            0 | 1 if is_key(word) => Some("yaml"),
            _ => Some("csv"),
        },
    }
}

impl Input<'_> {
    /// Up to `length` bytes from the start, which are still there to be read.
    fn peek(mut self, length: u64) -> io::Result<(String, Self)> {
        let mut head = Vec::new();
        self.by_ref().take(length).read_to_end(&mut head)?;
        let text = String::from_utf8_lossy(&head).into_owned();
        Ok((text, Self { source: Box::new(Cursor::new(head).chain(self.source)), ..self }))
    }
}

/// The error for a file whose content stops it from being read at all.
fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

/// Turns a source of several records at a time into [`Items`]. It ends after an error.
fn items<'a>(mut next: impl FnMut() -> io::Result<Option<Vec<super::Item>>> + Send + 'a) -> Items<'a> {
    let mut has_failed = false;
    let batches = std::iter::from_fn(move || {
        let batch = if has_failed { None } else { next().transpose() };
        has_failed |= matches!(batch, Some(Err(_)));
        batch
    });
    Box::new(batches.flat_map(|batch| {
        let (items, error) = batch.map_or_else(|error| (Vec::new(), Some(error)), |items| (items, None));
        items.into_iter().map(Ok).chain(error.map(Err))
    }))
}
