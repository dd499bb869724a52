//! Fields that were write-only. Their values stay in records if they are retired, and in the history if removed.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::describe::{Content, Definition, Exposure, Field, Shape, Type};
use crate::errors::{Errors, FieldError};

/// The keys that lead to a field. A list takes no step.
type Path = Vec<String>;

/// The step into each value of a map.
const ANY_KEY: &str = "*";
/// The step before a field of a type that holds itself, which may stand at any depth.
const ANY_DEPTH: &str = "**";

/// Each path that is or was write-only, and has not been declared as an ordinary field since.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct WriteOnlyPaths(BTreeSet<Path>);

impl WriteOnlyPaths {
    pub(super) fn update(&mut self, sections: &[Field]) {
        let declared = declared(sections);
        for (path, _) in declared.iter().filter(|(_, field)| !field.retired) {
            self.0.remove(path);
        }
        for (path, field) in declared {
            let was_write_only =
                |alias: &&str| self.0.contains(&[&path[..path.len() - 1], &[(*alias).to_owned()]].concat());
            if field.exposure == Exposure::WriteOnly || (field.retired && field.aliases.iter().any(was_write_only)) {
                self.0.insert(path);
            }
        }
    }

    /// The paths that the model itself does not hide.
    pub(super) fn former(&self, sections: &[Field]) -> FormerWriteOnly {
        let (declared, mut former) = (declared(sections), FormerWriteOnly::default());
        for path in &self.0 {
            match declared.iter().find(|(known, _)| known == path) {
                Some((_, field)) if field.retired => former.retired.push(path.clone()),
                Some(_) => {}
                None => former.removed.push(path.clone()),
            }
        }
        former
    }
}

#[derive(Debug, Default)]
pub(super) struct FormerWriteOnly {
    retired: Vec<Path>,
    removed: Vec<Path>,
}

impl FormerWriteOnly {
    pub(super) fn has_retired(&self) -> bool {
        !self.retired.is_empty()
    }

    pub(super) fn hide(&self, content: &mut Map<String, Value>) {
        for path in self.retired.iter().chain(&self.removed) {
            remove_from_object(content, path);
        }
    }

    pub(super) fn refuse(&self, sent: &Map<String, Value>) -> Result<(), Errors> {
        let given = self.retired.iter().filter(|path| remove_from_object(&mut sent.clone(), path));
        let refusal = |path: &Path| {
            FieldError::new("retired", "This field is retired, and takes no value.")
                .at(path.join(".").replace(".**", ""))
        };
        given.map(refusal).collect::<Errors>().into_result()
    }
}

/// Removes every value at `path`. Returns whether there was one other than `null`.
fn remove_from_object(object: &mut Map<String, Value>, path: &[String]) -> bool {
    match path {
        [] => false,
        [key] => object.shift_remove(key).is_some_and(|value| !value.is_null()),
        [step, rest @ ..] if step == ANY_KEY => remove_from_all(object.values_mut(), rest),
        [step, rest @ ..] if step == ANY_DEPTH => {
            let is_here = remove_from_object(object, rest);
            remove_from_all(object.values_mut(), path) || is_here
        }
        [key, rest @ ..] => remove_from_all(object.get_mut(key).into_iter(), rest),
    }
}

fn remove_from_all<'v>(values: impl Iterator<Item = &'v mut Value>, path: &[String]) -> bool {
    let mut has_removed = false;
    for value in values {
        has_removed |= match value {
            Value::Object(object) => remove_from_object(object, path),
            Value::Array(items) => remove_from_all(items.iter_mut(), path),
            _ => false,
        };
    }
    has_removed
}

/// The paths of the retired fields that the model does not hide. Custom fields have rules of their own.
pub(super) fn retired_and_shown(sections: &[Field]) -> BTreeSet<String> {
    let is_shown = |(path, field): &(Path, Field)| {
        field.retired && field.exposure != Exposure::WriteOnly && path.first().is_some_and(|it| it != "custom_fields")
    };
    declared(sections).into_iter().filter(is_shown).map(|(path, _)| path.join(".").replace(".**", "")).collect()
}

/// Every field inside these sections, with its path.
fn declared(sections: &[Field]) -> Vec<(Path, Field)> {
    let mut tracer = Tracer::default();
    tracer.fields(&Path::new(), sections);
    tracer.found
}

#[derive(Default)]
struct Tracer {
    found: Vec<(Path, Field)>,
    /// The types that are being traced, the outermost first.
    open: Vec<&'static Definition>,
}

impl Tracer {
    fn fields(&mut self, path: &[String], fields: &[Field]) {
        for field in fields {
            let path = extended(path, field.name);
            self.value(&path, &field.ty);
            self.found.push((path, *field));
        }
    }

    fn value(&mut self, path: &[String], ty: &Type) {
        match *ty {
            Type::Newtype(inner) => self.value(path, &inner.ty),
            Type::Custom(custom) => self.value(path, &custom.draft),
            Type::List(item) => self.value(path, item),
            Type::Map(item) => self.value(&extended(path, ANY_KEY), item),
            Type::Named(_, definition) => self.named(path, definition()),
            _ => {}
        }
    }

    fn named(&mut self, path: &[String], definition: &'static Definition) {
        // A type that holds itself is traced once more, for all the levels below the first.
        let path = match self.open.iter().filter(|open| std::ptr::eq(**open, definition)).count() {
            0 => path.to_vec(),
            1 if !path.iter().any(|step| step == ANY_DEPTH) => extended(path, ANY_DEPTH),
            _ => return,
        };
        self.open.push(definition);
        match definition.shape {
            Shape::Struct(fields) => self.fields(&path, fields),
            Shape::Tagged(_, variants) => variants.iter().for_each(|variant| self.fields(&path, variant.fields())),
            Shape::Untagged(variants) => {
                for variant in variants {
                    match variant.content {
                        Content::Fields(fields) => self.fields(&path, fields),
                        Content::Value(inner) => self.value(&path, &inner.ty),
                    }
                }
            }
            Shape::Values(_) => {}
        }
        self.open.pop();
    }
}

fn extended(path: &[String], step: &str) -> Path {
    [path, &[step.to_owned()]].concat()
}
