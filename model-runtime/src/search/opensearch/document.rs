//! What a document has under `_lookup`.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::layout::{self, Layout, ordinal};
use crate::describe::calendar::Span;
use crate::schema::Stage;
use crate::search::backend::Document;
use crate::search::bind::VALUE_BYTES;
use crate::search::catalog::{ANY_KEY, Branch, Catalog, Kind};
use crate::search::identifiers::compact;
use crate::search::text::{Words, cut, fold};

/// The bytes of one document's terms. It keeps the largest record and its draft within one request, of 100 MB.
const ROOM: usize = 20 << 20;
/// What an item counts as, which keeps their number below the limit that the index is made with.
const ITEM_BYTES: usize = 256;
/// A value in nested maps is found under its whole path, and under so many of the first keys.
const KEY_LEVELS: usize = 8;
/// Starts each value to sort by, so that there is a keyword before them all and one after.
pub(super) const PRESENT: char = '1';

/// The document, or one item in it.
#[derive(Default, Serialize)]
struct Scope {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    words: Vec<String>,
    terms: BTreeSet<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<[String; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    items: Vec<Scope>,
}

pub(super) fn lookup(catalog: &Catalog, layout: &Layout, stage: Stage, document: &Document, source: &Value) -> Value {
    let (open, outer, keys, orders) = Default::default();
    let mut walk = Walk { catalog, layout, open, outer, keys, orders, used: 0 };
    // The model's sections come first and may be huge, while the id and the dates must find room.
    for (name, branch) in catalog.root.children.iter().rev() {
        walk.value(branch, &source[*name]);
    }
    if walk.used > ROOM {
        tracing::warn!("{} is too large for OpenSearch, and only a part of it can be found", document.id);
    }
    let Walk { open: mut root, orders, .. } = walk;
    let (keyed, orders): (BTreeMap<_, _>, BTreeMap<_, _>) = orders.into_iter().partition(|(tag, _)| tag.contains('.'));
    root.items.extend(keyed.into_iter().map(|(tag, ends)| Scope {
        terms: [layout::order_term(&tag)].into(),
        order: Some(ends),
        ..Scope::default()
    }));
    root.terms.insert(layout::stage_term(stage));
    root.terms.extend(document.marks.iter().map(|mark| layout::mark(mark)));
    let custom_fields = source["custom_fields"].as_object().into_iter().flat_map(Map::keys);
    root.terms.extend(custom_fields.map(|name| layout::custom_field(name)));
    for (facet, keys) in document.buckets.iter().enumerate() {
        root.terms.extend(keys.iter().map(|key| layout.bucket(facet, key)));
    }

    let mut lookup = json!(root);
    lookup["id"] = document.id.as_str().into();
    lookup["digest"] = document.digest.to_string().into();
    lookup["created"] = document.created.into();
    lookup["updated"] = document.updated.into();
    lookup["version"] = document.version.into();
    lookup["orders"] = json!(orders);
    lookup["buckets"] = json!(layout.facets.iter().zip(&document.buckets).collect::<BTreeMap<_, _>>());
    lookup
}

struct Walk<'a> {
    catalog: &'a Catalog,
    layout: &'a Layout,
    open: Scope,
    /// The scopes that hold the open one.
    outer: Vec<Scope>,
    /// The keys of the maps that lead here.
    keys: Vec<&'a str>,
    /// For each tag, the least and the greatest value.
    orders: BTreeMap<String, [String; 2]>,
    used: usize,
}

impl<'a> Walk<'a> {
    fn value(&mut self, branch: &Branch, value: &'a Value) {
        match (value, branch.nest) {
            _ if self.used > ROOM => {}
            (Value::Null, _) => {}
            (Value::Array(items), _) => items.iter().for_each(|item| self.value(branch, item)),
            (_, None) => self.inside(branch, value),
            (_, Some(nest)) => {
                self.outer.push(std::mem::take(&mut self.open));
                self.term(self.layout.nests[nest].clone());
                self.inside(branch, value);
                let item = std::mem::replace(&mut self.open, self.outer.pop().unwrap_or_default());
                self.item(item);
            }
        }
    }

