//! The models of the example repository.

pub mod notes;
pub mod records;

// The samples are model-written: their institutes, projects and findings are invented.
model_runtime::register!(model_runtime::cli::Demo, "records", include_str!("../demo/records.jsonl"));
