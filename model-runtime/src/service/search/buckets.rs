//! Choosing buckets, and turning counts into labelled ones.

use std::collections::BTreeSet;
use std::ops::Bound;

use super::facets::{Keys, LEVELS, ModelFacet};
use crate::describe::Format;
use crate::records::Context;
use crate::search::backend::Counting;
use crate::search::catalog::{Catalog, Kind, Leaf};
use crate::search::condition::Condition;
use crate::search::ordinal::{Scale, flag};
use crate::search::query::Node;
use crate::search::{Bucket, Counts};
use crate::service::Result;
use crate::types::Translations;

/// The most keys that are counted for a facet whose buckets are made from several.
const KEYS: usize = 10_000;
/// The most years that get a bucket: the latest.
const YEARS: usize = 1000;
/// A longer span counts in the buckets that there are, and makes them only for its two ends.
const LONG_SPAN: u64 = 100;
const DATES: Scale = Scale::Moment(Format::Edtf);

/// One facet in one search.
pub(super) struct Chosen<'a> {
    number: usize,
    facet: &'a ModelFacet,
    catalog: &'a Catalog,
    /// As the index has them.
    keys: Vec<String>,
}

impl<'a> Chosen<'a> {
    pub(super) fn new(
        number: usize,
        facet: &'a ModelFacet,
        catalog: &'a Catalog,
        selected: &[(String, String)],
    ) -> Self {
        let stored = |key: &String| match (&facet.keys, catalog.leaves[facet.leaf].kind) {
            (Keys::TermLevels | Keys::Under(_), _) => key.replacen("::", &LEVELS.to_string(), 1),
            (_, Kind::Ordered(Scale::Bool)) => flag(key).map_or_else(|| key.clone(), |flag| flag.to_string()),
            _ => key.clone(),
        };
        let keys = selected.iter().filter(|(name, _)| *name == facet.name).map(|(_, key)| stored(key)).collect();
        Self { number, facet, catalog, keys }
    }

    pub(super) fn counting(&self) -> Counting {
        let most = if self.facet.keys == Keys::Values { self.facet.size } else { KEYS };
        Counting { facet: self.number, most, also: self.keys.clone() }
    }

    /// What keeps the hits in a chosen bucket. Dates are chosen by a query, at any precision.
    pub(super) fn selection(&self, bind: impl Fn(&Node) -> Result<Condition>) -> Result<Condition> {
        if self.keys.is_empty() {
            return Ok(Condition::EVERYTHING);
        }
        if self.facet.keys != Keys::Years {
            return Ok(Condition::any(self.keys.iter().map(|key| Condition::Bucket(self.number, key.clone()))));
        }
        let ranges = self.keys.iter().map(|key| ends(key)).map(|(from, to)| Node::Range {
            field: self.catalog.leaves[self.facet.leaf].path(),
            from: from.map(str::to_owned),
            to: to.map(str::to_owned),
        });
        bind(&Node::Any(ranges.collect()))
    }

    pub(super) fn counts(&self, context: &Context, counted: Vec<(String, u64)>) -> Result<Counts> {
        let mut buckets = match self.facet.keys {
            Keys::Values => self.level(None, counted.into_iter()),
            Keys::Years => self.years(&counted),
            Keys::TermLevels | Keys::Under(_) => self.two_levels(&counted),
        };
        let [outer, inner] = self.facet.leaves().map(|leaf| &self.catalog.leaves[leaf]);
        self.label(context, outer, buckets.iter_mut().collect())?;
        self.label(context, inner, buckets.iter_mut().flat_map(|it| it.inner.iter_mut().flatten()).collect())?;
        Ok(Counts { name: self.facet.name.clone(), label: self.facet.label.clone(), buckets })
    }

