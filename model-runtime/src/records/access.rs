//! The parts of the envelope that every model has and that a client writes.

use model_macros::model;

use crate::errors::FieldError;
use crate::types::Date;

/// Who can see a record and its files.
#[model(validate = embargo_restricts)]
#[derive(Default)]
#[non_exhaustive]
pub struct Access {
    /// Who can see the record.
    #[serde(default)]
    pub record: Visibility,
    /// Who can download its files.
    #[serde(default)]
    pub files: Visibility,
    /// When the restrictions end.
    pub embargo: Option<AccessEmbargo>,
    #[field(read_only)]
    status: Option<String>,
}

/// Public or restricted.
#[model]
#[derive(Copy, Default, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Visibility {
    /// For anyone.
    #[default]
    Public,
    /// For the owner, and for those whom the policy names.
    Restricted,
}

/// An end to a record's restrictions.
#[model(validate = has_an_end)]
#[derive(Default)]
#[non_exhaustive]
pub struct AccessEmbargo {
    /// Whether the embargo is in force.
    #[serde(default)]
    pub active: bool,
    /// The day, in UTC, on which the embargo ends.
    pub until: Option<Date>,
    /// What becomes public on that day. If this is absent, all that is restricted does.
    #[field(index = none, help = "What becomes public on that day.")]
    pub covers: Option<EmbargoScope>,
    /// Why there is an embargo.
    #[field(index = text)]
    pub reason: Option<String>,
}

/// What the end of an embargo makes public.
#[model]
#[derive(Copy, Eq)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EmbargoScope {
    /// The files. A restricted record stays restricted.
    #[field(label = "Only the files")]
    Files,
    /// The record and its files.
    #[field(label = "The record and its files")]
    Record,
}

fn has_an_end(embargo: &AccessEmbargo) -> Result<(), FieldError> {
    if embargo.active && embargo.until.is_none() {
        let message = "Give the day on which the embargo ends, or remove the embargo.";
        return Err(FieldError::new("required", message).at("until"));
    }
    Ok(())
}

fn embargo_restricts(access: &Access) -> Result<(), FieldError> {
    let Some(embargo) = access.embargo.as_ref().filter(|embargo| embargo.active) else { return Ok(()) };
    let message = match (embargo.covers, access.record, access.files) {
        (None, Visibility::Public, Visibility::Public) => "An embargo needs a restricted record or restricted files.",
        (Some(EmbargoScope::Files), _, Visibility::Public) => {
            "The embargo covers the files, but they are public. Restrict them, or remove the embargo."
        }
        (Some(EmbargoScope::Record), Visibility::Public, _) => {
            "The embargo covers the record, but it is public. Restrict it, or remove the embargo."
        }
        _ => return Ok(()),
    };
    Err(FieldError::new("embargo", message).at("embargo"))
}

/// A persistent identifier that another service has issued, such as a DOI.
#[model]
#[non_exhaustive]
pub struct Pid {
    /// The identifier.
    #[field(length(min = 1))]
    pub identifier: String,
    /// Who issued it.
    #[serde(default = "external")]
    pub provider: String,
    /// The account at the provider.
    pub client: Option<String>,
}

impl Pid {
    /// An identifier from the provider `external`.
    pub fn new(identifier: impl Into<String>) -> Self {
        Self { identifier: identifier.into(), provider: external(), client: None }
    }
}

fn external() -> String {
    "external".to_owned()
}

/// What a client says about a record's files.
#[model]
pub(super) struct FileOptions {
    /// Whether the record has files. If it is `true`, publishing needs at least one.
    enabled: Option<bool>,
    /// The file to show first.
    default_preview: Option<String>,
    /// The files' keys, in the order to list them.
    order: Vec<String>,
    #[field(read_only)]
    count: Option<u64>,
    #[field(read_only)]
    total_bytes: Option<u64>,
    #[field(read_only, index = none)]
    entries: Option<serde_json::Value>,
}
