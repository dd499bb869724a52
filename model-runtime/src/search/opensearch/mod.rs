//! The back end on an OpenSearch cluster, which any number of nodes share.
//!
//! | Name after `PREFIX.MODEL.` | Is |
//! |---|---|
//! | `records`, `drafts` | the aliases that searches ask |
//! | `records.GENERATION`, `drafts.GENERATION` | the indexes, each written through an alias of its own |
//! | `turns` | an index of two leases. That to write also says which generation is in use, and what is in it |

mod clauses;
mod client;
mod document;
mod fitting;
mod layout;
mod lease;
mod searching;
mod writer;

use std::sync::Arc;

use parking_lot::RwLock;
use reqwest::Method;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub(crate) use layout::{Fingerprints, Outline};

use super::backend::{Fault, Found, Index, Plan, Result, Search, Stamp, Task, Turn, Writer};
use crate::schema::Stage;
use client::Client;
use layout::{FORMAT, Layout};
use lease::Lease;
use writer::Changes;

const STAGES: [Stage; 2] = [Stage::Record, Stage::Draft];

pub(crate) struct OpenSearch {
    client: Arc<Client>,
    plan: Arc<Plan>,
    layout: Layout,
    fingerprints: Fingerprints,
    /// Starts the name of each of this model's indexes and aliases.
    stem: String,
    writing: Arc<Lease>,
    rebuilding: Arc<Lease>,
    loaded: RwLock<Option<Stamp>>,
}

#[derive(Serialize, Deserialize)]
struct Current {
    format: u32,
    fingerprints: Fingerprints,
    generation: i64,
    stamp: Stamp,
}

impl Current {
    fn of(content: &Value) -> Result<Self> {
        let why = if content.is_null() { "is missing" } else { "has another format" };
        Self::deserialize(content).ok().filter(|it| it.format == FORMAT).ok_or_else(|| Fault::Unusable(why.to_owned()))
    }
}

impl OpenSearch {
    /// Sends no request, so a repository starts while the cluster is down.
    pub(crate) fn new(url: &str, plan: Arc<Plan>, outline: Outline) -> std::result::Result<Self, String> {
        let client = Arc::new(Client::new(url)?);
        let me = getrandom::u64().map_err(|error| format!("cannot get a random number: {error}"))? >> 1;
        let stem = format!("{}.{}.", client.prefix, plan.model);
        let [writing, rebuilding] =
            ["write", "rebuild"].map(|id| Lease::new(Arc::clone(&client), format!("{stem}turns"), id, me));
        let (layout, fingerprints) = (Layout::new(&plan.catalog, &outline), outline.fingerprints);
        Ok(Self { client, plan, layout, fingerprints, stem, writing, rebuilding, loaded: RwLock::default() })
    }

    fn alias(&self, stage: Stage) -> String {
        format!("{}{}", self.stem, layout::stage_name(stage))
    }

    fn name(&self, stage: Stage, generation: i64) -> String {
        format!("{}.{generation}", self.alias(stage))
    }

    /// This model's indexes, each with its stage and whether searches ask it.
    fn indexes(&self) -> Result<Vec<(String, Stage, bool)>> {
        let listing = self.client.get(&format!("{}*/_alias", self.stem))?.ok()?;
        let described = |(name, index): (&String, &Value)| {
            let stage = STAGES.into_iter().find(|stage| name.starts_with(&self.alias(*stage)))?;
            Some((name.clone(), stage, index["aliases"].get(self.alias(stage)).is_some()))
        };
        Ok(listing.as_object().into_iter().flatten().filter_map(described).collect())
    }

    /// Moves both aliases in one step.
    fn swap_to(&self, generation: i64) -> Result<()> {
        // While another had the turn to rebuild, the outbox dropped changes that these indexes lack.
        [&self.rebuilding, &self.writing].into_iter().try_for_each(|lease| lease.update(|_| ()))?;
        let action = |kind: &str, index: &str, stage| json!({ kind: { "index": index, "alias": self.alias(stage) } });
        let old = self.indexes()?.into_iter().filter(|(.., is_asked)| *is_asked);
        let old = old.map(|(name, stage, _)| action("remove", &name, stage));
        let actions: Value =
            old.chain(STAGES.map(|stage| action("add", &self.name(stage, generation), stage))).collect();
        self.change(Method::POST, "_aliases", &json!({ "actions": actions }))
    }

