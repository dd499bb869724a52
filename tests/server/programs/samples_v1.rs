//! A repository as it was at first. `samples_v2.rs` is the same one, later.

use std::sync::atomic::{AtomicBool, Ordering};

use model_runtime::Error;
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

#[model(name = "lockers", presets(Records, Drafts, Search, CustomFields, RdmApi, Ui, OaiPmh), customize = with_inspection)]
struct Locker {
    #[field(export(dc = "title"))]
    title: String,
    #[field(index = none, export(dc = "description"))]
    contents: Option<String>,
    #[field(write_only)]
    code: Option<String>,
    #[field(write_only)]
    spare_code: Option<String>,
    drawers: Vec<Drawer>,
    neighbours: Vec<RecordLink<Locker>>,
}

#[model]
struct Drawer {
    label: String,
    #[field(write_only)]
    key: Option<String>,
    inner: Vec<Drawer>,
}

#[custom_field(name = "lab:rent", namespace = "https://example.org/lab", models("lockers"), read = Who::role("curator"))]
struct Rent(String);

/// Stands for a plug-in with faults, which show while `FAULTY` is set.
struct Inspection;

static HAS_STUCK: AtomicBool = AtomicBool::new(false);

impl Component for Inspection {
    fn before_save(&self, context: &Context, record: &mut Envelope, _: Option<&Envelope>) -> Result<(), Error> {
        assert!(!is_triggered(context, record, "explosive"), "the locker exploded");
        Ok(())
    }

    fn publish_blockers(&self, context: &Context, draft: &Envelope) -> Result<Errors, Error> {
        assert!(!is_triggered(context, draft, "jammed"), "the door is jammed");
        if is_triggered(context, draft, "sticky") {
            assert!(HAS_STUCK.swap(true, Ordering::Relaxed), "the door sticks once");
        }
        if is_triggered(context, draft, "unchecked") {
            return Err(Error::Unavailable("The inspector is away.".to_owned()));
        }
        Ok(Errors::new())
    }
}

/// Only the indexer and the command line meet the faults, so that users can store what triggers them.
fn is_triggered(context: &Context, record: &Envelope, title: &str) -> bool {
    context.identity().is_system()
        && record.section("metadata")["title"] == title
        && std::env::var_os("FAULTY").is_some()
}

fn with_inspection(model: &mut Builder<Locker>) {
    model.add_component("inspection", Inspection);
}

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
