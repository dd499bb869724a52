//! OAI-PMH 2.0, over the public records of every model that lists `OaiPmh`.

mod request;

use self::request::{Request, Selection, Verb};
use crate::formats::{Exporter, Harvesting, OaiSettings, Xml};
use crate::records::timestamp::Timestamp;
use crate::records::{Action, Context, Error, Identity};
use crate::service::{JsonService, Repository};
use crate::storage::entries::State;
use crate::storage::harvest::Stamped;

const SCHEMA: (&str, &str) =
    ("http://www.openarchives.org/OAI/2.0/", "http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd");
/// A page ends early once it has this many bytes.
const PAGE_BYTES: usize = 8 << 20;

/// Why a request has no answer.
enum Refusal {
    /// One of the protocol's codes, and a sentence.
    Protocol(&'static str, String),
    Failed(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

fn refuse<T>(code: &'static str, message: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal::Protocol(code, message.into()))
}

/// One item of an answer.
struct Entry {
    model: &'static str,
    stamped: Stamped,
    metadata: Option<String>,
}

/// Writes the element that is named after the verb.
type Body<'a> = Box<dyn FnOnce(&mut Xml) + 'a>;

pub(crate) struct Provider<'a> {
    settings: &'a OaiSettings,
    base_url: &'a str,
    /// What stands between `oai:` and the id in each identifier.
    namespace: String,
    /// By name. Each is a set.
    models: Vec<JsonService>,
    now: Timestamp,
}

impl<'a> Provider<'a> {
    pub(crate) fn is_wanted(repository: &Repository) -> bool {
        repository.services().any(|service| service.served.blueprint.has::<Harvesting>())
    }

    pub(crate) fn new(repository: &'a Repository, base_url: &'a str) -> Self {
        let settings = &repository.settings().oai;
        let models = repository.services().filter(|service| service.served.blueprint.has::<Harvesting>()).collect();
        Self { settings, base_url, namespace: settings.namespace_at(base_url), models, now: Timestamp::now() }
    }

    /// The XML document that answers these arguments.
    pub(crate) fn answer(&self, arguments: &[(String, String)]) -> Result<String, Error> {
        let outcome = Request::read(arguments).and_then(|request| self.body(&request));
        let is_well_formed = !matches!(outcome, Err(Refusal::Protocol("badVerb" | "badArgument", _)));
        let echo =
            arguments.iter().filter(|_| is_well_formed).map(|(name, value)| (name.as_str(), Some(value.as_str())));
        let mut xml = Xml::default();
        xml.root("OAI-PMH", &[("xmlns", Some(SCHEMA.0))], SCHEMA, |xml| {
            xml.text("responseDate", &[], &datestamp(self.now.0));
            xml.text("request", &echo.collect::<Vec<_>>(), &self.url());
            match outcome {
                Ok((verb, body)) => xml.element(verb.name(), &[], body),
                Err(Refusal::Protocol(code, message)) => xml.text("error", &[("code", Some(code))], &message),
                Err(Refusal::Failed(error)) => return Err(error),
            }
            Ok(())
        })?;
        Ok(xml.finish())
    }

    fn url(&self) -> String {
        format!("{}/oai2d", self.base_url)
    }

    fn body(&self, request: &Request) -> Result<(Verb, Body<'_>), Refusal> {
        let body: Body = match request.verb {
            Verb::Identify => Box::new(|xml: &mut Xml| self.identify(xml)),
            Verb::ListSets if request.get("resumptionToken").is_some() => return request::bad_token(),
            Verb::ListSets => Box::new(|xml: &mut Xml| self.sets(xml)),
            Verb::ListMetadataFormats => self.formats(request.get("identifier"))?,
            Verb::GetRecord => self.record(request)?,
            Verb::ListIdentifiers => self.list(request.selection()?, false)?,
            Verb::ListRecords => self.list(request.selection()?, true)?,
        };
        Ok((request.verb, body))
    }

    fn identify(&self, xml: &mut Xml) {
        xml.text("repositoryName", &[], self.settings.name.as_deref().unwrap_or(&self.namespace));
        xml.text("baseURL", &[], &self.url());
        xml.text("protocolVersion", &[], "2.0");
        xml.text("adminEmail", &[], self.settings.admin_email.as_deref().unwrap_or("admin@example.invalid"));
        // The protocol asks only for a lower bound.
        xml.text("earliestDatestamp", &[], &datestamp(0));
        xml.text("deletedRecord", &[], "persistent");
        xml.text("granularity", &[], "YYYY-MM-DDThh:mm:ssZ");
    }

    fn sets(&self, xml: &mut Xml) {
        for service in &self.models {
            xml.element("set", &[], |xml| ["setSpec", "setName"].map(|name| xml.text(name, &[], service.name())));
        }
    }

    fn formats(&self, identifier: Option<&str>) -> Result<Body<'_>, Refusal> {
        let only = identifier.map(|identifier| self.find(identifier)).transpose()?.map(|(service, _)| service.name());
        let models = self.models.iter().filter(|service| only.is_none_or(|name| name == service.name()));
        let offered = models.flat_map(|service| Exporter::offered(service.served.blueprint));
        let formats: std::collections::BTreeMap<_, _> =
            offered.filter_map(|(name, format)| Some((prefix_of(name), format.xml_schema?))).collect();
        if formats.is_empty() {
            return refuse("noMetadataFormats", "There is no format to offer.");
        }
        Ok(Box::new(move |xml| {
            for (prefix, (namespace, location)) in formats {
                let facts = [("metadataPrefix", prefix), ("schema", location), ("metadataNamespace", namespace)];
                xml.element("metadataFormat", &[], |xml| facts.map(|(name, text)| xml.text(name, &[], text)));
            }
        }))
    }

    /// As in InvenioRDM, those of the model `records` do not name it.
    fn identifier(&self, model: &str, id: &str) -> String {
        let namespace = &self.namespace;
        if model == "records" { format!("oai:{namespace}:{id}") } else { format!("oai:{namespace}:{model}/{id}") }
    }

    fn find(&self, identifier: &str) -> Result<(&JsonService, Stamped), Refusal> {
        let id = identifier.rsplit([':', '/']).next().unwrap_or_default();
        if let Some(service) = self.models.iter().find(|service| self.identifier(service.name(), id) == identifier)
            && let Some(stamped) = read(service, |context| Ok(context.entries().stamped(id, self.now.0)?))?
        {
            return Ok((service, stamped));
        }
        refuse("idDoesNotExist", "No record has this identifier.")
    }

    fn exporter(&self, service: &JsonService, prefix: &str) -> Option<Exporter<'static>> {
        let model = service.served.blueprint;
        let is_meant = |name: &str| name == prefix || prefix_of(name) == prefix;
        let (name, _) =
            Exporter::offered(model).find(|(name, format)| is_meant(name) && format.xml_schema.is_some())?;
        Some(Exporter::new(model, name).ok()?.at_site(self.base_url))
    }

