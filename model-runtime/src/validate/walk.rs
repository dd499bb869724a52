//! The all-errors pass: one walk over JSON that finds everything wrong with it.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::messages;
use super::report::{Path, Report, Severity, Tally};
use super::view::{self, LANGUAGE_TAG, View};
use crate::describe::{Check, Custom, Definition, Field, Format, Limit, Presence, Rule, Shape, Subject, Type};
use crate::errors::{Errors, FieldError};

/// Checks a value against its type.
pub(crate) fn check(ty: &Type, value: &Value) -> Report {
    let mut walk = Walk::default();
    walk.value(ty, &[], value, &Path::Root);
    walk.report
}

/// Checks an object against a list of fields.
pub(crate) fn check_fields(fields: &[Field], object: &Map<String, Value>) -> Report {
    let mut walk = Walk::default();
    walk.object(fields, None, object, &Path::Root);
    walk.report
}

#[derive(Default)]
pub(super) struct Walk {
    pub(super) report: Report,
    /// A probe only counts errors, to choose between variants. It runs no user's validator.
    pub(super) probing: bool,
    /// What probes found, by the addresses of a value and an enum. Without it, a recursive enum
    /// would take time exponential in its depth.
    pub(super) probed: HashMap<(usize, usize), Tally>,
}

impl Walk {
    pub(super) fn error(&mut self, severity: Severity, path: &Path, make: impl FnOnce() -> FieldError) {
        if self.report.count(severity) && !self.probing {
            self.report.list(severity, make().at(path));
        }
    }

    fn errors(&mut self, severity: Severity, path: &Path, errors: Errors, message: Option<&str>) {
        let errors = if errors.is_empty() { "Invalid value.".into() } else { errors };
        for error in errors {
            self.error(severity, path, || error.reworded(message));
        }
    }

    /// Walks a value that is not part of the input, and whose address may be used again.
    fn aside(&mut self, walk: impl FnOnce(&mut Self)) {
        let probed = std::mem::take(&mut self.probed);
        walk(self);
        self.probed = probed;
    }

    pub(super) fn value(&mut self, ty: &Type, rules: &[Rule], value: &Value, path: &Path) {
        let before = self.report.tally;
        let view = self.contents(ty, value, path);
        let sound = self.report.tally == before;
        if rules.is_empty() {
            return;
        }
        match (canonical(ty, value, sound), view) {
            (Some(value), _) => self.aside(|walk| walk.rules_of_item(ty.wire(), rules, &value, path)),
            (None, Some(view)) => self.rules(ty, rules, value, (view, sound), path),
            (None, None) => {}
        }
    }

