//! What `#[preset]` declares.

use std::marker::PhantomData;
use std::sync::Arc;

use super::assembly::Assembly;
use super::error::Source;
use super::part::Finished;
use super::{BuildError, Builder, Modifies, Part, PartInfo, Provides};
use crate::describe::Field;

/// A type annotated with `#[preset]`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a preset", note = "annotate it with `#[preset]`")]
pub trait Preset: Part + Sized {
    /// What a model can set where it lists the preset.
    type Settings: Default + Send + Sync + 'static;

    #[doc(hidden)]
    const DECLARED: Declared;

    #[doc(hidden)]
    const __STEP: Step = |assembly, source| step(assembly, source, Self::__apply);

    #[doc(hidden)]
    fn __apply(_model: &mut Builder<Self>) -> Result<(), BuildError> {
        Ok(())
    }

    #[doc(hidden)]
    fn __settings(set: fn(&mut Self::Settings)) -> Finished {
        let mut settings = Self::Settings::default();
        set(&mut settings);
        Arc::new(settings)
    }
}

/// The settings of a preset that declares none. Its name is the error for a model that sets one.
#[derive(Debug, Default)]
pub struct NoSettings;

/// `Self` is a model that lists the preset `P`. `#[model]` implements it.
#[diagnostic::on_unimplemented(
    message = "the model `{Self}` does not have the preset `{P}`",
    label = "needs `{P}`",
    note = "add `{P}` to `presets(…)` in its `#[model]`"
)]
pub trait Has<P> {}

#[derive(Debug, Clone, Copy)]
#[doc(hidden)]
pub struct Declared {
    /// The preset as a part, which it provides too.
    pub itself: PartInfo,
    pub module: &'static str,
    pub provides: &'static [PartInfo],
    pub modifies: &'static [PartInfo],
    pub depends_on: &'static [PartInfo],
    pub only_if: &'static [PartInfo],
    /// The preset's fields, as one field of the envelope.
    pub section: Option<&'static Field>,
}

/// A preset where a model lists it.
#[derive(Debug, Clone, Copy)]
pub struct Listed {
    pub(super) declared: Declared,
    pub(super) settings: fn() -> Finished,
    pub(super) apply: Step,
}

pub type Step = fn(Assembly, Source) -> Result<Assembly, BuildError>;

#[doc(hidden)]
impl Listed {
    pub const fn new(declared: Declared, apply: Step, settings: fn() -> Finished) -> Self {
        Self { declared, settings, apply }
    }
}

/// What an `apply` or a `customize` function may return.
#[diagnostic::on_unimplemented(message = "this function must return `()` or `Result<(), BuildError>`, not `{Self}`")]
pub trait Outcome {
    /// The outcome as a result.
    fn into_result(self) -> Result<(), BuildError>;
}

#[diagnostic::do_not_recommend]
impl Outcome for () {
    fn into_result(self) -> Result<(), BuildError> {
        Ok(())
    }
}

#[diagnostic::do_not_recommend]
impl Outcome for Result<(), BuildError> {
    fn into_result(self) -> Self {
        self
    }
}

/// Lends the assembly to one `apply` or `customize`.
pub fn step<S>(
    assembly: Assembly,
    source: Source,
    function: fn(&mut Builder<S>) -> Result<(), BuildError>,
) -> Result<Assembly, BuildError> {
    let mut builder = Builder { assembly, source, owner: PhantomData };
    function(&mut builder).map_err(|error| error.within(source))?;
    Ok(builder.assembly)
}

// A model may change what one of its presets provides. Its presets are a list of types,
// `(A, (B, ()))`, and the compiler infers where in it the provider is.

#[doc(hidden)]
pub trait Lists {
    type Presets;
}

#[derive(Debug)]
#[doc(hidden)]
pub struct Here;

#[derive(Debug)]
pub struct There<Place>(PhantomData<Place>);

#[derive(Debug)]
pub struct AsModel<Place>(PhantomData<Place>);

pub trait Finds<P, Place> {}

impl<P, First: Provides<P>, Rest> Finds<P, Here> for (First, Rest) {}

impl<P, Place, First, Rest: Finds<P, Place>> Finds<P, There<Place>> for (First, Rest) {}

#[diagnostic::do_not_recommend]
impl<M: Lists, P, Place> Modifies<P, AsModel<Place>> for M where M::Presets: Finds<P, Place> {}
