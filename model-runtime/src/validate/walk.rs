//! The all-errors pass: one walk over JSON that finds everything wrong with it.

use serde_json::{Map, Value};

use super::enums::Memo;
use super::leaf::{fault, view_of};
use super::messages;
use super::report::{Path, Report, Severity, Tally};
use super::unique::Numbering;
use super::view::{LANGUAGE_TAG, View};
use crate::describe::{Check, Custom, Definition, Exposure, Field, Format, Presence, Rule, Shape, Subject, Type};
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
    pub(super) memo: Memo,
    pub(super) numbering: Numbering,
    /// Whether the walk is inside a write-only field, whose value no message may repeat.
    secret: bool,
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
    pub(super) fn aside<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        let memo = std::mem::take(&mut self.memo);
        let outcome = walk(self);
        self.memo = memo;
        outcome
    }

    pub(super) fn value(&mut self, ty: &Type, rules: &[Rule], value: &Value, path: &Path) {
        let before = self.report.tally;
        self.contents(ty, value, path);
        if !rules.is_empty() {
            self.rules_of(ty, rules, value, self.report.tally == before, path);
        }
    }

    /// Checks a value's type and all that is inside it.
    fn contents(&mut self, ty: &Type, value: &Value, path: &Path) {
        match (*ty, value) {
            (Type::Text(Format::Plain | Format::Html), Value::String(_)) => {}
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
                if let Some((severity, error)) = fault(ty, value) {
                    self.error(severity, path, || error);
                }
            }
        }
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
            let first = if known < object.len() { field.entry_in(object) } else { None };
            known += usize::from(first.is_some());
            let is_second =
                |alias: &&&str| first.is_some_and(|(name, _)| name != **alias) && object.contains_key(**alias);
            for alias in field.aliases.iter().filter(is_second) {
                self.error(Severity::Refuses, &Path::Key(path, alias), || messages::given_twice(field.name));
            }
            let path = Path::Key(path, field.name);
            match first {
                Some((_, value)) if !value.is_null() => self.field(field, value, &path),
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

    pub(super) fn field(&mut self, field: &Field, value: &Value, path: &Path) {
        let outer = self.secret;
        self.secret |= field.exposure == Exposure::WriteOnly;
        self.value(&field.ty, field.rules, value, path);
        self.secret = outer;
    }

    fn absent(&mut self, field: &Field, is_null: bool, path: &Path) {
        let has_own_words = |rule: &Rule| matches!(rule.check, Check::Items { .. }) && rule.message.is_some();
        let speaks_as_empty = matches!(field.presence, Presence::Empty) && field.rules.iter().any(has_own_words);
        let severity = match field.presence {
            Presence::Always => Severity::Refuses,
            _ if field.is_required() && !speaks_as_empty => Severity::Blocks,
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
                    if let Some(index) = self.first_duplicate(item_type, items) {
                        let is_secret = |field: &Field| field.exposure == Exposure::WriteOnly;
                        let shown = !self.secret && !Field::new("", **item_type).contains(is_secret);
                        let error = || messages::duplicate(index, shown.then_some(&items[index]));
                        self.error(severity, path, || error().reworded(rule.message));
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

    /// Applies rules to an item whose own errors have been reported already.
    fn rules_of_item(&mut self, ty: &Type, rules: &[Rule], item: &Value, path: &Path) {
        // A probe runs no validator. If it probed again for one, each level would double the work.
        let validates = !self.probing && rules.iter().any(|rule| matches!(rule.check, Check::Validate(_)));
        let sound = (validates || has_custom(ty)) && self.probe(|walk| walk.value(ty, &[], item, path)).total() == 0;
        self.rules_of(ty, rules, item, sound, path);
    }

    fn rules_of(&mut self, ty: &Type, rules: &[Rule], value: &Value, sound: bool, path: &Path) {
        if sound && let Some(value) = canonical(ty, value) {
            self.aside(|walk| walk.rules_of(ty.wire(), rules, &value, sound, path));
        } else if let Some(view) = view_of(ty.wire(), value) {
            self.rules(ty, rules, value, (view, sound), path);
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
pub(super) fn canonical(ty: &Type, value: &Value) -> Option<Value> {
    match ty {
        Type::Custom(custom) => (custom.parse)(value).ok(),
        Type::Newtype(field) => canonical(&field.ty, value),
        _ => None,
    }
}
