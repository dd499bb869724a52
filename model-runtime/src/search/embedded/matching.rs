//! The documents of one segment for which a condition holds.

use std::io;
use std::ops::Bound;
use std::sync::Arc;

use tantivy::postings::TermInfo;
use tantivy::{DocId, InvertedIndexReader, SegmentReader};

use super::bits::Bits;
use super::layout::{self, Class, TERMS, WORDS};
use super::resident::{self, Postings, Resident};
use super::texts::Texts;
use super::words;
use crate::describe::calendar::Span;
use crate::search::catalog::{Catalog, Kind, Target};
use crate::search::condition::Condition;

/// A term that one in so many documents has is kept as a set, which is then no larger than its postings.
const COMMON: DocId = 32;

/// The documents that have one value.
#[derive(Clone, Copy)]
pub(super) enum Documents<'a> {
    Stored(&'a TermInfo),
    Resident(&'a [DocId]),
}

pub(super) struct Segment<'a> {
    pub(super) reader: &'a SegmentReader,
    catalog: &'a Catalog,
    pub(super) resident: &'a Resident,
    pub(super) terms: Arc<InvertedIndexReader>,
    words: Arc<InvertedIndexReader>,
    /// The documents that are not items of a nested list.
    pub(super) roots: Bits,
    /// A score depends on its document alone. So a cursor stays true while others come and go,
    /// and the order of hits tells nothing about records that the reader may not see.
    scores: Vec<u32>,
}

impl<'a> Segment<'a> {
    pub(super) fn new(
        reader: &'a SegmentReader,
        resident: &'a Resident,
        catalog: &'a Catalog,
    ) -> tantivy::Result<Self> {
        let (terms, words) = (reader.inverted_index(TERMS)?, reader.inverted_index(WORDS)?);
        let mut segment = Self { reader, catalog, resident, terms, words, roots: Bits::none(0), scores: Vec::new() };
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
            Condition::Exists(target) if self.is_free_text(target) => {
                self.collect_texts(target, &mut found, |texts| texts.starting_with(&[]))?;
            }
            Condition::Exists(target) => {
                self.collect(Class::Exists(target.leaf), target, &[], &mut found, |_| Some(true))?;
            }
            Condition::Prefix(target, prefix) if self.is_free_text(target) => {
                self.collect_texts(target, &mut found, |texts| texts.starting_with(prefix.as_bytes()))?;
            }
            Condition::Between(target, from, to) if self.is_free_text(target) => {
                let [from, to] = [from, to].map(|bound| bound.as_ref().map(String::as_bytes));
                self.collect_texts(target, &mut found, |texts| texts.between(from, to))?;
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

    fn is_free_text(&self, target: &Target) -> bool {
        self.catalog.leaves[target.leaf].is_free_text()
    }

    fn texts(&self, target: &Target) -> io::Result<Arc<Option<Texts>>> {
        self.resident.texts.get(target.leaf, || Texts::open(self.reader, target.leaf))
    }

    fn collect_texts(
        &self,
        target: &Target,
        found: &mut Bits,
        select: impl FnOnce(&Texts) -> io::Result<Vec<DocId>>,
    ) -> io::Result<()> {
        if let Some(texts) = &*self.texts(target)? {
            select(texts)?.into_iter().for_each(|document| found.insert(document));
        }
        Ok(())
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
            let (starts, ends) = layout::span_in(value)?;
            (starts <= last).then_some(ends >= first)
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
        self.each_term(class, target, start, |value, documents| {
            let passes = test(value);
            if passes == Some(true) {
                self.each_document(documents, |document| found.insert(document))?;
            }
            Ok(passes.is_some())
        })
    }

    /// Visits all of a field's values in their order.
    pub(super) fn each_value(
        &self,
        target: &Target,
        mut visit: impl FnMut(&[u8], Documents) -> io::Result<()>,
    ) -> io::Result<()> {
        if !self.is_free_text(target) {
            return self.each_term(Class::Value(target.leaf), target, &[], |value, documents| {
                visit(value, documents).map(|()| true)
            });
        }
        let Some(texts) = &*self.texts(target)? else { return Ok(()) };
        texts.each(|value, documents| visit(value, Documents::Resident(documents)))
    }

    /// Visits the values in a field's terms in their order, for as long as `visit` says so.
    fn each_term(
        &self,
        class: Class,
        target: &Target,
        start: &[u8],
        mut visit: impl FnMut(&[u8], Documents) -> io::Result<bool>,
    ) -> io::Result<()> {
        let (prefix, start) = (class.term(&[]), class.term(start));
        let mut goes_on = |term: &[u8], documents: Documents| {
            let wanted = layout::value_and_keys(term).filter(|(_, keys)| layout::has_keys(keys, &target.keys));
            wanted.map_or(Ok(true), |(value, _)| visit(value, documents))
        };
        if let (Class::Value(leaf), Kind::Ordered(_)) = (class, self.catalog.leaves[target.leaf].kind) {
            let values = self.resident.ordered.get(leaf, || Postings::starting_with(&prefix, &self.terms))?;
            let Postings { terms, documents } = &*values;
            let mut next = terms.partition_point(|term| *term < *start);
            while next < terms.len() && goes_on(terms.get(next), Documents::Resident(documents.get(next)))? {
                next += 1;
            }
            return Ok(());
        }
        let mut stream = self.terms.terms().range().ge(start).into_stream()?;
        while stream.advance()
            && stream.key().starts_with(&prefix)
            && goes_on(stream.key(), Documents::Stored(stream.value()))?
        {}
        Ok(())
    }

    pub(super) fn each_document(&self, documents: Documents, visit: impl FnMut(DocId)) -> io::Result<()> {
        match documents {
            Documents::Stored(info) => return resident::each_document(&self.terms, info, visit),
            Documents::Resident(documents) => documents.iter().copied().for_each(visit),
        }
        Ok(())
    }

    fn with(&self, class: Class, value: &str) -> io::Result<Bits> {
        let (term, all) = (class.term(value.as_bytes()), self.reader.max_doc());
        let Some(info) = self.terms.terms().get(&term)? else { return Ok(Bits::none(all)) };
        let read = || {
            let mut found = Bits::none(all);
            resident::each_document(&self.terms, &info, |document| found.insert(document)).map(|()| found)
        };
        if info.doc_freq > all / COMMON {
            self.resident.common.get(term, read).map(Arc::unwrap_or_clone)
        } else {
            read()
        }
    }
}

fn add_score(scores: &mut [u32], document: DocId, more: u32) {
    if let Some(score) = scores.get_mut(document as usize) {
        *score = score.saturating_add(more);
    }
}
