//! Why a model could not be composed.

use std::fmt;

/// A mistake in a model that only start-up can find, such as a duplicate key.
///
/// An `apply` function makes one from a message; the preset and the model are added to it.
///
/// ```
/// let error = model_runtime::BuildError::new("`max_days` must be above 0");
/// assert_eq!(error.to_string(), "`max_days` must be above 0");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BuildError(String);

impl BuildError {
    /// An error with this message.
    pub fn new(message: impl fmt::Display) -> Self {
        Self(message.to_string())
    }

    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self(format!("{place}: {self}"))
    }
}

/// Who made a change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Preset(&'static str),
    Model,
    Customize,
    Crate(&'static str),
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Preset(name) => write!(f, "preset `{name}`"),
            Self::Model => f.write_str("the model"),
            Self::Customize => f.write_str("the model's `customize`"),
            Self::Crate(name) => write!(f, "crate `{name}`"),
        }
    }
}

pub(super) fn added_twice(name: &str, first: Source, second: Source, remedy: &str) -> BuildError {
    BuildError::new(format!("`{name}` is added by {first} and again by {second}; {remedy}"))
}

pub(super) fn not_there<'a>(name: &str, by: Source, known: impl Iterator<Item = &'a str>) -> BuildError {
    let known: Vec<_> = known.map(|name| format!("`{name}`")).collect();
    let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    BuildError::new(format!("{by} names `{name}`, which is not there (it has {known})"))
}
