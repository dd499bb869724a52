//! Moving records between a store and the repository, so that neither overwrites the other's edits.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::error::{Result, StoreError};
use super::shelf::{Change, Progress, Shelf};
use super::{Commit, Pushed, database};
use crate::records::{Context, Identity};
use crate::service::JsonService;
use crate::storage::entries::State;
use crate::storage::store_marks::{self, Mark};

/// The most records in one transaction. A running server's writes get their turn between two.
const BATCH: usize = 200;

/// How a record in the store stands to the one in the repository.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    Same,
    NewInStore,
    ChangedInStore,
    NewHere,
    ChangedHere,
    /// Both have changed, or they differ and have never agreed.
    Conflict,
    /// The store has it, and the repository has deleted or unpublished it, or has only a draft.
    WithdrawnHere,
    /// The store had it, and someone has taken its file away.
    RemovedFromStore,
    Unreadable,
    /// It would be pushed if it were public.
    Restricted,
}

/// Which records to move.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Choice<'a> {
    /// All of them, if there are none.
    pub(crate) ids: &'a [String],
    /// Whether a record moves even if that loses a change on the other side.
    pub(crate) force: bool,
    pub(crate) restricted: bool,
}

/// A populated store, beside the repository.
pub(crate) struct Comparison<'a> {
    service: &'a JsonService,
    store: Shelf,
    here: Shelf,
    marks: HashMap<String, Mark>,
    force: bool,
    pub(crate) standings: BTreeMap<String, Standing>,
}

impl<'a> Comparison<'a> {
    pub(crate) fn new(service: &'a JsonService, store: Shelf, choice: Choice) -> Result<Self> {
        let mut here = database::shelf_of(service)?;
        here.populate(&|_, _| ())?;
        let mut ids: BTreeSet<_> = store.held.keys().chain(here.held.keys()).cloned().collect();
        if let Some(unknown) = choice.ids.iter().find(|id| !ids.contains(*id)) {
            return Err(StoreError::Setup(format!("neither the store nor the repository has a record `{unknown}`")));
        }
        ids.retain(|id| choice.ids.is_empty() || choice.ids.contains(id));
        let (marks, standings) = (HashMap::new(), BTreeMap::new());
        let mut both = Self { service, store, here, marks, force: choice.force, standings };
        service.read_with(&Identity::system(), |context| {
            both.marks = store_marks::all(context.transaction, service.name(), &both.store.address())?;
            for id in ids {
                let standing = both.standing(context, &id)?;
                let is_held_back = both.would_push(standing) && !choice.restricted && !both.is_public(&id);
                both.standings.insert(id, if is_held_back { Standing::Restricted } else { standing });
            }
            Ok(())
        })?;
        Ok(both)
    }

    fn standing(&self, context: &Context, id: &str) -> crate::service::Result<Standing> {
        let mark = self.marks.get(id);
        Ok(match (self.store.hash(id), self.here.hash(id)) {
            (None, _) if self.store.held.contains_key(id) => Standing::Unreadable,
            (None, _) if mark.is_some() => Standing::RemovedFromStore,
            (None, _) => Standing::NewHere,
            (Some(_), None) if context.is_withdrawn(id)? || context.load(State::Draft, id)?.is_some() => {
                Standing::WithdrawnHere
            }
            (Some(_), None) => Standing::NewInStore,
            (Some(in_store), Some(here)) if in_store == here => Standing::Same,
            (Some(in_store), Some(here)) => match mark.map(|mark| (mark.in_store == in_store, mark.here == here)) {
                Some((true, true)) => Standing::Same,
                Some((false, true)) => Standing::ChangedInStore,
                Some((true, false)) => Standing::ChangedHere,
                Some((false, false)) | None => Standing::Conflict,
            },
        })
    }

    fn is_public(&self, id: &str) -> bool {
        self.here.held.get(id).is_none_or(|held| held.record.as_ref().is_ok_and(super::shelf::Packed::is_public))
    }

    fn would_push(&self, standing: Standing) -> bool {
        use Standing::{ChangedHere, ChangedInStore, Conflict, NewHere, RemovedFromStore, Unreadable};
        matches!(standing, NewHere | ChangedHere)
            || self.force && matches!(standing, Conflict | ChangedInStore | RemovedFromStore | Unreadable)
    }

