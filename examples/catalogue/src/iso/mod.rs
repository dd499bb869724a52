//! A record as ISO 19139 XML. The schemas fix the order of the elements in each function.

mod citation;
mod extent;
mod quality;
mod resource;
mod writer;

use model_runtime::Error;
use model_runtime::formats::{Export, Exported, Format, Xml};

use self::writer::Writer;
use crate::Resource;
use crate::model::{Code, ReferenceSystem};

const GMI: &str = "http://www.isotc211.org/2005/gmi";
const GMI_SCHEMA: &str = "https://standards.iso.org/iso/19115/-2/gmi/1.0/gmi.xsd";

pub(crate) struct Iso19139;

impl Export for Iso19139 {
    fn format(&self) -> Format {
        Format::new("ISO 19139", "application/vnd.iso.19139+xml", "xml").xml_schema(GMI, GMI_SCHEMA)
    }

    fn record(&self, record: Exported) -> Result<String, Error> {
        let resource: Resource = record.metadata_as()?;
        let location = format!("{GMI} {GMI_SCHEMA}");
        let attributes = [
            ("xmlns:gmi", GMI),
            ("xmlns:gmd", "http://www.isotc211.org/2005/gmd"),
            ("xmlns:gco", "http://www.isotc211.org/2005/gco"),
            ("xmlns:gmx", "http://www.isotc211.org/2005/gmx"),
            ("xmlns:gml", "http://www.opengis.net/gml/3.2"),
            ("xmlns:xlink", "http://www.w3.org/1999/xlink"),
            ("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"),
            ("xsi:schemaLocation", &location),
        ];
        let mut xml = Xml::default();
        xml.element("gmi:MI_Metadata", &attributes.map(|(name, value)| (name, Some(value))), |xml| {
            root(xml, &resource);
        });
        Ok(xml.finish())
    }
}

fn root(xml: &mut Xml, resource: &Resource) {
    let about = &resource.metadata;
    xml.string("fileIdentifier", resource.file_identifier.as_ref());
    xml.language(about.language.as_deref());
    xml.code("characterSet", about.character_set);
    xml.code("hierarchyLevel", resource.hierarchy_level);
    xml.string("hierarchyLevelName", resource.hierarchy_level.map(|level| level.value()).as_ref());
    citation::contacts(xml, "contact", &about.contacts);
    xml.value("dateStamp", "gco:Date", Some(about.date_stamp));
    if let Some(standard) = &about.metadata_standard {
        xml.string("metadataStandardName", standard.name.as_ref());
        xml.string("metadataStandardVersion", standard.version.as_ref());
    }
    xml.each("referenceSystemInfo/MD_ReferenceSystem", &resource.reference_system_info, reference_system);
    xml.nest("identificationInfo/MD_DataIdentification", |xml| resource::identification(xml, &resource.identification));
    resource::distribution(xml, &resource.distribution);
    quality::quality(xml, resource);
    resource::constraints(xml, "metadataConstraints", &about.constraints);
    xml.each("metadataMaintenance/MD_MaintenanceInformation", &about.maintenance, resource::maintenance);
}

fn reference_system(xml: &mut Xml, system: &ReferenceSystem) {
    xml.nest("referenceSystemIdentifier/RS_Identifier", |xml| {
        xml.each("authority/CI_Citation", &system.authority, |xml, register| {
            citation::heading(xml, &register.title.value, None, &register.dates, None);
            citation::contacts(xml, "citedResponsibleParty", &register.contact);
        });
        xml.anchor("code", &system.code.value, system.code.href.as_ref(), None);
        xml.string("version", system.version.as_ref());
    });
}
