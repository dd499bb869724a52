//! One term, as its vocabulary defines it.

use std::collections::BTreeMap;

use model_macros::model;

use crate::types::Translations;

/// One term of a vocabulary, in the shape of InvenioRDM's vocabulary files.
#[model]
#[non_exhaustive]
pub struct TermEntry {
    /// What records call it by.
    #[field(
        length(min = 1, max = 512),
        pattern(
            r"^[^\s\x00-\x1f]([^\x00-\x1f]*[^\s\x00-\x1f])?$",
            message = "An id has no control character, and no space at either end."
        )
    )]
    pub id: String,
    /// Its name.
    #[field(items(min = 1))]
    pub title: Translations,
    /// What it means.
    pub description: Option<Translations>,
    /// The name or the address of an icon.
    pub icon: Option<String>,
    /// Facts about it, such as its counterpart in DataCite.
    #[serde(default)]
    pub props: BTreeMap<String, String>,
    /// Words that lists of terms can be narrowed by.
    pub tags: Vec<String>,
    /// Whether it is open to new use. If this is not given, a known term stays as it is.
    pub active: Option<bool>,
}

impl TermEntry {
    /// A term with this id and title.
    pub fn new(id: impl Into<String>, title: Translations) -> Self {
        Self {
            id: id.into(),
            title,
            description: None,
            icon: None,
            props: BTreeMap::new(),
            tags: Vec::new(),
            active: None,
        }
    }
}