    /// A change to the cluster's state, which every node of it must have heard of.
    fn change(&self, method: Method, path: &str, body: &Value) -> Result<()> {
        let is_known = self.client.send(method, path, body)?.ok()?["acknowledged"] == true;
        is_known.then_some(()).ok_or_else(|| Fault::Unavailable(format!("the cluster did not acknowledge {path}")))
    }

    fn set_current(&self, generation: i64, stamp: Stamp) -> Result<()> {
        let current = Current { format: FORMAT, fingerprints: self.fingerprints.clone(), generation, stamp };
        self.writing.update(|note| note.content = json!(current))?;
        *self.loaded.write() = Some(current.stamp);
        Ok(())
    }

    /// It needs the turn to rebuild. What cannot be removed now is tried again by the next rebuild.
    fn remove_unused(&self) {
        let removed = self.indexes().and_then(|indexes| {
            self.rebuilding.update(|_| ())?;
            let mut unused = indexes.into_iter().filter(|(.., is_asked)| !is_asked);
            unused.try_for_each(|(name, ..)| self.change(Method::DELETE, &name, &Value::Null))
        });
        if let Err(fault) = removed {
            tracing::warn!("an old search index stays for now: {fault}");
        }
    }

    /// New custom fields need no rebuild, so long as no document was made without a value that it has.
    fn add_custom_fields(&self) -> Result<()> {
        let Ok(current) = Current::of(&self.writing.held()?.content) else { return Ok(()) };
        let Some(added) = self.fingerprints.added_since(&current.fingerprints) else { return Ok(()) };
        match self.has_any(&added.into_iter().map(|name| layout::custom_field(name)).collect::<Vec<_>>()) {
            Ok(false) => {}
            Ok(true) | Err(Fault::Unusable(_)) => return Ok(()),
            Err(fault) => return Err(fault),
        }
        for stage in STAGES {
            let path = format!("{}/_mapping", self.name(stage, current.generation));
            let answer = self.client.send(Method::PUT, &path, &self.layout.definition(stage)["mappings"])?;
            if matches!(answer.status, 400 | 404) {
                return Ok(());
            }
            answer.ok()?;
        }
        self.set_current(current.generation, current.stamp)
    }
}

fn writing_alias(index: &str) -> String {
    format!("{index}.writes")
}

impl Index for OpenSearch {
    fn loaded(&self) -> Option<Stamp> {
        self.loaded.read().clone()
    }

    fn load(&self) -> Result<Stamp> {
        let current = Current::of(&self.writing.read()?.map(|(_, note)| note.content).unwrap_or_default())?;
        if current.fingerprints != self.fingerprints {
            return Err(Fault::Unusable("was made for other fields, facets or mappings".to_owned()));
        }
        let asked: Vec<_> = self.indexes()?.into_iter().filter(|(.., is_asked)| *is_asked).collect();
        if asked.len() != STAGES.len()
            || asked.iter().any(|(name, stage, _)| *name != self.name(*stage, current.generation))
        {
            return Err(Fault::Unusable("is missing, or its aliases lead elsewhere".to_owned()));
        }
        *self.loaded.write() = Some(current.stamp.clone());
        Ok(current.stamp)
    }

    fn search(&self, search: &Search) -> Result<Found> {
        self.find(search)
    }

    fn try_turn(&self, task: Task) -> Result<Option<Turn>> {
        let lease = if task == Task::Write { &self.writing } else { &self.rebuilding };
        let Some(holding) = lease.try_take()? else { return Ok(None) };
        if task == Task::Write {
            self.add_custom_fields()?;
        }
        Ok(Some(Box::new(holding)))
    }

    fn writer(&self) -> Result<Box<dyn Writer + '_>> {
        let note = self.writing.held()?;
        Ok(Box::new(Changes::new(self, Current::of(&note.content)?.generation, Some(note.turn))))
    }

    fn replacement(&self) -> Result<Box<dyn Writer + '_>> {
        self.remove_unused();
        let generation = jiff::Timestamp::now().as_millisecond();
        for stage in STAGES {
            let (name, mut definition) = (self.name(stage, generation), self.layout.definition(stage).clone());
            definition["aliases"] = json!({ writing_alias(&name): {} });
            self.change(Method::PUT, &name, &definition)?;
        }
        Ok(Box::new(Changes::new(self, generation, None)))
    }

    fn contents(&self, stage: Stage) -> Result<Vec<(String, u64)>> {
        self.digests(stage)
    }
}
