//! Simple Dublin Core, as OAI-PMH wraps it.

use std::collections::HashSet;

use super::{Export, Exported, Format, Xml, one_of};
use crate::records::Error;

const KEY: &str = "dc";
const SCHEMA: (&str, &str) =
    ("http://www.openarchives.org/OAI/2.0/oai_dc/", "http://www.openarchives.org/OAI/2.0/oai_dc.xsd");
const ELEMENTS: [&str; 15] = [
    "title",
    "creator",
    "subject",
    "description",
    "publisher",
    "contributor",
    "date",
    "type",
    "format",
    "identifier",
    "source",
    "language",
    "relation",
    "coverage",
    "rights",
];

pub(super) struct DublinCore;

impl Export for DublinCore {
    fn format(&self) -> Format {
        Format::new("Dublin Core", "application/x-dc+xml", "xml").xml_schema(SCHEMA.0, SCHEMA.1)
    }

    fn record(&self, record: Exported) -> Result<String, Error> {
        let own = [record.doi_url(), record.url()].into_iter().flatten().map(|url| ("identifier", None, url.into()));
        let mut values: Vec<_> = own.collect();
        for (element, value) in record.declared(KEY) {
            let text = if element == "language" { value.code() } else { value.text() };
            values.extend(text.map(|text| (element, value.language(), text)));
            values.extend(value.url().filter(|_| element == "rights").map(|url| (element, None, url)));
        }
        // OpenAIRE asks for this.
        let access = match record.access_status() {
            "open" => "openAccess",
            "embargoed" => "embargoedAccess",
            "restricted" => "restrictedAccess",
            _ => "closedAccess",
        };
        values.push(("rights", None, format!("info:eu-repo/semantics/{access}").into()));
        let embargo_end = record.embargoed_until().map(|day| format!("info:eu-repo/date/embargoEnd/{day}"));
        values.extend(embargo_end.map(|end| ("date", None, end.into())));

        let (mut xml, mut seen) = (Xml::default(), HashSet::new());
        let namespaces = [("xmlns:oai_dc", Some(SCHEMA.0)), ("xmlns:dc", Some("http://purl.org/dc/elements/1.1/"))];
        xml.root("oai_dc:dc", &namespaces, SCHEMA, |xml| {
            for name in ELEMENTS {
                // Two people may have one name.
                let may_repeat = ["creator", "contributor"].contains(&name);
                for (_, language, text) in values.iter().filter(|it| it.0 == name && (may_repeat || seen.insert(*it))) {
                    xml.text(&format!("dc:{name}"), &[("xml:lang", language.as_deref())], text);
                }
            }
        });
        Ok(xml.finish())
    }

    fn check_target(&self, key: &str, target: &str) -> Option<Result<(), String>> {
        (key == KEY).then(|| one_of(target, &ELEMENTS))
    }
}
