//! Why a store could not do what was asked.

use crate::errors::Errors;
use crate::records::Error;

pub(crate) type Result<T> = std::result::Result<T, StoreError>;

/// Why a store could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// The store had no record with this id when it was last populated.
    #[error("the store has no record `{0}`")]
    NotFound(String),
    /// A record cannot be pushed, or its file cannot be read.
    #[error("record `{id}`: {errors}")]
    Invalid {
        /// The record.
        id: String,
        /// What is wrong with it.
        errors: Errors,
    },
    /// Someone else has changed a record since the store was populated. Nothing was written.
    #[error("nothing was written, because of another change: {0}")]
    Conflict(String),
    /// The token is not valid, or does not allow this.
    #[error("{0}")]
    Denied(String),
    /// The store cannot be reached, or is busy. The same call may work later.
    #[error("{0}")]
    Unavailable(String),
    /// The model or the settings are wrong, or do not fit the store.
    #[error("{0}")]
    Setup(String),
    /// The repository refused or failed.
    #[error(transparent)]
    Repository(#[from] Error),
}

impl StoreError {
    pub(crate) fn invalid(id: &str, errors: impl Into<Errors>) -> Self {
        Self::Invalid { id: id.to_owned(), errors: errors.into() }
    }
}

impl From<crate::storage::Fault> for StoreError {
    fn from(fault: crate::storage::Fault) -> Self {
        Self::Repository(fault.into())
    }
}

impl From<crate::BuildError> for StoreError {
    fn from(error: crate::BuildError) -> Self {
        Self::Setup(error.to_string())
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::NotFound(id) => Self::NotFound(format!("The store's record `{id}`")),
            StoreError::Invalid { .. } | StoreError::Conflict(_) => Self::Refused(error.to_string()),
            StoreError::Denied(message) | StoreError::Setup(message) => Self::Setup(message),
            StoreError::Unavailable(message) => Self::Unavailable(message),
            StoreError::Repository(error) => error,
        }
    }
}
