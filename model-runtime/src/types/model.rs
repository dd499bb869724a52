//! Reading, checking and writing whole values.

use serde_json::Value;

use super::FieldType;
use super::write::Written;
use crate::errors::Errors;
use crate::validate::quick::Quick;
use crate::validate::{self, json, json::Depth};

/// A type annotated with `#[model]`: complete, and ready to publish.
///
/// serde's `Deserialize` checks a value's shape only. These methods check the rules too, and
/// report everything that is wrong at once.
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[model]
/// pub struct Note {
///     #[field(length(min = 3))]
///     pub title: String,
///     pub pages: u32,
/// }
///
/// let errors = Note::from_json(r#"{"title": "A"}"#).unwrap_err();
/// assert_eq!(errors[0].message(), "Shorter than minimum length 3.");
/// assert_eq!(errors[1].field(), "pages");
/// ```
pub trait Model: FieldType {
    /// Reads and validates JSON, given as text or as bytes.
    fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Errors> {
        let bytes = json.as_ref();
        let Some(mut reader) = Quick::of_bytes(json::admit(bytes)?) else { return explain(&json::parse(bytes)?) };
        match Self::__read(&mut reader, Depth::default()) {
            Ok(value) if reader.is_at_end() && value.__is_valid() => Ok(value),
            _ => explain(&json::parse(bytes)?),
        }
    }

    /// Reads and validates JSON that is parsed already.
    fn from_value(json: &Value) -> Result<Self, Errors> {
        match Self::__read(json, Depth::default()) {
            Ok(value) if value.__is_valid() => Ok(value),
            _ => json::check_nesting(json).and_then(|()| explain(json)),
        }
    }

    /// The rules that a value built or changed in Rust breaks.
    fn check(&self) -> Errors {
        if self.__is_valid() { Errors::new() } else { report::<Self>(&to_value(self)) }
    }

    /// The value as JSON, write-only fields included.
    fn to_value(&self) -> Value {
        to_value(self)
    }

    /// The value as JSON text, write-only fields included.
    fn to_json(&self) -> String {
        to_json(self)
    }
}

/// The draft of a `#[model]`: it keeps what was typed, finished or not.
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[model]
/// pub struct Event {
///     pub on: Date,
/// }
///
/// let mut draft = EventDraft::from_json(r#"{"on": "spring"}"#)?;
/// assert_eq!(draft.check().to_string(), "on: Not a valid date.");
///
/// draft.on = Some("2026-04-01".into());
/// assert_eq!(Event::try_from(draft)?.on.month(), 4);
/// # Ok::<(), Errors>(())
/// ```
pub trait Draft: FieldType {
    /// Reads JSON, given as text or as bytes.
    ///
    /// Only a wrong JSON type, an unknown key, an absent `required = always` field or a broken
    /// `draft_allowed` rule refuses it, and the error lists every such cause.
    fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Errors> {
        Self::from_value(&json::parse(json.as_ref())?)
    }

    /// Reads JSON that is parsed already.
    fn from_value(json: &Value) -> Result<Self, Errors> {
        json::check_nesting(json)?;
        validate::check(&Self::TYPE, json).into_draft_errors()?;
        read(json)
    }

    /// What still blocks publication. It is empty exactly when `try_from` succeeds.
    fn check(&self) -> Errors {
        report::<Self>(&to_value(self))
    }

    /// The draft as JSON.
    fn to_value(&self) -> Value {
        to_value(self)
    }

    /// The draft as JSON text.
    fn to_json(&self) -> String {
        to_json(self)
    }
}

fn report<T: FieldType>(json: &Value) -> Errors {
    json::check_nesting(json).err().unwrap_or_else(|| validate::check(&T::TYPE, json).into_errors())
}

fn explain<T: FieldType>(json: &Value) -> Result<T, Errors> {
    validate::check(&T::TYPE, json).into_errors().into_result()?;
    read(json)
}

fn read<T: FieldType>(json: &Value) -> Result<T, Errors> {
    T::__read(json, Depth::default()).map_err(|error| error.to_string().into())
}

/// Turns a draft into its finished type, by the same pass that [`Draft::check`] runs.
pub fn complete<T: FieldType>(draft: &T::Draft) -> Result<T, Errors> {
    let json = to_value(draft);
    report::<T>(&json).into_result()?;
    read(&json)
}

// Writing cannot fail: keys are strings, and numbers that JSON cannot hold are written as text.

pub fn to_value<T: FieldType>(value: &T) -> Value {
    serde_json::to_value(Written(value)).unwrap_or_default()
}

fn to_json<T: FieldType>(value: &T) -> String {
    serde_json::to_string(&Written(value)).unwrap_or_default()
}
