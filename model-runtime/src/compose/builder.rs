//! What `apply` and `customize` are handed.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::assembly::Assembly;
use super::error::Source;
use super::{BuildError, DependsOn, Kind, Late, ModelHandle, Part, Preset};

/// The model as `S`, a preset or the model's own type, may change it.
///
/// Touching a part that `S` did not declare is a compile error. Changes take effect when their
/// part is finished: the provider's first, then the modifiers' in list order, then those of the
/// model's `customize`. A change that fails then stops start-up and names its source.
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[model(name = "theses", presets(Records, Drafts), customize = customize)]
/// pub struct Thesis {
///     pub title: String,
/// }
///
/// fn customize(model: &mut Builder<Thesis>) {
///     model.permit(Action::Publish, Who::role("examiner"));
///     model.add_link("badge", |site, record| Some(format!("{}/badges/{}.svg", site.base_url, record.id())));
/// }
///
/// assert!(Thesis::blueprint()?.get(Links).unwrap().get("badge").is_some());
/// # Ok::<(), BuildError>(())
/// ```
pub struct Builder<S> {
    pub(super) assembly: Assembly,
    pub(super) source: Source,
    pub(super) owner: PhantomData<fn(S)>,
}

impl<S> Builder<S> {
    /// The model's name.
    pub fn name(&self) -> &'static str {
        self.assembly.spec.name
    }

    /// The model's version.
    pub fn version(&self) -> &'static str {
        self.assembly.spec.version
    }

    /// Whether the model runs the preset `P`, before this one or after.
    pub fn lists<P: Preset>(&self) -> bool {
        self.assembly.is_provided(P::INFO)
    }

    /// A part that the preset or the model's `customize` names in `depends_on`, finished.
    pub fn get<P: Part>(&self, _part: P) -> Result<Arc<P::Value>, BuildError>
    where
        S: DependsOn<P>,
    {
        self.assembly.finished::<P>()
    }

    /// Any part, for use once the model is composed. Two parts can refer to each other this way.
    pub fn late<P: Part>(&mut self, _part: P) -> Late<P> {
        self.assembly.late(self.source)
    }

    /// The whole model, for use once it is composed.
    pub fn handle(&self) -> ModelHandle {
        self.assembly.handle.clone()
    }

    /// What the settings of the repository add to the model, if it is a `T`.
    pub(crate) fn ambient<T: Any>(&self) -> Option<&T> {
        self.assembly.ambient.downcast_ref()
    }

    pub(super) fn claim<P: Part>(&mut self) {
        self.assembly.claim(P::INFO, self.source);
    }

    pub(crate) fn change<P: Part>(
        &mut self,
        change: impl FnOnce(&mut <P::Value as Kind>::Open, Source) -> Result<(), BuildError> + 'static,
    ) {
        let source = self.source;
        let erased = move |open: &mut dyn Any| match open.downcast_mut() {
            Some(open) => change(open, source),
            None => Err(BuildError::new("another part of this name is declared on the same line")),
        };
        self.assembly.record(P::INFO, source, Box::new(erased));
    }
}

impl<S: Preset> Builder<S> {
    /// The preset's settings, as the model lists them.
    pub fn settings(&self) -> Arc<S::Settings> {
        Arc::clone(&self.assembly.settings).downcast().unwrap_or_default()
    }
}

impl<S> fmt::Debug for Builder<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("model", &self.name()).field("source", &self.source).finish_non_exhaustive()
    }
}
