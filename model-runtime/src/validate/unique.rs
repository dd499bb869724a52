//! The `unique` rule, in linear time.

use std::collections::HashSet;

use serde_json::Value;

use super::tidy::{Tidy, tidy_leaf};
use super::traverse::{Layout, Resolved};
use super::view;
use super::walk::Walk;
use crate::describe::Type;

pub(crate) fn has_duplicates(item_type: &Type, items: &[Value]) -> bool {
    Walk::default().first_duplicate(item_type, items).is_some()
}

/// A value reduced to its meaning: key order, aliases, `null`, defaults and `1.0` leave no trace.
#[derive(PartialEq, Eq, Hash)]
enum Meaning {
    Integer(i128),
    Scalar(Value),
    List(Vec<Meaning>),
    Object(Vec<(String, Meaning)>),
}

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
    pub(super) fn first_duplicate<'v>(&mut self, item_type: &Type, items: &'v [Value]) -> Option<&'v Value> {
        if items.len() < 2 {
            return None;
        }
        let mut seen = HashSet::new();
        items.iter().find(|item| !seen.insert(self.meaning(item_type, item)))
    }

    fn meaning(&mut self, ty: &Type, value: &Value) -> Meaning {
        match (self.resolve(ty, value), value) {
            (Resolved::Items(ty), Value::Array(items)) => {
                Meaning::List(items.iter().map(|item| self.meaning(ty, item)).collect())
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
                        None => field.implied().map(|implied| Self::default().meaning(&field.ty, &implied)),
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