    fn inside(&mut self, branch: &Branch, value: &'a Value) {
        let Value::Object(object) = value else {
            return branch.leaf.into_iter().for_each(|leaf| self.single(leaf, value));
        };
        let is_open = branch.leaf.is_some_and(|leaf| self.catalog.leaves[leaf].kind == Kind::Open);
        let rest = Branch { leaf: branch.leaf, ..Branch::default() };
        for (key, value) in object {
            match (branch.child(key), branch.child(ANY_KEY).or(is_open.then_some(&rest))) {
                (Some(field), _) => self.value(field, value),
                (None, Some(entry)) => {
                    self.keys.push(key);
                    self.value(entry, value);
                    self.keys.pop();
                }
                (None, None) => {}
            }
        }
    }

    fn single(&mut self, leaf: usize, value: &Value) {
        let (kind, mut tags) = (self.catalog.leaves[leaf].kind, self.tags(leaf));
        for tag in &tags {
            self.term(format!("{tag}?"));
        }
        if let Kind::Ordered(scale) = kind
            && let Some(span) = scale.of_value(value)
        {
            self.span(&tags, span, scale.longest().is_none());
        }
        if !kind.has_words() {
            return;
        }
        let text = fold(&match value {
            Value::String(html) if kind == Kind::Html => crate::html::searchable_text(html),
            Value::String(plain) => Cow::Borrowed(plain.as_str()),
            other => Cow::Owned(other.to_string()),
        });
        let is_keyword = matches!(kind, Kind::Keyword | Kind::TextKeyword | Kind::Open);
        for tag in tags.iter().filter(|_| is_keyword) {
            self.term(format!("{tag}:{}", cut(&text, VALUE_BYTES)));
            self.order(tag, cut(&text, VALUE_BYTES));
        }
        tags.extend(self.layout.groups[leaf].clone());
        self.words(&tags, &text);
        if let Some(compact) = compact(&text).filter(|_| is_keyword) {
            self.words(&tags, &compact);
        }
    }

    /// Each way in which a query can name this place.
    fn tags(&self, leaf: usize) -> Vec<String> {
        let keys = self.keys.join(".");
        let dots = keys.match_indices('.').map(|(at, _)| at).take(KEY_LEVELS);
        let ends: BTreeSet<_> = dots.chain([0, keys.len()]).collect();
        ends.into_iter().map(|end| self.layout.keyed(leaf, &keys[..end])).collect()
    }

    /// A span of any length is an item, so that a query meets both ends of the same one.
    fn span(&mut self, tags: &[String], span: Span, has_any_length: bool) {
        let (first, last, mut item) = (ordinal(span.first), ordinal(span.last), Scope::default());
        for tag in tags {
            self.order(tag, &format!("{first}{last}"));
            if has_any_length {
                item.terms.extend([format!("{tag}<:{first}"), format!("{tag}>:{last}")]);
            } else {
                self.term(format!("{tag}:{first}"));
            }
        }
        if has_any_length {
            self.used += item.terms.iter().map(String::len).sum::<usize>();
            self.item(item);
        }
    }

    /// Words count in every scope that holds them.
    fn words(&mut self, tags: &[String], text: &str) {
        let (mut rows, mut pairs, mut before) = (vec![String::new(); tags.len()], Vec::new(), None);
        for word in Words(text) {
            if self.used > ROOM {
                break;
            }
            for (tag, row) in tags.iter().zip(&mut rows) {
                row.extend([tag.as_str(), ":", word, " "]);
                pairs.extend(before.map(|before| format!("{tag}~{before} {word}")));
                self.used += (self.outer.len() + 1) * 3 * (tag.len() + word.len());
            }
            before = Some(word);
        }
        for scope in self.outer.iter_mut().chain([&mut self.open]).filter(|_| before.is_some()) {
            scope.words.extend_from_slice(&rows);
            scope.terms.extend(pairs.iter().cloned());
        }
    }

    fn order(&mut self, tag: &str, value: &str) {
        let value = format!("{PRESENT}{value}");
        let [least, greatest] = self.orders.entry(tag.to_owned()).or_insert_with(|| {
            self.used += ITEM_BYTES + 2 * value.len();
            [value.clone(), value.clone()]
        });
        if value < *least {
            *least = value;
        } else if value > *greatest {
            *greatest = value;
        }
    }

    fn term(&mut self, term: String) {
        self.used += term.len();
        self.open.terms.insert(term);
    }

    fn item(&mut self, item: Scope) {
        self.used += ITEM_BYTES;
        self.open.items.push(item);
    }
}
