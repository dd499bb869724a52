//! The facets of one model, and the buckets that a document counts in.

use std::borrow::Cow;

use super::arguments::RESERVED;
use crate::compose::{Blueprint, Table};
use crate::describe::Format;
use crate::describe::edtf::Facts;
use crate::records::FileRules;
use crate::search::catalog::{ANY_KEY, Catalog, Kind, Leaf};
use crate::search::ordinal::Scale;
use crate::search::source::Item;
use crate::search::{Facet, Levels};
use crate::types::Translations;

/// Joins the two levels of a key in the index. No id has it.
pub(super) const LEVELS: char = '\u{1f}';
/// A longer value has no bucket.
const KEY_BYTES: usize = 1024;

#[derive(Debug)]
pub(super) struct ModelFacet {
    pub(super) name: String,
    pub(super) label: Translations,
    pub(super) leaf: usize,
    pub(super) keys: Keys,
    pub(super) size: usize,
    /// Labels that neither a vocabulary nor an enum has: a key, in English and in Czech.
    pub(super) labels: &'static [[&'static str; 3]],
    /// Whether it is only for lists that have drafts.
    pub(super) is_for_drafts: bool,
}

/// What the keys in the index are.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Keys {
    Values,
    /// `FIRST LAST`, with no two of a document in one year. An open end is the least or the greatest `i64`.
    Years,
    /// Each outer key, and each pair.
    TermLevels,
    /// The same, with the outer key from this leaf.
    Under(usize),
}

const ACCESS: &[[&str; 3]] = &[
    ["open", "Open", "Otevřený"],
    ["embargoed", "Embargoed", "S embargem"],
    ["restricted", "Restricted", "Omezený"],
    ["metadata-only", "Metadata-only", "Pouze metadata"],
];
const PUBLISHED: &[[&str; 3]] = &[["true", "Published", "Zveřejněné"], ["false", "Unpublished", "Nezveřejněné"]];
const FLAGS: &[[&str; 3]] = &[["true", "Yes", "Ano"], ["false", "No", "Ne"]];

/// The fields' own facets in their order, the other named ones, and those that every model has.
pub(super) fn of(model: &Blueprint, catalog: &Catalog, named: &Table<Facet>) -> Result<Vec<ModelFacet>, String> {
    let mut facets =
        named.iter().map(|(name, it)| ModelFacet::new(name, it, catalog)).collect::<Result<Vec<_>, _>>()?;
    let mut add = |facet: ModelFacet| {
        if !facets.iter().any(|known| known.leaf == facet.leaf || known.name == facet.name) {
            facets.push(facet);
        }
    };
    for leaf in catalog.leaves.iter().filter(|leaf| leaf.is_facet) {
        let path = leaf.path();
        let short = path.strip_prefix("metadata.").or_else(|| path.strip_prefix("custom_fields."));
        let name = short.filter(|short| !RESERVED.contains(short)).unwrap_or(&path);
        add(ModelFacet::new(name, &Facet::on(&path), catalog)?);
    }
    let shared = [
        ("access_status", "access.status", ["Access status", "Přístup"], ACCESS),
        ("file_type", "files.types", ["File type", "Typ souboru"], &[]),
        ("is_published", "is_published", ["Status", "Stav"], PUBLISHED),
        ("valid", "invenio_draft_validation.valid", ["Ready to publish", "Připraveno ke zveřejnění"], FLAGS),
    ];
    for (name, path, [english, czech], labels) in shared {
        let facet = ModelFacet::new(name, &Facet::on(path).label("en", english).label("cs", czech), catalog)?;
        if name != "file_type" || model.has::<FileRules>() {
            add(ModelFacet { labels, is_for_drafts: ["is_published", "valid"].contains(&name), ..facet });
        }
    }
    facets.sort_by_key(|facet| facet.leaf);
    Ok(facets)
}

impl ModelFacet {
    fn new(name: &str, facet: &Facet, catalog: &Catalog) -> Result<Self, String> {
        if RESERVED.contains(&name) {
            return Err(format!("a facet cannot be named `{name}`, which is a parameter of every search"));
        }
        let leaf_at = |path: &str| {
            let own = catalog.find(path).and_then(|place| place.own).filter(|own| own.keys.is_empty());
            let wrong = || format!("the facet `{name}` is on `{path}`, which is not an indexed field of single values");
            own.map(|own| own.leaf).ok_or_else(wrong)
        };
        let number = leaf_at(&facet.field)?;
        let leaf = &catalog.leaves[number];
        let keys = match (&facet.levels, leaf.kind) {
            (Levels::Under(outer), _) => Keys::Under(leaf_at(outer)?),
            (Levels::OfTerms, _) => Keys::TermLevels,
            (Levels::One, Kind::Ordered(Scale::Moment(format))) if format != Format::Time => Keys::Years,
            (Levels::One, _) => Keys::Values,
        };
        let label = match (facet.label.iter().next(), leaf.label.0) {
            (Some(_), _) => facet.label.clone(),
            (None, []) => [("en", readable(name))].into_iter().collect(),
            (None, labels) => labels.iter().copied().collect(),
        };
        let labels = if leaf.kind == Kind::Ordered(Scale::Bool) { FLAGS } else { &[] };
        Ok(Self { name: name.to_owned(), label, leaf: number, keys, size: facet.size, labels, is_for_drafts: false })
    }

