//! Conditions in the query language of OpenSearch. A user's text is only ever a term, never syntax.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Bound::{self, Excluded, Included, Unbounded};

use serde_json::{Value, json};

use super::layout::{self, LOOKUP, Layout, ordinal};
use crate::describe::calendar::Span;
use crate::search::catalog::{Catalog, Kind, Target};
use crate::search::condition::Condition;
use crate::search::text::cut;

/// Lucene makes an automaton of a prefix or a range, and may refuse one of 1000 bytes.
const SCANNED_BYTES: usize = 900;
/// What a word adds to a score, times its field's weight.
const WORD_SCORE: u32 = 100;

pub(super) struct Clauses<'a> {
    catalog: &'a Catalog,
    layout: &'a Layout,
    count: Cell<usize>,
}

impl<'a> Clauses<'a> {
    pub(super) fn new(catalog: &'a Catalog, layout: &'a Layout) -> Self {
        Self { catalog, layout, count: Cell::new(0) }
    }

    /// How many have been made.
    pub(super) fn count(&self) -> usize {
        self.count.get()
    }

    pub(super) fn filter(&self, condition: &Condition) -> Value {
        self.within(LOOKUP, condition)
    }

    /// Adds a clause that scores for each word that is asked for. Scores take nothing from other
    /// documents, so a cursor stays true, and the order tells nothing of what the reader may not see.
    pub(super) fn add_scores(&self, condition: &Condition, scores: &mut Vec<Value>) {
        match condition {
            Condition::Words { fields, words, is_prefix } => {
                let mut by_weight = BTreeMap::<_, Vec<_>>::new();
                for (target, weight) in fields {
                    by_weight.entry(*weight).or_default().push(target);
                }
                scores.extend(by_weight.into_iter().map(|(weight, targets)| {
                    scoring(&self.words(LOOKUP, &targets, words, *is_prefix), weight.saturating_mul(WORD_SCORE))
                }));
            }
            Condition::All(inner) | Condition::Any(inner) => inner.iter().for_each(|it| self.add_scores(it, scores)),
            Condition::Item { inner, .. } => self.add_scores(inner, scores),
            _ => {}
        }
    }

    pub(super) fn terms(&self, scope: &str, terms: &[String]) -> Value {
        self.clause("terms", scope, "terms", &json!(terms))
    }

    /// `scope` is the path of the document's fields, or of an item's.
    fn within(&self, scope: &str, condition: &Condition) -> Value {
        if let Some(term) = self.one_term(condition) {
            return self.terms(scope, &[term]);
        }
        match condition {
            Condition::All(inner) => all(inner.iter().map(|it| self.within(scope, it)).collect()),
            Condition::Any(inner) => {
                // However many terms it has, this is one clause.
                let terms: Vec<_> = inner.iter().filter_map(|it| self.one_term(it)).collect();
                let others = inner.iter().filter(|it| self.one_term(it).is_none()).map(|it| self.within(scope, it));
                any(others.chain((!terms.is_empty()).then(|| self.terms(scope, &terms))).collect())
            }
            Condition::Not(inner) => json!({ "bool": { "must_not": [self.within(scope, inner)] } }),
            Condition::Item { nest, inner, .. } => in_item(scope, |item| {
                vec![self.terms(item, &self.layout.nests[*nest..=*nest]), self.within(item, inner)]
            }),
            Condition::Words { fields, words, is_prefix } => {
                self.words(scope, &fields.iter().map(|(target, _)| target).collect::<Vec<_>>(), words, *is_prefix)
            }
            Condition::Prefix(target, prefix) => {
                let prefix = format!("{}:{}", self.layout.tag(target), cut(prefix, SCANNED_BYTES));
                self.clause("prefix", scope, "terms", &prefix.into())
            }
            Condition::Between(target, from, to) => {
                self.range(scope, &self.layout.tag(target), from.as_ref(), to.as_ref())
            }
            Condition::Overlaps(target, span) => self.overlap(scope, target, *span),
            Condition::Exists(_) | Condition::Mark(_) | Condition::Bucket(..) => any(Vec::new()),
        }
    }

    fn one_term(&self, condition: &Condition) -> Option<String> {
        Some(match condition {
            Condition::Mark(mark) => layout::mark(mark),
            Condition::Bucket(facet, key) => self.layout.bucket(*facet, key),
            Condition::Exists(target) => format!("{}?", self.layout.tag(target)),
            Condition::Between(target, Included(from), Included(to)) if from == to => {
                format!("{}:{from}", self.layout.tag(target))
            }
            _ => return None,
        })
    }

