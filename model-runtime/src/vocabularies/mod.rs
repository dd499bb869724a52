//! Controlled vocabularies, which the [`Term`](crate::Term)s of records come from.
//!
//! A record stores only a term's id. Its title is added on each read, so a renamed term shows everywhere.

#[cfg(feature = "server")]
mod changes;
mod entry;
#[cfg(feature = "server")]
mod lookup;
#[cfg(feature = "server")]
pub(crate) mod reading;

#[cfg(feature = "server")]
pub use changes::TermCounts;
pub use entry::TermEntry;
#[cfg(feature = "server")]
pub(crate) use lookup::{EDITION, KnownTerm, TermCache, fold};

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
