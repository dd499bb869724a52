//! What a value turns out to be, once its variant is known. Walks that rewrite JSON share this.

use serde_json::{Map, Value};

use super::choose_variant;
use super::report::Path;
use super::walk::Walk;
use crate::describe::{Content, Field, Shape, Type, Variant};

/// The fields that an object may have.
#[derive(Clone, Copy)]
pub(crate) enum Layout<'a> {
    Struct(&'a [Field]),
    Variant(&'static str, &'static Variant),
    /// A draft of a tagged enum, with no usable tag.
    AnyVariant(&'static str, &'static [Variant]),
}

pub(crate) enum Resolved {
    Object(Layout<'static>),
    /// A list or a map of these.
    Items(&'static Type),
    Leaf(Type),
}

impl<'a> Layout<'a> {
    pub(crate) fn fields(self) -> impl Iterator<Item = &'a Field> {
        let (own, variants) = match self {
            Self::Struct(fields) => (fields, &[][..]),
            Self::Variant(_, variant) => (variant.fields(), &[][..]),
            Self::AnyVariant(_, variants) => (&[][..], variants),
        };
        own.iter().chain(variants.iter().flat_map(|variant| -> &'a [Field] { variant.fields() }))
    }

    pub(super) fn field(self, key: &str) -> Option<&'a Field> {
        match self {
            Self::Struct(fields) => fields.iter().find(|field| field.answers_to(key)),
            _ => self.fields().find(|field| field.answers_to(key)),
        }
    }

    /// The field that `key` is. With no tag several variants may have it: then the first that takes `value`.
    fn field_for(self, key: &str, value: &Value) -> Option<&'a Field> {
        let takes = |field: &&Field| {
            field.answers_to(key) && Walk::default().probe(|walk| walk.field(field, value, &Path::Root)).refusals == 0
        };
        matches!(self, Self::AnyVariant(..)).then(|| self.fields().find(takes)).flatten().or_else(|| self.field(key))
    }

    pub(super) fn tag(self) -> Option<&'static str> {
        match self {
            Self::Struct(_) => None,
            Self::Variant(tag, _) | Self::AnyVariant(tag, _) => Some(tag),
        }
    }
}

/// `choose` finds the variant of an untagged enum.
pub(super) fn resolve_with(ty: &Type, value: &Value, choose: &mut impl FnMut(&[Variant], &Value) -> usize) -> Resolved {
    match (*ty, value) {
        (Type::Newtype(field), _) => resolve_with(&field.ty, value, choose),
        (Type::Custom(custom), Value::Array(_) | Value::Object(_)) => resolve_with(&custom.draft, value, choose),
        (Type::List(item), Value::Array(_)) | (Type::Map(item), Value::Object(_)) => Resolved::Items(item),
        (Type::Named(_, definition), _) => match (definition().shape, value) {
            (Shape::Struct(fields), Value::Object(_)) => Resolved::Object(Layout::Struct(fields)),
            (Shape::Tagged(tag, variants), Value::Object(object)) => {
                let variant = Variant::tagged(variants, tag, object);
                Resolved::Object(variant.map_or(Layout::AnyVariant(tag, variants), |it| Layout::Variant(tag, it)))
            }
            (Shape::Untagged(variants), _) => {
                match variants.get(choose(variants, value)).map(|variant| variant.content) {
                    Some(Content::Value(field)) => resolve_with(&field.ty, value, choose),
                    Some(Content::Fields(fields)) if value.is_object() => Resolved::Object(Layout::Struct(fields)),
                    _ => Resolved::Leaf(*ty),
                }
            }
            _ => Resolved::Leaf(*ty),
        },
        _ => Resolved::Leaf(*ty),
    }
}

pub(crate) fn resolve(ty: &Type, value: &Value) -> Resolved {
    resolve_with(ty, value, &mut choose_variant)
}

/// Changes JSON in place, outside in.
pub(super) trait Rewrite: Sized {
    fn object(&mut self, _layout: Layout, _object: &mut Map<String, Value>) {}

    fn leaf(&mut self, _field: &Field, _ty: &Type, _value: &mut Value) {}

    /// Called before a field's value is visited, and with `None` after.
    fn step(&mut self, _into: Option<&'static str>) {}

    fn visit_object(&mut self, layout: Layout, object: &mut Map<String, Value>) {
        self.object(layout, object);
        for (key, value) in object {
            if let Some(field) = layout.field_for(key, value) {
                self.step(Some(field.name));
                self.visit(field, &field.ty, value);
                self.step(None);
            }
        }
    }

    fn visit(&mut self, field: &Field, ty: &Type, value: &mut Value) {
        match (resolve(ty, value), value) {
            (Resolved::Object(layout), Value::Object(object)) => self.visit_object(layout, object),
            (Resolved::Items(ty), Value::Array(items)) => items.iter_mut().for_each(|item| self.visit(field, ty, item)),
            (Resolved::Items(ty), Value::Object(items)) => {
                items.values_mut().for_each(|item| self.visit(field, ty, item));
            }
            (Resolved::Leaf(ty), value) => self.leaf(field, &ty, value),
            _ => {}
        }
    }
}
