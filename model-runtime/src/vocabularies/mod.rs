//! Controlled vocabularies, which the [`Term`](crate::Term)s of records come from.
//!
//! A record stores only a term's id. Its title is added on each read, so a renamed term shows everywhere.

mod entry;
#[cfg(feature = "server")]
pub(crate) mod reading;

pub use entry::TermEntry;

crate::part! {
    /// Vocabularies that come with the program: JSON Lines of [`TermEntry`], under the vocabulary's name.
    ///
    /// They are loaded at start-up, and never overwrite a term that has been imported.
    ///
    /// ```
    /// use model_runtime::vocabularies::BuiltInTerms;
    ///
    /// model_runtime::register!(BuiltInTerms, "colours", r#"{"id": "red", "title": {"en": "Red"}}"#);
    /// ```
    pub BuiltInTerms: Table<&'static str>;
}

/// What an import of terms did.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TermCounts {
    /// Terms that are new.
    pub added: usize,
    /// Terms that were there, and have changed.
    pub updated: usize,
    /// Terms that were there just so.
    pub unchanged: usize,
}
