//! The `Html` fields of a record: what in them blocks publication, and what is never served.

use serde_json::Value;

use super::Envelope;
use super::envelope::METADATA;
use super::input::Layout;
use crate::describe::{Exposure, Field, Format, Type};
use crate::errors::Errors;
use crate::schema::Stage;
use crate::validate::find::find;
use crate::validate::quick::Quick;
use crate::{html, limits};

impl Layout {
    /// The `Html` fields that have active content, or markup past a limit.
    pub(crate) fn markup_errors(&self, record: &Envelope) -> Errors {
        if !self.has_text(record, |text| !html::is_simple(text)) {
            return Errors::new();
        }
        let found = find(&self.with_html, &record.content, |field, ty, value| match value {
            // Nobody could mend a read-only field. It is disarmed when it is served.
            _ if field.exposure == Exposure::ReadOnly => Some(None),
            Value::String(text) if is_html(ty) => html::check(text).err().map(Some),
            _ => None,
        });
        found.into_iter().filter_map(|(place, error)| Some(error?.at(place))).take(limits::ERRORS).collect()
    }

    /// Takes the active content out of a published record that is on its way to a reader.
    ///
    /// A record has some if it is older than the rule, if its field has become `Html`, or if a component put it there.
    pub(crate) fn disarm(&self, record: &mut Envelope) {
        if record.stage == Stage::Draft || self.with_html.is_empty() {
            return;
        }
        let as_text = record.seen.verbatim.as_ref().filter(|_| self.with_html.iter().any(|it| it.name == METADATA));
        if as_text.is_some_and(|metadata| !is_passive_json(&metadata.text)) {
            record.parse_verbatim();
        }
        if !self.has_text(record, html::is_active) {
            return;
        }
        let holds_html = |field: &Field, ty: &Type, value: &Value| {
            ((value.is_string() && is_html(ty)) || has_lost_its_type(field)).then_some(())
        };
        for (place, ()) in find(&self.with_html, &record.content, holds_html) {
            place.get_mut(&mut record.content).into_iter().for_each(disarm_strings);
        }
    }

    /// Whether any string passes `is_wanted`, in the sections that have HTML. This is much quicker than a walk by type.
    fn has_text(&self, record: &Envelope, is_wanted: fn(&str) -> bool) -> bool {
        self.with_html
            .iter()
            .filter_map(|section| section.value_in(&record.content))
            .any(|it| any_string(it, is_wanted))
    }
}

impl Envelope {
    /// Names a published record to the operator, with its [`markup_errors`](Layout::markup_errors).
    pub(crate) fn warn_of_markup(&self, errors: &Errors) {
        for error in errors {
            tracing::warn!("{}/{} is stored whole, but readers get less of it: {error}", self.model, self.id);
        }
    }
}

/// Whether a field's own values may be HTML.
pub(super) fn may_be_html(field: &Field) -> bool {
    is_html(&field.ty) || has_lost_its_type(field)
}

fn is_html(ty: &Type) -> bool {
    match ty {
        Type::Text(Format::Html) => true,
        Type::Custom(custom) => is_html(&custom.draft),
        Type::Newtype(inner) => is_html(&inner.ty),
        _ => false,
    }
}

/// A custom field that is retired without its type may have been `Html`, and front ends may still trust it.
fn has_lost_its_type(field: &Field) -> bool {
    field.retired && matches!(field.ty, Type::Json)
}

fn any_string(value: &Value, is_wanted: fn(&str) -> bool) -> bool {
    match value {
        Value::String(text) => is_wanted(text),
        Value::Array(items) => items.iter().any(|item| any_string(item, is_wanted)),
        Value::Object(members) => members.values().any(|member| any_string(member, is_wanted)),
        _ => false,
    }
}

fn disarm_strings(value: &mut Value) {
    match value {
        Value::String(text) => html::disarm(text).into_iter().for_each(|passive| *text = passive),
        Value::Array(items) => items.iter_mut().for_each(disarm_strings),
        Value::Object(members) => members.values_mut().for_each(disarm_strings),
        _ => {}
    }
}

/// Whether no string in JSON that we have written would be active as HTML. It builds no tree.
fn is_passive_json(json: &str) -> bool {
    fn step_if_passive(reader: &mut Quick) -> Option<()> {
        match reader.peek() {
            b'{' | b'[' => reader.members(|reader, _| step_if_passive(reader)),
            b'"' => (!html::is_active(&reader.string()?)).then_some(()),
            _ => reader.skip_value(),
        }
    }
    html::json_has_only_ordinary_tags(json) || step_if_passive(&mut Quick::new(json)).is_some()
}