    /// Checks a value's type and all that is inside it. `None` if rules have nothing to look at.
    fn contents<'v>(&mut self, ty: &Type, value: &'v Value, path: &Path) -> Option<View<'v>> {
        match (*ty, value) {
            (Type::Newtype(field), _) => self.value(&field.ty, field.rules, value, path),
            (Type::Custom(custom), _) => self.custom(custom, value, path),
            (Type::Named(_, definition), _) => self.named(ty, definition(), value, path),
            (Type::List(item_type), Value::Array(items)) => {
                for (index, item) in items.iter().enumerate() {
                    self.value(item_type, &[], item, &Path::Index(path, index));
                }
            }
            (Type::Map(item_type), Value::Object(entries)) => {
                for (key, item) in entries {
                    self.value(item_type, &[], item, &Path::Key(path, key));
                }
            }
            (Type::Translations, Value::Object(entries)) => {
                for (language, text) in entries {
                    let path = Path::Key(path, language);
                    if !LANGUAGE_TAG.is_match(language) {
                        self.error(Severity::Blocks, &path, messages::not_a_language);
                    }
                    self.value(&Type::Text(Format::Plain), &[], text, &path);
                }
            }
            _ => {
                let view = view_of(ty, value);
                return view.map_err(|(severity, error)| self.error(severity, path, || error)).ok();
            }
        }
        view_of(ty.wire(), value).ok()
    }

    fn custom(&mut self, custom: &Custom, value: &Value, path: &Path) {
        let before = self.report.tally;
        self.value(&custom.draft, &[], value, path);
        if self.report.tally == before
            && let Err(errors) = (custom.parse)(value)
        {
            self.errors(Severity::Blocks, path, errors, None);
        }
    }

    fn named(&mut self, ty: &Type, definition: &'static Definition, value: &Value, path: &Path) {
        let before = self.report.tally;
        match (definition.shape, value) {
            (Shape::Struct(fields), Value::Object(object)) => self.object(fields, None, object, path),
            (Shape::Values(variants), Value::String(name)) => self.one_of(variants, name, path),
            (Shape::Tagged(..), Value::Object(_)) | (Shape::Untagged(_), _) => self.variants(definition, value, path),
            _ => return self.error(Severity::Refuses, path, || messages::wrong_type(ty, value)),
        }
        self.rules(ty, definition.rules, value, (View::Other, self.report.tally == before), path);
    }

    /// `tag` is a key that the caller has dealt with.
    pub(super) fn object(&mut self, fields: &[Field], tag: Option<&str>, object: &Map<String, Value>, path: &Path) {
        let mut known = usize::from(tag.is_some());
        for field in fields {
            let mut given = field.names().filter_map(|name| Some((name, object.get(name)?)));
            let first = given.next();
            known += usize::from(first.is_some());
            for (alias, _) in given {
                self.error(Severity::Refuses, &Path::Key(path, alias), || messages::given_twice(field.name));
            }
            let path = Path::Key(path, field.name);
            match first {
                Some((_, value)) if !value.is_null() => self.value(&field.ty, field.rules, value, &path),
                _ => self.absent(field, first.is_some(), &path),
            }
        }
        if known < object.len() {
            for key in object.keys() {
                if Some(key.as_str()) != tag && !fields.iter().any(|field| field.answers_to(key)) {
                    self.error(Severity::Refuses, &Path::Key(path, key), messages::unknown);
                }
            }
        }
    }

    fn absent(&mut self, field: &Field, is_null: bool, path: &Path) {
        let severity = match field.presence {
            Presence::Always => Severity::Refuses,
            _ if field.is_required() => Severity::Blocks,
            Presence::Empty if field.rules.is_empty() => return,
            _ => {
                if let Some(implied) = field.implied() {
                    // A draft is refused for what was typed, never for what an absent key implies.
                    let rules: Vec<_> = field.rules.iter().map(|rule| Rule { draft_allowed: false, ..*rule }).collect();
                    self.aside(|walk| walk.value(&field.ty, &rules, &implied, path));
                }
                return;
            }
        };
        let error = if is_null { messages::null } else { messages::missing };
        self.error(severity, path, || error().reworded(field.required_message));
    }

    /// `sound` says that nothing inside the value is wrong, which a user's validator may rely on.
    pub(super) fn rules(&mut self, ty: &Type, rules: &[Rule], value: &Value, (view, sound): (View, bool), path: &Path) {
        for rule in rules {
            let severity = Severity::of(rule.draft_allowed);
            match (rule.check, ty.wire(), value) {
                (Check::Validate(validate), ..) => {
                    if !self.probing
                        && (sound || rule.draft_allowed)
                        && let Err(errors) = validate(Subject::Json(value))
                    {
                        self.errors(severity, path, errors, rule.message);
                    }
                }
                (Check::Unique, Type::List(item_type), Value::Array(items)) => {
                    if let Some(item) = self.first_duplicate(item_type, items) {
                        self.error(severity, path, || messages::duplicate(item).reworded(rule.message));
                    }
                }
                (Check::Each(rules), Type::List(item_type), Value::Array(items)) => {
                    for (index, item) in items.iter().enumerate() {
                        self.rules_of_item(item_type, rules, item, &Path::Index(path, index));
                    }
                }
                (Check::Each(rules), Type::Map(item_type), Value::Object(entries)) => {
                    for (key, item) in entries {
                        self.rules_of_item(item_type, rules, item, &Path::Key(path, key));
                    }
                }
                (check, ..) if !view.obeys(&check) => {
                    self.error(severity, path, || messages::broken(&check).reworded(rule.message));
                }
                _ => {}
            }
        }
    }

    /// Applies rules to a value whose own errors have been reported already.
    fn rules_of_item(&mut self, ty: &Type, rules: &[Rule], item: &Value, path: &Path) {
        let needs_soundness = has_custom(ty) || rules.iter().any(|rule| matches!(rule.check, Check::Validate(_)));
        let sound = needs_soundness && self.probe(|walk| walk.value(ty, &[], item, path)).total() == 0;
        if let Some(item) = canonical(ty, item, sound) {
            self.aside(|walk| walk.rules_of_item(ty.wire(), rules, &item, path));
        } else if let Ok(view) = view_of(ty.wire(), item) {
            self.rules(ty, rules, item, (view, sound), path);
        }
    }

    /// Counts the errors that `walk` finds, and reports none of them.
    pub(super) fn probe(&mut self, walk: impl FnOnce(&mut Self)) -> Tally {
        let outer = (std::mem::take(&mut self.report.tally), std::mem::replace(&mut self.probing, true));
        walk(self);
        let found = self.report.tally;
        (self.report.tally, self.probing) = outer;
        found
    }
}

