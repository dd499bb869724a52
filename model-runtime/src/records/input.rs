//! Checking what a client sends, with no need of a database.

use serde_json::{Map, Value};
use unicode_normalization::UnicodeNormalization;

use super::DraftRules;
use super::layout::envelope_fields;
use crate::compose::{Blueprint, BuildError};
use crate::describe::{Custom, Exposure, Field, Format, Type};
use crate::errors::{Errors, FieldError};
use crate::schema::Stage;
use crate::validate::find::find;
use crate::validate::{self, Tidy};

type Content = Map<String, Value>;

/// What is known of the rules that content must keep to be published.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rules {
    Hold,
    Unknown,
}

/// The top-level keys of one model, and what can be asked of content that has them.
#[derive(Debug)]
pub(crate) struct Layout {
    /// The keys that a client writes.
    pub(crate) writable: Vec<Field>,
    output_only: Vec<&'static str>,
    /// The writable keys with a read-only or write-only field inside. Walks skip the others.
    guarded: Vec<Field>,
    /// The writable keys with a term or a link inside.
    pub(crate) relating: Vec<Field>,
    /// The writable keys with a custom type inside.
    customized: Vec<Field>,
    /// The writable keys with an `Html` field inside.
    #[cfg(feature = "server")]
    pub(super) with_html: Vec<Field>,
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
            customized: writable
                .iter()
                .filter(|it| it.contains(|field| matches!(field.ty, Type::Custom(_))))
                .copied()
                .collect(),
            relating: writable.iter().filter(|section| section.contains(relates)).copied().collect(),
            #[cfg(feature = "server")]
            with_html: writable.iter().filter(|it| it.contains(super::markup::may_be_html)).copied().collect(),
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
        self.clean_custom_text(&mut content);
        Ok(content)
    }

    /// As in InvenioRDM, the text of custom fields is trimmed and composed, and loses its control characters.
    fn clean_custom_text(&self, content: &mut Content) {
        let Some(section) = self.writable.iter().find(|section| section.name == "custom_fields") else { return };
        let cleaned = find(std::slice::from_ref(section), content, |_, ty, value| {
            let text = value.as_str().filter(|_| matches!(ty, Type::Text(Format::Plain)))?;
            let kept: String =
                text.chars().filter(|letter| !letter.is_control() || "\n\t".contains(*letter)).nfc().collect();
            (kept.trim() != text).then(|| kept.trim().to_owned())
        });
        for (place, text) in cleaned {
            place.get_mut(content).into_iter().for_each(|value| *value = text.as_str().into());
        }
    }

    /// Takes out the top-level keys that the model does not have, and returns them.
    pub(crate) fn take_foreign(&self, content: &mut Content) -> Content {
        let mut foreign = Content::new();
        content.retain(|key, value| {
            let is_known = self.writable.iter().any(|field| field.name == key);
            foreign.extend((!is_known).then(|| (key.clone(), value.take())));
            is_known
        });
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
    pub(crate) fn admit(&self, stage: Stage, content: &mut Content) -> Result<Rules, Errors> {
        match stage {
            Stage::Record => {
                self.errors(content).into_result()?;
                self.finish(content);
                Ok(Rules::Hold)
            }
            Stage::Draft if self.free_form => {
                let metadata = content.shift_remove("metadata");
                if metadata.as_ref().is_some_and(|metadata| !metadata.is_object()) {
                    return Err(FieldError::new("type", "Invalid input type.").at("metadata").into());
                }
                let rest: Vec<_> = self.writable.iter().filter(|field| field.name != "metadata").copied().collect();
                admit_draft(&rest, content)?;
                content.extend(metadata.map(|metadata| ("metadata".to_owned(), metadata)));
                Ok(Rules::Unknown)
            }
            Stage::Draft => admit_draft(&self.writable, content),
        }
    }

    /// Brings valid content into the form in which it is published.
    pub(crate) fn finish(&self, content: &mut Content) {
        validate::tidy(Tidy::Record, &self.writable, content);
    }

    /// Completes what a client sent with what it could not send, or did not speak of.
    pub(crate) fn carry_over(&self, sent: &mut Content, stored: Option<&Content>) -> Result<(), Errors> {
        for field in &self.writable {
            let is_replaced_whole = ["metadata", "custom_fields"].contains(&field.name);
            match stored.and_then(|stored| stored.get(field.name)) {
                Some(_) if sent.contains_key(field.name) => {}
                Some(_) if is_replaced_whole => drop(sent.insert(field.name.to_owned(), Map::new().into())),
                Some(old) => drop(sent.insert(field.name.to_owned(), old.clone())),
                None => {}
            }
        }
        let retired =
            find(&self.guarded, sent, |field, _, value| (field.retired && !value.is_null()).then(|| value.clone()));
        validate::keep_unwritable(&self.guarded, sent, stored);
        let changed =
            retired.into_iter().filter(|(place, value)| !place.get(sent).is_some_and(|kept| is_echo(kept, value)));
        let closed =
            |(place, _)| FieldError::new("retired", "This field is retired, and takes no new value.").at(place);
        changed.map(closed).collect::<Errors>().into_result()
    }

    /// Whether a top-level key has a custom type inside.
    pub(crate) fn is_customized(&self, key: &str) -> bool {
        self.customized.iter().any(|section| section.name == key)
    }

    /// The content with each custom type's `to_display` in place of its value.
    pub(crate) fn for_display(&self, content: Content) -> Content {
        self.with_stand_ins(content, |custom, value| (custom.display)(value))
    }

    /// The content with each custom type's `to_index` in place of its value.
    pub(crate) fn for_index(&self, content: Content) -> Content {
        self.with_stand_ins(content, |custom, value| (custom.index)(value))
    }

    fn with_stand_ins(&self, mut content: Content, stand_in: fn(&Custom, &Value) -> Option<Value>) -> Content {
        let pick = |_: &Field, ty: &Type, value: &Value| {
            if let Type::Custom(custom) = ty { stand_in(custom, value) } else { None }
        };
        for (place, replacement) in find(&self.customized, &content, pick) {
            place.get_mut(&mut content).into_iter().for_each(|value| value.clone_from(&replacement));
        }
        content
    }

    pub(crate) fn hide_write_only(&self, content: &mut Content) {
        validate::hide_write_only(&self.guarded, content);
    }
}

fn admit_draft(fields: &[Field], content: &mut Content) -> Result<Rules, Errors> {
    let blockers = validate::check_fields(fields, content).into_draft_errors()?;
    validate::tidy(Tidy::Draft, fields, content);
    Ok(if blockers.is_empty() { Rules::Hold } else { Rules::Unknown })
}

pub(crate) fn relates(field: &Field) -> bool {
    field.vocabulary.is_some() || matches!(field.ty, Type::Custom(custom) if custom.links_to.is_some())
}

/// Whether `sent` is what a client was shown of `stored`: terms and links may have been expanded,
/// and a browser writes `2.0` as `2`.
pub(crate) fn is_echo(stored: &Value, sent: &Value) -> bool {
    match (stored, sent) {
        (Value::Array(stored), Value::Array(sent)) => {
            stored.len() == sent.len() && stored.iter().zip(sent).all(|(a, b)| is_echo(a, b))
        }
        (Value::Object(stored), Value::Object(sent)) => {
            let is_relation = stored.len() == 1 && stored.contains_key("id");
            (is_relation || stored.len() == sent.len())
                && stored.iter().all(|(key, a)| sent.get(key).is_some_and(|b| is_echo(a, b)))
        }
        _ => stored == sent || (stored.is_f64() && stored.as_f64() == sent.as_f64()),
    }
}
