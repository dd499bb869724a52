//! A small model, served with the routes of invenio-records-draft.

use model_runtime::prelude::*;

/// A short note.
#[model(name = "notes", version = "1.0.0", presets(Records, Drafts, Search, ClassicApi, Ui(hide = &["pids"])))]
pub struct Note {
    /// What the note is about.
    #[field(index = text_keyword, length(max = 200, draft_allowed))]
    #[field(export(dc = "title", datacite = "titles", json_ld = "name"))]
    pub title: String,
    /// The note itself.
    #[field(index = text)]
    #[field(export(dc = "description", datacite = "descriptions", json_ld = "text"))]
    pub text: Option<String>,
    /// Words to find it by.
    #[field(facet, items(unique))]
    #[field(export(dc = "subject", datacite = "subjects", json_ld = "keywords"))]
    pub tags: Vec<String>,
}
