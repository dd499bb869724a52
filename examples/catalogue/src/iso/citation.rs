//! Citations, parties and links.

use model_runtime::formats::Xml;

use super::writer::Writer;
use crate::model::{CATALOGUE, Citation, Contact, Dates, Href, Identifier, OnlineResource};

pub(super) fn citation(xml: &mut Xml, citation: &Citation) {
    heading(xml, &citation.title.value, citation.title.href.as_ref(), &citation.dates, citation.edition.as_ref());
    contacts(xml, "citedResponsibleParty", &citation.contact);
}

/// What every citation starts with.
pub(super) fn heading(xml: &mut Xml, title: &str, href: Option<&Href>, dates: &Dates, edition: Option<&String>) {
    xml.anchor("title", title, href, None);
    for (event, moment) in &dates.0 {
        xml.nest("date/CI_Date", |xml| {
            xml.value("date", if moment.has_time() { "gco:DateTime" } else { "gco:Date" }, Some(&moment.0));
            xml.listed("dateType", "CI_DateTypeCode", &format!("{CATALOGUE}#CI_DateTypeCode"), event);
        });
    }
    xml.string("edition", edition);
}

pub(super) fn identifier(xml: &mut Xml, identifier: &Identifier) {
    xml.anchor("code", &identifier.identifier, identifier.href.as_ref(), None);
    xml.string("codeSpace", identifier.namespace.as_ref());
}

/// A party has one role in XML, so one with several is written once for each.
pub(super) fn contacts<'a>(xml: &mut Xml, name: &str, contacts: impl IntoIterator<Item = &'a Contact>) {
    for contact in contacts {
        xml.each(&format!("{name}/CI_ResponsibleParty"), &contact.role, |xml, role| {
            for (name, party) in [("individualName", &contact.individual), ("organisationName", &contact.organisation)]
            {
                if let Some(party) = party {
                    xml.anchor(name, &party.name, party.href.as_ref(), party.title.as_deref());
                }
            }
            xml.string("positionName", contact.position.as_ref());
            contact_info(xml, contact);
            xml.code("role", Some(*role));
        });
    }
}

fn contact_info(xml: &mut Xml, Contact { phone, address, email, online_resource: page, .. }: &Contact) {
    let has_address = address.is_some() || email.is_some();
    if phone.is_none() && !has_address && page.is_none() {
        return;
    }
    xml.nest("contactInfo/CI_Contact", |xml| {
        xml.string("phone/CI_Telephone/voice", phone.as_ref());
        if has_address {
            xml.nest("address/CI_Address", |xml| {
                if let Some(address) = address {
                    xml.string("deliveryPoint", address.delivery_point.as_ref());
                    xml.string("city", address.city.as_ref());
                    xml.string("administrativeArea", address.administrative_area.as_ref());
                    xml.string("postalCode", address.postal_code.as_ref());
                    xml.string("country", address.country.as_ref());
                }
                xml.string("electronicMailAddress", email.as_ref());
            });
        }
        xml.each("onlineResource/CI_OnlineResource", page, online_resource);
    });
}

pub(super) fn online_resource(xml: &mut Xml, link: &OnlineResource) {
    xml.value("linkage", "gmd:URL", Some(&link.href.0));
    xml.string("protocol", link.protocol.as_ref());
    xml.string("name", link.title.as_ref());
    xml.string("description", link.description.as_ref());
    xml.code("function", link.function);
}
