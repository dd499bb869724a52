//! From the JSON of a file to a record that is ready for a transaction.

use serde_json::{Map, Value};

use super::access::AccessEvidence;
use super::dropped::{Dropped, quoted};
use super::fingerprint::{Fingerprint, hash_row, hash_visibility};
use super::format_1;
use super::losses::losses;
use super::status::SourceStatus;
use crate::errors::{Errors, FieldError};
use crate::records::Envelope;
use crate::records::input::Layout;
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

impl Incoming {
    /// Makes it the record that an earlier import has added under this id.
    pub(super) fn identify_as(&mut self, id: String) {
        (self.envelope.id, self.fingerprint) = (id, None);
    }

    /// About how large a record without an id was in its file.
    pub(crate) fn bytes(&self) -> usize {
        self.fingerprint.as_ref().map_or(0, |fingerprint| fingerprint.bytes)
    }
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
    /// Whether readers get less of its HTML than is stored.
    pub(crate) has_bad_markup: bool,
    /// The undeclared key that makes it a draft, in quotes.
    pub(crate) draft_key: Option<String>,
}

/// Reads the records of one file.
#[derive(Debug)]
pub(crate) struct Intake<'a> {
    model: &'static str,
    layout: &'a Layout,
    drop_unknown: bool,
    makes_fingerprints: bool,
    /// Whether the database has fingerprints of format 1 that no import has matched yet.
    has_format_1: bool,
}

impl<'a> Intake<'a> {
    /// For records that have ids, or that are only checked. It needs no database.
    pub(crate) fn new(model: &'static str, layout: &'a Layout, drop_unknown: bool) -> Self {
        Self { model, layout, drop_unknown, makes_fingerprints: false, has_format_1: false }
    }

    /// For an import that recognises the records which an earlier one has added.
    pub(crate) fn for_import(service: &'a JsonService, drop_unknown: bool) -> Result<Self> {
        let has_format_1 = service.prepare_format_1_imports()?;
        Ok(Self {
            makes_fingerprints: true,
            has_format_1,
            ..Self::new(service.name(), &service.served.layout, drop_unknown)
        })
    }

    /// A withdrawn record is read too, so that an import can look whether it is published here.
    pub(crate) fn read(&self, json: Value) -> std::result::Result<Incoming, Errors> {
        let mut envelope = Envelope::new(self.model, Stage::Draft, Map::new());
        let now = envelope.updated;
        let header = envelope.read_header(&json);
        // Harvesters ask what has changed since their last visit, and to them this has.
        envelope.updated = now;
        let (stated, access, losses) = (SourceStatus::of(&json), AccessEvidence::of(&json), losses(&json));
        let created = json["created"].clone();

        let mut content = self.layout.content_of(json)?;
        // An import brings no file contents.
        content.shift_remove("files");
        let dropped =
            if self.drop_unknown { Dropped::take_from(&mut content, self.layout) } else { Dropped::default() };
        let status = dropped.hints.iter().map(SourceStatus::of_hint).fold(stated, Ord::max);
        if status != SourceStatus::Withdrawn && dropped.leaves_nothing(&content) {
            return Err(nothing_left(&dropped).into());
        }
        if let Err(mut errors) = header {
            errors.extend(self.layout.errors(&content));
            return Err(errors);
        }

        let row = (self.makes_fingerprints && envelope.id.is_empty()).then(|| hash_row(&content, &created));
        let format_1 = (row.is_some() && self.has_format_1).then(|| format_1::Hashes::of(&content, self.layout));
        let is_restricted = access.restrict(&mut content, &dropped, self.layout);
        let fingerprint =
            row.map(|(row, bytes)| Fingerprint { row, visibility: hash_visibility(status, &content), bytes, format_1 });
        let draft_hint = dropped.hints.iter().find(|hint| SourceStatus::of_hint(hint) == SourceStatus::Draft);
        let draft_key = draft_hint.map(|hint| quoted(hint.path.strip_prefix("metadata.").unwrap_or(&hint.path)));
        envelope.content = content;
        let has_bad_markup = !self.layout.markup_errors(&envelope).is_empty();
        let changes = Changes { dropped: dropped.paths, losses, is_restricted, has_bad_markup, draft_key };
        Ok(Incoming { envelope, status, changes, fingerprint })
    }
}

fn nothing_left(dropped: &Dropped) -> FieldError {
    let examples: Vec<_> = dropped.paths.iter().take(3).map(|path| quoted(path)).collect();
    let message =
        format!("Nothing is left of the record without its undeclared fields, such as {}.", examples.join(", "));
    FieldError::new("nothing_left", message)
}
