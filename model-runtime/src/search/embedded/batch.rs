//! The changes to one index since its last commit. What is added becomes one segment.

use std::collections::HashMap;
use std::ops::Range;

use tantivy::columnar::{ColumnType, ColumnarWriter};
use tantivy::directory::TerminatingWrite;
use tantivy::fieldnorm::FieldNormsSerializer;
use tantivy::index::{SegmentComponent, SegmentId};
use tantivy::postings::InvertedIndexSerializer;
use tantivy::query::{BooleanQuery, Occur, TermQuery, TermSetQuery};
use tantivy::schema::IndexRecordOption;
use tantivy::store::{Compressor, StoreWriter};
use tantivy::{DocId, Index, IndexWriter, Segment, TantivyDocument, Term, i64_to_u64};

use super::document::{self, Listed};
use super::inverting::Inverter;
use super::layout::{self, Class, TERMS, WORDS};
use crate::search::backend::Document;
use crate::search::catalog::Catalog;

pub(super) struct Batch {
    words: Inverter,
    terms: Inverter,
    columns: ColumnarWriter,
    count: DocId,
    /// A term that only this batch's documents have, and that spares them from its removals.
    name: Vec<u8>,
    added: HashMap<String, Range<DocId>>,
    removed: Vec<Term>,
}

impl Batch {
    pub(super) fn new() -> Self {
        let mut columns = ColumnarWriter::default();
        for name in layout::NUMBERS {
            columns.record_column_type(name, ColumnType::U64, false);
        }
        let name = Class::Batch.term(SegmentId::generate_random().uuid_string().as_bytes());
        let (words, terms, added, removed) = Default::default();
        Self { words, terms, columns, count: 0, name, added, removed }
    }

    pub(super) fn add(&mut self, catalog: &Catalog, document: Document) {
        let first = self.count;
        for Listed { words, mut terms } in document::block(catalog, &document) {
            terms.add(&self.name);
            self.words.add_document(&words);
            self.terms.add_document(&terms);
            self.count += 1;
        }
        let root = self.count - 1;
        self.columns.record_str(root, layout::ID, &document.id);
        let numbers = [document.created, document.updated, document.version].map(i64_to_u64);
        for (name, number) in layout::NUMBERS.into_iter().zip(numbers.into_iter().chain([document.digest])) {
            self.columns.record_numerical(root, name, number);
        }
        self.added.insert(document.id, first..self.count);
    }

    pub(super) fn remove(&mut self, id: &str) {
        self.added.remove(id).into_iter().flatten().for_each(|document| self.terms.blank_last(document));
        self.removed.push(layout::id_term(id));
    }

    /// Writes the segment, which is not yet part of the index.
    pub(super) fn write(mut self, index: &Index) -> tantivy::Result<Written> {
        let (name, removed) = (Term::from_field_bytes(TERMS, &self.name), std::mem::take(&mut self.removed));
        let segment = (self.count > 0).then(|| index.new_segment().with_max_doc(self.count));
        if let Some(segment) = &segment {
            self.fill(segment)?;
        }
        Ok(Written { segment, name, removed })
    }

    fn fill(mut self, segment: &Segment) -> tantivy::Result<()> {
        let mut postings = InvertedIndexSerializer::open(segment)?;
        self.words.invert().write(postings.new_field(WORDS, 0, None)?, true)?;
        self.terms.invert().write(postings.new_field(TERMS, 0, None)?, false)?;
        postings.close()?;

        let mut columns = segment.open_write(SegmentComponent::FastFields)?;
        self.columns.serialize(self.count, None, &mut columns)?;
        columns.terminate()?;

        // We keep no lengths and store no fields, but a segment must have their files.
        FieldNormsSerializer::from_write(segment.open_write(SegmentComponent::FieldNorms)?)?.close()?;
        let store = segment.open_write(SegmentComponent::Store)?;
        let mut store = StoreWriter::new(store, Compressor::Lz4, 1 << 14, false)?;
        let (empty, schema) = (TantivyDocument::new(), segment.schema());
        (0..self.count).try_for_each(|_| store.store(&empty, &schema))?;
        Ok(store.close()?)
    }
}

pub(super) struct Written {
    segment: Option<Segment>,
    name: Term,
    removed: Vec<Term>,
}

impl Written {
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
