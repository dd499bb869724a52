//! The top-level keys of a model's records.

use std::cell::RefCell;
use std::rc::Rc;

use super::error::Source;
use super::{BuildError, Builder};
use crate::describe::Field;

/// Shared, so that a change which is applied late sees the sections that were added after it.
#[derive(Clone, Default)]
pub(crate) struct Sections(Rc<RefCell<Vec<(Field, Source)>>>);

impl Sections {
    pub(super) fn add(&self, field: Field, source: Source) {
        self.0.borrow_mut().push((field, source));
    }

    pub(crate) fn with_sources(&self) -> Vec<(Field, Source)> {
        self.0.borrow().clone()
    }

    pub(crate) fn fields(&self) -> Result<Vec<Field>, BuildError> {
        let sections = self.0.borrow();
        for (position, (field, second)) in sections.iter().enumerate() {
            if let Some((_, first)) = sections[..position].iter().find(|(known, _)| known.name == field.name) {
                let key = field.name;
                return Err(BuildError::new(format!(
                    "{first} and {second} both use the record's key `{key}`; a preset takes another with `key = \"…\"`"
                )));
            }
        }
        Ok(sections.iter().map(|(field, _)| *field).collect())
    }
}

impl<S> Builder<S> {
    pub(crate) fn add_section(&mut self, field: Field) {
        self.assembly.sections.add(field, self.source);
    }

    pub(crate) fn sections(&self) -> Sections {
        self.assembly.sections.clone()
    }
}