fn has_custom(ty: &Type) -> bool {
    match ty {
        Type::Newtype(field) => has_custom(&field.ty),
        other => matches!(other, Type::Custom(_)),
    }
}

/// A custom type may rewrite what was typed. Rules see what it writes, as they do when typed.
fn canonical(ty: &Type, value: &Value, sound: bool) -> Option<Value> {
    match ty {
        Type::Custom(custom) if sound => (custom.parse)(value).ok(),
        Type::Newtype(field) => canonical(&field.ty, value, sound),
        _ => None,
    }
}

/// Looks at a value without looking inside it.
pub(super) fn view_of<'v>(ty: &Type, value: &'v Value) -> Result<View<'v>, (Severity, FieldError)> {
    let wrong_type = || (Severity::Refuses, messages::wrong_type(ty, value));
    match (*ty, value) {
        (_, Value::Null) => Err(wrong_type()),
        (Type::Text(format), Value::String(text)) => {
            View::of_text(format, text).ok_or_else(|| (Severity::Blocks, messages::unparsed(format)))
        }
        (Type::Integer { min, max }, Value::Number(number)) => match view::integer(number) {
            Some(integer) if (min..=max).contains(&integer) => Ok(View::Number(Limit::Integer(integer))),
            Some(_) => Err((Severity::Blocks, messages::outside(Limit::Integer(min), Limit::Integer(max)))),
            None => Err(wrong_type()),
        },
        (Type::Float { single }, Value::Number(number)) => {
            let double = number.as_f64().ok_or_else(wrong_type)?;
            let held = if single { view::narrow(double).map(view::widen) } else { Some(double) };
            held.map(|number| View::Number(Limit::Float(number))).ok_or_else(|| {
                let max = view::widen(f32::MAX);
                (Severity::Blocks, messages::outside(Limit::Float(-max), Limit::Float(max)))
            })
        }
        (Type::List(_), Value::Array(items)) => Ok(View::Count(items.len())),
        (Type::Map(_) | Type::Translations | Type::JsonObject, Value::Object(entries)) => {
            Ok(View::Count(entries.len()))
        }
        (Type::Bool, Value::Bool(_)) | (Type::Json | Type::Named(..), _) => Ok(View::Other),
        _ => Err(wrong_type()),
    }
}
