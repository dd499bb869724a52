//! A record as DataCite's JSON, valid whatever the record lacks.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::{KEY, lists, places, split};
use crate::formats::agent::{Agent, pruned, ror_url};
use crate::formats::{Declared, Exported};

/// DataCite's code for a required value that is not available.
const UNAVAILABLE: &str = "(:unav)";

/// Makes an entry from a value, and from the type that its field declares.
type Entry = fn(Declared, Option<&'static str>) -> Option<Value>;

pub(super) fn of(record: &Exported) -> Value {
    let declared = record.declared(KEY);
    let all = |property: &'static str, entry: Entry| {
        let values = declared.iter().map(|(target, value)| (split(target), *value));
        values
            .filter(move |((name, _), _)| *name == property)
            .filter_map(move |((_, kind), value)| entry(value, kind).map(pruned))
    };
    let first = |property, entry| all(property, entry).next();
    let list = |property, entry| {
        let mut seen = HashSet::new();
        all(property, entry).filter(|entry| seen.insert(entry.clone())).collect::<Vec<_>>()
    };
    let or = |entries: Vec<Value>, default: Value| if entries.is_empty() { vec![default] } else { entries };
    let text: Entry = |value, _| value.text().map(Value::from);
    let created = || json!(record.created().to_string().get(..4));
    let (mut dates, mut rights) = (list("dates", date), list("rightsList", rights));
    // This is how OpenAIRE asks for an embargo to be stated.
    if let Some(day) = record.embargoed_until() {
        dates.push(json!({ "date": day.to_string(), "dateType": "Available" }));
        rights.push(json!({ "rights": "Embargoed access", "rightsUri": "info:eu-repo/semantics/embargoedAccess" }));
    }
    pruned(json!({
        "doi": record.doi(),
        "url": record.url(),
        "types": first("types", types).unwrap_or_else(|| json!({ "resourceTypeGeneral": "Other", "resourceType": record.model() })),
        "creators": or(all("creators", |value, _| agent(value)).collect(), json!({ "name": UNAVAILABLE })),
        "titles": or(list("titles", title), json!({ "title": UNAVAILABLE })),
        "publisher": { "name": first("publisher", text).unwrap_or_else(|| UNAVAILABLE.into()) },
        "publicationYear": first("publicationYear", year).unwrap_or_else(created),
        "subjects": list("subjects", subject),
        "contributors": all("contributors", contributor).collect::<Vec<_>>(),
        "dates": dates,
        "language": first("language", |value, _| value.as_language().map(Value::from)),
        "alternateIdentifiers": list("alternateIdentifiers", alternate_identifier),
        "relatedIdentifiers": list("relatedIdentifiers", related_identifier),
        "sizes": list("sizes", text),
        "formats": list("formats", text),
        "version": first("version", text),
        "rightsList": rights,
        "descriptions": list("descriptions", description),
        "geoLocations": list("geoLocations", |value, _| places::of(value)),
        "fundingReferences": list("fundingReferences", funding),
        "schemaVersion": super::SCHEMA.0,
    }))
}

/// The type that the value's own `type` part names, or else the one that its field declares.
fn kind(list: &[&'static str], value: Declared, declared: Option<&'static str>) -> Option<&'static str> {
    value.part("type").map(|own| lists::entry(list, own).unwrap_or("Other")).or(declared)
}

fn types(value: Declared, _: Option<&str>) -> Option<Value> {
    Some(json!({ "resourceTypeGeneral": lists::general_type(value), "resourceType": value.text()? }))
}

fn title(value: Declared, declared: Option<&'static str>) -> Option<Value> {
    Some(json!({ "title": value.text()?, "titleType": kind(lists::TITLE, value, declared), "lang": value.language() }))
}

fn year(value: Declared, _: Option<&str>) -> Option<Value> {
    let is_year = |piece: &&str| piece.len() == 4 && piece.bytes().all(|byte| byte.is_ascii_digit());
    let text = value.text().filter(|text| !text.starts_with(['-', 'Y']))?;
    text.split(|it: char| !it.is_ascii_alphanumeric()).find(is_year).map(Value::from)
}

