//! The parts that the service reads.

use serde_json::Value;

use super::{Component, Envelope, Identity, Minter, Policy};

crate::part! {
    /// The code that takes part in the life cycle, in order. Provided by `Records`.
    pub Components: List<dyn Component>;
    /// Who may do what. Provided by `Records`.
    pub Permissions: Slot<Policy>;
    /// Makes new ids. Provided by `Records`.
    pub IdMinter: Slot<dyn Minter>;
    /// Entries for the `links` of each record. Provided by `Records`.
    pub Links: Table<dyn Link>;
    /// Top-level keys that are worked out for each answer. Provided by `Records`.
    pub ComputedFields: Table<dyn ComputedField>;
    /// The schemas, the mappings and the UI description, by name. Provided by `Records`.
    pub GeneratedFiles: Table<Value>;
    /// Turns drafts on. Provided by `Drafts`.
    pub DraftRules: Slot<DraftSettings>;
    /// Turns files on. Provided by `Files`.
    pub FileRules: Slot<FileSettings>;
}

/// The settings of `Drafts`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DraftSettings {
    /// Whether a draft's metadata may be any JSON object. It is stored as sent, and not indexed.
    pub free_form: bool,
}

/// The settings of `Files`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileSettings {
    /// The most files in one record: 100.
    pub max_files: usize,
    /// The most bytes in one file: 100 GB.
    pub max_bytes: u64,
}

impl Default for FileSettings {
    fn default() -> Self {
        Self { max_files: 100, max_bytes: 100_000_000_000 }
    }
}

/// Makes one entry of a record's `links`. Any fitting closure is one.
pub trait Link: Send + Sync {
    /// The address, or `None` if this record has no such link.
    fn url(&self, context: &LinkContext, record: &Envelope) -> Option<String>;
}

impl<F: Fn(&LinkContext, &Envelope) -> Option<String> + Send + Sync> Link for F {
    fn url(&self, context: &LinkContext, record: &Envelope) -> Option<String> {
        self(context, record)
    }
}

/// What a link can be made from.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct LinkContext<'a> {
    /// The site's address, with no `/` at the end.
    pub base_url: &'a str,
    /// The address of the record or draft in the API.
    pub self_url: &'a str,
    /// Who the answer is for.
    pub identity: &'a Identity,
}

/// Works out one top-level key of each answer. Any fitting closure is one.
pub trait ComputedField: Send + Sync {
    /// The value, or `null` to leave the key out.
    fn value(&self, record: &Envelope) -> Value;
}

impl<F: Fn(&Envelope) -> Value + Send + Sync> ComputedField for F {
    fn value(&self, record: &Envelope) -> Value {
        self(record)
    }
}
