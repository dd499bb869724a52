//! The sections of the form, and the changes that it sends back.

use serde_json::{Map, Value, json};

use super::outline::{Kind, Node};
use super::widget::{Place, Widgets};
use super::{Outline, Visit, embargo};
use crate::errors::FieldError;
use crate::records::envelope::as_object;
use crate::records::{Envelope, Error};
use crate::schema::Stage;

/// A field at the top of a section of the record, with its place in the form.
pub(super) struct Entry<'a> {
    pub(super) section: &'a str,
    pub(super) key: &'a str,
    pub(super) node: Node<'a>,
}

/// The fields under each heading, in their declared order. `files` has a place of its own.
pub(super) fn headings<'a>(visit: &Visit, model: &'a Outline) -> Vec<(String, Vec<Entry<'a>>)> {
    let catalog = visit.catalog();
    // Two fields share a heading if it is the same in English, whatever else one is translated into.
    let mut headings: Vec<(Option<&str>, String, Vec<Entry>)> = Vec::new();
    let mut sections = model.root().children();
    sections.retain(|(key, node)| *key != "files" && node.kind() == Kind::Object);
    sections.sort_by_key(|(key, _)| ["metadata", "custom_fields"].iter().position(|it| it == key).unwrap_or(2));
    for (section, holder) in sections {
        for (key, node) in holder.children() {
            let texts = node.facts.get("section").unwrap_or(&holder.facts["label"]);
            let (identity, title) = match (section, node.facts.get("section")) {
                ("metadata", None) => (Some("Basic information"), visit.text("deposit.metadata")),
                _ => (texts["en"].as_str().or(texts["und"].as_str()), catalog.wording(texts)),
            };
            let entry = Entry { section, key, node };
            match headings.iter_mut().find(|(known, same, _)| (known.is_some() && *known == identity) || *same == title)
            {
                Some((.., entries)) => entries.push(entry),
                None => headings.push((identity, title, vec![entry])),
            }
        }
    }
    headings.into_iter().map(|(_, title, entries)| (title, entries)).collect()
}

/// Each heading with the HTML of the fields that the caller may fill in.
pub(super) fn sections(visit: &Visit, model: &Outline, record: Option<&Envelope>) -> Result<Vec<Value>, Error> {
    let identity = &visit.call.identity;
    let blank = Envelope { owner: identity.user_id(), ..Envelope::new(model.name(), Stage::Draft, Map::new()) };
    let record = record.unwrap_or(&blank);
    let declared = crate::custom_fields::of(model.service.served.blueprint);
    let is_locked = |key: &str| declared.iter().any(|it| it.name() == key && !it.is_writable(identity, record));
    let embargo = embargo::shown(record.section("access"));
    let (mut widgets, mut sections) = (Widgets::new(visit)?, Vec::new());
    for (title, entries) in headings(visit, model) {
        let mut fields = Vec::new();
        for Entry { section, key, node } in entries {
            let value = match (section, key) {
                ("access", "embargo") => embargo.as_ref(),
                _ => record.section(section).get(key),
            };
            let is_closed = node.is("read_only") || (node.is("retired") && value.is_none());
            if !(is_closed || (section == "custom_fields" && is_locked(key))) {
                fields.push(widgets.top_field(&node, value, Place::Top { section, key })?);
            }
        }
        if !fields.is_empty() {
            sections.push(json!({ "title": title, "fields": fields }));
        }
    }
    Ok(sections)
}

/// Puts in the fields that were changed, by section. All others stay exactly as they are.
pub(super) fn apply(content: &mut Map<String, Value>, changes: &Value, has_files: bool) -> Result<(), FieldError> {
    let not_an_object = || FieldError::new("type", "Invalid input type.").at("changes");
    let access_before = content.get("access").cloned().unwrap_or_default();
    for (section, fields) in changes.as_object().ok_or_else(not_an_object)? {
        let section = as_object(content.entry(section).or_insert(Value::Null));
        for (key, value) in fields.as_object().ok_or_else(not_an_object)? {
            if value.is_null() {
                section.shift_remove(key);
            } else {
                section.insert(key.clone(), value.clone());
            }
        }
    }
    if let (Some(Value::Object(access)), Some(changes)) = (content.get_mut("access"), changes.get("access")) {
        embargo::complete(access, &access_before, changes, has_files);
    }
    Ok(())
}
