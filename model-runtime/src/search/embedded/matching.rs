//! The documents of one segment for which a condition holds.

use std::io;
use std::ops::Bound;
use std::sync::Arc;

use tantivy::postings::TermInfo;
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, InvertedIndexReader, SegmentReader};

use super::bits::Bits;
use super::layout::{self, Class, TERMS, WORDS};
use super::words;
use crate::describe::calendar::Span;
use crate::search::catalog::{Catalog, Kind, Target};
use crate::search::condition::Condition;

pub(super) struct Segment<'a> {
    pub(super) reader: &'a SegmentReader,
    catalog: &'a Catalog,
    terms: Arc<InvertedIndexReader>,
    words: Arc<InvertedIndexReader>,
    /// The documents that are not items of a nested list.
    pub(super) roots: Bits,
    /// A score depends on its document alone. So a cursor stays true while others come and go,
    /// and the order of hits tells nothing about records that the reader may not see.
    scores: Vec<u32>,
}

impl<'a> Segment<'a> {
    pub(super) fn new(reader: &'a SegmentReader, catalog: &'a Catalog) -> tantivy::Result<Self> {
        let (terms, words) = (reader.inverted_index(TERMS)?, reader.inverted_index(WORDS)?);
        let mut segment = Self { reader, catalog, terms, words, roots: Bits::none(0), scores: Vec::new() };
        segment.roots = segment.with(Class::Root, "")?;
        Ok(segment)
    }

    pub(super) fn matches(&mut self, condition: &Condition) -> io::Result<Bits> {
        self.scored(condition, false)
    }

    pub(super) fn scored(&mut self, condition: &Condition, is_scored: bool) -> io::Result<Bits> {
        if is_scored {
            self.scores.resize(self.reader.max_doc() as usize, 0);
        }
        self.among(&self.roots.clone(), condition, is_scored)
    }

    pub(super) fn score(&self, document: DocId) -> u32 {
        self.scores.get(document as usize).copied().unwrap_or(0)
    }

    pub(super) fn add_score(&mut self, document: DocId, more: u32) {
        add_score(&mut self.scores, document, more);
    }

    pub(super) fn drop_deleted(&self, documents: &mut Bits) {
        if let Some(alive) = self.reader.alive_bitset() {
            documents.clone().iter().filter(|it| alive.is_deleted(*it)).for_each(|it| documents.remove(it));
        }
    }

    /// `scope` is the roots, or the items of one nested list.
    fn among(&mut self, scope: &Bits, condition: &Condition, is_scored: bool) -> io::Result<Bits> {
        let mut found = Bits::none(self.reader.max_doc());
        match condition {
            Condition::Mark(mark) => return self.with(Class::Mark, mark),
            Condition::Bucket(facet, key) => return self.with(Class::Bucket(*facet), key),
            Condition::All(conditions) => {
                found.add(scope);
                for condition in conditions {
                    if !found.is_empty() {
                        found.keep(&self.among(scope, condition, is_scored)?);
                    }
                }
            }
            Condition::Any(conditions) => {
                for condition in conditions {
                    found.add(&self.among(scope, condition, is_scored)?);
                }
            }
            Condition::Not(inner) => {
                found.add(scope);
                found.subtract(&self.among(scope, inner, false)?);
            }
            Condition::Item { nest, inner, .. } => {
                let items = self.among(&self.with(Class::Item(*nest), "")?, inner, is_scored)?;
                items.iter().filter_map(|item| scope.first_from(item)).for_each(|holder| found.insert(holder));
            }
            Condition::Words { fields, words, is_prefix } => {
                words::find(&self.words, fields, words, *is_prefix, |document, score| {
                    scope.first_from(document).into_iter().for_each(|holder| found.insert(holder));
                    if is_scored && let Some(root) = self.roots.first_from(document) {
                        add_score(&mut self.scores, root, score);
                    }
                })?;
            }
            Condition::Exists(target) => {
                self.collect(Class::Exists(target.leaf), target, &[], &mut found, |_| Some(true))?;
            }
            Condition::Prefix(target, prefix) => {
                let prefix = prefix.as_bytes();
                let test = |value: &[u8]| value.starts_with(prefix).then_some(true);
                self.collect(Class::Value(target.leaf), target, prefix, &mut found, test)?;
            }
            Condition::Between(target, from, to) => self.between(target, from.as_ref(), to.as_ref(), &mut found)?,
            Condition::Overlaps(target, span) => self.overlapping(target, *span, &mut found)?,
        }
        Ok(found)
    }

