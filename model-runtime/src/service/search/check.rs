//! The index beside the database.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;

use super::indexer::Indexer;
use super::set_aside::kind_of;
use crate::schema::Stage;
use crate::search::backend::{Fault, Task};
use crate::service::{JsonService, Result};

/// What [`JsonService::check_index`] found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct IndexReport {
    /// The drafts and records in the database.
    pub documents: u64,
    /// Empty if the index is true to the database.
    pub differences: Vec<IndexDifference>,
}

/// One way in which the index is not true to the database.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum IndexDifference {
    /// The whole index cannot be used. The text says why.
    Unusable(String),
    /// The database has it, and the index does not.
    Missing(Stage, String),
    /// The index has it in another state.
    Outdated(Stage, String),
    /// The index has it, and the database does not.
    Surplus(Stage, String),
    /// Its document cannot be made, so it is left out of the index. The id is followed by the cause.
    SetAside(Stage, String, String),
}

impl fmt::Display for IndexDifference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (stage, id, what) = match self {
            Self::Unusable(why) => return write!(f, "the index {why}"),
            Self::Missing(stage, id) => (stage, id, "is not in the index"),
            Self::Outdated(stage, id) => (stage, id, "differs in the index"),
            Self::Surplus(stage, id) => (stage, id, "is only in the index"),
            Self::SetAside(stage, id, cause) => return write!(f, "the {} {id} is set aside: {cause}", kind_of(*stage)),
        };
        write!(f, "the {} {id} {what}", kind_of(*stage))
    }
}

impl JsonService {
    /// Compares the search index with the database, once it has taken in the writes that wait.
    pub fn check_index(&self) -> Result<IndexReport> {
        let indexer = self.indexer()?;
        let unusable = |why| IndexReport { documents: 0, differences: vec![IndexDifference::Unusable(why)] };
        // An index that was never built is not at fault.
        if indexer.known_stamp()?.is_some()
            && let Some(why) = indexer.wait_for_turn(Task::Write).and_then(|_turn| indexer.defect())?
        {
            return Ok(unusable(why));
        }
        indexer.advance(None)?;
        // With the turn to rebuild, the outbox keeps every id that is written during the comparison.
        let _rebuilding = indexer.wait_for_turn(Task::Rebuild)?;
        let _ = indexer.wait_for_turn(Task::Write).and_then(|_turn| indexer.defect())?;
        let contents = |stage| indexer.searching.index.contents(stage);
        match contents(Stage::Record).and_then(|records| Ok([records, contents(Stage::Draft)?])) {
            Ok(contents) => indexer.compare(contents),
            Err(Fault::Unusable(why)) => Ok(unusable(why)),
            Err(fault) => Err(fault.into()),
        }
    }
}

impl Indexer<'_> {
    fn compare(self, contents: [Vec<(String, u64)>; 2]) -> Result<IndexReport> {
        let mut report = IndexReport::default();
        let mut indexed = [HashMap::new(), HashMap::new()];
        let stages = [Stage::Record, Stage::Draft];
        for ((stage, contents), indexed) in stages.into_iter().zip(contents).zip(&mut indexed) {
            indexed.reserve(contents.len());
            for (id, digest) in contents {
                match indexed.entry(id) {
                    Entry::Occupied(twice) => {
                        report.differences.push(IndexDifference::Surplus(stage, twice.key().clone()));
                    }
                    Entry::Vacant(place) => _ = place.insert(digest),
                }
            }
        }
        self.each_id(|context, id| {
            for (stage, attempt) in context.documents(self.searching, context.entries().living(id)?)? {
                report.documents += 1;
                match (attempt, indexed[usize::from(stage == Stage::Draft)].remove(id)) {
                    (Err(cause), _) => report.differences.push(IndexDifference::SetAside(stage, id.to_owned(), cause)),
                    (Ok(document), Some(digest)) if digest == document.digest => {}
                    (Ok(document), Some(_)) => report.differences.push(IndexDifference::Outdated(stage, document.id)),
                    (Ok(document), None) => report.differences.push(IndexDifference::Missing(stage, document.id)),
                }
            }
            Ok(())
        })?;
        for (stage, left) in stages.into_iter().zip(indexed) {
            let mut ids: Vec<_> = left.into_keys().collect();
            ids.sort_unstable();
            report.differences.extend(ids.into_iter().map(|id| IndexDifference::Surplus(stage, id)));
        }
        if !report.differences.is_empty() {
            let written = self.read(|context| Ok(context.index_outbox().ids()?))?;
            report.differences.retain(|difference| match difference {
                IndexDifference::Missing(_, id)
                | IndexDifference::Outdated(_, id)
                | IndexDifference::Surplus(_, id) => !written.contains(id),
                IndexDifference::Unusable(_) | IndexDifference::SetAside(..) => true,
            });
        }
        Ok(report)
    }
}
