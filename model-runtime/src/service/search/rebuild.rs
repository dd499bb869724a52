//! A new index, made beside the one that is searched.

use super::indexer::{CHUNK, Indexer, Volume};
use super::set_aside::SetAside;
use crate::records::Context;
use crate::search::backend::{Stamp, Task, Turn};
use crate::service::{JsonService, Result, random_hex};

impl JsonService {
    /// Builds the search index again from the database, and returns the number of drafts and
    /// records in it. Searches and writes go on meanwhile, in this process and in others.
    pub fn rebuild_index(&self) -> Result<u64> {
        let indexer = self.indexer()?;
        indexer.rebuild(indexer.wait_for_turn(Task::Rebuild)?)
    }
}

impl Indexer<'_> {
    /// For damage that shows only in use. Without its stamp, no process uses the index again.
    pub(super) fn give_up(self, why: &str) -> Result<()> {
        self.write(|context| {
            tracing::warn!("the search index of `{}` {why}; building it again", context.model.name());
            context.disown_index()
        })
    }

    /// While the turn is held, the outbox keeps what is done, so the new index can catch up on it.
    pub(super) fn rebuild(self, _rebuilding: Turn) -> Result<u64> {
        let (start, reviewed) =
            self.read(|context| Ok((context.index_outbox().last_waiting()?, context.review_point()?)))?;
        let (start, mut writer) = (start.unwrap_or(0), self.searching.index.replacement()?);
        let (mut documents, mut volume, mut set_aside) = (0, Volume::default(), SetAside::default());
        self.each_id(|context, id| {
            documents += self.add(context, &mut *writer, id, &mut volume, &mut set_aside)?;
            volume.entries += 1;
            if volume.is_full() {
                volume = Volume::default();
                writer.flush()?;
            }
            Ok(())
        })?;
        writer.flush()?;

        let _writing = self.wait_for_turn(Task::Write)?;
        let mut last = start;
        loop {
            let mut volume = Volume::default();
            last = self.apply(&mut *writer, last, true, &mut volume, &mut set_aside)?;
            if volume.entries == 0 {
                break;
            }
        }
        let stamp = Stamp { name: random_hex::<8>()?, follows: None, entry: start };
        writer.commit(stamp.clone())?;
        self.write(|context| {
            context.index_outbox().remove(start)?;
            context.index_outbox().clear_set_aside()?;
            set_aside.store(context)?;
            context.set_reviewed(&reviewed)?;
            context.set_index_stamp(&stamp)
        })?;
        writer.close()?;
        Ok(documents)
    }

    /// Visits each id that has a draft or a record. No transaction is long, so none holds up the log.
    pub(super) fn each_id(self, mut visit: impl FnMut(&Context, &str) -> Result<()>) -> Result<()> {
        let mut last = Some(String::new());
        while let Some(after) = last {
            last = self.read(|context| {
                let mut ids = context.entries().ids_after(&after, CHUNK)?;
                ids.iter().try_for_each(|id| visit(context, id))?;
                Ok(ids.pop())
            })?;
        }
        Ok(())
    }
}
