//! The models of the example repository.

pub mod communities;
pub mod custom_fields;
pub mod notes;
mod pages;
pub mod records;
mod vocabularies;

// The samples are model-written: their institutes, projects and findings are invented.
model_runtime::register!(model_runtime::cli::Demo, "records", include_str!("../demo/records.jsonl"));
model_runtime::register!(model_runtime::cli::Demo, "communities", include_str!("../demo/communities.jsonl"));
