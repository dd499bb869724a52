//! The fields that searches use. They stand beside the generated mapping, under `_lookup`.
//!
//! Text is folded and split here, as for the embedded index, and each number or date becomes a
//! keyword that sorts as it does. So any valid value fits, and both back ends find the same.
//!
//! | Field | Holds |
//! |---|---|
//! | `words` | each value as a row of `TAG:WORD` |
//! | `terms` | `TAG:VALUE`, `TAG?` for a value that exists, `TAG~WORD NEXT`, marks and buckets |
//! | `items` | nested, with these fields again: items of nested lists, EDTF spans, and a map's values to sort by |
//! | `orders.TAG`, `buckets.TAG` | a leaf's least and greatest value, and a facet's keys |
//!
//! A tag is a hash of a path or a name, so it stays the same when fields are added.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use crate::limits;
use crate::schema::Stage;
use crate::search::catalog::{Catalog, Target};

/// Raise it with any change to what is written, here or in how text is folded.
pub(super) const FORMAT: u32 = 1;
pub(super) const LOOKUP: &str = "_lookup";

/// What a cluster needs to know of a model, besides its plan.
pub(crate) struct Outline {
    /// The generated files, for records and for drafts.
    pub(crate) mappings: [Value; 2],
    pub(crate) facets: Vec<String>,
    /// For each leaf that plain words search, a name that it shares with those of the same weight and readers.
    pub(crate) groups: Vec<Option<String>>,
    pub(crate) fingerprints: Fingerprints,
}

/// They change with whatever would change a document.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Fingerprints {
    pub(crate) common: String,
    pub(crate) custom_fields: BTreeMap<String, String>,
}

impl Fingerprints {
    /// The custom fields that `earlier` lacks, if that is the only difference.
    pub(super) fn added_since(&self, earlier: &Self) -> Option<Vec<&String>> {
        let is_kept = earlier.custom_fields.iter().all(|(name, print)| self.custom_fields.get(name) == Some(print));
        let added: Vec<_> = self.custom_fields.keys().filter(|it| !earlier.custom_fields.contains_key(*it)).collect();
        (is_kept && self.common == earlier.common && !added.is_empty()).then_some(added)
    }
}

pub(super) struct Layout {
    pub(super) leaves: Vec<String>,
    pub(super) nests: Vec<String>,
    pub(super) facets: Vec<String>,
    /// The words of a group's leaves are there under its tag too, so one clause asks them all.
    pub(super) groups: Vec<Option<String>>,
    /// The leaves that a patch has given an analyzer, with their paths in the mapping.
    pub(super) analyzed: BTreeMap<usize, String>,
    /// What makes an index, for records and for drafts.
    definitions: [Value; 2],
}

impl Layout {
    pub(super) fn new(catalog: &Catalog, outline: &Outline) -> Self {
        let groups = outline.groups.iter().zip(&catalog.leaves);
        let groups = groups.map(|(group, leaf)| group.as_ref().filter(|_| leaf.kind.has_words()));
        let analyzed =
            catalog.leaves.iter().enumerate().filter(|(_, it)| has_analyzer(&outline.mappings[0], &it.steps));
        let mut layout = Self {
            leaves: catalog.leaves.iter().map(|leaf| tag(&leaf.steps.join("\0"))).collect(),
            nests: catalog.nests.iter().map(|steps| format!("item {}", tag(&steps.join("\0")))).collect(),
            facets: outline.facets.iter().map(|name| tag(name)).collect(),
            groups: groups.map(|group| Some(format!("g{}", tag(group?)))).collect(),
            analyzed: analyzed.map(|(number, leaf)| (number, leaf.steps.join("."))).collect(),
            definitions: Default::default(),
        };
        let lookup = layout.lookup(catalog);
        layout.definitions = outline.mappings.each_ref().map(|generated| definition(generated, &lookup));
        layout
    }

    pub(super) fn definition(&self, stage: Stage) -> &Value {
        &self.definitions[usize::from(stage == Stage::Draft)]
    }

    pub(super) fn tag(&self, target: &Target) -> String {
        self.keyed(target.leaf, &target.keys)
    }

