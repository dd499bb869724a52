//! What a component is told of the action.

use super::Identity;
use crate::compose::Blueprint;

/// The action that a component takes part in.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(crate) identity: &'a Identity,
    pub(crate) model: &'static Blueprint,
    #[cfg(feature = "server")]
    pub(crate) repository: &'a crate::service::Repository,
    #[cfg(feature = "server")]
    pub(crate) served: &'a crate::service::Served,
    #[cfg(feature = "server")]
    pub(crate) transaction: &'a dyn crate::storage::Transaction,
}

impl Context<'_> {
    /// Who the action is done for.
    pub fn identity(&self) -> &Identity {
        self.identity
    }

    /// The model whose component is running.
    pub fn blueprint(&self) -> &'static Blueprint {
        self.model
    }
}

impl std::fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Context")
            .field("identity", self.identity)
            .field("model", &self.model.name())
            .finish_non_exhaustive()
    }
}
