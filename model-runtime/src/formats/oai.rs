//! `[oai]` in the settings file.

use serde::Deserialize;

use crate::limits;

/// What harvesters are told about a repository.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct OaiSettings {
    /// The repository's name: its namespace.
    pub name: Option<String>,
    /// Whom harvesters write to: `admin@example.invalid`.
    pub admin_email: Option<String>,
    /// The domain name in each `oai:NAMESPACE:ID`, which must never change: the site's host.
    pub namespace: Option<String>,
    /// The most items in one answer: 100.
    pub page_size: usize,
}

impl Default for OaiSettings {
    fn default() -> Self {
        Self { name: None, admin_email: None, namespace: None, page_size: 100 }
    }
}

fn is_in_domain(character: char) -> bool {
    character.is_ascii_alphanumeric() || ".-".contains(character)
}

impl OaiSettings {
    pub(crate) fn check(&self) -> Result<(), String> {
        let is_address = |text: &String| {
            let has_parts = |(name, domain): (&str, &str)| !name.is_empty() && domain.trim_matches('.').contains('.');
            text.split_once('@').is_some_and(has_parts) && !text.contains(char::is_whitespace)
        };
        if !(1..=limits::PAGE_SIZE).contains(&self.page_size) {
            Err(format!("`oai.page_size` must be from 1 to {}", limits::PAGE_SIZE))
        } else if !self.admin_email.as_ref().is_none_or(is_address) {
            Err("`oai.admin_email` must be an address such as data@example.org".to_owned())
        } else if self.namespace.as_ref().is_some_and(|name| name.is_empty() || !name.chars().all(is_in_domain)) {
            Err("`oai.namespace` must be a domain name such as data.example.org".to_owned())
        } else {
            Ok(())
        }
    }

    pub(crate) fn namespace_at(&self, base_url: &str) -> String {
        let host = base_url.split("//").nth(1).and_then(|rest| rest.split(|it| !is_in_domain(it)).next());
        self.namespace.as_deref().or(host.filter(|host| !host.is_empty())).unwrap_or("localhost").to_owned()
    }
}
