//! Takes the outbox to the index. Any thread of any process may, one at a time.
//!
//! The index commits first, and the outbox is cleared after. A crash between the two only means
//! that some documents are made twice.

use std::collections::HashSet;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::Searching;
use super::set_aside::SetAside;
use crate::records::timestamp::Timestamp;
use crate::records::{Context, Error, Identity};
use crate::schema::Stage;
use crate::search::backend::{Fault, Stamp, Task, Turn, Writer};
use crate::service::workers::Job;
use crate::service::{JsonService, Repository, Result, random_hex};
use crate::storage::index_outbox::IndexOutbox;
use crate::storage::schema;

/// How long a search waits for another to bring the index up to date.
const PATIENCE: Duration = Duration::from_secs(30);
const PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(200);
/// The entries that are read in one transaction.
pub(super) const CHUNK: usize = 500;
/// The most entries, and the most bytes of records, that a writer holds in memory.
const BATCH: Volume = Volume { entries: 15_000, bytes: 30 << 20 };
/// A commit takes no further batch after this long, since searches may be waiting for it.
const COMMIT_TIME: Duration = Duration::from_secs(8);
/// After a full chunk, more are likely on their way. Waiting for them spares many small segments.
const LINGER: Duration = Duration::from_millis(600);
/// A commit lingers no more after this long, however slowly its batch fills.
const LINGER_TIME: Duration = Duration::from_secs(10);

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Volume {
    pub(super) entries: usize,
    bytes: usize,
}

impl Volume {
    pub(super) fn is_full(self) -> bool {
        self.entries >= BATCH.entries || self.bytes >= BATCH.bytes
    }
}

/// How long one commit waits for more entries.
struct Linger {
    until: Instant,
    latest: Instant,
}

#[derive(Clone, Copy)]
pub(super) struct Indexer<'a> {
    pub(super) service: &'a JsonService,
    pub(super) searching: &'a Searching,
}

impl Repository {
    /// Searches do not wait for it: each brings the index up to date itself, if it has to.
    pub(crate) const INDEXER: Job =
        Job { name: "search index", rest: Duration::from_millis(500), follows_writes: false, round: Self::index_round };

    fn index_round(&self) -> Result<()> {
        let searched = self.services().filter(|service| service.served.search.is_some());
        let outcomes: Vec<_> = searched.map(|service| service.indexer()?.advance(Some(Duration::ZERO))).collect();
        outcomes.into_iter().try_for_each(|outcome| outcome.map(drop))
    }
}

impl JsonService {
    pub(super) fn indexer(&self) -> Result<Indexer<'_>> {
        Ok(Indexer { service: self, searching: self.searching()? })
    }

    /// Returns when all that has been written can be found, however long that takes.
    pub(crate) fn finish_indexing(&self) -> Result<()> {
        if self.served.search.is_none() { Ok(()) } else { self.indexer()?.wait(None).map(drop) }
    }
}

impl<'a> Context<'a> {
    pub(super) fn index_outbox(&self) -> IndexOutbox<'a> {
        IndexOutbox { transaction: self.transaction, model: self.model.name() }
    }

    /// Has the documents of an id made again, once this transaction commits.
    pub(crate) fn reindex(&self, id: &str) -> Result<()> {
        // An index from when the model had `Search` would miss this change.
        if self.served.search.is_some() {
            Ok(self.index_outbox().add(id, Timestamp::now().0)?)
        } else {
            self.disown_index()
        }
    }

    /// The name of the index's last commit, as the database knows it.
    pub(super) fn index_stamp(&self) -> Result<Option<String>> {
        Ok(schema::fact(self.transaction, &self.stamp_fact())?)
    }

    pub(super) fn set_index_stamp(&self, stamp: &Stamp) -> Result<()> {
        Ok(schema::set_fact(self.transaction, &self.stamp_fact(), &stamp.name)?)
    }

    pub(super) fn disown_index(&self) -> Result<()> {
        Ok(schema::remove_fact(self.transaction, &self.stamp_fact())?)
    }

    fn stamp_fact(&self) -> String {
        format!("index {}", self.model.name())
    }

    /// Whether a commit has all that has left the outbox, and nothing that the database never had.
    fn owns(&self, stamp: &Stamp) -> Result<bool> {
        let Some(known) = self.index_stamp()? else { return Ok(false) };
        Ok(stamp.name == known || (stamp.follows == Some(known) && self.index_outbox().has(stamp.entry)?))
    }
}

