//! A repository whose models are not InvenioRDM's, and have formats of their own.

use std::io::BufRead;

use model_runtime::Error;
use model_runtime::formats::{Export, Exported, Format, Import, Input, Item, Items, Xml};
use model_runtime::prelude::*;
use serde_json::json;

#[model(name = "sites", presets(Records, RdmApi, OaiPmh))]
struct Site {
    name: String,
}

#[model(name = "specimens", presets(Records, RdmApi, OaiPmh), customize = formats)]
struct Specimen {
    #[field(export(dc = "title", datacite = "titles", json_ld = "name", label = "name"))]
    name: Translations,
    #[field(export(dc = "description"))]
    notes: Vec<LangText>,
    #[field(export(datacite = "geoLocations"))]
    found_at: Option<GeoPoint>,
    #[field(export(datacite = "contributors:DataCollector"))]
    collector: Option<String>,
    #[field(write_only, export(dc = "description", datacite = "descriptions", json_ld = "text", label = "code"))]
    safe_code: Option<String>,
}

fn formats(model: &mut Builder<Specimen>) {
    model.add_export("label", Label);
    model.add_import("names", Label);
}

struct Label;

impl Export for Label {
    fn format(&self) -> Format {
        Format::new("Label", "application/x-label+xml", "xml").xml_schema("urn:label", "urn:label.xsd")
    }

    fn record(&self, record: Exported) -> Result<String, Error> {
        if record.id() == "broken" {
            return Err(Error::refused("No label fits it."));
        }
        let mut xml = Xml::default();
        xml.element("label", &[], |xml| {
            for (name, value) in record.declared("label") {
                xml.text(name, &[], &value.text().unwrap_or_default());
            }
        });
        Ok(xml.finish())
    }
}

impl Import for Label {
    fn format(&self) -> Format {
        Format::new("Names", "text/x-names", "names")
    }

    fn read<'a>(&self, input: Input<'a>) -> Items<'a> {
        let item = |(name, line): (std::io::Result<String>, _)| {
            Ok(Item::new(line, Ok(json!({ "metadata": { "name": { "en": name? } } }))))
        };
        Box::new(input.lines().zip(1..).map(item))
    }
}

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
