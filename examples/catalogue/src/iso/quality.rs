//! Conformance and lineage.

use model_runtime::formats::Xml;

use super::citation::{self, contacts};
use super::writer::Writer;
use crate::Resource;
use crate::model::{Conformance, Identification, ProcessStep, Scope, Source};

pub(super) fn quality(xml: &mut Xml, resource: &Resource) {
    let Identification { domain_consistency, lineage, .. } = &resource.identification;
    if domain_consistency.is_empty() && lineage.is_none() {
        return;
    }
    xml.nest("dataQualityInfo/DQ_DataQuality", |xml| {
        // ISO 19115 takes a record with no level to describe a dataset.
        xml.code("scope/DQ_Scope/level", resource.hierarchy_level.or(Some(Scope::Dataset)));
        xml.each("report/DQ_DomainConsistency/result/DQ_ConformanceResult", domain_consistency, conformance);
        xml.each("lineage/LI_Lineage", lineage, |xml, lineage| {
            xml.string("statement", lineage.statement.as_ref());
            xml.each("processStep/LI_ProcessStep", &lineage.process_steps, step);
            xml.each("source/LI_Source", &lineage.sources, source);
        });
    });
}

fn conformance(xml: &mut Xml, conformance: &Conformance) {
    match &conformance.specification {
        Some(standard) => xml.nest("specification/CI_Citation", |xml| citation::citation(xml, standard)),
        None => xml.missing("specification"),
    }
    xml.value_or_missing("explanation", "gco:CharacterString", conformance.explanation.as_ref());
    xml.value_or_missing("pass", "gco:Boolean", conformance.result);
}

fn step(xml: &mut Xml, step: &ProcessStep) {
    xml.string("description", Some(&step.description));
    xml.string("rationale", step.rationale.as_ref());
    xml.value("dateTime", "gco:DateTime", step.date.as_ref().map(|moment| &moment.0));
    contacts(xml, "processor", &step.processors);
    xml.each("source/LI_Source", &step.sources, source);
}

fn source(xml: &mut Xml, source: &Source) {
    xml.string("description", source.description.as_ref());
    xml.nest("sourceCitation/CI_Citation", |xml| {
        citation::heading(xml, &source.title.value, None, &source.dates, source.edition.as_ref());
        xml.each("identifier/RS_Identifier", &source.identifiers, citation::identifier);
        contacts(xml, "citedResponsibleParty", &source.contact);
    });
    xml.each("sourceStep/LI_ProcessStep", &source.source_steps, step);
}