    fn record(&self, request: &Request) -> Result<Body<'_>, Refusal> {
        let (service, stamped) = self.find(request.get("identifier").unwrap_or_default())?;
        let entry = match self.exporter(service, request.get("metadataPrefix").unwrap_or_default()) {
            Some(exporter) => read(service, |context| entry(context, stamped, Some(&exporter)))?,
            None => None,
        };
        let Some(entry) = entry else {
            return refuse("cannotDisseminateFormat", "The record cannot be had in this format.");
        };
        Ok(Box::new(move |xml| self.write(xml, &entry, true)))
    }

    /// Pages follow the order of ids, so a record that changes during a harvest shifts no other.
    fn list(&self, selection: Selection, with_metadata: bool) -> Result<Body<'_>, Refusal> {
        let offering: Vec<_> = self
            .models
            .iter()
            .filter_map(|service| Some((service, self.exporter(service, &selection.prefix)?)))
            .collect();
        if offering.is_empty() {
            return refuse("cannotDisseminateFormat", "There is no such format. ListMetadataFormats names them.");
        }
        let (mut page, mut bytes, mut has_more) = (Vec::new(), 0, false);
        for (service, exporter) in &offering {
            let Some(mut after) = selection.start_in(service.name()).filter(|_| !has_more).map(str::to_owned) else {
                continue;
            };
            read(service, |context| {
                loop {
                    let batch = context.entries().stamped_after(
                        &after,
                        selection.period,
                        self.now.0,
                        self.settings.page_size + 1,
                    )?;
                    let Some(last) = batch.last() else { return Ok(Some(())) };
                    after.clone_from(&last.id);
                    for stamped in batch {
                        has_more = page.len() == self.settings.page_size || bytes > PAGE_BYTES;
                        if has_more {
                            return Ok(Some(()));
                        }
                        let found = entry(context, stamped, with_metadata.then_some(exporter))?;
                        bytes += found.as_ref().and_then(|entry| entry.metadata.as_ref()).map_or(0, String::len);
                        page.extend(found);
                    }
                }
            })?;
        }
        let Some(last) = page.last() else { return refuse("noRecordsMatch", "No record matches.") };
        let token = if has_more {
            Some(selection.token(last.model, &last.stamped.id))
        } else {
            selection.after.map(|_| String::new())
        };
        Ok(Box::new(move |xml| {
            for entry in &page {
                self.write(xml, entry, with_metadata);
            }
            if let Some(token) = token {
                xml.text("resumptionToken", &[], &token);
            }
        }))
    }

    fn write(&self, xml: &mut Xml, Entry { model, stamped, metadata }: &Entry, as_record: bool) {
        let header = |xml: &mut Xml| {
            xml.element("header", &[("status", stamped.is_withdrawn.then_some("deleted"))], |xml| {
                xml.text("identifier", &[], &self.identifier(model, &stamped.id));
                xml.text("datestamp", &[], &datestamp(stamped.stamp));
                xml.text("setSpec", &[], model);
            });
        };
        if !as_record {
            return header(xml);
        }
        xml.element("record", &[], |xml| {
            header(xml);
            if let Some(metadata) = metadata {
                xml.element("metadata", &[], |xml| xml.embed(metadata));
            }
        });
    }
}