fn agent(value: Declared) -> Option<Value> {
    let agent = Agent::of(value)?;
    let identifier = |(id, scheme): &(_, std::borrow::Cow<str>)| json!({ "nameIdentifier": id, "nameIdentifierScheme": scheme.to_uppercase() });
    let affiliation = |value: &Declared| {
        let ror = value.id().and_then(|id| ror_url(&id));
        let scheme = ror.as_ref().map(|_| "ROR");
        Some(pruned(
            json!({ "name": value.text()?, "affiliationIdentifier": ror, "affiliationIdentifierScheme": scheme }),
        ))
    };
    Some(json!({
        "name": agent.name,
        "nameType": agent.is_person.map(|is_person| if is_person { "Personal" } else { "Organizational" }),
        "givenName": agent.given_name,
        "familyName": agent.family_name,
        "nameIdentifiers": agent.identifiers.iter().map(identifier).collect::<Vec<_>>(),
        "affiliation": agent.affiliations.iter().filter_map(affiliation).collect::<Vec<_>>(),
    }))
}

fn contributor(value: Declared, declared: Option<&'static str>) -> Option<Value> {
    let mut entry = agent(value)?;
    entry["contributorType"] = kind(lists::CONTRIBUTOR, value, declared).unwrap_or("Other").into();
    Some(entry)
}

fn subject(value: Declared, declared: Option<&str>) -> Option<Value> {
    let scheme = value.text_of("scheme").or(declared.map(Into::into));
    Some(
        json!({ "subject": value.text()?, "subjectScheme": scheme, "valueUri": value.url(), "lang": value.language() }),
    )
}

fn date(value: Declared, declared: Option<&'static str>) -> Option<Value> {
    let kind = kind(lists::DATE, value, declared).unwrap_or("Other");
    Some(json!({ "date": value.text()?, "dateType": kind, "dateInformation": value.text_of("note") }))
}

fn alternate_identifier(value: Declared, declared: Option<&str>) -> Option<Value> {
    let scheme = value.text_of("scheme").unwrap_or_else(|| declared.unwrap_or(value.field().name).into());
    let scheme = lists::named(lists::IDENTIFIER, &scheme).unwrap_or(&scheme);
    Some(json!({ "alternateIdentifier": value.text()?, "alternateIdentifierType": scheme }))
}

/// DataCite has no `Other` for a scheme or a relation, so an entry with one that it lacks is left out.
fn related_identifier(value: Declared, declared: Option<&'static str>) -> Option<Value> {
    let identifier = value.text()?;
    let by_form = || match identifier.split([':', '.']).next()? {
        "10" => Some("DOI"),
        "http" | "https" => Some("URL"),
        _ => None,
    };
    let scheme = value.part("scheme").and_then(|scheme| lists::entry(lists::IDENTIFIER, scheme)).or_else(by_form)?;
    Some(json!({
        "relatedIdentifier": identifier,
        "relatedIdentifierType": scheme,
        "relationType": value.part("relation").map_or(declared, |relation| lists::entry(lists::RELATION, relation))?,
        "resourceTypeGeneral": value.part("resource_type").map(lists::general_type),
    }))
}

fn rights(value: Declared, _: Option<&str>) -> Option<Value> {
    Some(json!({
        "rights": value.text()?,
        "rightsUri": value.url(),
        "rightsIdentifier": value.id(),
        "rightsIdentifierScheme": value.prop("scheme"),
        "lang": value.language(),
    }))
}

fn description(value: Declared, declared: Option<&'static str>) -> Option<Value> {
    let kind = kind(lists::DESCRIPTION, value, declared).unwrap_or("Abstract");
    Some(json!({ "description": value.text()?, "descriptionType": kind, "lang": value.language() }))
}

fn funding(value: Declared, _: Option<&str>) -> Option<Value> {
    let id = value.id();
    let ror = id.as_deref().and_then(ror_url);
    let id_type = id.as_ref().map(|_| if ror.is_some() { "ROR" } else { "Other" });
    let award = value.part("award");
    let award_url = || award?.parts("identifier").into_iter().find_map(Declared::url);
    Some(json!({
        "funderName": value.text()?,
        "funderIdentifier": ror.map(Into::into).or(id),
        "funderIdentifierType": id_type,
        "awardNumber": award.and_then(|award| award.text_of("number").or_else(|| award.id())),
        "awardUri": award.and_then(Declared::url).or_else(award_url),
        "awardTitle": award.and_then(|award| if award.is_struct() { award.text_of("text") } else { award.text() }),
    }))
}
