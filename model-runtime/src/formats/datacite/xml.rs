//! DataCite's JSON as its XML.

use serde_json::Value;

use super::SCHEMA;
use crate::formats::Xml;

/// A list whose entries are each one element: its name, theirs, and their attributes.
const FLAT_LISTS: [(&str, &str, &[&str]); 9] = [
    ("titles", "title", &["titleType", "lang"]),
    ("subjects", "subject", &["subjectScheme", "valueUri", "lang"]),
    ("dates", "date", &["dateType", "dateInformation"]),
    ("alternateIdentifiers", "alternateIdentifier", &["alternateIdentifierType"]),
    ("relatedIdentifiers", "relatedIdentifier", &["relatedIdentifierType", "relationType", "resourceTypeGeneral"]),
    ("sizes", "size", &[]),
    ("formats", "format", &[]),
    ("rightsList", "rights", &["rightsUri", "rightsIdentifier", "rightsIdentifierScheme", "lang"]),
    ("descriptions", "description", &["descriptionType", "lang"]),
];

pub(super) fn write(resource: &Value, id: &str) -> String {
    let mut xml = Xml::default();
    xml.root("resource", &[("xmlns", Some(SCHEMA.0))], SCHEMA, |xml| {
        let given = |kind, key: &str| Some((kind, resource[key].as_str()?));
        let (kind, identifier) = given("DOI", "doi").or_else(|| given("URL", "url")).unwrap_or(("Local", id));
        xml.text("identifier", &[("identifierType", Some(kind))], identifier);
        list(xml, resource, "creators", |xml, creator| agent(xml, "creator", creator));
        leaf(xml, "publisher", &resource["publisher"], "name", &[]);
        leaf(xml, "resourceType", &resource["types"], "resourceType", &["resourceTypeGeneral"]);
        for name in ["publicationYear", "language", "version"] {
            leaf(xml, name, resource, name, &[]);
        }
        list(xml, resource, "contributors", |xml, contributor| agent(xml, "contributor", contributor));
        for (name, item, attributes) in FLAT_LISTS {
            list(xml, resource, name, |xml, entry| leaf(xml, item, entry, item, attributes));
        }
        list(xml, resource, "geoLocations", place);
        list(xml, resource, "fundingReferences", funding);
    });
    xml.finish()
}

fn entries(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn list(xml: &mut Xml, resource: &Value, name: &str, write: impl Fn(&mut Xml, &Value)) {
    if !resource[name].is_null() {
        xml.element(name, &[], |xml| entries(&resource[name]).iter().for_each(|entry| write(xml, entry)));
    }
}

/// An element with the text of `entry[key]`, or of `entry` if that is text, and some of its other keys.
fn leaf(xml: &mut Xml, name: &str, entry: &Value, key: &str, attributes: &[&str]) {
    let names: Vec<_> = attributes.iter().map(|key| key.replace("Uri", "URI").replace("lang", "xml:lang")).collect();
    let attributes: Vec<_> =
        names.iter().zip(attributes).map(|(name, key)| (name.as_str(), entry[key].as_str())).collect();
    match entry.get(key).unwrap_or(entry) {
        Value::String(text) => xml.text(name, &attributes, text),
        Value::Number(number) => xml.text(name, &attributes, &number.to_string()),
        _ => {}
    }
}

fn agent(xml: &mut Xml, name: &str, agent: &Value) {
    xml.element(name, &[("contributorType", agent["contributorType"].as_str())], |xml| {
        leaf(xml, &format!("{name}Name"), agent, "name", &["nameType"]);
        for name in ["givenName", "familyName"] {
            leaf(xml, name, agent, name, &[]);
        }
        for identifier in entries(&agent["nameIdentifiers"]) {
            leaf(xml, "nameIdentifier", identifier, "nameIdentifier", &["nameIdentifierScheme"]);
        }
        for affiliation in entries(&agent["affiliation"]) {
            leaf(xml, "affiliation", affiliation, "name", &["affiliationIdentifier", "affiliationIdentifierScheme"]);
        }
    });
}

fn place(xml: &mut Xml, place: &Value) {
    let point = |xml: &mut Xml, name: &str, holder: &Value| {
        if let Some(point) = holder.get(name) {
            xml.element(name, &[], |xml| {
                ["pointLongitude", "pointLatitude"].map(|name| leaf(xml, name, point, name, &[]))
            });
        }
    };
    xml.element("geoLocation", &[], |xml| {
        leaf(xml, "geoLocationPlace", place, "geoLocationPlace", &[]);
        point(xml, "geoLocationPoint", place);
        list(xml, place, "geoLocationPolygon", |xml, corner| point(xml, "polygonPoint", corner));
    });
}

fn funding(xml: &mut Xml, funding: &Value) {
    let children: [(&str, &[&str]); 4] = [
        ("funderName", &[]),
        ("funderIdentifier", &["funderIdentifierType"]),
        ("awardNumber", &["awardUri"]),
        ("awardTitle", &[]),
    ];
    xml.element("fundingReference", &[], |xml| {
        children.map(|(name, attributes)| leaf(xml, name, funding, name, attributes))
    });
}
