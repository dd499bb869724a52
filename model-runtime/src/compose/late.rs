//! References that are taken while a model is composed, and used after.

use std::fmt;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::{Blueprint, Part};

const TOO_EARLY: &str =
    "is used while its model is still being composed; to read a part in `apply`, name it in `depends_on`";

/// A part that is looked up after the model is composed, so that parts can refer to each other.
///
/// If no preset provides it, start-up fails with its name.
///
/// ```
/// use model_runtime::prelude::*;
///
/// part!(pub Publisher: Slot<&'static str>);
///
/// #[model(name = "maps", presets(Records), customize = customize)]
/// pub struct Map {}
///
/// fn customize(model: &mut Builder<Map>) {
///     let publisher = model.late(Publisher);
///     model.add_computed_field("publisher", move |_| (**publisher).into());
///     model.provide(Publisher, "Survey Press");
/// }
/// # Map::blueprint().unwrap();
/// ```
///
/// # Panics
///
/// Dereferencing panics inside `apply`, `customize` or a layer's constructor, where the part is
/// not there yet. It cannot panic later.
pub struct Late<P: Part>(pub(super) Arc<OnceLock<Arc<P::Value>>>);

impl<P: Part> Deref for Late<P> {
    type Target = P::Value;

    #[track_caller]
    fn deref(&self) -> &P::Value {
        let Some(value) = self.0.get() else { panic!("`Late<{}>` {TOO_EARLY}", P::INFO.name) };
        value
    }
}

impl<P: Part> Clone for Late<P> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<P: Part> fmt::Debug for Late<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Late<{}>", P::INFO.name)
    }
}

/// The model that a part belongs to. It dereferences to the [`Blueprint`].
///
/// # Panics
///
/// Like a [`Late`], only if it is dereferenced while the model is being composed.
#[derive(Clone)]
pub struct ModelHandle(pub(super) Arc<OnceLock<&'static Blueprint>>);

impl Deref for ModelHandle {
    type Target = Blueprint;

    #[track_caller]
    fn deref(&self) -> &Blueprint {
        let Some(blueprint) = self.0.get() else { panic!("a `ModelHandle` {TOO_EARLY}") };
        blueprint
    }
}

impl fmt::Debug for ModelHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ModelHandle").field(&self.0.get().map(|blueprint| blueprint.name())).finish()
    }
}
