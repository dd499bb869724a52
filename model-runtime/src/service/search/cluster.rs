//! A model, as an OpenSearch cluster needs to know it.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::mem::discriminant;

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::facets::ModelFacet;
use crate::compose::Blueprint;
use crate::custom_fields::{self, SECTION};
use crate::records::{GeneratedFiles, Identity};
use crate::search::catalog::{Catalog, Leaf};
use crate::search::opensearch::{Fingerprints, Outline};

/// `rules` is what else decides how a document is made.
pub(super) fn outline(
    model: &Blueprint,
    catalog: &Catalog,
    facets: &[ModelFacet],
    weights: &[u32],
    rules: &str,
) -> Outline {
    let file = |name| model.get(GeneratedFiles).and_then(|files| files.get(name)).cloned().unwrap_or_default();
    let mappings = ["mapping", "draft-mapping"].map(file);
    let is_guarded = |name: &&str| {
        let mut named = custom_fields::of(model).iter().filter(|it| it.name() == *name);
        named.any(|it| it.inherits_readers() || !it.stated_readers().includes(&Identity::anonymous(), false))
    };
    let group = |(leaf, weight): (&Leaf, &u32)| {
        (*weight > 0).then(|| format!("{weight} {}", custom_field(leaf).filter(is_guarded).unwrap_or_default()))
    };
    let groups: Vec<_> = catalog.leaves.iter().zip(weights).map(group).collect();

    // Numbers shift when a field is added, so all is described by its path.
    let mut parts = BTreeMap::from([(None, rules.to_owned())]);
    let mut describe = |field: Option<&str>, what: &dyn std::fmt::Debug| {
        let _ = write!(parts.entry(field.map(str::to_owned)).or_default(), " {what:?}");
    };
    for (leaf, group) in catalog.leaves.iter().zip(&groups) {
        let nests: Vec<_> = leaf.nests.iter().map(|nest| &catalog.nests[*nest]).collect();
        describe(custom_field(leaf), &(&leaf.steps, leaf.kind, nests, leaf.vocabulary, group));
    }
    for facet in facets {
        let paths = facet.leaves().map(|leaf| &catalog.leaves[leaf].steps);
        describe(custom_field(&catalog.leaves[facet.leaf]), &(&facet.name, paths, discriminant(&facet.keys)));
    }
    for mut mapping in mappings.clone() {
        let custom = mapping.pointer_mut(&format!("/mappings/properties/{SECTION}/properties")).map(Value::take);
        for (name, field) in custom.iter().filter_map(Value::as_object).flatten() {
            describe(Some(name), &field.to_string());
        }
        describe(None, &mapping.to_string());
    }
    // A new one changes the errors of every draft.
    for required in custom_fields::of(model).iter().filter(|it| it.field.is_required()) {
        describe(None, &required.name());
    }

    let print = |described: String| hex::encode(&Sha256::digest(described)[..16]);
    let common = print(parts.remove(&None).unwrap_or_default());
    let custom_fields = parts.into_iter().filter_map(|(name, described)| Some((name?, print(described)))).collect();
    let facets = facets.iter().map(|facet| facet.name.clone()).collect();
    Outline { mappings, facets, groups, fingerprints: Fingerprints { common, custom_fields } }
}

fn custom_field(leaf: &Leaf) -> Option<&'static str> {
    if let [SECTION, name, ..] = leaf.steps[..] { Some(name) } else { None }
}
