//! A format that records can be written in.

use std::ops::Deref;

use serde_json::{Map, Value};

use super::{Declared, Format, xml};
use crate::compose::Blueprint;
use crate::records::{Envelope, Error, Identity, LinkContext, Links};
use crate::schema::Stage;
use crate::validate::traverse::Layout;

/// Writes records in one format. Only [`format`](Self::format) and [`record`](Self::record) are needed.
pub trait Export: Send + Sync {
    /// Which format it is.
    fn format(&self) -> Format;

    /// One record, as a whole document.
    fn record(&self, record: Exported) -> Result<String, Error>;

    /// One record inside a list: by default its document, without any XML declaration.
    fn item(&self, record: Exported) -> Result<String, Error> {
        Ok(xml::without_declaration(&self.record(record)?).trim_end().to_owned())
    }

    /// What stands around the items of a list: by default an array for JSON, `<records>` for XML,
    /// and otherwise a line break after each.
    fn frame(&self, _model: &Blueprint) -> Frame {
        match self.format() {
            format if format.is_written_in("json") => Frame::new("[\n", ",\n", "\n", "]\n"),
            format if format.is_written_in("xml") => {
                Frame::new(format!("{}<records>\n", xml::DECLARATION), "\n", "\n", "</records>\n")
            }
            _ => Frame::new("", "\n", "\n", ""),
        }
    }

    /// Says what is wrong with a field's `#[field(export(key = "target"))]`, if the key is this
    /// format's. A repository asks when it starts. An export whose key is its own name need not answer.
    fn check_target(&self, _key: &str, _target: &str) -> Option<Result<(), String>> {
        None
    }
}

/// The text around the items of a list.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame {
    pub(super) start: String,
    pub(super) between: &'static str,
    pub(super) after_last: &'static str,
    pub(super) end: &'static str,
}

impl Frame {
    /// A list with no items is `start` and `end` alone.
    pub fn new(start: impl Into<String>, between: &'static str, after_last: &'static str, end: &'static str) -> Self {
        Self { start: start.into(), between, after_last, end }
    }
}

/// A record on its way out. Its write-only fields are gone.
#[derive(Debug)]
pub struct Exported<'a> {
    pub(super) model: &'a Blueprint,
    pub(super) envelope: Envelope,
    pub(super) base_url: Option<&'a str>,
}

impl Exported<'_> {
    /// Its model.
    pub fn blueprint(&self) -> &Blueprint {
        self.model
    }

    /// Its landing page, or its address in the API if it has none. `None` unless the site's address is known.
    pub fn url(&self) -> Option<String> {
        let base_url = self.base_url?;
        let in_api = format!("{base_url}/api/{}/{}", self.model(), self.id());
        let context = LinkContext { base_url, self_url: &in_api, identity: &Identity::anonymous() };
        // A draft's `self_html` is its form.
        let page = if self.stage() == Stage::Draft { "record_html" } else { "self_html" };
        self.model.get(Links).and_then(|links| links.get(page)?.url(&context, self)).or(Some(in_api))
    }

    /// The values of the fields marked `#[field(export(key = "…"))]`, at any depth, each with its target.
    pub fn declared(&self, key: &str) -> Vec<(&'static str, Declared<'_>)> {
        super::declared::find(&self.model.sections, &self.envelope.content, key)
    }

    /// Its DOI, if it has one.
    pub fn doi(&self) -> Option<&str> {
        self.section("pids")["doi"]["identifier"].as_str().map(str::trim).filter(|doi| !doi.is_empty())
    }

    #[cfg(feature = "server")]
    pub(super) fn doi_url(&self) -> Option<String> {
        const ESCAPED: &percent_encoding::AsciiSet = &percent_encoding::NON_ALPHANUMERIC
            .remove(b'/')
            .remove(b'.')
            .remove(b'-')
            .remove(b'_')
            .remove(b':')
            .remove(b'(')
            .remove(b')');
        Some(format!("https://doi.org/{}", percent_encoding::utf8_percent_encode(self.doi()?, ESCAPED)))
    }

    /// The values of the fields in a top-level key.
    pub(super) fn section_values(&self, key: &str) -> Vec<Declared<'_>> {
        let sections = super::declared::values_in(Layout::Struct(&self.model.sections), &self.envelope.content);
        sections.into_iter().filter(|section| section.field().name == key).flat_map(Declared::children).collect()
    }

    /// The envelope as JSON, in the form that `import` reads.
    pub fn into_json(self) -> Map<String, Value> {
        self.envelope.into_json()
    }

    /// The envelope.
    pub fn into_envelope(self) -> Envelope {
        self.envelope
    }
}

impl Deref for Exported<'_> {
    type Target = Envelope;

    fn deref(&self) -> &Envelope {
        &self.envelope
    }
}
