//! Changes to the two indexes.
//!
//! tantivy allows one writer, so ours is open only while it has work. Any process can then be next.

use std::sync::Arc;
use std::thread::JoinHandle;

use tantivy::indexer::{IndexWriterOptions, LogMergePolicy};
use tantivy::{IndexWriter, TantivyError};

use super::batch::{Batch, Effect};
use super::folder::Current;
use super::layout::{self, FORMAT};
use super::{Embedded, Snapshot, reading};
use crate::schema::Stage;
use crate::search::backend::{Document, Fault, Index, Result, Stamp, Writer};

/// Larger segments are not merged again, which bounds the time and the memory of one merge.
const FULL_SEGMENT: usize = 10_000;
const STAGES: [Stage; 2] = [Stage::Record, Stage::Draft];

pub(super) struct Changes<'a> {
    embedded: &'a Embedded,
    generation: u64,
    /// What was there before. `None` in a replacement.
    before: Option<Arc<Snapshot>>,
    /// For records, and for drafts.
    batches: [Option<Batch>; 2],
    /// Each of the two that has been written to. A writer spares the files of segments that come from its own `Index`.
    opened: [Option<tantivy::Index>; 2],
    flush: Flush,
}

/// The writers of the last batches, which may still be merging.
enum Flush {
    Running(JoinHandle<tantivy::Result<Vec<IndexWriter>>>),
    Committed(Vec<IndexWriter>),
}

impl Default for Flush {
    fn default() -> Self {
        Self::Committed(Vec::new())
    }
}

impl Flush {
    fn writers(self) -> tantivy::Result<Vec<IndexWriter>> {
        match self {
            Self::Running(it) => it.join().map_err(|_| TantivyError::ErrorInThread("writing a segment".to_owned()))?,
            Self::Committed(writers) => Ok(writers),
        }
    }

    fn finish_merges(self) -> tantivy::Result<()> {
        self.writers()?.into_iter().try_for_each(IndexWriter::wait_merging_threads)
    }
}

impl<'a> Changes<'a> {
    pub(super) fn to(embedded: &'a Embedded, before: Arc<Snapshot>) -> Self {
        Self::new(embedded, before.current.generation, Some(before))
    }

    pub(super) fn afresh(embedded: &'a Embedded) -> Result<Self> {
        let Embedded { folder, plan, .. } = embedded;
        let generation = folder.new_generation(&plan.fingerprint)?;
        for stage in STAGES {
            tantivy::Index::create_in_dir(folder.of(generation, stage), layout::schema())
                .map_err(|error| folder.failed(&error))?;
        }
        Ok(Self::new(embedded, generation, None))
    }

    fn new(embedded: &'a Embedded, generation: u64, before: Option<Arc<Snapshot>>) -> Self {
        let (batches, opened, flush) = Default::default();
        Self { embedded, generation, before, batches, opened, flush }
    }

    /// The segments are written beside the flush before, and committed after it.
    fn start_flush(&mut self) -> tantivy::Result<()> {
        let mut work = Vec::new();
        for (number, stage) in STAGES.into_iter().enumerate() {
            let Some(batch) = self.batches[number].take() else { continue };
            let index = self.opened[number].take().map_or_else(|| self.embedded.open(self.generation, stage), Ok)?;
            work.push((batch.seal(&index), self.opened[number].insert(index).clone()));
        }
        let before = std::mem::take(&mut self.flush);
        let thread = std::thread::Builder::new().name("index segment".to_owned()).spawn(move || {
            let written: Vec<_> = work.into_iter().map(|(batch, index)| (batch.write(), index)).collect();
            before.finish_merges()?;
            written.into_iter().map(|(effect, index)| commit(effect?, &index)).collect()
        })?;
        self.flush = Flush::Running(thread);
        Ok(())
    }

    fn finish_flush(&mut self) -> tantivy::Result<()> {
        self.flush = Flush::Committed(std::mem::take(&mut self.flush).writers()?);
        Ok(())
    }
}

impl Drop for Changes<'_> {
    /// Nothing may be written once the turn has passed to another.
    fn drop(&mut self) {
        let _ = self.finish_flush();
    }
}

fn commit(effect: Effect, index: &tantivy::Index) -> tantivy::Result<IndexWriter> {
    let options = IndexWriterOptions::builder().num_worker_threads(1).num_merge_threads(1).build();
    let mut writer = index.writer_with_options(options)?;
    let mut policy = LogMergePolicy::default();
    policy.set_min_layer_size(64);
    policy.set_max_docs_before_merge(FULL_SEGMENT);
    policy.set_del_docs_ratio_before_merge(0.5);
    writer.set_merge_policy(Box::new(policy));
    effect.commit(&mut writer).map(|()| writer)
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
        let batch = self.batches[usize::from(stage == Stage::Draft)].get_or_insert_with(Batch::new);
        batch.add(&self.embedded.plan.catalog, document);
        Ok(())
    }

    fn remove(&mut self, stage: Stage, id: &str) -> Result<()> {
        let number = usize::from(stage == Stage::Draft);
        // An index that never had the id is spared a writer and a commit.
        if self.batches[number].is_none() && self.opened[number].is_none() {
            let had = |before: &Arc<Snapshot>| reading(|| before.of(stage).doc_freq(&layout::id_term(id)));
            if self.before.as_ref().map(had).transpose()?.unwrap_or(0) == 0 {
                return Ok(());
            }
        }
        self.batches[number].get_or_insert_with(Batch::new).remove(id);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        // One batch is written while the next is filled, and no more are in memory.
        self.finish_flush().and_then(|()| self.start_flush()).map_err(|error| fault(self.embedded, &error))
    }

    fn commit(&mut self, stamp: Stamp) -> Result<()> {
        self.start_flush().and_then(|()| self.finish_flush()).map_err(|error| fault(self.embedded, &error))?;
        let Embedded { folder, plan, .. } = self.embedded;
        let (fingerprint, generation) = (plan.fingerprint.clone(), self.generation);
        folder.set_current(&Current { format: FORMAT, fingerprint, generation, stamp })?;
        self.embedded.load()?;
        if self.before.is_none() {
            folder.keep_only(Some(generation));
        }
        Ok(())
    }

    fn close(mut self: Box<Self>) -> Result<()> {
        std::mem::take(&mut self.flush).finish_merges().map_err(|error| fault(self.embedded, &error))?;
        // Searches are quicker on the merged segments.
        self.embedded.load().map(drop)
    }
}
