//! An error, in place of a deadlock, for a model that is asked for while it is being composed.

use std::cell::RefCell;

use super::{BuildError, ModelSpec};

thread_local! {
    static COMPOSING: RefCell<Vec<*const ModelSpec>> = const { RefCell::new(Vec::new()) };
}

/// Marks a model as being composed on this thread, until it is dropped.
pub(super) struct Composing(());

impl Composing {
    pub(super) fn start(spec: &'static ModelSpec) -> Result<Self, BuildError> {
        COMPOSING.with_borrow_mut(|models| {
            if models.contains(&std::ptr::from_ref(spec)) {
                return Err(BuildError::new(format!(
                    "the model `{}` is used while it is being composed; use `depends_on`, `late` or `handle`",
                    spec.name
                )));
            }
            models.push(spec);
            Ok(Self(()))
        })
    }
}

impl Drop for Composing {
    fn drop(&mut self) {
        COMPOSING.with_borrow_mut(Vec::pop);
    }
}
