//! What a list and the top of a landing page say of a record. Its fields are known by their usual names.

use serde_json::{Value, json};

use super::catalog::Catalog;
use super::outline::Node;
use super::{Outline, Visit, shown};
use crate::records::Envelope;
use crate::schema::Stage;

const TITLE: &[&str] = &["title", "name"];
pub(super) const PEOPLE: &[&str] = &["creators", "authors"];
pub(super) const DESCRIPTION: &[&str] = &["description", "abstract", "summary", "text"];
pub(super) const KEYWORDS: &[&str] = &["subjects", "keywords", "tags"];
pub(super) const RIGHTS: &[&str] = &["rights", "license", "licence"];
const DATE: &[&str] = &["publication_date", "issued", "date"];
const KIND: &[&str] = &["resource_type", "type"];
/// The most people, and the most keywords, that are named.
const NAMED: usize = 5000;
const EXCERPT_CHARACTERS: usize = 280;

/// The first of these fields that the record has.
pub(super) fn find<'a>(
    model: &'a Outline,
    record: &'a Envelope,
    names: &[&str],
) -> Option<(&'a str, Node<'a>, &'a Value)> {
    let fields = model.section("metadata").children();
    names.iter().find_map(|name| {
        let (key, node) = fields.iter().find(|(key, _)| key == name)?;
        Some((*key, node.clone(), record.section("metadata").get(key).filter(|value| !value.is_null())?))
    })
}

pub(super) fn title(catalog: &Catalog, model: &Outline, record: &Envelope) -> Option<String> {
    let (.., title) = find(model, record, TITLE)?;
    catalog.best(title).filter(|title| !title.trim().is_empty()).map(str::to_owned)
}

/// The key of the field that [`title`] shows in full.
pub(super) fn title_key<'a>(model: &'a Outline, record: &'a Envelope) -> Option<&'a str> {
    find(model, record, TITLE).filter(|(.., title)| title.is_string()).map(|(key, ..)| key)
}

fn person(catalog: &Catalog, creator: &Value) -> Option<Value> {
    let person = creator.get("person_or_org").unwrap_or(creator);
    let mut identifiers = person["identifiers"].as_array().into_iter().flatten();
    let orcid = identifiers.find(|it| it["scheme"] == "orcid").map_or(&person["orcid"], |it| &it["identifier"]);
    let orcid = orcid.as_str().and_then(|orcid| shown::resolve("orcid", orcid));
    Some(
        json!({ "name": shown::name_of(catalog, person)?, "orcid": orcid.filter(|it| it.starts_with("https://orcid.org/")) }),
    )
}

fn excerpt(catalog: &Catalog, node: &Node, description: &Value) -> Option<String> {
    let text = catalog.best(description)?;
    let text = if node.plain_input() == "html" { crate::html::plain_text(text) } else { text.to_owned() };
    let Some((end, _)) = text.char_indices().nth(EXCERPT_CHARACTERS) else { return Some(text) };
    Some(format!("{}…", text[..end].rsplit_once(' ').map_or(&text[..end], |(words, _)| words)))
}

pub(super) fn of(visit: &Visit, model: &Outline, record: &Envelope) -> Value {
    let (catalog, record) = (visit.catalog(), &model.displayed(record));
    let text = |names| {
        find(model, record, names)
            .and_then(|(_, node, value)| shown::of(visit, &node, value))
            .map(|it| it["text"].clone())
    };
    let items = |names| find(model, record, names).and_then(|(.., value)| value.as_array()).into_iter().flatten();
    let is_draft = record.stage == Stage::Draft;
    json!({
        "id": record.id,
        "href": visit.link(&format!("{}/{}/{}", if is_draft { "/uploads" } else { "" }, record.model, record.id)),
        "title": title(catalog, model, record).unwrap_or_else(|| visit.text("record.untitled")),
        "people": items(PEOPLE).take(NAMED).filter_map(|creator| person(catalog, creator)).collect::<Value>(),
        "has_more_people": items(PEOPLE).nth(NAMED).is_some(),
        "keywords": items(KEYWORDS).take(NAMED).filter_map(|keyword| shown::name_of(catalog, keyword)).collect::<Value>(),
        "excerpt": find(model, record, DESCRIPTION).and_then(|(_, node, value)| excerpt(catalog, &node, value)),
        "date": text(DATE),
        "kind": text(KIND),
        "publisher": text(&["publisher"]),
        "version": text(&["version"]),
        "index": record.version,
        "access": Some(record.access_status()).filter(|status| model.service.served.files.is_some() || *status != "metadata-only"),
        "is_draft": is_draft,
        "is_published": !is_draft || record.seen.has_twin,
        "in_review": record.seen.submission.as_ref().is_some_and(|it| it["status"] == "in_review"),
        "problems": record.errors().len(),
        "created": record.created.to_string(),
        "updated": record.updated.to_string(),
    })
}
