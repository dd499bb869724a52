//! Fits a query to one model's fields, and to those of them that one reader may see.

use std::cell::Cell;
use std::ops::Bound;

use super::catalog::{Catalog, Kind, Place, Target};
use super::condition::Condition;
use super::parse;
use super::query::Node;
use super::text::{cut, fold, words};
use crate::errors::FieldError;
use crate::limits;

/// The bytes of a whole value that count.
pub(super) const VALUE_BYTES: usize = 1024;
/// Where a name is looked for, in order. The last makes `errors.field` short for its full path.
const ROOTS: [(&str, &str); 4] =
    [("", ""), ("", "metadata."), ("", "custom_fields."), ("errors", "invenio_draft_validation.errors.marshmallow")];

/// On which records a reader may see a field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sight {
    Nowhere,
    OwnRecords,
    Everywhere,
}

pub(crate) struct Binder<'a> {
    catalog: &'a Catalog,
    /// For each leaf, how much a word in it counts. At 0 it is searched only by name.
    weights: &'a [u32],
    sight: Vec<Sight>,
    /// Holds for the reader's own records.
    own: Condition,
    scans: Cell<usize>,
}

impl<'a> Binder<'a> {
    pub(crate) fn new(catalog: &'a Catalog, weights: &'a [u32], sight: Vec<Sight>, own: Condition) -> Self {
        Self { catalog, weights, sight, own, scans: Cell::new(0) }
    }

    pub(crate) fn bind(&self, query: &Node) -> Result<Condition, FieldError> {
        self.node(query, &[], 0)
    }

    /// What lifts a hit above others: a query string's words in a row, and as a whole value.
    pub(crate) fn preferences(&self, query: &Node) -> Vec<Condition> {
        let Node::Unparsed(text) = query else { return Vec::new() };
        let text = text.trim();
        if text.is_empty() || !self.parse(text).is_ok_and(|node| parse::is_plain(&node)) {
            return Vec::new();
        }
        let weighty: Vec<_> = self.defaults().filter(|target| self.weights[target.leaf] > 1).collect();
        let whole = self.each(weighty.iter().cloned(), &[], |target| self.equals(target, text, false));
        if words(text).len() < 2 {
            return vec![whole];
        }
        vec![whole, self.words(weighty, text, false, &[]), self.words(self.defaults(), text, false, &[])]
    }

    /// Whether the reader sees the leaf on every record, as counting and sorting need.
    pub(crate) fn sees(&self, leaf: usize) -> bool {
        self.sight[leaf] == Sight::Everywhere
    }

    /// The field to sort by, if `name` is one that has an order.
    pub(crate) fn sortable(&self, name: &str) -> Option<Target> {
        let own = self.place(&self.full_path(name)?)?.own;
        own.filter(|own| self.sees(own.leaf) && self.kind(own).has_values())
    }

    fn parse(&self, text: &str) -> Result<Node, FieldError> {
        parse::parse(text, &|name| self.full_path(name))
    }

    fn full_path(&self, name: &str) -> Option<String> {
        let paths = ROOTS.iter().filter_map(|(short, full)| Some(format!("{full}{}", name.strip_prefix(short)?)));
        paths.filter(|_| !name.is_empty()).find(|path| self.place(path).is_some())
    }

    /// A hidden field is like one that the model does not have.
    fn place(&self, path: &str) -> Option<Place> {
        let mut place = self.catalog.find(path)?;
        place.targets.retain(|target| self.sight[target.leaf] != Sight::Nowhere);
        place.own = place.own.filter(|own| place.targets.contains(own));
        (!place.targets.is_empty()).then_some(place)
    }

    fn defaults(&self) -> impl Iterator<Item = Target> {
        let leaves = (0..self.weights.len()).filter(|leaf| self.weights[*leaf] > 0);
        leaves.filter(|leaf| self.sight[*leaf] != Sight::Nowhere).map(|leaf| Target { leaf, keys: String::new() })
    }

    fn kind(&self, target: &Target) -> Kind {
        self.catalog.leaves[target.leaf].kind
    }

    /// `scope` is the nested lists within whose items the node is asked.
    fn node(&self, node: &Node, scope: &[usize], depth: usize) -> Result<Condition, FieldError> {
        // One level of brackets makes up to four of nodes.
        if depth > 4 * (limits::QUERY_NESTING + 2) {
            return Err(parse::too_deep());
        }
        self.count_scan(node)?;
        let below = |node| self.node(node, scope, depth + 1);
        let place = match node {
            Node::Unparsed(text) => return self.node(&self.parse(text)?, scope, depth),
            Node::All(nodes) => return nodes.iter().map(below).collect::<Result<Vec<_>, _>>().map(Condition::all),
            Node::Any(nodes) => return nodes.iter().map(below).collect::<Result<Vec<_>, _>>().map(Condition::any),
            Node::Not(node) => return below(node).map(Condition::negated),
            Node::Text { field: None, text, is_prefix } => {
                return Ok(self.words(self.defaults(), text, *is_prefix, scope));
            }
            Node::Text { field: Some(field), .. }
            | Node::Equals { field, .. }
            | Node::Range { field, .. }
            | Node::Exists(field)
            | Node::Within(field, _) => self.place(field),
        };
        let Some(Place { targets, own, nest }) = place else { return Ok(Condition::NOTHING) };
        let compared = || own.clone().map_or_else(|| targets.clone(), |own| vec![own]);
        Ok(match node {
            Node::Text { text, is_prefix, .. } => {
                let is_whole = |target: &Target| match self.kind(target) {
                    Kind::Keyword => own.as_ref() == Some(target),
                    Kind::Ordered(_) => !is_prefix,
                    _ => false,
                };
                let (whole, wordy): (Vec<_>, Vec<_>) = targets.iter().cloned().partition(is_whole);
                let whole = self.each(whole, scope, |target| self.equals(target, text, *is_prefix));
                Condition::any([whole, self.words(wordy, text, *is_prefix, scope)])
            }
            Node::Equals { text, is_prefix, .. } => {
                self.each(compared(), scope, |it| self.equals(it, text, *is_prefix))
            }
            Node::Range { from, to, .. } => {
                let (from, to) = (from.as_ref().map(String::as_str), to.as_ref().map(String::as_str));
                self.each(compared(), scope, |target| self.range(target, from, to))
            }
            Node::Within(_, inner) => self.within(&targets[0], nest, inner, scope, depth)?,
            _ => self.each(targets, scope, Condition::Exists),
        })
    }

