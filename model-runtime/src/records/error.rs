//! Why an action did not happen.

use super::{Envelope, Tombstone};
use crate::compose::BuildError;
use crate::errors::{Errors, FieldError};

/// Why an action did not happen. Whatever the reason, it changed nothing.
///
/// The exceptions are a backup and a restore that meet damaged files: they finish, and then name those as `Refused`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no such thing. The text names it.
    #[error("{0} does not exist.")]
    NotFound(String),
    /// The record was deleted.
    #[error("The record has been deleted.")]
    Gone(Box<Tombstone>),
    /// The policy does not allow it.
    #[error("Permission denied.")]
    Forbidden,
    /// The input is not valid, or the draft is not ready to publish.
    #[error(transparent)]
    Invalid(#[from] Errors),
    /// Someone changed the record after the revision that the caller expected. This is it now.
    #[error("The record has changed, and is now at revision {}.", .0.revision())]
    Stale(Box<Envelope>),
    /// The action makes no sense in this state, or a component vetoed it. The text says why.
    #[error("{0}")]
    Refused(String),
    /// The caller has done this too often. The same call may work after `retry_after`.
    #[error("{message}")]
    #[non_exhaustive]
    RateLimited {
        /// Which limit it is.
        message: String,
        /// How long the caller must wait.
        retry_after: std::time::Duration,
    },
    /// A back end cannot be reached, is busy or is full. The same call may work later.
    #[error("{0}")]
    Unavailable(String),
    /// The models or the settings are wrong.
    #[error("{0}")]
    Setup(String),
    /// A fault that the caller cannot mend.
    #[error("{0}")]
    Internal(String),
}

impl Error {
    /// A veto, with the reason to show to the user.
    pub fn refused(reason: impl Into<String>) -> Self {
        Self::Refused(reason.into())
    }
}

impl From<FieldError> for Error {
    fn from(error: FieldError) -> Self {
        Self::Invalid(error.into())
    }
}

impl From<BuildError> for Error {
    fn from(error: BuildError) -> Self {
        Self::Setup(error.to_string())
    }
}
