//! A record's metadata, sent on as the text that is stored.
//!
//! Building a tree of it, only to write that out again, would be most of the work of an answer. So
//! the text is only scanned for its terms. Whatever the scan is unsure of takes the ordinary way.

use std::borrow::Cow;
use std::ops::Range;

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
use crate::validate::quick::Quick;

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

/// A term in a stored body.
struct Spot<'t> {
    bytes: Range<usize>,
    vocabulary: &'static str,
    id: Cow<'t, str>,
}

/// The bytes of the metadata in a stored body, and its terms.
fn scan<'t>(body: &'t str, way: &Way) -> Option<(Range<usize>, Vec<Spot<'t>>)> {
    let (mut metadata, mut terms) = (None, Vec::with_capacity(8));
    only_under("content", &mut Quick::new(body), |reader| {
        only_under(METADATA, reader, |reader| {
            let start = reader.position();
            follow(way, reader, &mut terms).map(|()| metadata = Some(start..reader.position()))
        })
    })?;
    Some((metadata?, terms))
}

/// Steps over an object, and has `read` step over the value of one key. An object that has it twice is refused.
fn only_under<'t>(wanted: &str, reader: &mut Quick<'t>, read: impl FnOnce(&mut Quick<'t>) -> Option<()>) -> Option<()> {
    let mut read = Some(read);
    reader.members(|reader, key| if key == wanted { read.take()?(reader) } else { reader.skip_value() })
}

fn follow<'t>(way: &Way, reader: &mut Quick<'t>, terms: &mut Vec<Spot<'t>>) -> Option<()> {
    let start = reader.position();
    let (vocabulary, id) = match way {
        Way::Nowhere => return reader.skip_value(),
        Way::Items(way) => return reader.members(|reader, _| follow(way, reader, terms)),
        Way::Keys(ways) => {
            let way = |key: &str| ways.iter().find(|(name, _)| key == *name).map_or(&Way::Nowhere, |(_, way)| way);
            return reader.members(|reader, key| follow(way(key), reader, terms));
        }
        Way::Term(vocabulary) => {
            let mut id = None;
            only_under("id", reader, |reader| reader.string().map(|it| id = Some(it)))?;
            (*vocabulary, id?)
        }
        Way::Parsed(field) => {
            let value: Value = reader.by_serde_json().ok()?;
            match find_in(field, &value, |field, ty, _| target_of(field, ty)).as_slice() {
                [] => return Some(()),
                [(place, Target::Vocabulary(it))] if place.is_top() => (*it, value["id"].as_str()?.to_owned().into()),
                _ => return None,
            }
        }
    };
    terms.push(Spot { bytes: start..reader.position(), vocabulary, id });
    Some(())
}

impl Context<'_> {
    /// Decodes an entry that is on its way to a reader.
    pub(crate) fn decode_as(&self, form: Form, entry: Entry) -> Result<Envelope> {
        let way = self.served.way_to_terms.as_ref().filter(|_| form == Form::Text && entry.state == State::Record);
        let way = way.filter(|_| !self.served.has_retired_write_only());
        let stored = entry.body.as_str();
        let Some((metadata, spots)) = way.and_then(|way| scan(stored, way)) else { return self.served.decode(entry) };

        let wanted: Vec<_> = spots.iter().map(|spot| (spot.vocabulary, &*spot.id)).collect();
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
