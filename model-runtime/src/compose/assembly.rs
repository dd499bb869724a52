//! A model while it is being composed.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::error::Source;
use super::part::{Change, Finished};
use super::sections::Sections;
use super::{BuildError, Late, ModelHandle, ModelSpec, Part, PartInfo};

type Resolve = Box<dyn FnOnce(Finished)>;

pub struct Assembly {
    pub(super) spec: &'static ModelSpec,
    pub(super) handle: ModelHandle,
    /// What the settings of one repository add to the model.
    pub(super) ambient: Finished,
    pub(super) sections: Sections,
    /// Those of the preset that is running.
    pub(super) settings: Finished,
    providers: Vec<(PartInfo, Source)>,
    changes: Vec<(PartInfo, Source, Change)>,
    pub(super) parts: HashMap<u64, Built>,
    lates: Vec<(PartInfo, Source, Resolve)>,
}

/// A finished part, and its history.
#[derive(Debug)]
pub(crate) struct Built {
    pub(crate) name: &'static str,
    pub(crate) provider: Source,
    pub(crate) changed_by: Vec<Source>,
    pub(crate) contents: Vec<(String, Source)>,
    pub(super) value: Finished,
}

impl Assembly {
    pub(super) fn new(spec: &'static ModelSpec) -> Self {
        Self {
            spec,
            handle: ModelHandle(Arc::default()),
            ambient: Arc::new(()),
            sections: Sections::default(),
            settings: Arc::new(()),
            providers: Vec::new(),
            changes: Vec::new(),
            parts: HashMap::new(),
            lates: Vec::new(),
        }
    }

    pub(super) fn claim(&mut self, part: PartInfo, source: Source) {
        if !self.providers.iter().any(|(known, provider)| known.id == part.id && *provider == source) {
            self.providers.push((part, source));
        }
    }

    pub(super) fn is_provided(&self, part: PartInfo) -> bool {
        self.providers.iter().any(|(known, _)| known.id == part.id)
    }

    pub(super) fn record(&mut self, part: PartInfo, source: Source, change: Change) {
        self.changes.push((part, source, change));
    }

    pub(super) fn late<P: Part>(&mut self, source: Source) -> Late<P> {
        let late = Late(Arc::new(OnceLock::new()));
        let cell = Arc::clone(&late.0);
        let resolve = move |value: Finished| drop(value.downcast().map(|value| cell.set(value)));
        self.lates.push((P::INFO, source, Box::new(resolve)));
        late
    }

    pub(super) fn finished<P: Part>(&self) -> Result<Arc<P::Value>, BuildError> {
        let value = self.parts.get(&P::INFO.id).and_then(|built| Arc::clone(&built.value).downcast().ok());
        value.ok_or_else(|| BuildError::new(format!("the part `{}` is not finished", P::INFO.name)))
    }

    /// Applies a part's changes, the user's last, and closes it.
    pub(super) fn finish(&mut self, part: PartInfo) -> Result<(), BuildError> {
        if self.parts.contains_key(&part.id) {
            return Ok(());
        }
        let mut providers = self.providers.iter().filter(|(known, _)| known.id == part.id).map(|(_, source)| *source);
        let provider = match (providers.next(), providers.next()) {
            (Some(provider), None) => provider,
            (Some(first), Some(second)) => {
                return Err(BuildError::new(format!("{first} and {second} both provide `{}`", part.name)));
            }
            (None, _) => return Ok(()),
        };
        let mut changes: Vec<_> = self.changes.extract_if(.., |(known, ..)| known.id == part.id).collect();
        changes.sort_by_key(|(_, source, _)| *source == Source::Customize);
        let mut changed_by: Vec<_> =
            changes.iter().map(|(_, source, _)| *source).filter(|it| *it != provider).collect();
        changed_by.dedup();
        let (value, contents) = (part.make)(changes.into_iter().map(|(.., change)| change).collect())
            .map_err(|error| error.within(format_args!("part `{}` of {provider}", part.name)))?;
        self.parts.insert(part.id, Built { name: part.name, provider, changed_by, contents, value });
        Ok(())
    }

    /// Finishes every part that is still open, and binds the late references.
    pub(super) fn finish_all(&mut self) -> Result<(), BuildError> {
        for (part, _) in self.providers.clone() {
            self.finish(part)?;
        }
        let unprovided = |source: Source, verb: &str, part: PartInfo| {
            BuildError::new(format!("{source} {verb} the part `{}`, which no preset that runs provides", part.name))
        };
        if let Some((part, source, _)) = self.changes.first() {
            if self.parts.contains_key(&part.id) {
                return Err(BuildError::new(format!(
                    "{source} changes the part `{}`, which is finished by then; \
                     drop what waits for it from `depends_on`, or read that with `late`",
                    part.name
                )));
            }
            return Err(unprovided(*source, "changes", *part));
        }
        for (part, source, resolve) in self.lates.drain(..) {
            let built = self.parts.get(&part.id).ok_or_else(|| unprovided(source, "refers to", part))?;
            resolve(Arc::clone(&built.value));
        }
        Ok(())
    }
}

impl std::fmt::Debug for Assembly {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Assembly").field("model", &self.spec.name).finish_non_exhaustive()
    }
}