    fn ids(&self, is_wanted: impl Fn(Standing) -> bool) -> Vec<String> {
        self.standings.iter().filter(|(_, standing)| is_wanted(**standing)).map(|(id, _)| id.clone()).collect()
    }

    /// Publishes the store's changes. Each record that is refused goes to `refused`.
    ///
    /// A cache may be older than the repository, so `only_new` keeps it from undoing a change.
    pub(crate) fn pull(&mut self, only_new: bool, progress: Progress, refused: &mut Vec<StoreError>) -> Result<Pushed> {
        let ids = self.ids(|standing| match standing {
            Standing::NewInStore => true,
            Standing::ChangedInStore => !only_new,
            Standing::Conflict | Standing::ChangedHere => !only_new && self.force,
            _ => false,
        });
        let (mut pulled, mut done) = (self.note_agreement()?, 0);
        let address = self.store.address();
        for batch in ids.chunks(BATCH) {
            self.service.write(&Identity::system(), |context| {
                for id in batch {
                    match context.transaction.attempt(|| self.pull_one(context, &address, id)) {
                        Ok(()) if self.here.held.contains_key(id) => pulled.updated.push(id.clone()),
                        Ok(()) => pulled.created.push(id.clone()),
                        Err(StoreError::Repository(fault)) => return Err(fault),
                        Err(refusal) => refused.push(refusal),
                    }
                    done += 1;
                    progress(done, ids.len());
                }
                Ok(())
            })?;
        }
        self.settle(&pulled);
        Ok(pulled)
    }

    fn pull_one(&self, context: &Context, address: &str, id: &str) -> Result<()> {
        let (codec, record) = (&self.store.codec, self.store.get(id)?);
        let in_store = codec.hash(&record);
        let (replaces, openness) = (self.here.revision(id), (record.is_public(), record.has_public_files()));
        let is_update = replaces.is_some();
        let published = context.take_in(codec, Change { record, replaces })?;
        // A restriction that the file is silent about stays, and then counts as a change in the repository.
        let has_kept_restriction = is_update && openness != (published.is_public(), published.has_public_files());
        let here = if has_kept_restriction { in_store.clone() } else { codec.hash(&published) };
        let mark = Mark { in_store, here };
        Ok(store_marks::set(context.transaction, self.service.name(), address, id, &mark)?)
    }

    /// Writes the repository's changes in one commit. Each record that is refused goes to `refused`.
    pub(crate) fn push(
        &mut self,
        commit: &Commit,
        progress: Progress,
        refused: &mut Vec<StoreError>,
    ) -> Result<Pushed> {
        let mut ids = self.ids(|standing| self.would_push(standing));
        ids.retain(|id| self.here.held.contains_key(id));
        let mut records = Vec::new();
        for (done, id) in (1..).zip(&ids) {
            let mut record = self.here.get(id)?;
            // A record may break a rule that is newer than it.
            match self.store.codec.admit(&mut record) {
                Ok(()) => records.push(record),
                Err(errors) => refused.push(StoreError::invalid(id, errors)),
            }
            progress(done, ids.len());
        }
        let mut pushed = self.store.push(records, commit)?;
        pushed.unchanged.extend(self.ids(|standing| standing == Standing::Same));
        self.settle(&pushed);
        self.note_agreement().map(|_| pushed)
    }

    fn settle(&mut self, moved: &Pushed) {
        let ids = [&moved.created, &moved.updated, &moved.unchanged].into_iter().flatten();
        self.standings.extend(ids.map(|id| (id.clone(), Standing::Same)));
    }

    /// Marks the records that agree, so that the next change to one is known for what it is.
    fn note_agreement(&self) -> Result<Pushed> {
        let (unchanged, address) = (self.ids(|standing| standing == Standing::Same), self.store.address());
        self.service.repository.write(|transaction| {
            for id in &unchanged {
                let Some((in_store, here)) = self.store.hash(id).zip(self.here.hash(id)) else { continue };
                let mark = Mark { in_store: in_store.to_owned(), here: here.to_owned() };
                if self.marks.get(id) != Some(&mark) {
                    store_marks::set(transaction, self.service.name(), &address, id, &mark)?;
                }
            }
            Ok(())
        })?;
        Ok(Pushed { unchanged, ..Pushed::default() })
    }
}
