//! The changes to one index since its last commit. What is added becomes one segment.

use std::collections::HashMap;
use std::ops::Range;

use tantivy::fieldnorm::FieldNormsSerializer;
use tantivy::index::{SegmentComponent, SegmentId};
use tantivy::postings::InvertedIndexSerializer;
use tantivy::query::{BooleanQuery, Occur, TermQuery, TermSetQuery};
use tantivy::schema::IndexRecordOption;
use tantivy::store::{Compressor, StoreWriter};
use tantivy::{DocId, Index, IndexWriter, Segment, TantivyDocument, TantivyError, Term};

use super::columns::Columns;
use super::document;
use super::inverting::{Inverted, Inverter};
use super::layout::{self, Class, TERMS, WORDS};
use crate::search::backend::Document;
use crate::search::catalog::Catalog;

pub(super) struct Batch {
    words: Inverter,
    terms: Inverter,
    columns: Columns,
    count: DocId,
    /// A term that only this batch's documents have, and that spares them from its removals.
    name: Vec<u8>,
    added: HashMap<String, Range<DocId>>,
    removed: Vec<Term>,
}

impl Batch {
    pub(super) fn new() -> Self {
        let name = Class::Batch.term(SegmentId::generate_random().uuid_string().as_bytes());
        let (words, terms, columns, added, removed) = Default::default();
        Self { words, terms, columns, count: 0, name, added, removed }
    }

    pub(super) fn add(&mut self, catalog: &Catalog, document: Document) {
        let first = self.count;
        for mut listed in document::block(catalog, &document) {
            listed.terms.add(&self.name);
            self.words.add_document(&listed.words);
            self.terms.add_document(&listed.terms);
            listed.texts().for_each(|(leaf, text)| self.columns.add_text(self.count, leaf, text));
            self.count += 1;
        }
        self.columns.add_root(self.count - 1, &document);
        self.added.insert(document.id, first..self.count);
    }

    pub(super) fn remove(&mut self, id: &str) {
        self.added.remove(id).into_iter().flatten().for_each(|document| self.terms.blank_last(document));
        self.removed.push(layout::id_term(id));
    }

    /// This takes the large buffers. On a new thread each time, the allocator would keep a set for each.
    pub(super) fn seal(self, index: &Index) -> Sealed {
        let Self { words, terms, columns, count, name, removed, .. } = self;
        let segment = (count > 0).then(|| index.new_segment().with_max_doc(count));
        let effect = Effect { segment, name: Term::from_field_bytes(TERMS, &name), removed };
        Sealed { words: words.invert(), terms: terms.invert(), columns, effect }
    }
}

/// A batch that is ready to be written.
pub(super) struct Sealed {
    words: Inverted,
    terms: Inverted,
    columns: Columns,
    effect: Effect,
}

impl Sealed {
    /// Writes the segment, which is not yet part of the index.
    pub(super) fn write(self) -> tantivy::Result<Effect> {
        let Self { words, terms, columns, effect } = self;
        let Some(segment) = &effect.segment else { return Ok(effect) };
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().name("index columns".to_owned());
            let columns = thread.spawn_scoped(scope, || columns.write(segment).and_then(|()| write_unused(segment)))?;
            let postings = write_postings(segment, words, terms);
            columns.join().map_err(|_| TantivyError::ErrorInThread("writing columns".to_owned()))?.and(postings)
        })?;
        Ok(effect)
    }
}

fn write_postings(segment: &Segment, words: Inverted, terms: Inverted) -> tantivy::Result<()> {
    let mut postings = InvertedIndexSerializer::open(segment)?;
    words.write(postings.new_field(WORDS, 0, None)?, true)?;
    terms.write(postings.new_field(TERMS, 0, None)?, false)?;
    Ok(postings.close()?)
}

/// We keep no lengths and store no fields, but a segment must have their files.
fn write_unused(segment: &Segment) -> tantivy::Result<()> {
    FieldNormsSerializer::from_write(segment.open_write(SegmentComponent::FieldNorms)?)?.close()?;
    let store = segment.open_write(SegmentComponent::Store)?;
    let mut store = StoreWriter::new(store, Compressor::Lz4, 1 << 14, false)?;
    let (empty, schema) = (TantivyDocument::new(), segment.schema());
    (0..segment.meta().max_doc()).try_for_each(|_| store.store(&empty, &schema))?;
    Ok(store.close()?)
}

/// What a commit does to the index.
pub(super) struct Effect {
    segment: Option<Segment>,
    name: Term,
    removed: Vec<Term>,
}

impl Effect {
    /// The writer must be new. One that has deleted before may apply that to the segment that it is given.
    pub(super) fn commit(self, writer: &mut IndexWriter) -> tantivy::Result<()> {
        if let Some(segment) = &self.segment {
            writer.add_segment(segment.meta().clone())?;
        }
        if !self.removed.is_empty() {
            let ids = Box::new(TermSetQuery::new(self.removed));
            let name = Box::new(TermQuery::new(self.name, IndexRecordOption::Basic));
            writer.delete_query(Box::new(BooleanQuery::new(vec![(Occur::Must, ids), (Occur::MustNot, name)])))?;
        }
        writer.commit().map(drop)
    }
}
