//! The declaration of a facet.

use crate::types::Translations;

/// A field whose values are counted, and can be chosen, in each search.
///
/// `#[field(facet)]` makes a plain one. `Builder::add_facet` takes one with a name and options.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Facet {
    pub(crate) field: String,
    pub(crate) label: Translations,
    pub(crate) levels: Levels,
    pub(crate) size: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Levels {
    One,
    /// From the `type` and `subtype` of each term.
    OfTerms,
    /// The outer level is this other field.
    Under(String),
}

impl Facet {
    /// A facet of the field with this path, such as `metadata.languages`.
    pub fn on(field: impl Into<String>) -> Self {
        Self { field: field.into(), label: Translations::default(), levels: Levels::One, size: 10 }
    }

    /// Sets its label in one language. With none, it has the field's label.
    #[must_use]
    pub fn label(mut self, language: &str, text: &str) -> Self {
        self.label.insert(language, text);
        self
    }

    /// Sets the most buckets on each level: 10. Chosen buckets, and years, are listed besides.
    #[must_use]
    pub fn size(self, size: usize) -> Self {
        Self { size, ..self }
    }

    /// Puts each term under its `props.type`; or, if it has none, under its id up to the first `-`.
    #[must_use]
    pub fn two_level(self) -> Self {
        Self { levels: Levels::OfTerms, ..self }
    }

    /// Puts each value under that of another field in the same item, as a subject under its scheme.
    #[must_use]
    pub fn under(self, outer: impl Into<String>) -> Self {
        Self { levels: Levels::Under(outer.into()), ..self }
    }
}
