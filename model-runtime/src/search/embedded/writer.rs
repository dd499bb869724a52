//! Changes to the two indexes.
//!
//! tantivy allows one writer, so ours is open only while it has work. Any process can then be next.

use std::sync::Arc;
use std::thread::JoinHandle;

use tantivy::indexer::{IndexWriterOptions, LogMergePolicy};
use tantivy::{IndexWriter, TantivyError};

use super::batch::Batch;
use super::folder::Current;
use super::layout::{self, FORMAT};
use super::{Embedded, Snapshot, reading};
use crate::schema::Stage;
use crate::search::backend::{Document, Fault, Index, Result, Stamp, Writer};

/// Larger segments are not merged again, which bounds the time and the memory of one merge.
const FULL_SEGMENT: usize = 20_000;
const STAGES: [Stage; 2] = [Stage::Record, Stage::Draft];

pub(super) struct Changes<'a> {
    embedded: &'a Embedded,
    generation: u64,
    /// What was there before. `None` in a replacement.
    before: Option<Arc<Snapshot>>,
    /// For records, and for drafts.
    batches: [Option<Batch>; 2],
    /// Whether each of the two has had a commit from here.
    is_written: [bool; 2],
    /// The last batches, which are written while the next are filled.
    flushing: Option<JoinHandle<tantivy::Result<Vec<IndexWriter>>>>,
    /// Those that have committed, and may still be merging.
    writers: Vec<IndexWriter>,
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
        let (batches, is_written, flushing, writers) = Default::default();
        Self { embedded, generation, before, batches, is_written, flushing, writers }
    }

    fn start_flush(&mut self) -> tantivy::Result<()> {
        self.finish_merges()?;
        let mut work = Vec::new();
        for (number, stage) in STAGES.into_iter().enumerate() {
            let Some(batch) = self.batches[number].take() else { continue };
            work.push((batch, open(self.embedded, self.generation, stage)?));
            self.is_written[number] = true;
        }
        let commit = |(batch, mut writer): (Batch, _)| batch.commit(&mut writer).map(|()| writer);
        let thread = std::thread::Builder::new().name("index segment".to_owned());
        self.flushing = Some(thread.spawn(move || work.into_iter().map(commit).collect())?);
        Ok(())
    }

    fn finish_flush(&mut self) -> tantivy::Result<()> {
        if let Some(thread) = self.flushing.take() {
            self.writers = thread.join().map_err(|_| TantivyError::ErrorInThread("writing a segment".to_owned()))??;
        }
        Ok(())
    }

    fn finish_merges(&mut self) -> tantivy::Result<()> {
        self.finish_flush()?;
        self.writers.drain(..).try_for_each(IndexWriter::wait_merging_threads)
    }
}

impl Drop for Changes<'_> {
    /// Nothing may be written once the turn has passed to another.
    fn drop(&mut self) {
        let _ = self.finish_flush();
    }
}

fn open(embedded: &Embedded, generation: u64, stage: Stage) -> tantivy::Result<IndexWriter> {
    let options = IndexWriterOptions::builder().num_worker_threads(1).num_merge_threads(1).build();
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
        let batch = self.batches[usize::from(stage == Stage::Draft)].get_or_insert_with(Batch::new);
        batch.add(&self.embedded.plan.catalog, document);
        Ok(())
    }

    fn remove(&mut self, stage: Stage, id: &str) -> Result<()> {
        let number = usize::from(stage == Stage::Draft);
        // An index that never had the id is spared a writer and a commit.
        if self.batches[number].is_none() && !self.is_written[number] {
            let had = |before: &Arc<Snapshot>| reading(|| before.of(stage).doc_freq(&layout::id_term(id)));
            if self.before.as_ref().map(had).transpose()?.unwrap_or(0) == 0 {
                return Ok(());
            }
        }
        self.batches[number].get_or_insert_with(Batch::new).remove(id);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.start_flush().map_err(|error| fault(self.embedded, &error))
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
        self.finish_merges().map_err(|error| fault(self.embedded, &error))?;
        // Searches are quicker on the merged segments.
        self.embedded.load().map(drop)
    }
}
