//! Which project a GitLab store is, and how to get in.

use std::path::PathBuf;

use crate::stores::error::{Result, StoreError};

/// The settings of a [`GitLabStore`](super::GitLabStore). Its `Debug` form leaves the token out.
#[derive(Clone)]
#[non_exhaustive]
pub struct GitLabSettings {
    /// The address of the instance, with or without `/api/v4`.
    pub endpoint: String,
    /// The project's number, or its path, such as `group/catalogue`.
    pub project: String,
    /// The branch: `main`.
    pub branch: String,
    /// The folder of the local cache, which is made at first use.
    pub cache: PathBuf,
    pub(super) token: String,
}

impl GitLabSettings {
    /// `token` is an access token with the scope `api`.
    pub fn new(
        endpoint: impl Into<String>,
        project: impl Into<String>,
        token: impl Into<String>,
        cache: impl Into<PathBuf>,
    ) -> Self {
        let (endpoint, project, token) = (endpoint.into(), project.into(), token.into().trim().to_owned());
        Self { endpoint, project, branch: "main".to_owned(), cache: cache.into(), token }
    }

    /// Reads `STORE_GITLAB_ENDPOINT`, `_PROJECT_ID`, `_TOKEN`, `_CACHE_PATH` and, if it is set, `_BRANCH`.
    ///
    /// Each is also read with the prefix `STORE_GITLAB_STORE_`.
    pub fn from_env() -> Result<Self> {
        Self::from_lookup(variable)
    }

    /// `lookup` is given a variable's name without its prefix.
    pub(crate) fn from_lookup(lookup: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let need = |name| lookup(name).ok_or_else(|| StoreError::Setup(format!("STORE_GITLAB_{name} is not set")));
        let settings = Self::new(need("ENDPOINT")?, need("PROJECT_ID")?, need("TOKEN")?, need("CACHE_PATH")?);
        Ok(Self { branch: lookup("BRANCH").unwrap_or(settings.branch), ..settings })
    }
}

pub(crate) fn variable(name: &str) -> Option<String> {
    let value = |prefix| std::env::var(format!("{prefix}{name}")).ok().filter(|value| !value.trim().is_empty());
    value("STORE_GITLAB_").or_else(|| value("STORE_GITLAB_STORE_"))
}

/// The endpoint is left out too, as a mistaken one may hold a password.
impl std::fmt::Debug for GitLabSettings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("GitLabSettings");
        fields.field("project", &self.project).field("branch", &self.branch).field("cache", &self.cache);
        fields.finish_non_exhaustive()
    }
}
