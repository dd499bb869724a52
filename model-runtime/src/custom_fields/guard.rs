//! Who sees and who changes each custom field.

use serde_json::Value;

use super::{Declaration, SECTION, of};
use crate::errors::{Errors, FieldError};
use crate::records::input::is_echo;
use crate::records::{Context, Envelope};

impl Context<'_> {
    fn may_read_field(&self, field: &Declaration, record: &Envelope) -> bool {
        self.served.readers_of(field).includes(self.identity, record.is_owned_by(self.identity))
    }

    /// Takes out the fields that the caller may not see, and any that is not declared here.
    pub(crate) fn hide_custom_fields(&self, record: &mut Envelope) {
        if self.identity.is_system() || !record.content.contains_key(SECTION) {
            return;
        }
        let visible: Vec<_> = of(self.model).iter().filter(|field| self.may_read_field(field, record)).collect();
        if let Some(Value::Object(values)) = record.content.get_mut(SECTION) {
            values.retain(|name, _| visible.iter().any(|field| field.name() == name));
        }
    }

    /// Replaces the errors of hidden fields, which may quote their values, by one that does not.
    pub(crate) fn hide_custom_errors(&self, record: &Envelope, errors: Errors) -> Errors {
        let is_hidden = |error: &FieldError| {
            let name = error.field().strip_prefix("custom_fields.").and_then(|rest| rest.split('.').next());
            of(self.model).iter().any(|field| Some(field.name()) == name && !self.may_read_field(field, record))
        };
        let (hidden, mut shown): (Errors, Errors) = errors.into_iter().partition(is_hidden);
        if !hidden.is_empty() {
            shown.push(
                FieldError::new("hidden", "A field that you cannot see is not ready. Ask a curator.").at(SECTION),
            );
        }
        shown
    }

    /// Keeps each stored value that the caller may not change, and refuses an attempt to.
    pub(crate) fn guard_custom_fields(&self, sent: &mut Envelope, stored: Option<&Envelope>) -> Result<(), Errors> {
        if sent.content.get(SECTION).is_some_and(|section| !section.is_object() && !section.is_null()) {
            // Validation names the wrong type.
            return Ok(());
        }
        let stored_values = stored.and_then(|stored| stored.section(SECTION).as_object());
        let mut errors = Errors::new();
        let is_open = |field: &Declaration| self.may_read_field(field, sent) && field.is_writable(self.identity, sent);
        let closed: Vec<_> = of(self.model).iter().filter(|field| !is_open(field)).collect();
        for field in closed {
            let old = stored_values.and_then(|values| values.get(field.name()));
            let new = sent.section(SECTION).get(field.name()).filter(|value| !value.is_null());
            // For a hidden field even the right value is refused, or the answer would confirm a guess.
            let is_unchanged =
                || self.may_read_field(field, sent) && old.is_some_and(|old| new.is_some_and(|new| is_echo(old, new)));
            if new.is_some() && !is_unchanged() {
                errors
                    .push(FieldError::new("forbidden", "You may not change this field.").at(field.name()).at(SECTION));
            } else if let Some(old) = old {
                sent.object_mut(SECTION).insert(field.name().to_owned(), old.clone());
            }
        }
        // Another process may know a field that this one does not. Validation then refuses, and it is not lost.
        let is_declared = |name: &str| of(self.model).iter().any(|field| field.name() == name);
        for (name, old) in stored_values.into_iter().flatten().filter(|(name, _)| !is_declared(name)) {
            sent.object_mut(SECTION).insert(name.clone(), old.clone());
        }
        errors.into_result()
    }
}
