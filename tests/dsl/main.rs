//! The DSL and composition, with no server.

mod compose;
mod custom_fields;
mod custom_types;
mod differences;
mod drafts;
mod edtf_cases;
mod errors;
mod field_types;
mod floors;
mod limits;
mod oarepo_schemas;
mod oarepo_validation;
mod properties;
mod rules;
mod schemas;
mod serde_options;
mod shapes;
mod support;