    /// The leaves that its buckets tell of.
    pub(super) fn leaves(&self) -> [usize; 2] {
        [if let Keys::Under(outer) = self.keys { outer } else { self.leaf }, self.leaf]
    }

    pub(super) fn keys_in(&self, catalog: &Catalog, source: Item) -> Vec<String> {
        let leaf = &catalog.leaves[self.leaf];
        let mut keys = Vec::new();
        match self.keys {
            Keys::Values => keys.extend(keys_at(source, &leaf.steps).map(Cow::into_owned)),
            Keys::Years => {
                keys = years(keys_at(source, &leaf.steps).filter_map(|text| year_span(leaf, &text)).collect());
            }
            Keys::TermLevels => {
                for term in values_at(source, &leaf.steps[..leaf.steps.len() - usize::from(leaf.is_term)]) {
                    let Some(id) = term.get("id").unwrap_or(term).as_str() else { continue };
                    let outer = term
                        .get("props")
                        .and_then(|props| props.get("type")?.as_str())
                        .filter(|outer| !outer.is_empty());
                    let outer = outer.or(id.split('-').next()).unwrap_or(id);
                    keys.push(outer.to_owned());
                    keys.extend((outer != id).then(|| format!("{outer}{LEVELS}{id}")));
                }
            }
            Keys::Under(outer) => {
                let outer = &catalog.leaves[outer].steps;
                let shared = outer.iter().zip(&leaf.steps).take_while(|(one, other)| one == other).count();
                for item in values_at(source, &outer[..shared]) {
                    for outer in keys_at(item, &outer[shared..]) {
                        keys.extend(
                            keys_at(item, &leaf.steps[shared..]).map(|inner| format!("{outer}{LEVELS}{inner}")),
                        );
                        keys.push(outer.into_owned());
                    }
                }
            }
        }
        keys.retain(|key| (1..=KEY_BYTES).contains(&key.len()));
        keys.sort_unstable();
        keys.dedup();
        keys
    }
}

/// `cern:beam_energy` as "Beam energy".
fn readable(name: &str) -> String {
    let words = name.rsplit(['.', ':']).next().unwrap_or(name).replace('_', " ");
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The values at a path, through every list and map on the way.
fn values_at<'a>(value: Item<'a>, steps: &[&str]) -> Vec<Item<'a>> {
    fn gather<'a>(value: Item<'a>, steps: &[&str], found: &mut Vec<Item<'a>>) {
        match steps {
            _ if value.is_list() => value.members().for_each(|item| gather(item, steps, found)),
            [] => found.push(value),
            [ANY_KEY, rest @ ..] => value.members().for_each(|item| gather(item, rest, found)),
            [step, rest @ ..] => value.get(step).into_iter().for_each(|inner| gather(inner, rest, found)),
        }
    }
    let mut found = Vec::new();
    gather(value, steps, &mut found);
    found
}

fn keys_at<'a>(value: Item<'a>, steps: &[&str]) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
    values_at(value, steps).into_iter().filter_map(Item::written)
}

fn year_span(leaf: &Leaf, text: &str) -> Option<(i64, i64)> {
    if let Kind::Ordered(scale @ Scale::Moment(Format::Date | Format::DateTime)) = leaf.kind {
        // An offset may put a moment into the year before or after the one that is written.
        let (moment, written) = (scale.of_string(text)?, text.get(..4)?.parse::<i64>().ok()?);
        let has_it = |year: &i64| scale.of_text(&year.to_string()).is_some_and(|year| moment.first <= year.last);
        return (written - 1..=written + 1).find(has_it).map(|year| (year, year));
    }
    let facts = Facts::of(text)?;
    Some((facts.earliest.map_or(i64::MIN, |day| day.0), facts.latest.map_or(i64::MAX, |day| day.0)))
}

/// Spans that share a year become one, so that a document counts once in it.
fn years(mut spans: Vec<(i64, i64)>) -> Vec<String> {
    spans.sort_unstable();
    spans.dedup_by(|later, earlier| {
        let overlaps = later.0 <= earlier.1;
        earlier.1 = if overlaps { earlier.1.max(later.1) } else { earlier.1 };
        overlaps
    });
    spans.into_iter().map(|(first, last)| format!("{first} {last}")).collect()
}