    /// Each of these reads many terms of the index.
    fn count_scan(&self, node: &Node) -> Result<(), FieldError> {
        if let Node::Range { .. } | Node::Text { is_prefix: true, .. } | Node::Equals { is_prefix: true, .. } = node {
            self.scans.set(self.scans.get() + 1);
        }
        if self.scans.get() > limits::QUERY_RANGES {
            let message = format!("The query has more than {} ranges and prefixes.", limits::QUERY_RANGES);
            return Err(FieldError::new("too_many_ranges", message).at("q"));
        }
        Ok(())
    }

    fn within(
        &self,
        sample: &Target,
        nest: Option<usize>,
        inner: &Node,
        scope: &[usize],
        depth: usize,
    ) -> Result<Condition, FieldError> {
        let nests = &self.catalog.leaves[sample.leaf].nests;
        let Some(level) = nests.iter().position(|it| Some(*it) == nest).filter(|level| *level >= scope.len()) else {
            return self.node(inner, scope, depth + 1);
        };
        let item = self.node(inner, &nests[..=level], depth + 1)?.in_item(nests[level], false);
        Ok(self.placed(item, &nests[..level], self.sight[sample.leaf], scope))
    }

    fn each(
        &self,
        targets: impl IntoIterator<Item = Target>,
        scope: &[usize],
        condition: impl Fn(Target) -> Condition,
    ) -> Condition {
        Condition::any(targets.into_iter().map(|target| {
            let leaf = target.leaf;
            self.placed(condition(target), &self.catalog.leaves[leaf].nests, self.sight[leaf], scope)
        }))
    }

    /// Takes a condition on what is inside `nests` up to `scope`.
    fn placed(&self, condition: Condition, nests: &[usize], sight: Sight, scope: &[usize]) -> Condition {
        let Some(deeper) = nests.strip_prefix(scope).filter(|_| condition != Condition::NOTHING) else {
            return Condition::NOTHING;
        };
        let placed = deeper.iter().rev().fold(condition, |inner, nest| inner.in_item(*nest, true));
        if sight == Sight::OwnRecords && scope.is_empty() { Condition::all([self.own.clone(), placed]) } else { placed }
    }

    fn words(
        &self,
        targets: impl IntoIterator<Item = Target>,
        text: &str,
        is_prefix: bool,
        scope: &[usize],
    ) -> Condition {
        let words = words(text);
        let nests = |target: &Target| self.catalog.leaves[target.leaf].nests.as_slice();
        let (own, open): (Vec<_>, Vec<_>) = (targets.into_iter())
            .filter(|target| !words.is_empty() && self.kind(target).has_words() && nests(target).starts_with(scope))
            .partition(|target| self.sight[target.leaf] == Sight::OwnRecords);
        Condition::any([(open, Sight::Everywhere), (own, Sight::OwnRecords)].into_iter().filter_map(
            |(targets, sight)| {
                let first = nests(targets.first()?);
                let shared =
                    (0..first.len()).take_while(|at| targets.iter().all(|it| nests(it).get(*at) == first.get(*at)));
                let shared = &first[..shared.count()];
                let fields =
                    targets.into_iter().map(|it| (self.weights[it.leaf].max(1), it)).map(|(weight, it)| (it, weight));
                let condition = Condition::Words { fields: fields.collect(), words: words.clone(), is_prefix };
                Some(self.placed(condition, shared, sight, scope))
            },
        ))
    }

    fn equals(&self, target: Target, text: &str, is_prefix: bool) -> Condition {
        match self.kind(&target) {
            Kind::Ordered(_) if is_prefix => Condition::NOTHING,
            Kind::Text | Kind::Html => match words(text) {
                words if words.is_empty() => Condition::NOTHING,
                words => Condition::Words { fields: vec![(target, 1)], words, is_prefix },
            },
            _ if is_prefix => Condition::Prefix(target, whole(text)),
            _ => self.range(target, Bound::Included(text), Bound::Included(text)),
        }
    }

    fn range(&self, target: Target, from: Bound<&str>, to: Bound<&str>) -> Condition {
        match self.kind(&target) {
            Kind::Ordered(scale) => {
                scale.between(from, to).map_or(Condition::NOTHING, |it| Condition::Overlaps(target, it))
            }
            Kind::Text | Kind::Html => Condition::NOTHING,
            _ => Condition::Between(target, from.map(whole), to.map(whole)),
        }
    }
}

fn whole(text: &str) -> String {
    cut(&fold(text), VALUE_BYTES).to_owned()
}
