//! The types that fields can have, and the traits of every `#[model]`.

mod collections;
mod edtf;
mod field_type;
mod geo;
mod language;
mod model;
mod primitives;
pub(crate) mod read;
mod temporal;
mod term;
mod text;
#[allow(missing_docs, reason = "public only through `__private`")]
pub(crate) mod unwrapping;
pub(crate) mod write;

pub use collections::Collection;
pub use edtf::{Edtf, EdtfDay};
pub use field_type::{Checked, CheckedDraft, DraftOf, FieldType, is_valid_draft, obeys_all, validate_as};
pub use geo::{GeoPoint, GeoPointDraft};
pub use language::{LangText, LangTextDraft, Translations};
pub use model::{Draft, Model, complete, to_value};
pub use temporal::{Date, DateTime, Time};
pub use term::{Term, TermDraft};
pub use text::{Html, Url};
