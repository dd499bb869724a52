//! Finding the values of one kind in a record, such as its terms, wherever they are.

use std::borrow::Cow;
use std::fmt;

use serde_json::{Map, Value};

use super::choose_variant;
use crate::describe::{Content, Field, Shape, Type, Variant};

#[derive(Debug, Clone, PartialEq, Eq)]
enum Step {
    Key(Cow<'static, str>),
    Index(usize),
}

/// Where a value is in its record. It prints as the dotted path of an error.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Place(Vec<Step>);

impl Place {
    pub(crate) fn is_top(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn get<'v>(&self, content: &'v Map<String, Value>) -> Option<&'v Value> {
        let [Step::Key(first), rest @ ..] = &self.0[..] else { return None };
        rest.iter().try_fold(content.get(&**first)?, |value, step| match step {
            Step::Key(key) => value.get(&**key),
            Step::Index(index) => value.get(index),
        })
    }

    pub(crate) fn get_mut<'v>(&self, content: &'v mut Map<String, Value>) -> Option<&'v mut Value> {
        let [Step::Key(first), rest @ ..] = &self.0[..] else { return None };
        rest.iter().try_fold(content.get_mut(&**first)?, |value, step| match step {
            Step::Key(key) => value.get_mut(&**key),
            Step::Index(index) => value.get_mut(index),
        })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, step) in self.0.iter().enumerate() {
            let separator = if position == 0 { "" } else { "." };
            match step {
                Step::Key(key) => write!(f, "{separator}{}", super::report::shortened(key))?,
                Step::Index(index) => write!(f, "{separator}{index}")?,
            }
        }
        Ok(())
    }
}

/// Every value for which `pick` has an answer. It is asked about a field's type, then about the
/// types inside that, and is not asked about the inside of a value that it has picked.
pub(crate) fn find<'v, T>(
    fields: &[Field],
    content: &'v Map<String, Value>,
    pick: impl Fn(&Field, &Type, &'v Value) -> Option<T>,
) -> Vec<(Place, T)> {
    let mut finder = Finder { pick, place: Place::default(), found: Vec::new() };
    finder.object(fields, content);
    finder.found
}

/// Like [`find`], in the value of one field.
pub(crate) fn find_in<'v, T>(
    field: &Field,
    value: &'v Value,
    pick: impl Fn(&Field, &Type, &'v Value) -> Option<T>,
) -> Vec<(Place, T)> {
    let mut finder = Finder { pick, place: Place::default(), found: Vec::new() };
    finder.value(field, &field.ty, value);
    finder.found
}

struct Finder<P, T> {
    pick: P,
    place: Place,
    found: Vec<(Place, T)>,
}

impl<'v, T, P: Fn(&Field, &Type, &'v Value) -> Option<T>> Finder<P, T> {
    fn object(&mut self, fields: &[Field], object: &'v Map<String, Value>) {
        let given = fields.iter().filter_map(|field| Some((field, field.entry_in(object)?)));
        for (field, (name, value)) in given.take(object.len()) {
            self.step(Step::Key(name.into()), field, &field.ty, value);
        }
    }

    fn step(&mut self, step: Step, field: &Field, ty: &Type, value: &'v Value) {
        self.place.0.push(step);
        self.value(field, ty, value);
        self.place.0.pop();
    }

    /// The options of a newtype's field and those of the field that holds it are one set.
    fn inner(&mut self, outer: &Field, inner: &Field, value: &'v Value) {
        self.value(&Field { vocabulary: outer.vocabulary.or(inner.vocabulary), ..*inner }, &inner.ty, value);
    }

    fn value(&mut self, field: &Field, ty: &Type, value: &'v Value) {
        if let Some(picked) = (self.pick)(field, ty, value) {
            return self.found.push((self.place.clone(), picked));
        }
        match (*ty, value) {
            (Type::Newtype(inner), _) => self.inner(field, inner, value),
            (Type::Custom(custom), Value::Array(_) | Value::Object(_)) => self.value(field, &custom.draft, value),
            (Type::List(ty), Value::Array(items)) => {
                items.iter().enumerate().for_each(|(index, item)| self.step(Step::Index(index), field, ty, item));
            }
            (Type::Map(ty), Value::Object(items)) => {
                items.iter().for_each(|(key, item)| self.step(Step::Key(key.clone().into()), field, ty, item));
            }
            (Type::Named(_, definition), _) => self.named(field, definition().shape, value),
            _ => {}
        }
    }

    fn named(&mut self, field: &Field, shape: Shape, value: &'v Value) {
        match (shape, value) {
            (Shape::Struct(fields), Value::Object(object)) => self.object(fields, object),
            (Shape::Tagged(tag, variants), Value::Object(object)) => {
                self.object(Variant::tagged(variants, tag, object).map_or(&[], Variant::fields), object);
            }
            (Shape::Untagged(variants), _) => {
                match (variants.get(choose_variant(variants, value)).map(|variant| variant.content), value) {
                    (Some(Content::Value(inner)), _) => self.inner(field, inner, value),
                    (Some(Content::Fields(fields)), Value::Object(object)) => self.object(fields, object),
                    _ => {}
                }
            }
            _ => {}
        }
    }
}
