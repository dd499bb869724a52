//! From the JSON of a file to a record that is ready for a transaction.

use serde_json::{Map, Value};

use super::access::AccessEvidence;
use super::dropped::Dropped;
use super::fingerprint::{Fingerprint, Fingerprints};
use super::losses::losses;
use super::status::SourceStatus;
use crate::errors::{Errors, FieldError};
use crate::records::input::Layout;
use crate::records::{Envelope, Identity};
use crate::schema::Stage;
use crate::service::{JsonService, Result};

/// One record of a file.
#[derive(Debug)]
pub(crate) struct Incoming {
    pub(crate) envelope: Envelope,
    pub(crate) status: SourceStatus,
    pub(crate) changes: Changes,
    /// Stands for the id of a record that has none.
    pub(super) fingerprint: Option<Fingerprint>,
}

/// How a record differs from what the file has.
#[derive(Debug, Default)]
pub(crate) struct Changes {
    /// The paths of the undeclared keys that were left out.
    pub(crate) dropped: Vec<String>,
    /// What no import brings along, by kind, with a count.
    pub(crate) losses: Vec<(&'static str, usize)>,
    /// Whether it was restricted because its access is not clear.
    pub(crate) is_restricted: bool,
}

/// Reads the records of one file, in their order.
#[derive(Debug)]
pub(crate) struct Intake<'a> {
    model: &'static str,
    layout: &'a Layout,
    drop_unknown: bool,
    fingerprints: Option<Fingerprints>,
}

impl<'a> Intake<'a> {
    /// For records that have ids, or that are only checked. It needs no database.
    pub(crate) fn new(model: &'static str, layout: &'a Layout, drop_unknown: bool) -> Self {
        Self { model, layout, drop_unknown, fingerprints: None }
    }

    /// For an import that recognises the records which an earlier one has added.
    pub(crate) fn for_import(service: &'a JsonService, drop_unknown: bool) -> Result<Self> {
        let fingerprints = Some(service.read_with(&Identity::system(), Fingerprints::new)?);
        Ok(Self { fingerprints, ..Self::new(service.name(), &service.served.layout, drop_unknown) })
    }

    pub(crate) fn read(&mut self, json: Value) -> std::result::Result<Incoming, Errors> {
        let mut envelope = Envelope::new(self.model, Stage::Draft, Map::new());
        let now = envelope.updated;
        let header = envelope.read_header(&json);
        // Harvesters ask what has changed since their last visit, and to them this has.
        envelope.updated = now;
        let (stated, access, losses) = (SourceStatus::of(&json), AccessEvidence::of(&json), losses(&json));

        let mut content = self.layout.content_of(json)?;
        // An import brings no file contents.
        content.shift_remove("files");
        let dropped =
            if self.drop_unknown { Dropped::take_from(&mut content, self.layout) } else { Dropped::default() };
        let status =
            dropped.hints.iter().map(|(name, value)| SourceStatus::of_hint(name, value)).fold(stated, Ord::max);
        if status == SourceStatus::Withdrawn {
            return Err(status.refusal().into());
        }
        if dropped.leaves_nothing(&content) {
            return Err(nothing_left(&dropped).into());
        }
        if let Err(mut errors) = header {
            errors.extend(self.layout.errors(&content));
            return Err(errors);
        }

        let fingerprint = self.fingerprints.as_mut().filter(|_| envelope.id.is_empty()).map(|all| all.next(&content));
        let is_restricted = access.restrict(&mut content, &dropped, self.layout);
        envelope.content = content;
        Ok(Incoming {
            envelope,
            status,
            changes: Changes { dropped: dropped.paths, losses, is_restricted },
            fingerprint,
        })
    }
}

fn nothing_left(dropped: &Dropped) -> FieldError {
    let examples: Vec<_> =
        dropped.paths.iter().take(3).map(|path| format!("`{:.100}`", path.escape_debug().to_string())).collect();
    let message =
        format!("Nothing is left of the record without its undeclared fields, such as {}.", examples.join(", "));
    FieldError::new("nothing_left", message)
}
