//! JSON-LD: schema.org for the fields that name a property, and each custom field in its own namespace.

use serde_json::{Map, Value, json};

use super::agent::{Agent, pruned, ror_url};
use super::{Declared, Export, Exported, Format};
use crate::custom_fields;
use crate::describe::Type;
use crate::records::Error;
use crate::schema::entries;

const KEY: &str = "json_ld";
/// The names that are written here, besides those that fields declare.
const OWN_NAMES: [&str; 10] =
    ["name", "url", "identifier", "givenName", "familyName", "affiliation", "termCode", "propertyID", "value", "https"];

pub(super) struct JsonLd;

impl Export for JsonLd {
    fn format(&self) -> Format {
        Format::new("JSON-LD", "application/ld+json", "jsonld")
    }

    fn record(&self, record: Exported) -> Result<String, Error> {
        Ok(format!("{:#}\n", document(&record)))
    }

    fn item(&self, record: Exported) -> Result<String, Error> {
        Ok(document(&record).to_string())
    }

    fn check_target(&self, key: &str, target: &str) -> Option<Result<(), String>> {
        let is_name = !target.is_empty() && target.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let is_known = is_name || target == "@type" || target.parse::<crate::Url>().is_ok();
        (key == KEY)
            .then(|| is_known.then_some(()).ok_or_else(|| "write a property of schema.org, a URL or `@type`".into()))
    }
}

fn document(record: &Exported) -> Value {
    let mut node = entries(pruned(json!({
        "@context": { "@vocab": "https://schema.org/" },
        "@id": record.doi_url().or_else(|| record.url()),
        "@type": "CreativeWork",
        "identifier": record.doi_url().unwrap_or_else(|| record.id().to_owned()),
        "url": record.url(),
        "dateModified": record.updated().to_string(),
    })));
    for (property, value) in record.declared(KEY) {
        if property == "@type" {
            node.extend(class(value).map(|class| (property.to_owned(), class.into())));
        } else if let Some(written) = in_schema_org(property, value) {
            add(&mut node, property, value, written);
        }
    }
    let custom = record.section_values(custom_fields::SECTION);
    for declaration in custom_fields::of(record.blueprint()).iter().filter(|it| !it.namespace.is_empty()) {
        let (prefix, namespace) = (declaration.prefix(), declaration.namespace);
        let slash = if namespace.ends_with(['/', '#', ':']) { "" } else { "/" };
        // A prefix is a term too, and would take over a property of its name.
        let is_free = !node.contains_key(prefix) && !OWN_NAMES.contains(&prefix);
        let start = if is_free { format!("{prefix}:") } else { format!("{namespace}{slash}") };
        let name = declaration.name().split_once(':').map_or("", |(_, name)| name);
        for value in custom.iter().filter(|value| value.field().name == declaration.name()) {
            if is_free {
                node["@context"][prefix] = format!("{namespace}{slash}").into();
            }
            add(&mut node, &format!("{start}{name}"), *value, in_namespace(&start, *value));
        }
    }
    node.into()
}

/// A property of a list is a list, even of one.
fn add(node: &mut Map<String, Value>, property: &str, from: Declared, value: Value) {
    let is_list = matches!(from.field().ty.wire(), Type::List(_));
    match node.get_mut(property) {
        Some(Value::Array(earlier)) => earlier.push(value),
        Some(earlier) => *earlier = json!([earlier.take(), value]),
        None => drop(node.insert(property.to_owned(), if is_list { json!([value]) } else { value })),
    }
}

fn class(value: Declared) -> Option<String> {
    let by_name = || match super::datacite::general_type(value) {
        "Dataset" => Some("Dataset"),
        "Software" | "ComputationalNotebook" => Some("SoftwareSourceCode"),
        "JournalArticle" | "ConferencePaper" | "Preprint" | "DataPaper" => Some("ScholarlyArticle"),
        "Book" => Some("Book"),
        "Report" => Some("Report"),
        "Dissertation" => Some("Thesis"),
        "Image" => Some("ImageObject"),
        _ => None,
    };
    let given = value.prop("schema.org").filter(|class| !class.starts_with('@'));
    given.map(|class| class.trim_start_matches("https://schema.org/")).or_else(by_name).map(str::to_owned)
}

fn in_schema_org(property: &str, value: Declared) -> Option<Value> {
    if property == "inLanguage" {
        return value.as_language().map(Value::from);
    }
    if ["license", "citation"].contains(&property) && value.json().is_object() {
        return Some(pruned(json!({ "@type": "CreativeWork", "@id": value.url(), "name": literal(value) })));
    }
    if value.is_term() {
        return Some(term(value));
    }
    let is_agent = ["creator", "author", "contributor", "editor", "funder", "publisher"].contains(&property);
    if is_agent || value.part("family_name").is_some() {
        return Agent::of(value)
            .map(|agent| person_or_organisation(&agent, ["funder", "publisher"].contains(&property)));
    }
    match value.text_of("scheme").filter(|_| property == "identifier") {
        Some(scheme) => Some(identifier(&value.text()?, &scheme)),
        None => literal(value),
    }
}

fn person_or_organisation(agent: &Agent, is_likely_organisation: bool) -> Value {
    let organisation = |value: &Declared| {
        Some(pruned(
            json!({ "@type": "Organization", "@id": value.id().and_then(|id| ror_url(&id)), "name": value.text()? }),
        ))
    };
    let is_person = agent.is_person.or(is_likely_organisation.then_some(false));
    pruned(json!({
        "@type": is_person.map(|is_person| if is_person { "Person" } else { "Organization" }),
        "name": agent.name,
        "givenName": agent.given_name,
        "familyName": agent.family_name,
        "identifier": agent.identifiers.iter().map(|(id, scheme)| identifier(id, scheme)).collect::<Vec<_>>(),
        "affiliation": agent.affiliations.iter().filter_map(organisation).collect::<Vec<_>>(),
    }))
}

fn identifier(id: &str, scheme: &str) -> Value {
    json!({ "@type": "PropertyValue", "propertyID": scheme, "value": id })
}

fn term(value: Declared) -> Value {
    pruned(json!({ "@type": "DefinedTerm", "termCode": value.id(), "name": value.text(), "url": value.url() }))
}

fn literal(value: Declared) -> Option<Value> {
    if value.json().is_number() || value.json().is_boolean() {
        return Some(value.json().clone());
    }
    let text = value.text()?;
    Some(value.language().map_or_else(|| json!(text), |language| json!({ "@value": text, "@language": language })))
}

/// A custom field's value, whose own keys are in its namespace too.
fn in_namespace(start: &str, value: Declared) -> Value {
    match value.json() {
        _ if value.is_term() => term(value),
        Value::Object(_) if value.is_struct() => {
            let mut node = Map::new();
            for child in value.children() {
                add(&mut node, &format!("{start}{}", child.field().name), child, in_namespace(start, child));
            }
            node.into()
        }
        // Its keys are the user's, and must not be read as JSON-LD's.
        Value::Object(_) | Value::Array(_) => json!({ "@type": "@json", "@value": value.json() }),
        other => literal(value).unwrap_or_else(|| other.clone()),
    }
}