    /// The fullest buckets and the chosen ones. One that is chosen and empty is there to be unchosen.
    fn level(&self, outer: Option<&str>, counted: impl Iterator<Item = (String, u64)>) -> Vec<Bucket> {
        let within = self.keys.iter().filter_map(|key| match (outer, key.split_once(LEVELS)) {
            (None, None) => Some((key.as_str(), true)),
            (None, Some((outer, _))) => Some((outer, false)),
            (Some(outer), pair) => pair.filter(|pair| pair.0 == outer).map(|pair| (pair.1, true)),
        });
        let within: Vec<_> = within.collect();
        let is_wanted = |at: usize, key: &str| at < self.facet.size || within.iter().any(|(wanted, _)| *wanted == key);
        let mut kept: Vec<_> =
            counted.enumerate().filter(|(at, (key, _))| is_wanted(*at, key)).map(|(_, it)| it).collect();
        for (key, _) in &within {
            if !kept.iter().any(|(known, _)| known == key) {
                kept.push(((*key).to_owned(), 0));
            }
        }
        kept.into_iter().map(|(key, count)| bucket(within.contains(&(&key, true)), key, count)).collect()
    }

    fn two_levels(&self, counted: &[(String, u64)]) -> Vec<Bucket> {
        let mut buckets = self.level(None, counted.iter().filter(|(key, _)| !key.contains(LEVELS)).cloned());
        for outer in &mut buckets {
            let inner = |(key, count): &(String, u64)| {
                Some((key.strip_prefix(&outer.key)?.strip_prefix(LEVELS)?.to_owned(), *count))
            };
            outer.inner = Some(self.level(Some(&outer.key), counted.iter().filter_map(inner)));
        }
        buckets
    }

    fn years(&self, counted: &[(String, u64)]) -> Vec<Bucket> {
        let span = |(key, count): &(String, u64)| {
            let (first, last) = key.split_once(' ')?;
            Some((first.parse::<i64>().ok()?, last.parse::<i64>().ok()?, *count))
        };
        let spans: Vec<_> = counted.iter().filter_map(span).collect();
        let mut years = BTreeSet::new();
        for &(first, last, _) in &spans {
            if first.abs_diff(last) <= LONG_SPAN { years.extend(first..=last) } else { years.extend([first, last]) }
        }
        years.retain(|year| ![i64::MIN, i64::MAX].contains(year));
        let chosen: Vec<_> =
            self.keys.iter().map(|key| ends(key)).filter_map(|(from, to)| DATES.between(from, to)).collect();
        let of_year = |year: &i64| {
            let count = spans.iter().filter(|(first, last, _)| (first..=last).contains(&year)).map(|it| it.2).sum();
            let key = year.to_string();
            let whole = DATES.of_text(&key);
            let is_selected =
                whole.is_some_and(|it| chosen.iter().any(|span| span.first <= it.first && it.last <= span.last));
            bucket(is_selected, key, count)
        };
        years.iter().skip(years.len().saturating_sub(YEARS)).map(of_year).collect()
    }

    /// Terms are looked up now, so that a renamed one shows at once.
    fn label(&self, context: &Context, leaf: &Leaf, buckets: Vec<&mut Bucket>) -> Result<()> {
        let ids: Vec<_> = buckets.iter().map(|bucket| bucket.key.as_str()).collect();
        let mut terms = leaf.vocabulary.map(|it| context.terms(it, &ids)).transpose()?.unwrap_or_default();
        for bucket in buckets {
            let variant = leaf.variants.iter().find(|it| it.name == bucket.key && !it.label.0.is_empty());
            if let Some([_, english, czech]) = self.facet.labels.iter().find(|[key, ..]| *key == bucket.key) {
                bucket.label = [("en", *english), ("cs", *czech)].into_iter().collect();
            } else if let Some(term) = terms.remove(&bucket.key) {
                bucket.label = term.title;
            } else if let Some(variant) = variant {
                bucket.label = variant.label.0.iter().copied().collect();
            }
        }
        Ok(())
    }
}

fn bucket(is_selected: bool, key: String, count: u64) -> Bucket {
    Bucket { label: Translations::from_iter([("und", key.as_str())]), key, count, is_selected, inner: None }
}

/// `2020..2022`, with either end left open, or one date.
fn ends(key: &str) -> (Bound<&str>, Bound<&str>) {
    let (from, to) = key.split_once("..").unwrap_or((key, key));
    [from, to].map(|end| if end.is_empty() { Bound::Unbounded } else { Bound::Included(end) }).into()
}
