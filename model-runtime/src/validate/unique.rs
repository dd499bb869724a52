//! The `unique` rule, in linear time.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::tidy::{Tidy, tidy_leaf};
use super::traverse::{Layout, Resolved, resolve_with};
use super::view;
use super::walk::{Walk, canonical};
use crate::describe::{Role, Type};

pub(crate) fn has_duplicates(item_type: &'static Type, items: &[Value]) -> bool {
    Walk::default().first_duplicate(item_type, items).is_some()
}

/// A value reduced to its meaning: key order, aliases, `null`, defaults and `1.0` leave no trace.
/// A term means its id.
#[derive(PartialEq, Eq, Hash)]
enum Meaning {
    Integer(i128),
    Scalar(Value),
    List(Vec<Meaning>),
    Object(Vec<(String, Meaning)>),
    /// A list or an object, by its number in [`Numbering`].
    Numbered(usize),
}

/// Gives equal meanings one number, so that a list of lists need not look inside them again.
#[derive(Default)]
pub(super) struct Numbering(HashMap<Meaning, usize>);

impl Meaning {
    fn object(mut entries: Vec<(String, Self)>) -> Self {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        Self::Object(entries)
    }

    fn of_json(value: &Value) -> Self {
        match value {
            Value::Number(number) => view::integer(number).map_or_else(|| Self::Scalar(value.clone()), Self::Integer),
            Value::Array(items) => Self::List(items.iter().map(Self::of_json).collect()),
            Value::Object(entries) => {
                Self::object(entries.iter().map(|(key, item)| (key.clone(), Self::of_json(item))).collect())
            }
            _ => Self::Scalar(value.clone()),
        }
    }
}

impl Walk {
    /// The position of the first item that repeats an earlier one.
    pub(super) fn first_duplicate(&mut self, item_type: &'static Type, items: &[Value]) -> Option<usize> {
        if items.len() < 2 {
            return None;
        }
        let mut seen = HashSet::new();
        items.iter().position(|item| !seen.insert(self.meaning_of_item(item_type, item)))
    }

    fn meaning_of_item(&mut self, ty: &'static Type, item: &Value) -> Meaning {
        let key = (std::ptr::from_ref(item).addr(), std::ptr::from_ref(ty).addr());
        if let Some(number) = self.memo.numbered.get(&key) {
            return Meaning::Numbered(*number);
        }
        let meaning = self.meaning(ty, item);
        if !matches!(meaning, Meaning::List(_) | Meaning::Object(_)) {
            return meaning;
        }
        let next = self.numbering.0.len();
        let number = *self.numbering.0.entry(meaning).or_insert(next);
        self.memo.numbered.insert(key, number);
        Meaning::Numbered(number)
    }

    fn meaning(&mut self, ty: &Type, value: &Value) -> Meaning {
        if let Some(value) = canonical(ty, value) {
            return self.aside(|walk| walk.meaning(ty.wire(), &value));
        }
        if let (Type::Named(Role::Term, _), Some(id)) = (ty.wire(), value.get("id")) {
            return Meaning::of_json(id);
        }
        match (resolve_with(ty, value, &mut |variants, value| self.choose(variants, value)), value) {
            (Resolved::Leaf(Type::Float { single }), Value::Number(number)) => {
                Meaning::of_json(&number.as_f64().map(|double| view::held(double, single)).into())
            }
            (Resolved::Items(ty), Value::Array(items)) => {
                Meaning::List(items.iter().map(|item| self.meaning_of_item(ty, item)).collect())
            }
            (Resolved::Items(ty), Value::Object(items)) => {
                Meaning::object(items.iter().map(|(key, item)| (key.clone(), self.meaning(ty, item))).collect())
            }
            (Resolved::Object(layout @ (Layout::Struct(_) | Layout::Variant(..))), Value::Object(object)) => {
                let mut entries = Vec::new();
                if let Layout::Variant(tag, variant) = layout {
                    entries.push((tag.to_owned(), Meaning::Scalar(variant.name.into())));
                }
                for field in layout.fields() {
                    let meaning = match field.value_in(object) {
                        Some(value) => Some(self.meaning(&field.ty, value)),
                        None => field.implied().map(|implied| self.aside(|walk| walk.meaning(&field.ty, &implied))),
                    };
                    entries.extend(meaning.map(|meaning| (field.name.to_owned(), meaning)));
                }
                Meaning::Object(entries)
            }
            (Resolved::Leaf(ty), _) => Meaning::of_json(tidy_leaf(Tidy::Record, &ty, value).as_ref().unwrap_or(value)),
            _ => Meaning::of_json(value),
        }
    }
}