    fn overlap(&self, scope: &str, target: &Target, span: Span) -> Value {
        let Kind::Ordered(scale) = self.catalog.leaves[target.leaf].kind else { return any(Vec::new()) };
        let (tag, last) = (self.layout.tag(target), ordinal(span.last));
        match scale.longest() {
            Some(longest) => {
                self.range(scope, &tag, Included(&ordinal(span.first.saturating_sub(longest))), Included(&last))
            }
            None => in_item(scope, |item| {
                vec![
                    self.range(item, &format!("{tag}<"), Unbounded, Included(&last)),
                    self.range(item, &format!("{tag}>"), Included(&ordinal(span.first)), Unbounded),
                ]
            }),
        }
    }

    /// An open end stops where the tag's terms do: `;` is the character after `:`.
    fn range(&self, scope: &str, tag: &str, from: Bound<&String>, to: Bound<&String>) -> Value {
        let term = |value: &str| format!("{tag}:{}", cut(value, SCANNED_BYTES));
        let (above, from) = match from {
            Included(value) => ("gte", term(value)),
            Excluded(value) => ("gt", term(value)),
            Unbounded => ("gte", term("")),
        };
        let (below, to) = match to {
            Included(value) => ("lte", term(value)),
            Excluded(value) => ("lt", term(value)),
            Unbounded => ("lt", format!("{tag};")),
        };
        self.clause("range", scope, "terms", &json!({ above: from, below: to }))
    }

    fn words(&self, scope: &str, targets: &[&Target], words: &[String], is_prefix: bool) -> Value {
        let tags = self.tags(targets);
        let row = |tag: &str, words: &[String]| {
            let row: Vec<_> = words.iter().map(|word| format!("{tag}:{word}")).collect();
            self.clause("match_phrase", scope, "words", &row.join(" ").into())
        };
        let prefix = |field, prefix: String| self.clause("prefix", scope, field, &prefix.into());
        let mut ways: Vec<_> = match (words, is_prefix) {
            ([word], false) => {
                vec![self.clause("terms", scope, "words", &tags.iter().map(|tag| format!("{tag}:{word}")).collect())]
            }
            ([word], true) => tags.iter().map(|tag| prefix("words", format!("{tag}:{word}"))).collect(),
            // `match_phrase_prefix` tries only the first few words that start so, of all records, hidden ones too.
            ([.., before, last], true) => {
                let pair = |tag| prefix("terms", format!("{tag}~{before} {last}"));
                tags.iter().map(|tag| all(vec![row(tag, &words[..words.len() - 1]), pair(tag)])).collect()
            }
            _ => tags.iter().map(|tag| row(tag, words)).collect(),
        };
        let analyzed = targets.iter().filter_map(|target| self.layout.analyzed.get(&target.leaf));
        for path in analyzed.filter(|_| !is_prefix && scope == LOOKUP) {
            self.count.set(self.count() + 1);
            ways.push(json!({ "match_phrase": { path: words.join(" ") } }));
        }
        any(ways)
    }

    /// A group stands in for its leaves only if every one of them is asked for.
    fn tags(&self, targets: &[&Target]) -> Vec<String> {
        let mut is_asked = vec![false; self.layout.groups.len()];
        targets.iter().filter(|target| target.keys.is_empty()).for_each(|target| is_asked[target.leaf] = true);
        let mut is_whole = BTreeMap::new();
        for (group, is_asked) in self.layout.groups.iter().zip(is_asked) {
            *is_whole.entry(group).or_insert(true) &= is_asked;
        }
        let tag = |target: &&Target| match &self.layout.groups[target.leaf] {
            group @ Some(tag) if is_whole.get(group) == Some(&true) => tag.clone(),
            _ => self.layout.tag(target),
        };
        let mut tags: Vec<_> = targets.iter().map(tag).collect();
        tags.sort_unstable();
        tags.dedup();
        tags
    }

    fn clause(&self, kind: &str, scope: &str, field: &str, value: &Value) -> Value {
        self.count.set(self.count() + 1);
        json!({ kind: { format!("{scope}.{field}"): value } })
    }
}

fn in_item(scope: &str, clauses: impl FnOnce(&str) -> Vec<Value>) -> Value {
    let path = format!("{scope}.items");
    json!({ "nested": { "path": path, "query": all(clauses(&path)), "score_mode": "none" } })
}

pub(super) fn scoring(clause: &Value, score: u32) -> Value {
    json!({ "constant_score": { "filter": clause, "boost": score } })
}

pub(super) fn all(clauses: Vec<Value>) -> Value {
    match <[Value; 1]>::try_from(clauses) {
        Ok([only]) => only,
        Err(none) if none.is_empty() => json!({ "match_all": {} }),
        Err(several) => json!({ "bool": { "filter": several } }),
    }
}

/// A `bool` with no clauses would match everything.
pub(super) fn any(clauses: Vec<Value>) -> Value {
    match <[Value; 1]>::try_from(clauses) {
        Ok([only]) => only,
        Err(none) if none.is_empty() => json!({ "match_none": {} }),
        Err(several) => json!({ "bool": { "should": several, "minimum_should_match": 1 } }),
    }
}
