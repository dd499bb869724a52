//! What a model can say about its files in a store.

crate::part! {
    /// How records lie in a store's files. Provided by `StoreLayout`.
    pub StoreRules: Slot<StoreSettings>;
}

/// The settings of `StoreLayout`. A model without that preset has the defaults.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoreSettings {
    /// Whether a record's file holds its metadata alone, with no envelope around it: `false`.
    pub metadata_only: bool,
    /// The export formats that are written beside each record's JSON, by name: none.
    pub companions: &'static [&'static str],
    /// The dotted path, in the metadata, of the text that a summary shows: `title`.
    pub title: &'static str,
}

impl Default for StoreSettings {
    fn default() -> Self {
        Self { metadata_only: false, companions: &[], title: "title" }
    }
}
