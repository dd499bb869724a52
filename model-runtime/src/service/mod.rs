//! The life cycle of records, usable from Rust with no HTTP.
//!
//! A [`Repository`] gives each model's [`Service`](crate::Service), or its [`JsonService`].
//!
//! ```standalone_crate
//! use model_runtime::{Repository, Settings, prelude::*};
//!
//! #[model(name = "notes", presets(Records, Drafts))]
//! pub struct Note {
//!     pub title: String,
//! }
//!
//! # let folder = tempfile::tempdir()?;
//! let repository = Repository::open(Settings::in_folder(&folder))?;
//! let notes = repository.service::<Note>()?;
//! let author = repository.create_user("author", None, &[])?;
//!
//! let mut draft = notes.create_draft(&author, &NoteDraft::default())?;
//! assert_eq!(draft.errors()[0].field(), "metadata.title");
//!
//! draft.metadata.title = Some("Soil".into());
//! let draft = notes.update_draft(&author, &draft)?;
//! let record = notes.publish(&author, &draft.draft_id(), Some(draft.revision()))?;
//! assert_eq!(notes.read(&Identity::anonymous(), &record.record_id())?.metadata.title, "Soil");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each step of an action is a method of `Context`, which holds its transaction. The services
// below only open that transaction.

mod archive;
pub(crate) mod backup;
mod data_folder;
mod download;
mod editing;
mod embargo_upgrade;
mod file_check;
mod file_service;
mod files;
mod grants;
mod health;
mod history;
pub(crate) mod import;
mod inventory;
mod json;
pub(crate) mod listing;
pub(crate) mod notify;
mod panics;
mod patch;
mod places;
pub(crate) mod preferences;
mod reading;
pub(crate) mod relations;
mod removal;
pub(crate) mod repository;
mod retired;
pub(crate) mod search;
pub(crate) mod sessions;
pub(crate) mod settings;
mod stored;
pub(crate) mod terms;
mod transitions;
mod users;
mod verbatim;
mod versions;
pub(crate) mod workers;

pub use backup::BackupSize;
pub use file_service::FileService;
pub(crate) use files::NewFile;
pub use json::JsonService;
pub use preferences::Preferences;
pub(crate) use repository::{Repository, Served};
pub use search::{IndexDifference, IndexReport};
pub(crate) use settings::Settings;
pub(crate) use users::random_hex;
pub(crate) use verbatim::Form;

use crate::records::Error;
use crate::storage::Fault;

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Unavailable(message) => Self::Unavailable(message),
            Fault::Setup(message) => Self::Setup(message),
            Fault::Internal(message) => Self::Internal(message),
        }
    }
}

/// Waits for an asynchronous back end.
pub(crate) fn wait<T, E: Into<Error>>(future: impl Future<Output = std::result::Result<T, E>>) -> Result<T> {
    crate::blocking::wait(future).map_err(|error| Error::Internal(error.to_string()))?.map_err(Into::into)
}
