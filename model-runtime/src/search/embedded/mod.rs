//! The embedded back end, on tantivy.
//!
//! tantivy keeps the terms, the postings and the columns. Conditions are worked out here, as sets
//! of documents, since its own queries know neither nested items nor dates that are ranges.

mod batch;
mod bits;
mod columns;
mod counting;
mod document;
mod folder;
mod inverting;
mod layout;
mod matching;
mod ranking;
mod resident;
mod runs;
mod texts;
mod words;
mod writer;

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::{Mutex, RwLock};
use tantivy::index::SegmentId;
use tantivy::{ReloadPolicy, Searcher, SegmentReader, TantivyError};

use super::backend::{Fault, Found, Index, Order, Plan, Result, Search, Stamp, Task, Turn, Writer};
use super::catalog::Catalog;
use crate::schema::Stage;
use counting::{Numbering, Tally};
pub(crate) use folder::restrict_all;
use folder::{Current, Folder};
use matching::Segment;
use ranking::Ranking;
use resident::Resident;

/// What each preferred condition adds to a score.
const PREFERENCE: u32 = 400;

pub(crate) struct Embedded {
    folder: Folder,
    plan: Arc<Plan>,
    snapshot: RwLock<Option<Arc<Snapshot>>>,
    /// Keeps a slow load from putting an older commit over a newer one.
    loading: Mutex<()>,
}

/// One commit of both indexes.
struct Snapshot {
    current: Current,
    records: Searcher,
    drafts: Searcher,
    resident: HashMap<SegmentId, Arc<Resident>>,
    numbering: Arc<Numbering>,
}

impl Snapshot {
    /// It takes over what an earlier commit holds in memory of the segments that they share.
    fn new(current: Current, records: Searcher, drafts: Searcher, earlier: Option<&Self>) -> Self {
        let earlier = earlier.filter(|earlier| earlier.current.generation == current.generation);
        let ids = records.segment_readers().iter().chain(drafts.segment_readers()).map(SegmentReader::segment_id);
        let resident = ids.map(|id| (id, earlier.and_then(|it| it.resident.get(&id).cloned()).unwrap_or_default()));
        let (resident, numbering) =
            (resident.collect(), earlier.map(|it| Arc::clone(&it.numbering)).unwrap_or_default());
        Self { current, records, drafts, resident, numbering }
    }

    fn segments<'a>(
        &'a self,
        stage: Stage,
        catalog: &'a Catalog,
    ) -> impl Iterator<Item = tantivy::Result<Segment<'a>>> {
        let readers = self.of(stage).segment_readers().iter();
        readers.map(|reader| Segment::new(reader, &self.resident[&reader.segment_id()], catalog))
    }

    fn of(&self, stage: Stage) -> &Searcher {
        if stage == Stage::Draft { &self.drafts } else { &self.records }
    }
}

impl Embedded {
    pub(crate) fn new(folder: PathBuf, plan: Arc<Plan>) -> Self {
        Self { folder: Folder(folder), plan, snapshot: RwLock::default(), loading: Mutex::default() }
    }

    fn snapshot(&self) -> Result<Arc<Snapshot>> {
        self.snapshot.read().clone().ok_or_else(|| Fault::Unusable("is not loaded".to_owned()))
    }

    fn open(&self, generation: u64, stage: Stage) -> tantivy::Result<tantivy::Index> {
        tantivy::Index::open_in_dir(self.folder.of(generation, stage))
    }
}

impl Index for Embedded {
    fn loaded(&self) -> Option<Stamp> {
        self.snapshot.read().as_ref().map(|snapshot| snapshot.current.stamp.clone())
    }

    fn load(&self) -> Result<Stamp> {
        let _loading = self.loading.lock();
        let current = self.folder.current(&self.plan.fingerprint)?;
        let searcher = |stage| -> tantivy::Result<Searcher> {
            let index = self.open(current.generation, stage)?;
            Ok(index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?.searcher())
        };
        let (records, drafts) = reading(|| Ok((searcher(Stage::Record)?, searcher(Stage::Draft)?)))?;
        let stamp = current.stamp.clone();
        let snapshot = Snapshot::new(current, records, drafts, self.snapshot().ok().as_deref());
        *self.snapshot.write() = Some(Arc::new(snapshot));
        Ok(stamp)
    }

    fn search(&self, search: &Search) -> Result<Found> {
        let snapshot = self.snapshot()?;
        let (mut ranking, mut total) = (Ranking::new(search)?, 0);
        let mut tally = Tally::new(&search.counting, &snapshot.numbering);
        reading(|| {
            for (stage, readable) in &search.within {
                for segment in snapshot.segments(*stage, &self.plan.catalog) {
                    let mut segment = segment?;
                    let mut hits = segment.scored(&search.query, search.order == Order::Score)?;
                    if hits.is_empty() {
                        continue;
                    }
                    hits.keep(&segment.matches(readable)?);
                    segment.drop_deleted(&mut hits);
                    tally.add(&segment, &hits)?;
                    hits.keep(&segment.matches(&search.selection)?);
                    total += hits.count();
                    for preferred in &search.preferred {
                        let matches = segment.matches(preferred)?;
                        matches.iter().for_each(|document| segment.add_score(document, PREFERENCE));
                    }
                    ranking.add(*stage, &segment, &hits)?;
                }
            }
            Ok(())
        })?;
        Ok(ranking.finish(total, tally.finish()))
    }

    fn try_turn(&self, task: Task) -> Result<Option<Turn>> {
        Ok(self.folder.try_lock(task)?.map(|file| Box::new(file) as Turn))
    }

    fn writer(&self) -> Result<Box<dyn Writer + '_>> {
        Ok(Box::new(writer::Changes::to(self, self.snapshot()?)))
    }

    fn replacement(&self) -> Result<Box<dyn Writer + '_>> {
        Ok(Box::new(writer::Changes::afresh(self)?))
    }

    fn contents(&self, stage: Stage) -> Result<Vec<(String, u64)>> {
        let snapshot = self.snapshot()?;
        let searcher = snapshot.of(stage);
        reading(|| {
            if let Some(file) = searcher.index().validate_checksum()?.iter().min() {
                return Err(TantivyError::InternalError(format!("{} fails its checksum", file.display())));
            }
            let mut contents = Vec::new();
            for segment in snapshot.segments(stage, &self.plan.catalog) {
                let segment = segment?;
                let reader = segment.reader;
                let (ids, digests) = (layout::ids(reader)?, reader.fast_fields().u64(layout::DIGEST)?);
                let mut names = Vec::with_capacity(ids.num_terms());
                let mut stream = ids.dictionary().stream()?;
                while stream.advance() {
                    names.push(String::from_utf8_lossy(stream.key()).into_owned());
                }
                contents.extend(segment.roots.iter().filter(|document| !reader.is_deleted(*document)).filter_map(
                    |it| {
                        let name = names.get(usize::try_from(ids.ords().first(it)?).ok()?)?;
                        Some((name.clone(), digests.first(it)?))
                    },
                ));
            }
            Ok(contents)
        })
    }
}

/// tantivy trusts its files, and may panic on one that is damaged.
fn reading<T>(read: impl FnOnce() -> tantivy::Result<T>) -> Result<T> {
    match catch_unwind(AssertUnwindSafe(read)) {
        Ok(outcome) => outcome.map_err(|error| Fault::Unusable(format!("is damaged: {error}"))),
        Err(_) => Err(Fault::Unusable("is damaged".to_owned())),
    }
}
