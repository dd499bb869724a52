//! Checking what a client sends, with no need of a database.

use serde_json::{Map, Value};

use super::DraftRules;
use super::layout::envelope_fields;
use crate::compose::{Blueprint, BuildError};
use crate::describe::{Exposure, Field};
use crate::errors::{Errors, FieldError};
use crate::schema::Stage;
use crate::validate::{self, Tidy};

type Content = Map<String, Value>;

/// The top-level keys of one model, and what can be asked of content that has them.
#[derive(Debug)]
pub(crate) struct Layout {
    /// The keys that a client writes.
    pub(crate) writable: Vec<Field>,
    output_only: Vec<&'static str>,
    /// The writable keys with a read-only or write-only field inside. Walks skip the others.
    guarded: Vec<Field>,
    pub(crate) free_form: bool,
}

impl Layout {
    pub(crate) fn of(model: &Blueprint) -> Result<Self, BuildError> {
        let fields = envelope_fields(&model.sections)?;
        let (output_only, writable): (Vec<_>, Vec<_>) =
            fields.into_iter().partition(|it| it.exposure == Exposure::ReadOnly);
        let is_guarded = |section: &&Field| section.contains(|field| field.exposure != Exposure::ReadWrite);
        Ok(Self {
            output_only: output_only.iter().map(|field| field.name).collect(),
            guarded: writable.iter().filter(is_guarded).copied().collect(),
            writable,
            free_form: model.get(DraftRules).is_some_and(|rules| rules.free_form),
        })
    }

    /// The content of an envelope: all but its output-only keys.
    pub(crate) fn content_of(&self, envelope: Value) -> Result<Content, Errors> {
        let Value::Object(mut content) = envelope else {
            return Err(FieldError::new("type", "Invalid input type.").with_param("expected", "object").into());
        };
        content.retain(|key, _| !self.output_only.contains(&key.as_str()));
        for (section, keys) in [("access", &["status"][..]), ("files", &["entries", "count", "total_bytes"])] {
            if let Some(Value::Object(section)) = content.get_mut(section) {
                section.retain(|key, _| !keys.contains(&key.as_str()));
            }
        }
        Ok(content)
    }

    /// Takes out the top-level keys that the model does not have, and returns them.
    pub(crate) fn take_foreign(&self, content: &mut Content) -> Vec<String> {
        let is_foreign = |key: &&String| !self.writable.iter().any(|field| field.name == *key);
        let foreign: Vec<_> = content.keys().filter(is_foreign).cloned().collect();
        if !foreign.is_empty() {
            content.retain(|key, _| self.writable.iter().any(|field| field.name == key));
        }
        foreign
    }

    /// Takes out undeclared keys at every depth, and returns their paths.
    pub(crate) fn drop_unknown(&self, content: &mut Content) -> Vec<String> {
        validate::drop_unknown(&self.writable, content)
    }

    /// Everything in the content that blocks publication.
    pub(crate) fn errors(&self, content: &Content) -> Errors {
        validate::check_fields(&self.writable, content).into_errors()
    }

    /// Refuses content that `stage` cannot hold, and brings the rest into its stored form.
    pub(crate) fn admit(&self, stage: Stage, content: &mut Content) -> Result<(), Errors> {
        match stage {
            Stage::Record => {
                self.errors(content).into_result()?;
                self.finish(content);
            }
            Stage::Draft if self.free_form => {
                let metadata = content.shift_remove("metadata");
                if metadata.as_ref().is_some_and(|metadata| !metadata.is_object()) {
                    return Err(FieldError::new("type", "Invalid input type.").at("metadata").into());
                }
                let rest: Vec<_> = self.writable.iter().filter(|field| field.name != "metadata").copied().collect();
                admit_draft(&rest, content)?;
                content.extend(metadata.map(|metadata| ("metadata".to_owned(), metadata)));
            }
            Stage::Draft => admit_draft(&self.writable, content)?,
        }
        Ok(())
    }

    /// Brings valid content into the form in which it is published.
    pub(crate) fn finish(&self, content: &mut Content) {
        validate::tidy(Tidy::Record, &self.writable, content);
    }

    /// Completes what a client sent with what it could not send, or did not speak of.
    pub(crate) fn carry_over(&self, sent: &mut Content, stored: Option<&Content>) {
        for field in &self.writable {
            let is_replaced_whole = ["metadata", "custom_fields"].contains(&field.name);
            match stored.and_then(|stored| stored.get(field.name)) {
                Some(_) if sent.contains_key(field.name) => {}
                Some(_) if is_replaced_whole => drop(sent.insert(field.name.to_owned(), Map::new().into())),
                Some(old) => drop(sent.insert(field.name.to_owned(), old.clone())),
                None => {}
            }
        }
        validate::keep_unwritable(&self.guarded, sent, stored);
    }

    pub(crate) fn hide_write_only(&self, content: &mut Content) {
        validate::hide_write_only(&self.guarded, content);
    }
}

fn admit_draft(fields: &[Field], content: &mut Content) -> Result<(), Errors> {
    validate::check_fields(fields, content).into_draft_errors()?;
    validate::tidy(Tidy::Draft, fields, content);
    Ok(())
}
