//! How a resource was made, and what it conforms to.

use model_runtime::prelude::*;

use super::{Citation, Contact, Dates, Identifier, Moment, Title};

/// The history of a resource.
#[model]
pub struct Lineage {
    /// The history, in words.
    #[field(index = text)]
    pub statement: Option<String>,
    /// What was done.
    pub process_steps: Vec<ProcessStep>,
    /// What it was made from.
    pub sources: Vec<Source>,
}

/// One thing that was done.
#[model]
pub struct ProcessStep {
    /// What was done.
    #[field(index = text)]
    pub description: String,
    /// Why.
    pub rationale: Option<String>,
    /// When, with the time of day.
    #[field(validate = has_time)]
    pub date: Option<Moment>,
    /// By whom.
    pub processors: Vec<Contact>,
    /// To what.
    pub sources: Vec<Source>,
}

fn has_time(moment: &Moment) -> Result<(), FieldError> {
    if moment.has_time() { Ok(()) } else { Err(FieldError::new("format", "ISO 19139 needs the time of day here.")) }
}

/// Something that a resource was made from.
#[model]
pub struct Source {
    /// What it is.
    pub description: Option<String>,
    /// Its title.
    pub title: Title,
    /// Its dates.
    pub dates: Dates,
    /// Its edition.
    pub edition: Option<String>,
    /// Its identifiers.
    pub identifiers: Vec<Identifier>,
    /// Who answers for it.
    pub contact: Option<Contact>,
    /// How it was made in turn.
    pub source_steps: Vec<ProcessStep>,
}

/// Whether a resource conforms to a standard or a profile.
#[model]
pub struct Conformance {
    /// The standard.
    pub specification: Option<Citation>,
    /// What conformance means here.
    pub explanation: Option<String>,
    /// Whether it conforms.
    pub result: Option<bool>,
}
