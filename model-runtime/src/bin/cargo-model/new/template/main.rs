//! A research-data repository.

use model_runtime::prelude::*;

/// A research dataset.
#[model(
    name = "datasets",
    version = "1.0.0",
    presets(Records, Drafts, Files, Search, RdmApi, Ui)
)]
pub struct Dataset {
    /// The name that others will cite.
    #[field(index = text_keyword, length(min = 3))]
    pub title: String,
    /// A year, a month, a day or an interval, such as 2023/2024-05.
    #[field(facet)]
    pub issued: Edtf,
    /// Who made it.
    #[field(index = text_keyword, items(min = 1))]
    pub creators: Vec<String>,
    /// What it holds, and how it was made.
    #[field(index = text)]
    pub description: Option<String>,
}

// What `serve --demo` publishes: a model-written sample. Change it with the model, or remove both.
model_runtime::register!(
    model_runtime::cli::Demo,
    "datasets",
    include_str!("demo.jsonl")
);

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
