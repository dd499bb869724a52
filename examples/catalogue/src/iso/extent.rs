//! Places, times and heights.

use model_runtime::formats::Xml;

use super::citation;
use super::writer::Writer;
use crate::model::{BoundingBox, Extent, PartId, Period, RESERVED, Reference, Vertical};

pub(super) fn extent(xml: &mut Xml, extent: &Extent) {
    const NAMED: &str = "geographicElement/EX_GeographicDescription/geographicIdentifier/RS_Identifier";
    xml.nest_with_id("extent/EX_Extent", Some(&extent.identifier.0), |xml| {
        xml.each("geographicElement/EX_GeographicBoundingBox", &extent.geographic.bounding_box, bounding_box);
        xml.each(NAMED, &extent.geographic.identifier, citation::identifier);
        let time = extent.temporal.as_ref().and_then(|temporal| temporal.period.as_ref());
        xml.each("temporalElement/EX_TemporalExtent/extent/gml:TimePeriod", time, period);
        xml.each("verticalElement/EX_VerticalExtent", &extent.vertical, |xml, heights| {
            vertical(xml, heights, &extent.identifier);
        });
    });
}

fn bounding_box(xml: &mut Xml, edges: &BoundingBox) {
    xml.value("westBoundLongitude", "gco:Decimal", Some(edges.west_longitude));
    xml.value("eastBoundLongitude", "gco:Decimal", Some(edges.east_longitude));
    xml.value("southBoundLatitude", "gco:Decimal", Some(edges.south_latitude));
    xml.value("northBoundLatitude", "gco:Decimal", Some(edges.north_latitude));
}

fn period(xml: &mut Xml, period: &Period) {
    for (name, end) in [("gml:beginPosition", &period.start), ("gml:endPosition", &period.end)] {
        match end {
            Some(moment) => xml.text(name, &[], &moment.0),
            None => xml.text(name, &[("indeterminatePosition", Some("unknown"))], ""),
        }
    }
}

fn vertical(xml: &mut Xml, heights: &Vertical, extent: &PartId) {
    xml.value_or_missing("minimumValue", "gco:Real", heights.minimum);
    xml.value_or_missing("maximumValue", "gco:Real", heights.maximum);
    let link = |xml: &mut Xml, name, to: Option<&Reference>| {
        xml.text(name, &[("xlink:href", to.and_then(|to| to.href.as_deref()))], "");
    };
    let id = heights.identifier.as_ref().map_or_else(|| format!("{RESERVED}crs-{}", extent.0), |id| id.0.clone());
    xml.nest("verticalCRS", |xml| {
        xml.element("gml:VerticalCRS", &[("gml:id", Some(&id))], |xml| {
            xml.text("gml:identifier", &[("codeSpace", Some("OGP"))], heights.code.as_deref().unwrap_or_default());
            for (name, text) in [("gml:name", &heights.name), ("gml:remarks", &heights.remarks)] {
                if let Some(text) = text {
                    xml.text(name, &[], text);
                }
            }
            if let Some(domain) = &heights.domain_of_validity {
                link(xml, "gml:domainOfValidity", Some(domain));
            }
            xml.text("gml:scope", &[], heights.scope.as_deref().unwrap_or_default());
            link(xml, "gml:verticalCS", heights.vertical_cs.as_ref());
            link(xml, "gml:verticalDatum", heights.vertical_datum.as_ref());
        });
    });
}