    /// The leaf's own tag comes first, so that no choice of keys leads to another leaf.
    pub(super) fn keyed(&self, leaf: usize, keys: &str) -> String {
        if keys.is_empty() { self.leaves[leaf].clone() } else { format!("{}.{}", self.leaves[leaf], tag(keys)) }
    }

    pub(super) fn bucket(&self, facet: usize, key: &str) -> String {
        format!("bucket {} {key}", self.facets[facet])
    }

    fn lookup(&self, catalog: &Catalog) -> Value {
        let (column, number) = (json!({ "type": "keyword", "index": false }), json!({ "type": "long" }));
        let columns = |tags: &mut dyn Iterator<Item = &String>| json!({ "properties": tags.map(|tag| (tag.clone(), column.clone())).collect::<Map<_, _>>() });
        let mut ordered = self.leaves.iter().zip(&catalog.leaves).filter(|it| it.1.kind.has_values()).map(|it| it.0);
        let mut fields = scope(catalog.leaves.iter().map(|leaf| leaf.nests.len()).max().unwrap_or(0) + 1);
        fields["id"] = json!({ "type": "keyword" });
        fields["digest"] = column.clone();
        for name in ["created", "updated", "version"] {
            fields[name] = number.clone();
        }
        fields["orders"] = columns(&mut ordered);
        fields["buckets"] = columns(&mut self.facets.iter());
        json!({ "dynamic": "strict", "properties": fields })
    }
}

fn scope(depth: usize) -> Value {
    let mut fields = json!({
        "words": { "type": "text", "analyzer": "whitespace", "norms": false },
        "terms": { "type": "keyword", "doc_values": false },
        "order": { "type": "keyword", "index": false },
    });
    if depth > 0 {
        fields["items"] = json!({ "type": "nested", "properties": scope(depth - 1) });
    }
    fields
}

fn definition(generated: &Value, lookup: &Value) -> Value {
    let object = |value: &Value| value.as_object().cloned().unwrap_or_default();
    let (mut mappings, mut settings) = (object(&generated["mappings"]), object(&generated["settings"]));
    let mut properties = object(&generated["mappings"]["properties"]);
    properties.insert(LOOKUP.to_owned(), lookup.clone());
    mappings.insert("properties".to_owned(), properties.into());
    // A translation that looks like a date must not make its language a field of dates.
    mappings.entry("date_detection").or_insert(false.into());
    let needed = [
        ("max_result_window", "max_result_window", json!(limits::PAGE_OFFSET + limits::PAGE_SIZE + 1)),
        ("total_fields", "mapping.total_fields.limit", json!(10_000)),
        ("nested_objects", "mapping.nested_objects.limit", json!(200_000)),
        ("nested_fields", "mapping.nested_fields.limit", json!(500)),
        // For so long a deletion's version turns away a write that comes late.
        ("gc_deletes", "gc_deletes", json!("10m")),
    ];
    // A setting can be spelt in several ways, and the model's own wins.
    let given = generated["settings"].to_string();
    settings.extend(needed.into_iter().filter(|it| !given.contains(it.0)).map(|it| (it.1.to_owned(), it.2)));
    json!({ "settings": settings, "mappings": mappings })
}

fn has_analyzer(generated: &Value, steps: &[&str]) -> bool {
    let field = steps.iter().try_fold(&generated["mappings"], |holder, step| {
        holder["properties"].get(step).filter(|field| field["type"] != "nested")
    });
    field.is_some_and(|field| field["analyzer"].is_string())
}

fn tag(name: &str) -> String {
    hex::encode(&Sha256::digest(name)[..5])
}

/// Digits in the order of the numbers.
pub(super) fn ordinal(number: i128) -> String {
    format!("{:032x}", (number ^ i128::MIN).cast_unsigned())
}

pub(super) fn mark(mark: &str) -> String {
    format!("mark {mark}")
}

pub(super) fn stage_term(stage: Stage) -> String {
    format!("stage {}", stage_name(stage))
}

pub(super) fn stage_name(stage: Stage) -> &'static str {
    if stage == Stage::Draft { "drafts" } else { "records" }
}

/// Says that a document has a value for a custom field, whether or not its writer knew the field.
pub(super) fn custom_field(name: &str) -> String {
    format!("custom {}", tag(name))
}

/// Says that an item holds the values to sort by.
pub(super) fn order_term(tag: &str) -> String {
    format!("order {tag}")
}
