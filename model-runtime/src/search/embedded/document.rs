//! The terms of a document.

use std::ops::Range;

use super::layout::{self, Class, KEYS_BYTES};
use super::runs::Runs;
use crate::search::backend::Document;
use crate::search::bind::VALUE_BYTES;
use crate::search::catalog::{ANY_KEY, Branch, Catalog, Kind};
use crate::search::identifiers::compact;
use crate::search::source::Item;
use crate::search::text::{Words, cut, fold_into};

/// One of tantivy's documents: its terms in the two fields. An empty word ends a value.
pub(super) struct Listed {
    pub(super) words: Runs<u8>,
    pub(super) terms: Runs<u8>,
    /// All of its text, folded.
    folded: String,
    /// The leaf and the bytes of each value that goes into a column.
    texts: Vec<(usize, Range<usize>)>,
}

impl Listed {
    fn with_room_for(terms: usize) -> Self {
        let runs = || Runs::with_capacity(terms, 16 * terms);
        Self {
            words: runs(),
            terms: runs(),
            folded: String::with_capacity(8 * terms),
            texts: Vec::with_capacity(terms / 8),
        }
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = (usize, &str)> {
        self.texts.iter().map(|(leaf, bytes)| (*leaf, &self.folded[bytes.clone()]))
    }
}

/// The items of the document's nested lists, then the document itself.
pub(super) fn block(catalog: &Catalog, document: &Document) -> Vec<Listed> {
    let mut walk = Walk {
        catalog,
        id: &document.id,
        block: Vec::new(),
        open: Listed::with_room_for(400),
        keys: String::new(),
        term: Vec::with_capacity(256),
        place: Vec::new(),
    };
    walk.value(&catalog.root, document.source.root());
    walk.term(Class::Id, &document.id);
    walk.term(Class::Root, "");
    document.marks.iter().for_each(|mark| walk.term(Class::Mark, mark));
    for (facet, keys) in document.buckets.iter().enumerate() {
        for key in keys {
            walk.term(Class::Bucket(facet), key);
        }
    }
    walk.block.push(walk.open);
    walk.block
}

struct Walk<'a> {
    catalog: &'a Catalog,
    id: &'a str,
    block: Vec<Listed>,
    open: Listed,
    /// The keys of the maps that lead here, each with a dot before it.
    keys: String,
    term: Vec<u8>,
    place: Vec<u8>,
}

impl Walk<'_> {
    fn term(&mut self, class: Class, value: &str) {
        class.start(value.as_bytes(), &mut self.term);
        self.open.terms.add(&self.term);
    }

    fn value(&mut self, branch: &Branch, value: Item) {
        match branch.nest {
            _ if value.is_null() => {}
            _ if value.is_list() => value.members().for_each(|item| self.value(branch, item)),
            None => self.item(branch, value),
            Some(nest) => {
                let outer = std::mem::replace(&mut self.open, Listed::with_room_for(50));
                self.item(branch, value);
                self.term(Class::Id, self.id);
                self.term(Class::Item(nest), "");
                self.block.push(std::mem::replace(&mut self.open, outer));
            }
        }
    }

    fn item(&mut self, branch: &Branch, value: Item) {
        if !value.is_object() {
            return branch.leaf.into_iter().for_each(|leaf| self.single(leaf, value));
        }
        let open = branch.leaf.filter(|leaf| self.catalog.leaves[*leaf].kind == Kind::Open);
        let open = open.map(|leaf| Branch { leaf: Some(leaf), ..Branch::default() });
        for (key, value) in value.members().map(|member| (member.key(), member)) {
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

    fn single(&mut self, leaf: usize, value: Item) {
        let Self { open, term, place, .. } = self;
        let (kind, keys) = (self.catalog.leaves[leaf].kind, cut(self.keys.get(1..).unwrap_or_default(), KEYS_BYTES));
        let mut add_term = |term: &mut Vec<u8>| {
            layout::push_keys(keys, term);
            open.terms.add(term);
        };
        let is_free_text = self.catalog.leaves[leaf].is_free_text();
        if !is_free_text {
            Class::Exists(leaf).start(&[], term);
            add_term(term);
        }
        if let Kind::Ordered(scale) = kind
            && let Some(span) =
                value.as_str().map_or_else(|| scale.of_value(&value.to_value()), |it| scale.of_string(it))
        {
            Class::Value(leaf).start(&[], term);
            layout::push_span(span, term);
            add_term(term);
        }
        if !kind.has_words() {
            return;
        }
        let written = value.written().unwrap_or_default();
        let written = if kind == Kind::Html { crate::html::searchable_text(&written) } else { written.as_ref().into() };
        let start = open.folded.len();
        fold_into(&written, &mut open.folded);
        let text = &open.folded[start..];
        let is_keyword = matches!(kind, Kind::Keyword | Kind::TextKeyword | Kind::Open);
        if is_free_text {
            open.texts.push((leaf, start..start + cut(text, VALUE_BYTES).len()));
        } else if is_keyword {
            Class::Value(leaf).start(cut(text, VALUE_BYTES).as_bytes(), term);
            add_term(term);
        }
        layout::write_place(leaf, keys, place);
        let compacted = if is_keyword { compact(text) } else { None };
        for text in std::iter::once(text).chain(compacted.as_deref()) {
            Words(text).for_each(|word| open.words.add_joined([word.as_bytes(), place]));
            open.words.close();
        }
    }
}
