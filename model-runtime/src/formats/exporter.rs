//! Writing records with one of their model's exports.

use std::fmt;
use std::io::{self, Write};

use super::{Export, Exported, Exports, Format, Frame};
use crate::compose::{Blueprint, Table};
use crate::records::input::Layout;
use crate::records::{Envelope, Error};

/// One export of one model, ready for use. It needs no repository.
///
/// A typed record becomes an envelope with [`to_envelope`](crate::Record::to_envelope).
pub struct Exporter<'a> {
    model: &'a Blueprint,
    export: &'a dyn Export,
    layout: Layout,
    base_url: Option<String>,
}

impl<'a> Exporter<'a> {
    /// The model's export of this name. The error lists those that it has.
    pub fn new(model: &'a Blueprint, name: &str) -> Result<Self, Error> {
        let export = model.get(Exports).and_then(|exports| exports.get(name)).ok_or_else(|| {
            let known: Vec<_> = Self::offered(model).map(|(name, _)| name).collect();
            Error::Setup(format!("`{}` has no export `{name}`; it has: {}", model.name(), known.join(", ")))
        })?;
        Ok(Self { model, export, layout: Layout::of(model)?, base_url: None })
    }

    /// The name and the format of each of a model's exports.
    pub fn offered(model: &Blueprint) -> impl Iterator<Item = (&str, Format)> {
        model.get(Exports).into_iter().flat_map(Table::iter).map(|(name, export)| (name, export.format()))
    }

    /// Sets the site's address, with which formats link to each record.
    #[must_use]
    pub fn at_site(self, base_url: &str) -> Self {
        Self { base_url: Some(base_url.trim_end_matches('/').to_owned()), ..self }
    }

    /// Which format it writes.
    pub fn format(&self) -> Format {
        self.export.format()
    }

    /// One record, as a whole document.
    pub fn record(&self, record: Envelope) -> Result<String, Error> {
        self.export.record(self.prepare(record))
    }

    /// One record, for a [`list`](Self::list).
    pub fn item(&self, record: Envelope) -> Result<String, Error> {
        self.export.item(self.prepare(record))
    }

    /// An item for a list that one bad record must not end.
    #[cfg(feature = "server")]
    pub(crate) fn item_or_log(&self, record: Envelope) -> Option<String> {
        let (id, label) = (record.id.clone(), self.format().label);
        self.item(record).inspect_err(|error| tracing::error!("`{id}` is left out of a list in {label}: {error}")).ok()
    }

    /// Starts a list of records.
    pub fn list<W: Write>(&self, mut output: W) -> io::Result<ListWriter<W>> {
        let frame = self.export.frame(self.model);
        output.write_all(frame.start.as_bytes())?;
        Ok(ListWriter { output, frame, is_empty: true })
    }

    fn prepare(&self, mut envelope: Envelope) -> Exported<'_> {
        envelope.parse_verbatim();
        #[cfg(feature = "server")]
        self.layout.disarm(&mut envelope);
        self.layout.hide_write_only(&mut envelope.content);
        Exported { model: self.model, envelope, base_url: self.base_url.as_deref() }
    }
}

impl fmt::Debug for Exporter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Exporter").field(&self.model.name()).field(&self.format().label).finish()
    }
}

/// A list of records that is being written.
#[derive(Debug)]
#[must_use = "the list is not whole until it is finished"]
pub struct ListWriter<W> {
    output: W,
    frame: Frame,
    is_empty: bool,
}

impl<W: Write> ListWriter<W> {
    /// Adds what [`Exporter::item`] made.
    pub fn push(&mut self, item: &str) -> io::Result<()> {
        if !std::mem::take(&mut self.is_empty) {
            self.output.write_all(self.frame.between.as_bytes())?;
        }
        self.output.write_all(item.as_bytes())
    }

    /// Ends the list, and flushes the output.
    pub fn finish(mut self) -> io::Result<W> {
        let after_last = if self.is_empty { "" } else { self.frame.after_last };
        write!(self.output, "{after_last}{}", self.frame.end)?;
        self.output.flush().map(|()| self.output)
    }
}
