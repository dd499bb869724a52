//! The last `read` rule of each custom field that a model has ever had.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::custom_fields::Declaration;
use crate::records::Who;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct ReadRules(BTreeMap<String, StoredWho>);

impl ReadRules {
    /// Only a rule that is written out replaces a stored one. A `read` that is missing may have been forgotten.
    pub(super) fn update(&mut self, declared: &[Declaration]) {
        for field in declared.iter().filter(|field| !field.inherits_readers()) {
            if field.read.is_some() || !self.0.contains_key(field.name()) {
                self.0.insert(field.name().to_owned(), field.stated_readers().into());
            }
        }
    }

    /// Warns of each field that had a rule, and that more people may read by its declaration.
    pub(super) fn warn_of_widening(&self, model: &str, declared: &[Declaration]) {
        for field in declared.iter().filter(|field| !field.inherits_readers()) {
            let (name, stated) = (field.name(), StoredWho::from(field.stated_readers()));
            if self.0.get(name).is_none_or(|stored| stored.covers(&stated)) {
                continue;
            }
            if field.read.is_some() {
                tracing::warn!(
                    "the `read` rule of the custom field `{name}` of `{model}` lets more people see it than before"
                );
            } else {
                tracing::warn!(
                    "the custom field `{name}` of `{model}` has lost its `read` rule, so every reader of a record sees it; \
                     put the rule back, or confirm this with the rule `anyone`"
                );
            }
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<Who> {
        self.0.get(name).map(Who::from)
    }
}

/// A [`Who`] in the form that is stored, which does not change with that type.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredWho {
    Nobody,
    Anyone,
    SignedIn,
    Owner,
    Role(String),
    Any(Vec<StoredWho>),
    All(Vec<StoredWho>),
}

impl StoredWho {
    /// Whether everyone in `other` is sure to be in this set too.
    fn covers(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Anyone, _) | (_, Self::Nobody) | (Self::SignedIn, Self::Owner | Self::Role(_)) => true,
            (_, Self::Any(others)) => others.iter().all(|other| self.covers(other)),
            (Self::All(sets), _) => sets.iter().all(|set| set.covers(other)),
            (Self::Any(sets), _) => sets.iter().any(|set| set.covers(other)),
            (_, Self::All(others)) => others.iter().any(|other| self.covers(other)),
            _ => self == other,
        }
    }
}

impl From<&Who> for StoredWho {
    fn from(who: &Who) -> Self {
        match who {
            // Start-up refuses `Member` in the rule of a field.
            Who::Nobody | Who::Member(_) => Self::Nobody,
            Who::Anyone => Self::Anyone,
            Who::SignedIn => Self::SignedIn,
            Who::Owner => Self::Owner,
            Who::Role(role) => Self::Role(role.clone()),
            Who::Any(sets) => Self::Any(sets.iter().map(Self::from).collect()),
            Who::All(sets) => Self::All(sets.iter().map(Self::from).collect()),
        }
    }
}

impl From<&StoredWho> for Who {
    fn from(stored: &StoredWho) -> Self {
        match stored {
            StoredWho::Nobody => Self::Nobody,
            StoredWho::Anyone => Self::Anyone,
            StoredWho::SignedIn => Self::SignedIn,
            StoredWho::Owner => Self::Owner,
            StoredWho::Role(role) => Self::Role(role.clone()),
            StoredWho::Any(sets) => Self::Any(sets.iter().map(Self::from).collect()),
            StoredWho::All(sets) => Self::All(sets.iter().map(Self::from).collect()),
        }
    }
}
