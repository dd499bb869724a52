//! Identification, constraints and distribution.

use model_runtime::formats::Xml;
use model_runtime::serde_json::json;

use super::writer::Writer;
use super::{citation, extent};
use crate::model::{
    Aggregation, Code, Constraint, Distribution, FileFormat, Identification, Keywords, Limited, Maintenance, Permitted,
    RESERVED, Transfer,
};

pub(super) fn identification(xml: &mut Xml, it: &Identification) {
    const SCALE: &str = "spatialResolution/MD_Resolution/equivalentScale/MD_RepresentativeFraction/denominator";
    xml.nest("citation/CI_Citation", |xml| own_citation(xml, it));
    xml.string("abstract", Some(&it.r#abstract));
    xml.string("purpose", it.purpose.as_ref());
    xml.string("credit", it.credit.as_ref());
    xml.code("status", it.status);
    citation::contacts(xml, "pointOfContact", &it.contacts);
    xml.each("resourceMaintenance/MD_MaintenanceInformation", &it.maintenance, maintenance);
    for graphic in &it.graphic_overviews {
        xml.nest_with_id("graphicOverview/MD_BrowseGraphic", Some(&graphic.identifier.0), |xml| {
            xml.string("fileName", Some(&graphic.href.0.to_string()));
            xml.string("fileDescription", graphic.description.as_ref());
            xml.string("fileType", Some(&graphic.mime_type));
        });
    }
    xml.each("resourceFormat/MD_Format", &it.resource_formats, file_format);
    xml.each("descriptiveKeywords/MD_Keywords", &it.keywords, keywords);
    constraints(xml, "resourceConstraints", &it.constraints);
    xml.each("aggregationInfo/MD_AggregateInformation", &it.aggregations, aggregation);
    xml.code("spatialRepresentationType", it.spatial_representation_type);
    xml.value(SCALE, "gco:Integer", it.spatial_resolution);
    xml.language(Some(&it.language));
    xml.code("characterSet", it.character_set);
    for topic in &it.topics {
        xml.value("topicCategory", "gmd:MD_TopicCategoryCode", Some(topic.value()));
    }
    for place in &it.extents {
        extent::extent(xml, place);
    }
    xml.string("supplementalInformation", it.supplemental_information.as_ref());
}

fn own_citation(xml: &mut Xml, it: &Identification) {
    citation::heading(xml, &it.title.value, None, &it.dates, it.edition.as_ref());
    xml.each("identifier/RS_Identifier", &it.identifiers, citation::identifier);
    xml.each("series/CI_Series", &it.series, |xml, series| {
        xml.string("name", series.name.as_ref());
        xml.string("issueIdentification", series.edition.as_ref());
        xml.string("page", series.page.as_ref());
    });
    xml.string("otherCitationDetails", it.other_citation_details.as_ref());
}

pub(super) fn maintenance(xml: &mut Xml, maintenance: &Maintenance) {
    match maintenance.maintenance_frequency {
        None => xml.missing("maintenanceAndUpdateFrequency"),
        frequency => xml.code("maintenanceAndUpdateFrequency", frequency),
    }
    xml.code("maintenanceNote", maintenance.progress);
}

fn file_format(xml: &mut Xml, format: &FileFormat) {
    xml.anchor("name", &format.format, format.href.as_ref(), None);
    xml.value_or_missing("version", "gco:CharacterString", format.version.as_ref());
    xml.string("amendmentNumber", format.amendment_number.as_ref());
    xml.string("specification", format.specification.as_ref());
    xml.string("fileDecompressionTechnique", format.file_decompression_technique.as_ref());
}

fn keywords(xml: &mut Xml, keywords: &Keywords) {
    for keyword in &keywords.terms {
        xml.anchor("keyword", &keyword.term, keyword.href.as_ref(), None);
    }
    xml.code("type", keywords.r#type);
    xml.each("thesaurusName/CI_Citation", &keywords.thesaurus, citation::citation);
}

fn aggregation(xml: &mut Xml, related: &Aggregation) {
    xml.nest("aggregateDataSetIdentifier/RS_Identifier", |xml| citation::identifier(xml, &related.identifier));
    xml.code("associationType", Some(related.association_type));
    xml.code("initiativeType", related.initiative_type);
}

/// ISO 19139 has no place for permissions. BAS writes them as text, and marks that with an id.
pub(super) fn constraints(xml: &mut Xml, name: &str, constraints: &[Constraint]) {
    for (number, it) in (1..).zip(constraints) {
        let id = it.permissions.as_ref().map(|_| format!("{RESERVED}permissions-{name}-{number}"));
        let text = match &it.permissions {
            Some(Permitted::Text(text)) => Some(text.clone()),
            Some(Permitted::Rules(rules)) => Some(json!(rules).to_string()),
            None => it.statement.clone().or_else(|| it.href.as_ref().map(|href| href.0.to_string())),
        };
        xml.nest_with_id(&format!("{name}/MD_LegalConstraints"), id.as_deref(), |xml| {
            let limited = if it.r#type == Limited::Access { "accessConstraints" } else { "useConstraints" };
            xml.code(limited, Some(it.restriction_code));
            if let Some(text) = text {
                xml.anchor("otherConstraints", &text, it.href.as_ref(), None);
            }
        });
    }
}

/// ISO 19139 does not say which format goes with which download. BAS pairs them by their ids.
pub(super) fn distribution(xml: &mut Xml, options: &[Distribution]) {
    if options.is_empty() {
        return;
    }
    xml.nest("distributionInfo/MD_Distribution", |xml| {
        for (number, option) in (1..).zip(options) {
            let [format_id, transfer_id] = ["fmt", "tfo"].map(|kind| format!("{RESERVED}{number}-{kind}"));
            xml.nest("distributor/MD_Distributor", |xml| {
                citation::contacts(xml, "distributorContact", [&option.distributor]);
                if let Some(format) = &option.format {
                    xml.nest_with_id("distributorFormat/MD_Format", Some(&format_id), |xml| file_format(xml, format));
                }
                xml.nest_with_id("distributorTransferOptions/MD_DigitalTransferOptions", Some(&transfer_id), |xml| {
                    transfer(xml, &option.transfer_option);
                });
            });
        }
    });
}

fn transfer(xml: &mut Xml, transfer: &Transfer) {
    if let Some(size) = &transfer.size {
        xml.string("unitsOfDistribution", Some(&size.unit));
        xml.value("transferSize", "gco:Real", Some(size.magnitude));
    }
    xml.nest("onLine/CI_OnlineResource", |xml| citation::online_resource(xml, &transfer.online_resource));
}
