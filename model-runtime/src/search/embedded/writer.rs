//! Changes to the two indexes.
//!
//! tantivy allows one writer, so ours is open only while it has work. Any process can then be next.

use std::sync::Arc;

use tantivy::indexer::{IndexWriterOptions, LogMergePolicy, UserOperation};
use tantivy::{IndexWriter, TantivyError, Term};

use super::folder::Current;
use super::layout::{self, Class, FORMAT, TERMS};
use super::{Embedded, Snapshot, document, reading};
use crate::schema::Stage;
use crate::search::backend::{Document, Fault, Index, Result, Stamp, Writer};

const MEMORY_BYTES: usize = 96 << 20;
/// Larger segments are not merged again, which bounds the time and the memory of one merge.
const FULL_SEGMENT: usize = 100_000;

pub(super) struct Changes<'a> {
    embedded: &'a Embedded,
    generation: u64,
    /// What was there before. `None` in a replacement.
    before: Option<Arc<Snapshot>>,
    /// For records, and for drafts.
    writers: [Option<IndexWriter>; 2],
}

impl<'a> Changes<'a> {
    pub(super) fn to(embedded: &'a Embedded, before: Arc<Snapshot>) -> Self {
        Self { embedded, generation: before.current.generation, before: Some(before), writers: [None, None] }
    }

    pub(super) fn afresh(embedded: &'a Embedded) -> Result<Self> {
        let Embedded { folder, plan, .. } = embedded;
        let generation = folder.new_generation(&plan.fingerprint)?;
        for stage in [Stage::Record, Stage::Draft] {
            tantivy::Index::create_in_dir(folder.of(generation, stage), layout::schema(plan.facets))
                .map_err(|error| folder.failed(&error))?;
        }
        Ok(Self { embedded, generation, before: None, writers: [None, None] })
    }

    fn write<T>(&mut self, stage: Stage, change: impl FnOnce(&IndexWriter) -> tantivy::Result<T>) -> Result<()> {
        let embedded = self.embedded;
        let writer = match &mut self.writers[usize::from(stage == Stage::Draft)] {
            Some(writer) => writer,
            unopened => unopened.insert(open(embedded, self.generation, stage).map_err(|it| fault(embedded, &it))?),
        };
        change(writer).map(drop).map_err(|error| fault(embedded, &error))
    }
}

fn open(embedded: &Embedded, generation: u64, stage: Stage) -> tantivy::Result<IndexWriter> {
    let options = IndexWriterOptions::builder().memory_budget_per_thread(MEMORY_BYTES);
    let options = options.num_worker_threads(1).num_merge_threads(1).build();
    let writer = embedded.open(generation, stage)?.writer_with_options(options)?;
    let mut policy = LogMergePolicy::default();
    policy.set_min_layer_size(64);
    policy.set_max_docs_before_merge(FULL_SEGMENT);
    policy.set_del_docs_ratio_before_merge(0.5);
    writer.set_merge_policy(Box::new(policy));
    Ok(writer)
}

fn fault(embedded: &Embedded, error: &TantivyError) -> Fault {
    match error {
        TantivyError::DataCorruption(_) | TantivyError::OpenReadError(_) | TantivyError::IncompatibleIndex(_) => {
            Fault::Unusable(format!("is damaged: {error}"))
        }
        _ => embedded.folder.failed(error),
    }
}

impl Writer for Changes<'_> {
    fn add(&mut self, stage: Stage, document: Document) -> Result<()> {
        let block = document::block(&self.embedded.plan.catalog, &document);
        // One run lands in one segment, in its order, and merges keep that.
        self.write(stage, |writer| writer.run(block.into_iter().map(UserOperation::Add)))
    }

    fn remove(&mut self, stage: Stage, id: &str) -> Result<()> {
        let term = Term::from_field_bytes(TERMS, &Class::Id.term(id.as_bytes()));
        // An index that never had the id is spared a writer and a commit.
        if self.writers[usize::from(stage == Stage::Draft)].is_none() {
            let had = self.before.as_ref().map(|before| reading(|| before.of(stage).doc_freq(&term))).transpose()?;
            if had.unwrap_or(0) == 0 {
                return Ok(());
            }
        }
        self.write(stage, |writer| Ok(writer.delete_term(term)))
    }

    fn flush(&mut self) -> Result<()> {
        let mut writers = self.writers.iter_mut().flatten();
        writers.try_for_each(|writer| writer.commit().map(drop)).map_err(|error| fault(self.embedded, &error))
    }

    fn commit(&mut self, stamp: Stamp) -> Result<()> {
        self.flush()?;
        let Embedded { folder, plan, .. } = self.embedded;
        let (fingerprint, generation) = (plan.fingerprint.clone(), self.generation);
        folder.set_current(&Current { format: FORMAT, fingerprint, generation, stamp })?;
        self.embedded.load()?;
        if self.before.is_none() {
            folder.keep_only(Some(generation));
        }
        Ok(())
    }

    fn close(self: Box<Self>) -> Result<()> {
        let mut writers = self.writers.into_iter().flatten();
        writers.try_for_each(IndexWriter::wait_merging_threads).map_err(|error| fault(self.embedded, &error))?;
        // Searches are quicker on the merged segments.
        self.embedded.load().map(drop)
    }
}
