//! DataCite 4.5. A record becomes DataCite's JSON, from which its XML is written.

mod lists;
mod places;
mod resource;
mod xml;

pub(super) use lists::general_type;

use super::{Export, Exported, Format, one_of};
use crate::records::Error;

const KEY: &str = "datacite";
const SCHEMA: (&str, &str) =
    ("http://datacite.org/schema/kernel-4", "http://schema.datacite.org/meta/kernel-4.5/metadata.xsd");

/// Each property, with the types that may follow it after `:`. `None` stands for any text.
const TARGETS: [(&str, Option<&[&str]>); 18] = [
    ("types", Some(&[])),
    ("creators", Some(&[])),
    ("titles", Some(lists::TITLE)),
    ("publisher", Some(&[])),
    ("publicationYear", Some(&[])),
    ("subjects", None),
    ("contributors", Some(lists::CONTRIBUTOR)),
    ("dates", Some(lists::DATE)),
    ("language", Some(&[])),
    ("alternateIdentifiers", None),
    ("relatedIdentifiers", Some(lists::RELATION)),
    ("sizes", Some(&[])),
    ("formats", Some(&[])),
    ("version", Some(&[])),
    ("rightsList", Some(&[])),
    ("descriptions", Some(lists::DESCRIPTION)),
    ("geoLocations", Some(&[])),
    ("fundingReferences", Some(&[])),
];

pub(super) struct DataCiteJson;
pub(super) struct DataCiteXml;

impl Export for DataCiteJson {
    fn format(&self) -> Format {
        Format::new("DataCite JSON", "application/vnd.datacite.datacite+json", "json")
    }

    fn record(&self, record: Exported) -> Result<String, Error> {
        Ok(format!("{:#}\n", resource::of(&record)))
    }

    fn item(&self, record: Exported) -> Result<String, Error> {
        Ok(resource::of(&record).to_string())
    }

    fn check_target(&self, key: &str, target: &str) -> Option<Result<(), String>> {
        (key == KEY).then(|| check(target))
    }
}

impl Export for DataCiteXml {
    fn format(&self) -> Format {
        Format::new("DataCite XML", "application/vnd.datacite.datacite+xml", "xml").xml_schema(SCHEMA.0, SCHEMA.1)
    }

    fn record(&self, record: Exported) -> Result<String, Error> {
        Ok(xml::write(&resource::of(&record), record.id()))
    }

    fn check_target(&self, key: &str, target: &str) -> Option<Result<(), String>> {
        DataCiteJson.check_target(key, target)
    }
}

fn check(target: &str) -> Result<(), String> {
    let (property, kind) = split(target);
    one_of(property, &TARGETS.map(|(name, _)| name))?;
    match (kind, TARGETS.iter().find(|(name, _)| *name == property).and_then(|(_, kinds)| *kinds)) {
        (Some(_), Some([])) => Err(format!("`{property}` takes no type")),
        (Some(kind), Some(kinds)) => one_of(kind, kinds),
        _ => Ok(()),
    }
}

/// `dates:Issued` as its property and its type.
fn split(target: &str) -> (&str, Option<&str>) {
    target.split_once(':').map_or((target, None), |(property, kind)| (property, Some(kind)))
}
