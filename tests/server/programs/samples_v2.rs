//! The repository of `samples_v1.rs`, after each kind of change.

use model_runtime::prelude::*;

#[model(name = "samples", version = "2.0.0", presets(Records, Drafts, CustomFields, RdmApi), customize = migrations)]
struct Sample {
    title: String,
    /// Was text, such as "12 cm".
    depth: Option<f64>,
    #[serde(alias = "site")]
    location: Option<String>,
    #[field(retired)]
    shelf: Option<String>,
    /// New, and required.
    collector: String,
}

fn migrations(model: &mut Builder<Sample>) {
    if std::env::var_os("WITHOUT_MIGRATION").is_some() {
        return;
    }
    model.add_migration("2.0.0", |record| {
        if std::env::var("DIE_AT").is_ok_and(|id| id == record.id()) {
            std::process::exit(9);
        }
        if let Some(depth) = record.section_mut("metadata").get_mut("depth") {
            // Run twice on one record, this would fail.
            let centimetres = depth.as_str().and_then(|text| text.strip_suffix(" cm")?.parse::<f64>().ok());
            *depth = (centimetres.ok_or("The depth is not in centimetres.")? / 100.0).into();
        }
        Ok(())
    });
}

#[model(name = "lockers", version = "2.0.0", presets(Records, Drafts, Search, CustomFields, RdmApi, Ui, OaiPmh), customize = without_spare_code)]
struct Locker {
    #[field(export(dc = "title"))]
    title: String,
    #[field(index = none)]
    contents: Option<String>,
    /// Was write-only.
    #[field(retired, export(dc = "description"))]
    code: Option<String>,
    drawers: Vec<Drawer>,
    neighbours: Vec<RecordLink<Locker>>,
}

#[model]
struct Drawer {
    label: String,
    /// Was write-only.
    #[field(retired)]
    key: Option<String>,
    inner: Vec<Drawer>,
}

/// Was for curators only.
#[custom_field(name = "lab:rent", namespace = "https://example.org/lab", models("lockers"), retired)]
struct Rent(String);

fn without_spare_code(model: &mut Builder<Locker>) {
    model.add_migration("2.0.0", |record| {
        record.section_mut("metadata").as_object_mut().and_then(|fields| fields.shift_remove("spare_code"));
        Ok(())
    });
}

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
