//! A document as tantivy takes it.

use std::borrow::Cow;

use serde_json::Value;
use tantivy::{TantivyDocument, i64_to_u64};

use super::layout::{self, Class, KEYS_BYTES, TERMS, WORDS};
use crate::search::backend::Document;
use crate::search::bind::VALUE_BYTES;
use crate::search::catalog::{ANY_KEY, Branch, Catalog, Kind};
use crate::search::identifiers::compact;
use crate::search::text::{cut, fold_into, without_markup};

/// The items of the document's nested lists, then the document itself.
pub(super) fn block(catalog: &Catalog, document: &Document) -> Vec<TantivyDocument> {
    let mut walk = Walk {
        catalog,
        id: &document.id,
        block: Vec::new(),
        open: TantivyDocument::with_capacity(4096),
        keys: String::new(),
        term: Vec::new(),
        text: String::new(),
    };
    walk.value(&catalog.root, &document.source);
    walk.term(Class::Id, &document.id);
    walk.term(Class::Root, "");
    document.marks.iter().for_each(|mark| walk.term(Class::Mark, mark));

    let mut columns = layout::columns();
    columns.by_ref().take(1).for_each(|column| walk.open.add_text(column, &document.id));
    let numbers = [document.created, document.updated, document.version].map(i64_to_u64);
    for (number, column) in numbers.into_iter().chain([document.digest]).zip(columns.by_ref()) {
        walk.open.add_u64(column, number);
    }
    for (facet, (keys, column)) in document.buckets.iter().zip(columns).enumerate() {
        for key in keys {
            walk.open.add_text(column, key);
            walk.term(Class::Bucket(facet), key);
        }
    }
    walk.block.push(walk.open);
    walk.block
}

struct Walk<'a> {
    catalog: &'a Catalog,
    id: &'a str,
    block: Vec<TantivyDocument>,
    open: TantivyDocument,
    /// The keys of the maps that lead here, each with a dot before it.
    keys: String,
    term: Vec<u8>,
    text: String,
}

impl Walk<'_> {
    fn term(&mut self, class: Class, value: &str) {
        class.start(value.as_bytes(), &mut self.term);
        self.open.add_bytes(TERMS, &self.term);
    }

    fn value(&mut self, branch: &Branch, value: &Value) {
        match (value, branch.nest) {
            (Value::Null, _) => {}
            (Value::Array(items), _) => items.iter().for_each(|item| self.value(branch, item)),
            (_, None) => self.item(branch, value),
            (_, Some(nest)) => {
                let outer = std::mem::replace(&mut self.open, TantivyDocument::with_capacity(256));
                self.item(branch, value);
                self.term(Class::Id, self.id);
                self.term(Class::Item(nest), "");
                self.block.push(std::mem::replace(&mut self.open, outer));
            }
        }
    }

    fn item(&mut self, branch: &Branch, value: &Value) {
        let Value::Object(object) = value else {
            return branch.leaf.into_iter().for_each(|leaf| self.single(leaf, value));
        };
        let open = branch.leaf.filter(|leaf| self.catalog.leaves[*leaf].kind == Kind::Open);
        let open = open.map(|leaf| Branch { leaf: Some(leaf), ..Branch::default() });
        for (key, value) in object {
            if let Some(child) = branch.child(key) {
                self.value(child, value);
            } else if let Some(entry) = branch.child(ANY_KEY).or(open.as_ref()) {
                let length = self.keys.len();
                self.keys.extend([".", key]);
                self.value(entry, value);
                self.keys.truncate(length);
            }
        }
    }

    fn single(&mut self, leaf: usize, value: &Value) {
        let Self { open, term, text, .. } = self;
        let (kind, keys) = (self.catalog.leaves[leaf].kind, cut(self.keys.get(1..).unwrap_or_default(), KEYS_BYTES));
        let mut add_term = |term: &mut Vec<u8>| {
            layout::push_keys(keys, term);
            open.add_bytes(TERMS, term);
        };
        Class::Exists(leaf).start(&[], term);
        add_term(term);
        if let Kind::Ordered(scale) = kind
            && let Some(span) = scale.of_value(value)
        {
            Class::Value(leaf).start(&[], term);
            layout::push_span(span, term);
            add_term(term);
        }
        if !kind.has_words() {
            return;
        }
        let written = match value {
            Value::String(html) if kind == Kind::Html => without_markup(html),
            Value::String(plain) => Cow::Borrowed(plain.as_str()),
            other => Cow::Owned(other.to_string()),
        };
        layout::start_text(leaf, keys, text);
        let start = text.len();
        fold_into(&written, text);
        let is_keyword = matches!(kind, Kind::Keyword | Kind::TextKeyword | Kind::Open);
        if is_keyword {
            Class::Value(leaf).start(cut(&text[start..], VALUE_BYTES).as_bytes(), term);
            add_term(term);
        }
        open.add_text(WORDS, &*text);
        if is_keyword && let Some(compact) = compact(&text[start..]) {
            text.replace_range(start.., &compact);
            open.add_text(WORDS, &*text);
        }
    }
}
