//! The links of one record.

use std::ops::Range;

use super::call::Call;
use super::route::style_of;
use super::{classic, rdm};
use crate::compose::Table;
use crate::presets::ApiStyle;
use crate::records::{Envelope, Error, LinkContext, Links};

/// Names and addresses, in the order that they were first set. The addresses share one allocation.
pub(super) struct RecordLinks {
    addresses: String,
    links: Vec<(&'static str, Range<usize>)>,
}

impl RecordLinks {
    /// Those of the routes, and then the model's own, which may replace them.
    pub(super) fn of(call: &Call, record: &Envelope) -> Result<Self, Error> {
        let (service, self_url) = (call.service()?, call.url_of(record)?);
        let mut links = Self { addresses: String::with_capacity(1000), links: Vec::with_capacity(16) };
        links.set("self", [&self_url]);
        let add_links = if style_of(service) == Some(ApiStyle::Classic) { classic::add_links } else { rdm::add_links };
        add_links(call, record, &self_url, &mut links)?;
        let context = LinkContext { base_url: &call.base_url, self_url: &self_url, identity: &call.identity };
        for (name, link) in service.served.blueprint.get(Links).into_iter().flat_map(Table::iter) {
            link.url(&context, record).into_iter().for_each(|url| links.set(name, [&url]));
        }
        Ok(links)
    }

    pub(super) fn set<const N: usize>(&mut self, name: &'static str, parts: [&str; N]) {
        let start = self.addresses.len();
        self.addresses.extend(parts);
        let address = start..self.addresses.len();
        match self.links.iter_mut().find(|(known, _)| *known == name) {
            Some(known) => known.1 = address,
            None => self.links.push((name, address)),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.links.iter().map(|(name, address)| (*name, &self.addresses[address.clone()]))
    }
}
