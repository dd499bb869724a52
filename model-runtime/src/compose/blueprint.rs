//! A composed model.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::assembly::{Assembly, Built};
use super::error::Source;
use super::part::Finished;
use super::preset::{Declared, Listed, Step};
use super::{BuildError, Part, PartInfo, graph};
use crate::describe::Field;
use crate::types::Model;

/// A `#[model]` with a `name`: a kind of record that a repository serves.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model with a name",
    note = "write `#[model(name = \"…\", presets(…))]` on it"
)]
pub trait NamedModel: Model {
    /// The name, as in `/api/NAME`.
    const NAME: &'static str;

    /// The version of the model.
    const VERSION: &'static str;

    /// The model with all that its presets and its `customize` have made of it. Composed once.
    fn blueprint() -> Result<&'static Blueprint, BuildError> {
        compose(Self::__spec())
    }

    #[doc(hidden)]
    fn __spec() -> &'static ModelSpec;
}

/// What `#[model(name = …)]` declares.
#[derive(Debug)]
#[doc(hidden)]
pub struct ModelSpec {
    pub name: &'static str,
    pub version: &'static str,
    pub module: &'static str,
    pub metadata: Field,
    pub presets: &'static [Listed],
    pub customize: Option<Customize>,
    pub composed: OnceLock<Result<&'static Blueprint, BuildError>>,
}

/// The model's own changes.
#[derive(Debug, Clone, Copy)]
#[doc(hidden)]
pub struct Customize {
    pub depends_on: &'static [PartInfo],
    pub apply: Step,
}

/// A composed model: its finished parts.
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[model(name = "notes", presets(Drafts, Records))]
/// pub struct Note {}
///
/// let blueprint = Note::blueprint()?;
/// assert_eq!(blueprint.presets().collect::<Vec<_>>(), ["Records", "Drafts"]);
/// assert_eq!(blueprint.get(Permissions).unwrap().who(Action::Read), &Who::Anyone);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Debug)]
pub struct Blueprint {
    pub(crate) spec: &'static ModelSpec,
    /// The presets that ran, in order.
    pub(crate) presets: Vec<Declared>,
    /// The fields that a client writes: `metadata`, and a section for each preset with fields.
    pub(crate) sections: Vec<Field>,
    parts: HashMap<u64, Built>,
}

impl Blueprint {
    /// The model's name.
    pub fn name(&self) -> &'static str {
        self.spec.name
    }

    /// The model's version.
    pub fn version(&self) -> &'static str {
        self.spec.version
    }

    /// A finished part, if the model has it.
    pub fn get<P: Part>(&self, _part: P) -> Option<&P::Value> {
        self.parts.get(&P::INFO.id)?.value.downcast_ref()
    }

    /// Whether the model has a part, or a preset.
    pub fn has<P: Part>(&self) -> bool {
        self.parts.contains_key(&P::INFO.id)
    }

    /// The names of the presets that ran, in the order that they ran.
    pub fn presets(&self) -> impl Iterator<Item = &'static str> {
        self.presets.iter().map(|preset| preset.itself.name)
    }

    /// The listed presets that `only_if` left out.
    pub(crate) fn skipped(&self) -> impl Iterator<Item = &Declared> {
        let ran = |preset: &Declared| self.presets.iter().any(|ran| ran.itself.id == preset.itself.id);
        self.spec.presets.iter().map(|listed| &listed.declared).filter(move |preset| !ran(preset))
    }

    /// The parts, by name.
    pub(crate) fn parts(&self) -> Vec<&Built> {
        let mut parts: Vec<_> = self.parts.values().collect();
        parts.sort_by_key(|built| built.name);
        parts
    }
}

pub fn compose(spec: &'static ModelSpec) -> Result<&'static Blueprint, BuildError> {
    let _composing = super::reentry::Composing::start(spec)?;
    spec.composed.get_or_init(|| compose_with(spec, std::sync::Arc::new(()))).clone()
}

/// Composes a model anew, with what the settings of one repository add to it.
fn compose_with(spec: &'static ModelSpec, ambient: Finished) -> Result<&'static Blueprint, BuildError> {
    assemble(spec, ambient).map_err(|error| error.within(format_args!("model `{}`", spec.name)))
}

fn assemble(spec: &'static ModelSpec, ambient: Finished) -> Result<&'static Blueprint, BuildError> {
    let order = graph::order(spec.presets).map_err(BuildError::new)?;
    // `customize` runs as early as it can, so that its changes are waiting when a dependant needs their part finished.
    let (before, after) = graph::split_at_parts(spec.presets, &order, spec.customize.map_or(&[], |it| it.depends_on));
    let presets: Vec<_> = before.iter().chain(&after).map(|position| spec.presets[*position]).collect();
    let (before, after) = presets.split_at(before.len());
    let mut assembly = Assembly::new(spec);
    assembly.ambient = ambient;
    assembly.sections.add(spec.metadata, Source::Model);
    for Listed { declared, .. } in &presets {
        let source = Source::Preset(declared.itself.name);
        for part in declared.provides.iter().chain([&declared.itself]) {
            assembly.claim(*part, source);
        }
        if let Some(section) = declared.section {
            assembly.sections.add(*section, source);
        }
    }
    assembly = before.iter().try_fold(assembly, run)?;
    if let Some(Customize { depends_on, apply }) = spec.customize {
        depends_on.iter().try_for_each(|part| assembly.finish(*part))?;
        assembly = apply(assembly, Source::Customize)?;
    }
    assembly = after.iter().try_fold(assembly, run)?;
    assembly.finish_all()?;
    let blueprint = Blueprint {
        spec,
        presets: presets.iter().map(|preset| preset.declared).collect(),
        sections: assembly.sections.fields()?,
        parts: assembly.parts,
    };
    // There is one for each model, for as long as the program runs.
    Ok(assembly.handle.0.get_or_init(|| Box::leak(Box::new(blueprint))))
}

fn run(mut assembly: Assembly, preset: &Listed) -> Result<Assembly, BuildError> {
    preset.declared.depends_on.iter().try_for_each(|part| assembly.finish(*part))?;
    assembly.settings = (preset.settings)();
    (preset.apply)(assembly, Source::Preset(preset.declared.itself.name))
}

impl Blueprint {
    /// The same model, composed again with what the settings of one repository add to it.
    pub(crate) fn with_ambient(&self, ambient: impl std::any::Any + Send + Sync) -> Result<&'static Self, BuildError> {
        compose_with(self.spec, std::sync::Arc::new(ambient))
    }
}
