//! Web pages.

use super::Api;
use crate::records::Links;
use crate::{Builder, Stage, part, preset};

part! {
    /// Turns the model's web pages on. Provided by `Ui`.
    pub Pages: Slot<UiSettings>;
    /// Files that a crate adds to the pages, or puts in place of ours, each under its path in a
    /// templates folder. The instance's own folder comes before them.
    ///
    /// ```
    /// model_runtime::register!(
    ///     model_runtime::presets::PageFiles,
    ///     "widgets/colour.html",
    ///     r#"<input type="color" value="{{ field.text }}" {{ field.attributes | safe }}>"#
    /// );
    /// ```
    pub PageFiles: Table<&'static str>;
}

/// The settings of `Ui`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UiSettings {
    /// Whether `/` leads to this model. If no model says so, it leads to the first by name.
    pub home: bool,
    /// Sections and fields that neither the form nor the landing page shows: `["pids", "access.embargo"]`.
    pub hide: &'static [&'static str],
}

/// A search page at `/NAME`, a landing page for each record, and a deposit form.
///
/// `Ui(home, hide = &["pids"])` changes them; see [`UiSettings`].
#[preset(provides(Pages), modifies(Links), depends_on(Api), settings = UiSettings, apply = ui)]
#[derive(Debug, Clone, Copy)]
pub struct Ui;

fn ui(model: &mut Builder<Ui>) {
    model.provide(Pages, model.settings());
    let name = model.name();
    model.add_link("self_html", move |context, record| {
        let form = if record.stage() == Stage::Draft { "/uploads" } else { "" };
        Some([context.base_url, form, "/", name, "/", record.id()].concat())
    });
    model.add_link("record_html", move |context, record| {
        (record.stage() == Stage::Draft).then(|| [context.base_url, "/", name, "/", record.id()].concat())
    });
    // The page of a parent leads to its latest version.
    for link in ["latest_html", "parent_html"] {
        model.add_link(link, move |context, record| {
            (record.stage() == Stage::Record).then(|| [context.base_url, "/", name, "/", record.parent_id()].concat())
        });
    }
}
