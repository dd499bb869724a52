//! Places that hold a model's published records: a folder, the repository's database, or GitLab.
//!
//! The stores need the feature `server`, and GitLab needs `gitlab`. A model says how its records
//! lie in a store's files with the preset [`StoreLayout`](crate::presets::StoreLayout).

mod rules;

pub use rules::{StoreRules, StoreSettings};

#[cfg(feature = "server")]
mod companion;
#[cfg(feature = "server")]
mod database;
#[cfg(feature = "server")]
mod disk;
#[cfg(feature = "server")]
mod document;
#[cfg(feature = "server")]
mod error;
#[cfg(feature = "server")]
pub(crate) mod folder;
#[cfg(feature = "gitlab")]
pub(crate) mod gitlab;
#[cfg(feature = "server")]
pub(crate) mod shelf;
#[cfg(feature = "server")]
mod store;
#[cfg(feature = "server")]
pub(crate) mod sync;

#[cfg(feature = "gitlab")]
pub use gitlab::{GitLabSettings, GitLabStore};
#[cfg(feature = "server")]
pub use {
    database::DatabaseStore,
    error::StoreError,
    folder::FolderStore,
    store::{Commit, Populated, Pushed, Store, Summary, WritableStore},
};
