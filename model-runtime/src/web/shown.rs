//! Values as a reader sees them, for `parts/values.html`.
//!
//! Each is `{text, href, note}`, `{html}`, `{items}` or `{lead, aspects}`. Only [`clean_for_page`] makes
//! `html`, and only [`web_address`] lets a record's own text become an `href`.

use std::cell::Cell;

use serde_json::{Value, json};

use super::Visit;
use super::catalog::Catalog;
use super::outline::{Kind, Node};
use crate::html::clean_for_page;
use crate::http::encode;
use crate::schema::entries;

/// What lies deeper than this is shown as JSON.
const DEPTH: usize = 12;
/// The most values that are shown of one field. Its lists end there, and say how much is left.
const VALUES: usize = 5000;
const RESOLVERS: [(&str, &str); 7] = [
    ("arxiv", "https://arxiv.org/abs/"),
    ("doi", "https://doi.org/"),
    ("handle", "https://hdl.handle.net/"),
    ("isni", "https://isni.org/isni/"),
    ("orcid", "https://orcid.org/"),
    ("pmid", "https://pubmed.ncbi.nlm.nih.gov/"),
    ("ror", "https://ror.org/"),
];

pub(super) fn web_address(text: &str) -> Option<&str> {
    let (scheme, _) = text.split_once("://")?;
    let is_web = ["http", "https", "ftp", "ftps"].iter().any(|known| scheme.eq_ignore_ascii_case(known));
    (is_web && !text.contains(char::is_whitespace)).then_some(text)
}

/// Where an identifier of a well-known scheme leads.
pub(super) fn resolve(scheme: &str, identifier: &str) -> Option<String> {
    web_address(identifier).map(str::to_owned).or_else(|| {
        let (_, resolver) = RESOLVERS.iter().find(|(known, _)| scheme.eq_ignore_ascii_case(known))?;
        Some(format!("{resolver}{}", identifier.split('/').map(encode).collect::<Vec<_>>().join("/")))
    })
}

/// What a term or a linked record is called.
pub(super) fn title_of_reference(catalog: &Catalog, reference: &Value) -> String {
    let titles = [&reference["title"], &reference["metadata"]["title"], &reference["id"]];
    titles.into_iter().find_map(|title| catalog.best(title)).unwrap_or_default().to_owned()
}

/// The name of a person, an organisation or any other thing that has one.
pub(super) fn name_of(catalog: &Catalog, value: &Value) -> Option<String> {
    let text = |keys: &[&str]| keys.iter().find_map(|key| catalog.best(value.get(key)?).filter(|it| !it.is_empty()));
    match (text(&["family_name", "familyName"]), text(&["given_name", "givenName"])) {
        (Some(family), Some(given)) => Some(format!("{family}, {given}")),
        (family, _) => value.as_str().or(text(&["name", "subject", "title"])).or(family).map(str::to_owned),
    }
}

/// Nothing for a value that says nothing.
pub(super) fn of(visit: &Visit, node: &Node, value: &Value) -> Option<Value> {
    at_depth(visit, node, value, 0, &Cell::new(VALUES))
}

