//! The last `read` rule of each custom field that a model has ever had.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::custom_fields::Declaration;
use crate::records::Who;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct ReadRules(BTreeMap<String, StoredWho>);

impl ReadRules {
    pub(super) fn update(&mut self, declared: &[Declaration]) {
        for field in declared.iter().filter(|field| !field.inherits_readers()) {
            self.0.insert(field.name().to_owned(), field.stated_readers().into());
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
