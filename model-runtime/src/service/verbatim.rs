//! A record's metadata, sent on as the text that is stored.
//!
//! Building a tree of it, only to write that out again, would be most of the work of an answer. So
//! the text is only scanned for its terms. Whatever the scan is unsure of takes the ordinary way.

use std::ops::Range;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::Result;
use super::relations::{Target, target_of};
use crate::describe::{Definition, Exposure, Field, Role, Shape, Type};
use crate::records::envelope::METADATA;
use crate::records::input::relates;
use crate::records::verbatim::Verbatim;
use crate::records::{Context, Envelope};
use crate::storage::entries::{Entry, State};
use crate::validate::find::find_in;

/// How a reader wants a record's metadata.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Tree,
    /// As text, where that can be done. It becomes a tree when a component looks at it.
    Text,
}

/// The way from a value to the terms in it.
#[derive(Debug)]
pub(crate) enum Way {
    Nowhere,
    Term(&'static str),
    Keys(Vec<(&'static str, Way)>),
    /// Through each item of a list or a map.
    Items(Box<Way>),
    /// Only the value shows it: it has variants, or its type recurs.
    Parsed(Box<Field>),
}

impl Way {
    /// `None` for metadata that has something to hide.
    pub(super) fn through(metadata: &Field) -> Option<Self> {
        (!metadata.contains(|field| field.exposure == Exposure::WriteOnly)).then(|| Self::of(metadata, &[]))
    }

    fn of(field: &Field, open: &[&'static Definition]) -> Self {
        match field.ty {
            _ if !field.contains(relates) => Self::Nowhere,
            Type::Named(Role::Term, _) => field.vocabulary.map_or(Self::Nowhere, Self::Term),
            Type::List(item) | Type::Map(item) => Self::Items(Self::of(&Field { ty: *item, ..*field }, open).into()),
            Type::Named(_, definition)
                if let Shape::Struct(fields) = definition().shape
                    && !open.iter().any(|open| std::ptr::eq(*open, definition())) =>
            {
                let open = [open, &[definition()]].concat();
                let ways = fields.iter().flat_map(|it| it.names().map(|name| (name, Self::of(it, &open))));
                Self::Keys(ways.filter(|(_, way)| !matches!(way, Self::Nowhere)).collect())
            }
            _ => Self::Parsed(Box::new(*field)),
        }
    }
}

struct Spot {
    bytes: Range<usize>,
    vocabulary: &'static str,
    id: String,
}

/// Reads JSON as we write it, with no white space.
struct Scan<'t> {
    text: &'t str,
    at: usize,
    terms: Vec<Spot>,
}

impl<'t> Scan<'t> {
    /// The bytes of the metadata in a stored body.
    fn metadata(&mut self, way: &Way) -> Option<Range<usize>> {
        let mut metadata = None;
        self.skip(r#"{"content":"#).then_some(())?;
        self.members(|scan, key| {
            let (start, is_metadata) = (scan.at, key == Some(METADATA));
            scan.value(if is_metadata { way } else { &Way::Nowhere })?;
            metadata = is_metadata.then_some(start..scan.at).or(metadata.take());
            Some(())
        })?;
        metadata
    }

    fn value(&mut self, way: &Way) -> Option<()> {
        #[derive(Deserialize)]
        struct Term {
            id: String,
        }

        let start = self.at;
        let (vocabulary, id) = match way {
            Way::Nowhere => return self.read::<IgnoredAny>().map(drop),
            Way::Items(way) => return self.members(|scan, _| scan.value(way)),
            Way::Keys(ways) => {
                let way = |key| ways.iter().find(|(name, _)| key == Some(*name)).map_or(&Way::Nowhere, |(_, way)| way);
                return self.members(|scan, key| scan.value(way(key)));
            }
            Way::Term(vocabulary) => (*vocabulary, self.read::<Term>()?.id),
            Way::Parsed(field) => {
                let value: Value = self.read()?;
                match find_in(field, &value, |field, ty, _| target_of(field, ty)).as_slice() {
                    [] => return Some(()),
                    [(place, Target::Vocabulary(it))] if place.is_top() => (*it, value["id"].as_str()?.to_owned()),
                    _ => return None,
                }
            }
        };
        self.terms.push(Spot { bytes: start..self.at, vocabulary, id });
        Some(())
    }

    /// Calls `read` before each value of an object, with its key, or of a list.
    fn members(&mut self, mut read: impl FnMut(&mut Self, Option<&'t str>) -> Option<()>) -> Option<()> {
        let end = if self.skip("{") { "}" } else { self.skip("[").then_some("]")? };
        let mut is_first = true;
        while !self.skip(end) {
            (std::mem::take(&mut is_first) || self.skip(",")).then_some(())?;
            let key = if end == "}" { Some(self.read().filter(|_| self.skip(":"))?) } else { None };
            read(self, key)?;
        }
        Some(())
    }

    fn skip(&mut self, token: &str) -> bool {
        let is_next = self.text[self.at..].starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    fn read<T: Deserialize<'t>>(&mut self) -> Option<T> {
        let mut values = serde_json::Deserializer::from_str(&self.text[self.at..]).into_iter();
        let value = values.next()?.ok()?;
        self.at += values.byte_offset();
        Some(value)
    }
}

impl Context<'_> {
    /// Decodes an entry that is on its way to a reader.
    pub(crate) fn decode_as(&self, form: Form, entry: Entry) -> Result<Envelope> {
        let way = self.served.way_to_terms.as_ref().filter(|_| form == Form::Text && entry.state == State::Record);
        let mut scan = Scan { text: &entry.body, at: 0, terms: Vec::new() };
        let Some(metadata) = way.and_then(|way| scan.metadata(way)) else { return self.served.decode(entry) };

        let Scan { text: stored, terms: spots, .. } = scan;
        let wanted: Vec<_> = spots.iter().map(|spot| (spot.vocabulary, spot.id.as_str())).collect();
        let terms = self.repository.term_cache().get(self.transaction, &wanted)?;
        let more: usize = terms.iter().flatten().map(|term| term.written.len()).sum();
        let (mut text, mut copied) = (String::with_capacity(metadata.len() + more), metadata.start);
        for (spot, term) in spots.iter().zip(&terms).filter_map(|(spot, term)| Some((spot, term.as_ref()?))) {
            text.extend([&stored[copied..spot.bytes.start], &term.written]);
            copied = spot.bytes.end;
        }
        text.push_str(&stored[copied..metadata.end]);

        let body = [&stored[..metadata.start], "null", &stored[metadata.end..]].concat();
        let mut record = self.served.decode(Entry { body, ..entry })?;
        record.seen.verbatim = Some(Verbatim::new(text));
        Ok(record)
    }
}
