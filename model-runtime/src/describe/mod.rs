//! The `&'static` description that `#[model]` emits for each type.
//!
//! Validation reports, schemas, mappings and forms are all plain functions of it.

pub(crate) mod calendar;
pub(crate) mod edtf;
mod field;
mod fit;
mod pattern;
mod rule;
mod shape;

pub use edtf::EdtfForms;
pub(crate) use field::lookup;
pub use field::{Exposure, Field, Index, Localized, Presence, section};
pub use fit::{ensure, tag_misfit};
pub use pattern::Pattern;
pub use rule::{Bound, Check, Limit, Literal, Rule, Subject};
pub use shape::{Content, Custom, Definition, Format, Role, Shape, Type, Variant};
