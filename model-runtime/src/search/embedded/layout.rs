//! The fields and the terms of the index.
//!
//! All of a model's fields share two of tantivy's, so that one look-up finds a word wherever it is.
//!
//! | Field | Term |
//! |---|---|
//! | `words` | word, 0, leaf, keys |
//! | `terms` | class, number, value, 0, keys, length of the keys |
//!
//! Terms are kept short, since writing their dictionary is the slowest part of indexing. For the same reason,
//! the whole values of free text are not terms: each such leaf has a column, in the field `texts`.
//! Each item of a nested list is a document of its own, which comes before the one that holds it.

use tantivy::columnar::StrColumn;
use tantivy::schema::{BytesOptions, FAST, Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{SegmentReader, TantivyError, Term};

use crate::describe::calendar::Span;

/// Raise it with any change to what is written, here or in how text is folded.
pub(super) const FORMAT: u32 = 1;

pub(super) const WORDS: Field = Field::from_field_id(0);
pub(super) const TERMS: Field = Field::from_field_id(1);
const TEXTS: &str = "texts";
pub(super) const ID: &str = "id";
pub(super) const CREATED: &str = "created";
pub(super) const UPDATED: &str = "updated";
pub(super) const VERSION: &str = "version";
pub(super) const DIGEST: &str = "digest";
pub(super) const NUMBERS: [&str; 4] = [CREATED, UPDATED, VERSION, DIGEST];
/// The bytes of a map's keys that count.
pub(super) const KEYS_BYTES: usize = 255;

pub(super) fn schema() -> Schema {
    let mut schema = Schema::builder();
    let words = TextFieldIndexing::default().set_fieldnorms(false);
    let words = words.set_index_option(IndexRecordOption::WithFreqsAndPositions);
    schema.add_text_field("words", TextOptions::default().set_indexing_options(words));
    schema.add_bytes_field("terms", BytesOptions::default().set_indexed());
    schema.add_json_field(TEXTS, FAST);
    schema.add_text_field(ID, FAST);
    for name in NUMBERS {
        schema.add_u64_field(name, FAST);
    }
    schema.build()
}

pub(super) fn ids(reader: &SegmentReader) -> tantivy::Result<StrColumn> {
    reader.fast_fields().str(ID)?.ok_or_else(|| TantivyError::FieldNotFound(ID.to_owned()))
}

/// The name under which a leaf's column is written. tantivy joins the steps of a JSON field's path in this way.
pub(super) fn texts_name(leaf: usize) -> String {
    format!("{TEXTS}\u{1}{leaf}")
}

/// `None` where no document has a value.
pub(super) fn texts(reader: &SegmentReader, leaf: usize) -> tantivy::Result<Option<StrColumn>> {
    reader.fast_fields().str(&format!("{TEXTS}.{leaf}"))
}

/// What a term of `terms` says. Its number is that of a leaf, a facet or a nested list.
#[derive(Clone, Copy)]
pub(super) enum Class {
    Id,
    Batch,
    Mark,
    Root,
    Item(usize),
    Bucket(usize),
    Exists(usize),
    Value(usize),
}

impl Class {
    /// What the terms of all facets' buckets start with.
    pub(super) const ANY_BUCKET: &[u8] = b"b";

    /// Writes the start of a term over what `term` holds.
    pub(super) fn start(self, value: &[u8], term: &mut Vec<u8>) {
        let (class, number) = match self {
            Self::Id => (b'i', 0),
            Self::Batch => (b'c', 0),
            Self::Mark => (b'm', 0),
            Self::Root => (b'r', 0),
            Self::Item(nest) => (b'n', nest),
            Self::Bucket(facet) => (b'b', facet),
            Self::Exists(leaf) => (b'e', leaf),
            Self::Value(leaf) => (b'v', leaf),
        };
        term.clear();
        term.push(class);
        term.extend(&(number as u64).to_be_bytes()[5..]);
        term.extend(value);
    }

    pub(super) fn term(self, value: &[u8]) -> Vec<u8> {
        let mut term = Vec::new();
        self.start(value, &mut term);
        term
    }
}

/// The number of a term's class, and all that follows it.
pub(super) fn number_and_value(term: &[u8]) -> (usize, &[u8]) {
    let (start, value) = term.split_at_checked(4).unwrap_or_default();
    (start.iter().skip(1).fold(0, |number, byte| number << 8 | usize::from(*byte)), value)
}

/// Ends the term of a leaf.
pub(super) fn push_keys(keys: &str, term: &mut Vec<u8>) {
    term.push(0);
    term.extend(keys.as_bytes());
    term.push(keys.len().try_into().unwrap_or(u8::MAX));
}

/// The value and the keys in the term of a leaf.
pub(super) fn value_and_keys(term: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = term.get(4..)?.split_last()?;
    let (value, keys) = rest.split_at(rest.len().checked_sub((*length).into())?);
    Some((value.split_last()?.1, keys))
}

/// Whether a value's keys are those that are wanted, or are below them.
pub(super) fn has_keys(keys: &[u8], wanted: &str) -> bool {
    wanted.is_empty() || keys.strip_prefix(wanted.as_bytes()).is_some_and(|rest| matches!(rest, [] | [b'.', ..]))
}

/// Bytes in the order of the numbers.
pub(super) fn ordinal(number: i128) -> [u8; 16] {
    (number ^ i128::MIN).to_be_bytes()
}

/// The start of a span. If it ends at another point, also the bytes in which that differs, after their number.
pub(super) fn push_span(span: Span, term: &mut Vec<u8>) {
    let (first, last) = (ordinal(span.first), ordinal(span.last));
    term.extend(first);
    if let Some(shared) = first.iter().zip(last).position(|(first, last)| *first != last) {
        term.push((last.len() - shared).try_into().unwrap_or(u8::MAX));
        term.extend(&last[shared..]);
    }
}

/// The two ordinals of a span.
pub(super) fn span_in(value: &[u8]) -> Option<([u8; 16], [u8; 16])> {
    let (first, differing) = (*value.first_chunk::<16>()?, value.get(17..).unwrap_or_default());
    let mut last = first;
    last[first.len().checked_sub(differing.len())?..].copy_from_slice(differing);
    Some((first, last))
}

/// Writes what follows each word of a value over what `place` holds.
pub(super) fn write_place(leaf: usize, keys: &str, place: &mut Vec<u8>) {
    place.clear();
    place.push(0);
    place.extend(std::iter::repeat_n(u8::MAX, leaf / 255));
    place.push((leaf % 255).try_into().unwrap_or(0));
    place.extend(keys.as_bytes());
}

/// The leaf and the keys in a term of `words`.
pub(super) fn leaf_and_keys(term: &[u8]) -> Option<(usize, &[u8])> {
    let place = &term[term.iter().position(|byte| *byte == 0)? + 1..];
    let last = place.iter().position(|byte| *byte != u8::MAX)?;
    Some((last * 255 + usize::from(place[last]), &place[last + 1..]))
}

pub(super) fn id_term(id: &str) -> Term {
    Term::from_field_bytes(TERMS, &Class::Id.term(id.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_read_back_and_keep_their_order() {
        let points = [i128::MIN, -257, -1, 0, 1, 255, 256, 1 << 70, i128::MAX];
        let spans = points.iter().flat_map(|first| points.map(|last| Span { first: *first, last }));
        let term = |span: Span| {
            let mut term = Class::Value(1).term(&[]);
            push_span(span, &mut term);
            push_keys("key", &mut term);
            assert_eq!(span_in(value_and_keys(&term).unwrap().0), Some((ordinal(span.first), ordinal(span.last))));
            term
        };
        assert!(spans.filter(|span| span.first <= span.last).map(term).is_sorted());
    }

    #[test]
    fn a_place_reads_back() {
        for leaf in [0, 254, 255, 256, 510, 9999] {
            let mut place = Vec::new();
            write_place(leaf, "a.é", &mut place);
            assert_eq!(leaf_and_keys(&[b"word", &place[..]].concat()), Some((leaf, "a.é".as_bytes())));
        }
    }
}
