//! The part of the all-errors pass that finds out which variant a value is.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::leaf::fault;
use super::messages;
use super::report::{Path, Severity, Tally};
use super::view::View;
use super::walk::Walk;
use crate::describe::{Content, Definition, Field, Format, Shape, Type, Variant};

/// What is known already, by the addresses of a value and its type. Without it, a recursive type
/// would take time exponential in its depth.
#[derive(Default)]
pub(super) struct Memo {
    probed: HashMap<(usize, usize), Tally>,
    chosen: HashMap<(usize, usize), usize>,
    pub(super) numbered: HashMap<(usize, usize), usize>,
}

/// The position of the untagged variant that `value` is, or is closest to being.
pub(crate) fn choose_variant(variants: &[Variant], value: &Value) -> usize {
    Walk::default().choose(variants, value)
}

impl Walk {
    pub(super) fn one_of(&mut self, variants: &'static [Variant], name: &str, path: &Path) {
        if Variant::find(variants, name).is_none() {
            self.error(Severity::Blocks, path, || messages::not_one_of(variants));
        }
    }

    pub(super) fn variants(&mut self, definition: &'static Definition, value: &Value, path: &Path) {
        if !self.probing {
            return self.chosen_variant(definition, value, path);
        }
        let key = (std::ptr::from_ref(value).addr(), std::ptr::from_ref(definition).addr());
        let found = self.memo.probed.get(&key).copied().unwrap_or_else(|| {
            let found = self.probe(|walk| walk.chosen_variant(definition, value, path));
            self.memo.probed.insert(key, found);
            found
        });
        self.report.tally.refusals += found.refusals;
        self.report.tally.blockers += found.blockers;
    }

    fn chosen_variant(&mut self, definition: &Definition, value: &Value, path: &Path) {
        match (definition.shape, value) {
            (Shape::Tagged(tag, variants), Value::Object(object)) => match Variant::tagged(variants, tag, object) {
                Some(variant) => self.tagged(tag, variant, object, path),
                None => self.unrecognized(tag, variants, object, path),
            },
            (Shape::Untagged(variants), _) => {
                if let Some(variant) = variants.get(self.choose(variants, value)) {
                    self.untagged(variant, value, path);
                }
            }
            _ => {}
        }
    }

    fn tagged(&mut self, tag: &str, variant: &Variant, object: &Map<String, Value>, path: &Path) {
        let before = self.report.tally;
        self.object(variant.fields(), Some(tag), object, path);
        if let Content::Value(field) = variant.content
            && let Some(wrapped) = field.ty.definition().filter(|wrapped| !wrapped.rules.is_empty() && !self.probing)
        {
            let mut untagged = object.clone();
            untagged.shift_remove(tag);
            let sound = self.report.tally == before;
            self.rules(&field.ty, wrapped.rules, &untagged.into(), (View::Other, sound), path);
        }
    }

    /// With no usable tag, a draft may hold whatever some variant could.
    fn unrecognized(&mut self, tag: &str, variants: &'static [Variant], object: &Map<String, Value>, path: &Path) {
        let tag_path = Path::Key(path, tag);
        match object.get(tag) {
            None | Some(Value::Null) => self.error(Severity::Blocks, &tag_path, messages::missing),
            Some(Value::String(name)) => self.one_of(variants, name, &tag_path),
            Some(other) => self.value(&Type::Text(Format::Plain), &[], other, &tag_path),
        }
        for (key, value) in object.iter().filter(|(key, _)| *key != tag) {
            let path = Path::Key(path, key);
            let candidates: Vec<&Field> =
                variants.iter().flat_map(Variant::fields).filter(|field| field.answers_to(key)).collect();
            let check = |walk: &mut Self, field: &Field| walk.field(field, value, &path);
            let Some(first) = candidates.first() else {
                self.error(Severity::Refuses, &path, messages::unknown);
                continue;
            };
            if !value.is_null() && candidates.iter().all(|field| self.probe(|walk| check(walk, field)).refusals > 0) {
                check(self, first);
            }
        }
    }

    fn untagged(&mut self, variant: &Variant, value: &Value, path: &Path) {
        match (variant.content, value) {
            (Content::Value(field), _) => self.value(&field.ty, field.rules, value, path),
            (Content::Fields(fields), Value::Object(object)) => self.object(fields, None, object, path),
            (Content::Fields(_), _) => self.error(Severity::Refuses, path, messages::not_an_object),
        }
    }

    pub(super) fn choose(&mut self, variants: &[Variant], value: &Value) -> usize {
        let key = (std::ptr::from_ref(value).addr(), variants.as_ptr().addr());
        self.memo.chosen.get(&key).copied().unwrap_or_else(|| {
            let position = self.closest(variants, value);
            self.memo.chosen.insert(key, position);
            position
        })
    }

    /// The first variant with no errors; failing that, the first with the fewest.
    fn closest(&mut self, variants: &[Variant], value: &Value) -> usize {
        let mut best = None;
        for (position, variant) in variants.iter().enumerate() {
            let found = self.probe(|walk| walk.untagged(variant, value, &Path::Root));
            if found == Tally::default() {
                return position;
            }
            let rank = (!takes_json_type(variant.content, value), found, position);
            best = Some(best.map_or(rank, |best| rank.min(best)));
        }
        best.map_or(0, |(.., position)| position)
    }
}

/// One wrong JSON type is a single error, but a worse match than an object with two bad keys.
fn takes_json_type(content: Content, value: &Value) -> bool {
    let Content::Value(field) = content else { return value.is_object() };
    match field.ty.definition().map(|definition| definition.shape) {
        Some(Shape::Struct(_) | Shape::Tagged(..)) => value.is_object(),
        Some(Shape::Values(_)) => value.is_string(),
        Some(Shape::Untagged(_)) => true,
        None => !matches!(fault(field.ty.wire(), value), Some((Severity::Refuses, _))),
    }
}
