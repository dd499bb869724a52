//! A repository as it was at first. `samples_v2.rs` is the same one, later.

use model_runtime::prelude::*;

#[model(name = "samples", version = "1.0.0", presets(Records, Drafts, CustomFields, RdmApi))]
struct Sample {
    title: String,
    depth: Option<String>,
    site: Option<String>,
    shelf: Option<String>,
    never_used: Option<bool>,
}

/// Stands for a plug-in that the later program does not link.
#[custom_field(name = "lab:operator", namespace = "https://example.org/lab", models("samples"))]
struct Operator(String);

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
