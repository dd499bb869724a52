//! Documents that change though their records do not: an embargo ends, or a term is renamed.

use std::ops::Bound;

use serde::{Deserialize, Serialize};

use super::indexer::Indexer;
use crate::records::Context;
use crate::schema::Stage;
use crate::search::backend::{Order, Search};
use crate::search::bind::{Binder, Sight};
use crate::search::condition::Condition;
use crate::search::query::Node;
use crate::service::Result;
use crate::service::terms::EDITION;
use crate::storage::{schema, terms};
use crate::types::Date;

/// With more changed terms than this, all records that use their vocabulary are indexed again.
const NAMED_TERMS: usize = 200;
const PAGE: usize = 10_000;

/// How the world stood at a review.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct ReviewPoint {
    day: String,
    edition: Option<String>,
    last_term_change: i64,
}

impl Context<'_> {
    pub(super) fn needs_review(&self) -> Result<bool> {
        let reviewed = self.reviewed()?;
        Ok(reviewed.day != Date::today().to_string() || reviewed.edition != schema::fact(self.transaction, EDITION)?)
    }

    pub(super) fn review_point(&self) -> Result<ReviewPoint> {
        let (edition, last_term_change) =
            (schema::fact(self.transaction, EDITION)?, terms::last_change(self.transaction)?);
        Ok(ReviewPoint { day: Date::today().to_string(), edition, last_term_change })
    }

    pub(super) fn set_reviewed(&self, point: &ReviewPoint) -> Result<()> {
        Ok(schema::set_fact(self.transaction, &self.review_fact(), &serde_json::to_string(point).unwrap_or_default())?)
    }

    fn reviewed(&self) -> Result<ReviewPoint> {
        let stored = schema::fact(self.transaction, &self.review_fact())?;
        Ok(stored.and_then(|stored| serde_json::from_str(&stored).ok()).unwrap_or_default())
    }

    fn review_fact(&self) -> String {
        format!("index {} reviewed", self.model.name())
    }
}

impl Indexer<'_> {
    /// Puts what has changed since the last review into the outbox. It needs the turn to write.
    pub(super) fn review(self) -> Result<()> {
        let due = |context: &Context| {
            context.needs_review()?.then(|| Ok((context.review_point()?, self.outdated(context)?))).transpose()
        };
        let Some((point, query)) = self.read(due)? else { return Ok(()) };
        let catalog = &self.searching.plan.catalog;
        let sight = vec![Sight::Everywhere; catalog.leaves.len()];
        let query = Binder::new(catalog, &self.searching.weights, sight, Condition::NOTHING).bind(&query)?;
        for stage in [Stage::Record, Stage::Draft] {
            let mut after = None;
            loop {
                let found = self.searching.index.search(&Search {
                    within: vec![(stage, Condition::EVERYTHING)],
                    query: query.clone(),
                    preferred: Vec::new(),
                    selection: Condition::EVERYTHING,
                    counting: Vec::new(),
                    order: Order::Created,
                    is_descending: false,
                    after: after.as_deref(),
                    offset: 0,
                    size: PAGE,
                })?;
                self.write(|context| found.hits.iter().try_for_each(|(_, id)| context.reindex(id)))?;
                let Some(next) = found.cursor_after(found.hits.len()) else { break };
                after = Some(next);
            }
        }
        self.write(|context| context.set_reviewed(&point))
    }

    fn outdated(self, context: &Context) -> Result<Node> {
        let reviewed = context.reviewed()?;
        let from = if reviewed.day.is_empty() { Bound::Unbounded } else { Bound::Excluded(reviewed.day) };
        let to = Bound::Included(Date::today().to_string());
        let mut outdated = vec![Node::Range { field: "access.embargo.until".to_owned(), from, to }];
        for leaf in self.searching.plan.catalog.leaves.iter().filter(|leaf| leaf.is_term) {
            let Some(vocabulary) = leaf.vocabulary else { continue };
            let terms = terms::Terms { transaction: context.transaction, vocabulary };
            let ids = terms.changed_after(reviewed.last_term_change, NAMED_TERMS + 1)?;
            if ids.len() > NAMED_TERMS {
                outdated.push(Node::Exists(leaf.path()));
            } else {
                outdated.extend(ids.into_iter().map(|text| Node::Equals {
                    field: leaf.path(),
                    text,
                    is_prefix: false,
                }));
            }
        }
        Ok(Node::Any(outdated))
    }
}
