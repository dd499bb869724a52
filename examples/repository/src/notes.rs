//! A small model, served with the routes of invenio-records-draft.

use model_runtime::prelude::*;

/// A short note.
#[model(name = "notes", version = "1.0.0", presets(Records, Drafts, Search, ClassicApi))]
pub struct Note {
    /// What the note is about.
    #[field(index = text_keyword, length(max = 200, draft_allowed))]
    pub title: String,
    /// The note itself.
    #[field(index = text)]
    pub text: Option<String>,
    /// Words to find it by.
    #[field(facet, items(unique))]
    pub tags: Vec<String>,
}
