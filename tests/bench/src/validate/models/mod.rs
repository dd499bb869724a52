//! The same fields and rules, twice.
#![expect(clippy::struct_field_names, reason = "the names are InvenioRDM's")]

pub mod ours;
pub mod rival;
