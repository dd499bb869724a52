//! Changes to the two indexes of one generation, in bulk.
//!
//! The version of a write is the number of its turn. So one that arrives late, from a node that
//! has lost the turn, cannot undo what the next has written.

use std::collections::BTreeMap;
use std::fmt::Write;

use reqwest::Method;
use serde_json::{Value, json};

use super::client::reason;
use super::layout::LOOKUP;
use super::{OpenSearch, STAGES, document, fitting};
use crate::schema::Stage;
use crate::search::backend::{Document, Fault, Result, Stamp, Writer};

const BULK_BYTES: usize = 5 << 20;
const BULK_ITEMS: usize = 1000;

/// For each id, and whether it is a draft's: its document, or `None` to delete it.
type Waiting = BTreeMap<(String, bool), Option<Forms>>;

/// A document as JSON.
struct Forms {
    whole: String,
    /// With only the fields that searches use.
    bare: Option<String>,
}

pub(super) struct Changes<'a> {
    index: &'a OpenSearch,
    generation: i64,
    /// `None` in a replacement, which no one else writes to.
    turn: Option<u64>,
    waiting: Waiting,
    bytes: usize,
}

impl<'a> Changes<'a> {
    pub(super) fn new(index: &'a OpenSearch, generation: i64, turn: Option<u64>) -> Self {
        Self { index, generation, turn, waiting: Waiting::new(), bytes: 0 }
    }

    /// A batch ends only between two ids, so that a document that is being replaced never vanishes.
    fn queue(&mut self, stage: Stage, id: String, forms: Option<Forms>) -> Result<()> {
        let is_full = self.bytes >= BULK_BYTES || self.waiting.len() >= BULK_ITEMS;
        let is_new = [false, true].into_iter().all(|is_draft| !self.waiting.contains_key(&(id.clone(), is_draft)));
        if is_full && is_new {
            self.flush()?;
        }
        self.bytes += forms.as_ref().map_or(0, |forms| forms.whole.len());
        self.waiting.insert((id, stage == Stage::Draft), forms);
        Ok(())
    }

    /// Returns the documents to send again, bare, since the mapping has refused them.
    fn send(&self, batch: Waiting) -> Result<Waiting> {
        let name = |is_draft| self.index.name(STAGES[usize::from(is_draft)], self.generation);
        let mut lines = String::new();
        for ((id, is_draft), forms) in &batch {
            let (alias, version) = (super::writing_alias(&name(*is_draft)), self.turn.unwrap_or(1));
            let target = json!({ "_index": alias, "_id": id, "version": version, "version_type": "external_gte" });
            let _ = match forms {
                Some(forms) => writeln!(lines, "{}\n{}", json!({ "index": target }), forms.whole),
                None => writeln!(lines, "{}", json!({ "delete": target })),
            };
        }
        let answer = self.index.client.bulk(lines)?.ok()?;
        let items = answer["items"].as_array().filter(|items| items.len() == batch.len());
        let items = items.ok_or_else(|| Fault::Unavailable("OpenSearch did not answer for every write".to_owned()))?;
        let mut refused = Waiting::new();
        for (((id, is_draft), forms), item) in batch.into_iter().zip(items) {
            let item = &item[if forms.is_some() { "index" } else { "delete" }];
            let failed = |why: &str| Fault::Unavailable(format!("{} did not take {id}: {why}", name(is_draft)));
            match (item["status"].as_u64(), item.get("error"), forms.and_then(|forms| forms.bare)) {
                // A deletion with a version makes an index under the alias's name, if the real one has gone.
                (Some(200 | 201 | 404), None, _) if item["_index"] != name(is_draft) => {
                    return Err(failed("it has gone"));
                }
                (Some(200 | 201 | 404), None, _) => {}
                (Some(400), Some(error), Some(bare)) => {
                    let (index, why) = (name(is_draft), reason(error));
                    tracing::warn!(
                        "the mapping of {index} refuses {id}, so it gets only the fields for searches: {why}"
                    );
                    refused.insert((id, is_draft), Some(Forms { whole: bare, bare: None }));
                }
                (_, error, _) => return Err(failed(&reason(error.unwrap_or(&Value::Null)))),
            }
        }
        Ok(refused)
    }
}

impl Writer for Changes<'_> {
    fn add(&mut self, stage: Stage, document: Document) -> Result<()> {
        let OpenSearch { plan, layout, .. } = self.index;
        let source = document.source.root().to_value();
        let lookup = document::lookup(&plan.catalog, layout, stage, &document, &source);
        let bare = format!(r#"{{"{LOOKUP}":{lookup}}}"#);
        let mapping = &layout.definition(stage)["mappings"];
        let mut whole = source.as_object().map(|source| fitting::object(mapping, source)).unwrap_or_default();
        whole.insert(LOOKUP.to_owned(), lookup);
        self.queue(stage, document.id, Some(Forms { whole: Value::from(whole).to_string(), bare: Some(bare) }))
    }

    fn remove(&mut self, stage: Stage, id: &str) -> Result<()> {
        self.queue(stage, id.to_owned(), None)
    }

    fn flush(&mut self) -> Result<()> {
        let mut batch = std::mem::take(&mut self.waiting);
        self.bytes = 0;
        while !batch.is_empty() {
            batch = self.send(batch)?;
        }
        Ok(())
    }

    fn commit(&mut self, stamp: Stamp) -> Result<()> {
        self.flush()?;
        let names = STAGES.map(|stage| self.index.name(stage, self.generation)).join(",");
        self.index.client.send(Method::POST, &format!("{names}/_refresh"), &Value::Null)?.ok()?;
        if self.turn.is_none() {
            self.index.swap_to(self.generation)?;
        }
        self.index.set_current(self.generation, stamp)?;
        if self.turn.is_none() {
            self.index.remove_unused();
        }
        Ok(())
    }

    fn close(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}