fn at_depth(visit: &Visit, node: &Node, value: &Value, depth: usize, room: &Cell<usize>) -> Option<Value> {
    let catalog = visit.catalog();
    let inner = |node: &Node, value: &Value| at_depth(visit, node, value, depth + 1, room);
    let has_room = || room.get() > 0;
    let more = |count: usize| {
        (count > 0).then(|| json!({ "text": catalog.message("record.more", &entries(json!({ "count": count }))) }))
    };
    room.update(|room| room.saturating_sub(usize::from(!value.is_null())));
    match (node.kind(), value) {
        (_, Value::Null) => None,
        (_, Value::String(text)) if text.trim().is_empty() => None,
        // What `to_display` gives need not have the field's type.
        (_, Value::String(text)) if !node.takes(value) => Some(json!({ "text": text })),
        _ if depth > DEPTH || !node.takes(value) => Some(json!({ "text": value.to_string(), "code": true })),
        (Kind::Text, Value::String(text)) => Some(match node.plain_input() {
            "html" => json!({ "html": clean_for_page(text) }),
            "select" => {
                let option = node.facts["options"].as_array()?.iter().find(|option| option["value"] == *value);
                json!({ "text": option.map_or_else(|| text.clone(), |option| catalog.wording(&option["label"])) })
            }
            _ => json!({ "text": text, "href": web_address(text) }),
        }),
        (Kind::Boolean, _) => Some(json!({ "text": visit.text(if *value == true { "yes" } else { "no" }) })),
        (Kind::Term, _) => {
            let linked = node.facts["model"].as_str().and_then(|model| visit.site.model(model));
            let page =
                linked.zip(value["id"].as_str()).map(|(it, id)| visit.link(&format!("/{}/{}", it.name(), encode(id))));
            let href = page.as_deref().or_else(|| web_address(value["props"]["url"].as_str()?));
            Some(json!({ "text": title_of_reference(catalog, value), "href": href }))
        }
        (Kind::List, Value::Array(items)) => {
            let (item, mut rest) = (node.item(), items.iter());
            let reached = std::iter::from_fn(|| has_room().then(|| rest.next())?);
            let mut items: Vec<_> = reached.filter_map(|value| inner(&item, value)).collect();
            items.extend(more(rest.len()));
            (!items.is_empty()).then(|| json!({ "items": items }))
        }
        (Kind::Map, _) if node.plain_input() == "i18ndict" => catalog.best(value).map(|text| json!({ "text": text })),
        (Kind::Map, Value::Object(items)) => {
            let aspect = |(name, value)| Some(json!({ "label": name, "value": inner(&node.item(), value)? }));
            let mut rest = items.iter();
            let mut aspects: Vec<_> =
                std::iter::from_fn(|| has_room().then(|| rest.next())?).filter_map(aspect).collect();
            aspects.extend(more(rest.len()).map(|more| json!({ "value": more })));
            (!aspects.is_empty()).then(|| json!({ "aspects": aspects }))
        }
        (Kind::Choice, _) => {
            let variant = node.variant_of(value)?;
            inner(&variant, value).or_else(|| Some(json!({ "text": catalog.wording(&variant.facts["label"]) })))
        }
        (Kind::Object, _) => object(catalog, node, value, inner),
        (kind, _) => Some(json!({ "text": value.to_string(), "code": kind == Kind::Json })),
    }
}

/// One thing leads, if the object has a name, an identifier or a first field that it needs. The rest is labelled.
fn object(
    catalog: &Catalog,
    node: &Node,
    value: &Value,
    inner: impl Fn(&Node, &Value) -> Option<Value>,
) -> Option<Value> {
    let mut children = node.children();
    let is_wrapper = children.len() == 1 && children[0].1.kind() == Kind::List;
    let mut drop_keys = |keys: &[&str]| children.retain(|(key, _)| !keys.contains(key));
    let mut identifier = value["scheme"].as_str().zip(value["identifier"].as_str()).map(|(scheme, identifier)| {
        drop_keys(&["scheme", "identifier"]);
        json!({ "text": identifier, "href": resolve(scheme, identifier), "note": scheme.to_uppercase() })
    });
    let lead = if value["family_name"].is_string() {
        drop_keys(&["family_name", "given_name", "name"]);
        name_of(catalog, value).map(|name| json!({ "text": name }))
    } else {
        let has = |key: &str| !value[key].is_null();
        let named = children.iter().position(|(key, _)| ["name", "title", "place"].contains(key) && has(key));
        let opens = node.children().first().map(|(key, _)| *key);
        let first = children.first().filter(|(key, it)| {
            opens == Some(key) && has(key) && (is_wrapper || (it.is("required") && it.kind() != Kind::Number))
        });
        first
            .map(|_| 0)
            .or(named)
            .map(|position| children.remove(position))
            .and_then(|(key, it)| inner(&it, &value[key]))
    };
    let aspect = |(key, child): &(&str, Node)| {
        Some(json!({ "label": catalog.wording(&child.facts["label"]), "value": inner(child, &value[*key])? }))
    };
    let lead = lead.or_else(|| identifier.take());
    let identifier = identifier.map(|value| json!({ "value": value }));
    let aspects: Vec<_> = identifier.into_iter().chain(children.iter().filter_map(aspect)).collect();
    match lead {
        lead if aspects.is_empty() => lead,
        // A lead with aspects of its own is one with this object, so that they stand on one line.
        Some(mut lead) if lead["aspects"].is_array() => {
            lead["aspects"].as_array_mut()?.extend(aspects);
            Some(lead)
        }
        lead => Some(json!({ "lead": lead, "aspects": aspects })),
    }
}