impl Indexer<'_> {
    pub(super) fn read<T>(self, work: impl FnOnce(&Context) -> Result<T>) -> Result<T> {
        self.service.read_with(&Identity::system(), work)
    }

    pub(super) fn write<T>(self, work: impl FnOnce(&Context) -> Result<T>) -> Result<T> {
        self.service.write(&Identity::system(), work)
    }

    #[expect(clippy::redundant_closure_for_method_calls, reason = "the method is for one lifetime of `Context`")]
    pub(super) fn known_stamp(self) -> Result<Option<String>> {
        self.read(|context| context.index_stamp())
    }

    /// Returns when searches see all that was written before the call.
    pub(super) fn catch_up(self) -> Result<()> {
        let behind = || Error::Unavailable("The search index is catching up with the records. Try again.".to_owned());
        self.wait(Some(PATIENCE))?.then_some(()).ok_or_else(behind)
    }

    /// Like [`advance`](Self::advance), and no one lingers meanwhile.
    fn wait(self, patience: Option<Duration>) -> Result<bool> {
        self.searching.waiting.fetch_add(1, Ordering::Relaxed);
        let outcome = self.advance(patience);
        self.searching.waiting.fetch_sub(1, Ordering::Relaxed);
        outcome
    }

    /// Does the work itself where no one else is. `false` if it has waited for others in vain.
    pub(super) fn advance(self, patience: Option<Duration>) -> Result<bool> {
        let (started, mut goal) = (Instant::now(), None);
        loop {
            if self.read(|context| self.has_reached(context, &mut goal))? {
                return Ok(true);
            }
            let has_worked = match self.searching.index.try_turn(Task::Write)? {
                Some(turn) => self.step(turn)?,
                None => false,
            };
            if !has_worked {
                if patience.is_some_and(|patience| started.elapsed() >= patience) {
                    return Ok(false);
                }
                std::thread::sleep(PAUSE.max(started.elapsed() / 20).min(LONGEST_PAUSE));
            }
        }
    }

    /// The goal is the last entry that waits when no review does.
    fn has_reached(self, context: &Context, goal: &mut Option<i64>) -> Result<bool> {
        if goal.is_none() && !context.needs_review()? {
            *goal = Some(context.index_outbox().last_waiting()?.unwrap_or(0));
        }
        let Some(goal) = *goal else { return Ok(false) };
        if context.index_outbox().first_waiting()?.is_some_and(|first| first <= goal) {
            return Ok(false);
        }
        let is_owned = |stamp: Option<Stamp>| stamp.map_or(Ok(false), |stamp| context.owns(&stamp));
        Ok(is_owned(self.searching.index.loaded())? || is_owned(self.searching.index.load().ok())?)
    }

    /// Why the index cannot be used, if it cannot. Only with the turn to write is the answer sure.
    pub(super) fn defect(self) -> Result<Option<String>> {
        match self.searching.index.load() {
            Ok(stamp) => {
                Ok((!self.read(|context| context.owns(&stamp))?).then(|| "is not that of this database".into()))
            }
            Err(Fault::Unusable(why)) => Ok(Some(why)),
            Err(fault) => Err(fault.into()),
        }
    }

    /// `false` if it has to wait for a rebuild that another has started.
    fn step(self, turn: Turn) -> Result<bool> {
        if let Some(why) = self.defect()? {
            let Some(rebuilding) = self.searching.index.try_turn(Task::Rebuild)? else { return Ok(false) };
            drop(turn);
            if self.known_stamp()?.is_some() {
                tracing::warn!("the search index of `{}` {why}; building it again", self.service.name());
            }
            return self.rebuild(rebuilding).map(|_| true);
        }
        match self.review().and_then(|()| self.drain()) {
            Err(fault @ Error::Internal(_)) => {
                let mut verified =
                    [Stage::Record, Stage::Draft].into_iter().map(|it| self.searching.index.contents(it));
                let Some(Fault::Unusable(why)) = verified.find_map(std::result::Result::err) else { return Err(fault) };
                self.give_up(&why).map(|()| false)
            }
            outcome => outcome.map(|()| true),
        }
    }

    fn drain(self) -> Result<()> {
        let (mut writer, started, mut last) = (self.searching.index.writer()?, Instant::now(), 0);
        let mut linger = Linger { until: started, latest: started + LINGER_TIME };
        let mut set_aside = SetAside::default();
        while self.fill(&mut *writer, &mut last, &mut linger, &mut set_aside)?.is_full()
            && started.elapsed() < COMMIT_TIME
        {
            writer.flush()?;
        }
        if last == 0 {
            return Ok(());
        }
        let stamp = Stamp { name: random_hex::<8>()?, follows: self.known_stamp()?, entry: last };
        writer.commit(stamp.clone())?;
        let is_rebuilding = self.searching.index.try_turn(Task::Rebuild)?.is_none();
        self.write(|context| {
            let outbox = context.index_outbox();
            outbox.clear_set_aside_among_waiting(last)?;
            set_aside.store(context)?;
            if is_rebuilding { outbox.keep(last) } else { outbox.remove(last) }?;
            // An index that was disowned meanwhile stays so.
            if context.index_stamp()? == stamp.follows { context.set_index_stamp(&stamp) } else { Ok(()) }
        })?;
        Ok(writer.close()?)
    }

    /// One batch of the entries after `last`, which moves on.
    fn fill(
        self,
        writer: &mut dyn Writer,
        last: &mut i64,
        linger: &mut Linger,
        set_aside: &mut SetAside,
    ) -> Result<Volume> {
        let mut volume = Volume::default();
        while !volume.is_full() {
            let before = volume.entries;
            *last = self.apply(writer, *last, false, &mut volume, set_aside)?;
            if volume.entries - before == CHUNK {
                linger.until = linger.latest.min(Instant::now() + LINGER);
            } else if Instant::now() >= linger.until || self.searching.waiting.load(Ordering::Relaxed) > 0 {
                break;
            } else {
                std::thread::sleep(PAUSE);
            }
        }
        Ok(volume)
    }

    /// Replaces the documents of the next entries after `last`, and returns the last of those.
    pub(super) fn apply(
        self,
        writer: &mut dyn Writer,
        mut last: i64,
        is_done: bool,
        volume: &mut Volume,
        set_aside: &mut SetAside,
    ) -> Result<i64> {
        self.read(|context| {
            let mut seen = HashSet::new();
            for (number, id) in context.index_outbox().after(last, is_done, CHUNK)? {
                if !seen.contains(&id) {
                    [Stage::Record, Stage::Draft].into_iter().try_for_each(|stage| writer.remove(stage, &id))?;
                    self.add(context, writer, &id, volume, set_aside)?;
                    seen.insert(id);
                }
                (last, volume.entries) = (number, volume.entries + 1);
                if volume.is_full() {
                    break;
                }
            }
            Ok(last)
        })
    }

    /// Adds the documents of an id, and returns their number.
    pub(super) fn add(
        self,
        context: &Context,
        writer: &mut dyn Writer,
        id: &str,
        volume: &mut Volume,
        set_aside: &mut SetAside,
    ) -> Result<u64> {
        let entries = context.entries().living(id)?;
        volume.bytes += entries.iter().map(|entry| entry.body.len()).sum::<usize>();
        set_aside.remove(id);
        let mut attempts = context.documents(self.searching, entries)?;
        // A fault of the database or of a plug-in may pass, so only a second failure sets a record aside.
        if attempts.iter().any(|(_, attempt)| attempt.is_err()) {
            attempts = context.documents(self.searching, context.entries().living(id)?)?;
        }
        let mut added = 0;
        for (stage, attempt) in attempts {
            match attempt {
                Ok(document) => {
                    writer.add(stage, document)?;
                    added += 1;
                }
                Err(cause) => set_aside.add(context, stage, id, &cause),
            }
        }
        Ok(added)
    }

    pub(super) fn wait_for_turn(self, task: Task) -> Result<Turn> {
        loop {
            match self.searching.index.try_turn(task)? {
                Some(turn) => return Ok(turn),
                None => std::thread::sleep(PAUSE),
            }
        }
    }
}
