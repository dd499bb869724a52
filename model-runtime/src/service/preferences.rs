//! What each user has chosen for themselves.

use serde_json::{Value, json};

use super::{Repository, Result};
use crate::errors::FieldError;
use crate::records::{Error, Identity};
use crate::storage::{Transaction, users};
use crate::validate::view::LANGUAGE_TAG;

/// A user's own choices.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preferences {
    /// A language tag, such as `cs` or `pt-BR`. With none, the site's default holds.
    pub locale: Option<String>,
    /// Whether they get notifications: `true`.
    pub notifications: bool,
}

impl Preferences {
    pub(crate) fn of(transaction: &dyn Transaction, user: i64) -> Result<Self> {
        let (locale, notifications) = users::preferences(transaction, user)?.unwrap_or((None, true));
        Ok(Self { locale, notifications })
    }

    /// In the shape of an InvenioRDM user's `preferences`.
    pub(crate) fn to_json(&self) -> Value {
        json!({ "locale": self.locale, "notifications": { "enabled": self.notifications } })
    }
}

impl Repository {
    /// The preferences of a user who has signed in.
    pub fn preferences(&self, who: &Identity) -> Result<Preferences> {
        self.read(|transaction| Preferences::of(transaction, who.user_id().ok_or(Error::Forbidden)?))
    }

    /// Changes the preferences of a user who has signed in, and returns them.
    pub fn change_preferences(&self, who: &Identity, change: impl FnOnce(&mut Preferences)) -> Result<Preferences> {
        let user = who.user_id().ok_or(Error::Forbidden)?;
        self.write(|transaction| {
            let mut preferences = Preferences::of(transaction, user)?;
            change(&mut preferences);
            preferences.locale = preferences.locale.map(|locale| locale.replace('_', "-"));
            if preferences.locale.as_deref().is_some_and(|locale| !is_locale(locale)) {
                return Err(FieldError::new("format", "Not a language tag, such as `cs` or `pt-BR`.")
                    .at("locale")
                    .into());
            }
            users::set_preferences(transaction, user, preferences.locale.as_deref(), preferences.notifications)?;
            Ok(preferences)
        })
    }
}

pub(crate) fn is_locale(text: &str) -> bool {
    text.len() <= 35 && LANGUAGE_TAG.is_match(text)
}