    fn between(&self, target: &Target, from: Bound<&String>, to: Bound<&String>, found: &mut Bits) -> io::Result<()> {
        let start = if let Bound::Included(from) | Bound::Excluded(from) = from { from.as_bytes() } else { &[] };
        self.collect(Class::Value(target.leaf), target, start, found, |value| match to {
            Bound::Included(to) if value > to.as_bytes() => None,
            Bound::Excluded(to) if value >= to.as_bytes() => None,
            _ => Some(!matches!(from, Bound::Excluded(_)) || value != start),
        })
    }

    fn overlapping(&self, target: &Target, span: Span, found: &mut Bits) -> io::Result<()> {
        let Kind::Ordered(scale) = self.catalog.leaves[target.leaf].kind else { return Ok(()) };
        let start = layout::ordinal(scale.longest().map_or(i128::MIN, |longest| span.first.saturating_sub(longest)));
        let (first, last) = (layout::ordinal(span.first), layout::ordinal(span.last));
        self.collect(Class::Value(target.leaf), target, &start, found, |value| {
            let (starts, ends) = (value.first_chunk()?, value.last_chunk()?);
            (*starts <= last).then_some(*ends >= first)
        })
    }

    /// Adds the documents of each value that passes `test`, from `start` until it says `None`.
    fn collect(
        &self,
        class: Class,
        target: &Target,
        start: &[u8],
        found: &mut Bits,
        test: impl Fn(&[u8]) -> Option<bool>,
    ) -> io::Result<()> {
        self.each_value(class, target, start, |value, info| {
            let passes = test(value);
            if passes == Some(true) {
                self.each_document(info, |document| found.insert(document))?;
            }
            Ok(passes.is_some())
        })
    }

    /// Visits a field's values in their order, for as long as `visit` says so.
    pub(super) fn each_value(
        &self,
        class: Class,
        target: &Target,
        start: &[u8],
        mut visit: impl FnMut(&[u8], &TermInfo) -> io::Result<bool>,
    ) -> io::Result<()> {
        let prefix = class.term(&[]);
        let mut stream = self.terms.terms().range().ge(class.term(start)).into_stream()?;
        while stream.advance() && stream.key().starts_with(&prefix) {
            let wanted = layout::value_and_keys(stream.key()).filter(|(_, keys)| layout::has_keys(keys, &target.keys));
            if let Some((value, _)) = wanted
                && !visit(value, stream.value())?
            {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn each_document(&self, info: &TermInfo, mut visit: impl FnMut(DocId)) -> io::Result<()> {
        let mut postings = self.terms.read_block_postings_from_terminfo(info, IndexRecordOption::Basic)?;
        while !postings.docs().is_empty() {
            postings.docs().iter().copied().for_each(&mut visit);
            postings.advance();
        }
        Ok(())
    }

    fn with(&self, class: Class, value: &str) -> io::Result<Bits> {
        let mut found = Bits::none(self.reader.max_doc());
        if let Some(info) = self.terms.terms().get(class.term(value.as_bytes()))? {
            self.each_document(&info, |document| found.insert(document))?;
        }
        Ok(found)
    }
}

fn add_score(scores: &mut [u32], document: DocId, more: u32) {
    if let Some(score) = scores.get_mut(document as usize) {
        *score = score.saturating_add(more);
    }
}