/// Reads as anyone does, whoever is asking. A model that is closed to anyone has nothing.
fn read<T>(service: &JsonService, work: impl FnOnce(&Context) -> Result<Option<T>, Error>) -> Result<Option<T>, Error> {
    let anyone = Identity::anonymous();
    if service.served.policy.who(Action::Read).includes(&anyone, false) {
        service.read_with(&anyone, work)
    } else {
        Ok(None)
    }
}

/// `None` for a record that its format fails on, which must not end a harvest.
fn entry(context: &Context, stamped: Stamped, exporter: Option<&Exporter>) -> Result<Option<Entry>, Error> {
    let (model, mut metadata) = (context.model.name(), None);
    if let Some(exporter) = exporter.filter(|_| !stamped.is_withdrawn) {
        let record = context.load(State::Record, &stamped.id)?.filter(|record| context.may(Action::Read, record));
        let Some(record) = record else { return Ok(None) };
        metadata = exporter.item_or_log(context.present(record)?);
        if metadata.is_none() {
            return Ok(None);
        }
    }
    Ok(Some(Entry { model, stamped, metadata }))
}

/// Every format here is XML, so `datacite-xml` is `datacite`, as in InvenioRDM.
fn prefix_of(name: &str) -> &str {
    name.strip_suffix("-xml").unwrap_or(name)
}

fn datestamp(microseconds: i64) -> String {
    format!("{}Z", Timestamp(microseconds).to_string().get(.."YYYY-MM-DDThh:mm:ss".len()).unwrap_or_default())
}
