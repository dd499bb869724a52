//! The all-errors pass, and the other walks over JSON that follow a description.
//!
//! Typed values are checked without any of this, by `FieldType::is_valid`. Both ask
//! [`View::obeys`] about each rule, so they cannot disagree about one.

mod enums;
mod exposure;
pub(crate) mod find;
pub(crate) mod json;
mod leaf;
mod messages;
pub(crate) mod quick;
mod report;
#[cfg(test)]
mod tests;
mod tidy;
pub(crate) mod traverse;
mod unique;
pub(crate) mod view;
mod walk;

pub(crate) use enums::choose_variant;
pub(crate) use exposure::{hide_write_only, keep_unwritable};
pub(crate) use messages::{missing, unparsed};
pub(crate) use tidy::{Tidy, drop_empty_collections, drop_unknown, tidy};
pub(crate) use unique::has_duplicates;
pub(crate) use view::View;
pub(crate) use walk::{check, check_fields};
