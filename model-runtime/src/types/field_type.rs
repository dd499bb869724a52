//! The one trait behind every field.

use std::fmt::Debug;

use serde::{Deserializer, Serializer, de};
use serde_json::{Map, Value};

use super::to_value;
use crate::describe::{Check, Custom, Field, Rule, Subject, Type};
use crate::errors::Errors;
use crate::validate::{self, json::Depth};

/// What a draft holds in place of a `T`: `String` for a date, `CreatorDraft` for a `Creator`.
pub type DraftOf<T> = <T as FieldType>::Draft;

/// The same, written so that `#[model]` reports a wrong `T` once, and not at each use.
#[doc(hidden)]
pub type CheckedDraft<T, const CHECK: bool> = <Checked<T, CHECK> as FieldType>::Draft;

/// `T` itself, unless the constant `CHECK` fails to compile.
#[doc(hidden)]
pub type Checked<T, const CHECK: bool> = <Gate<CHECK> as Passes<T>>::Type;

#[doc(hidden)]
#[derive(Debug)]
pub struct Gate<const CHECK: bool>;

#[doc(hidden)]
pub trait Passes<T> {
    type Type;
}

impl<T> Passes<T> for Gate<true> {
    type Type = T;
}

/// A type that a field can have.
///
/// `#[model]` implements it. Implement it yourself for a value with a syntax of its own: name what
/// is typed, and convert both ways. A draft keeps what does not convert, and reports your error.
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[derive(Debug, Clone, PartialEq)]
/// pub struct Doi(String);
///
/// impl FieldType for Doi {
///     type Draft = String;
///
///     fn from_draft(text: String) -> Result<Self, Errors> {
///         if text.starts_with("10.") { Ok(Self(text)) } else { Err("Not a DOI.".into()) }
///     }
///
///     fn to_draft(&self) -> String {
///         self.0.clone()
///     }
/// }
///
/// #[model]
/// pub struct Citation {
///     pub doi: Doi,
/// }
///
/// let draft = CitationDraft::from_json(r#"{"doi": "soon"}"#)?;
/// assert_eq!(draft.check().to_string(), "doi: Not a DOI.");
/// # Ok::<(), Errors>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of a field",
    label = "not a field type",
    note = "put `#[model]` on a type of your own, or implement `FieldType` for it",
    note = "`Option` goes around a whole field only; for a set, write a `Vec` with `items(unique)`"
)]
pub trait FieldType: Debug + Clone + PartialEq + 'static {
    /// What is typed, and what a draft keeps: `String`, `i128`, `f64`, `bool`, the draft of a
    /// `#[model]`, or a `Vec` of those. It decides which rules fit a field of this type.
    type Draft: FieldType<Draft = Self::Draft>;

    /// The form widget for fields of this type, in place of that of the draft's type.
    const WIDGET: Option<&'static str> = None;

    /// Converts what was typed, or says what is wrong with it.
    fn from_draft(draft: Self::Draft) -> Result<Self, Errors>;

    /// Converts back. `from_draft` must accept the result.
    fn to_draft(&self) -> Self::Draft;

    /// Adds keywords, such as `pattern` or `format`, to the JSON Schema of published values.
    fn refine_schema(_schema: &mut Map<String, Value>) {}

    /// The OpenSearch mapping, in place of that of the draft's type.
    fn mapping() -> Option<Value> {
        None
    }

    /// What the `ui` object of an answer shows in place of the value.
    fn to_display(&self) -> Option<Value> {
        None
    }

    /// What is indexed in place of the value. Nothing is ever loaded back: hits come from the database.
    fn to_index(&self) -> Option<Self::Draft> {
        None
    }

    #[doc(hidden)]
    const __LINKS_TO: Option<&'static str> = None;

    #[doc(hidden)]
    const __CHECK: bool = true;

    #[doc(hidden)]
    const TYPE: Type = Type::Custom(&Custom {
        draft: <Self::Draft as FieldType>::TYPE,
        parse: canonical::<Self>,
        schema: Self::refine_schema,
        mapping: Self::mapping,
        display: |value| Self::__read(value, Depth::default()).ok()?.to_display(),
        index: |value| Self::__read(value, Depth::default()).ok()?.to_index().map(|draft| to_value(&draft)),
        links_to: Self::__LINKS_TO,
        widget: Self::WIDGET,
    });

    #[doc(hidden)]
    fn __read<'de, D: Deserializer<'de>>(deserializer: D, depth: Depth) -> Result<Self, D::Error> {
        let draft = Self::Draft::__read(deserializer, depth)?;
        if !draft.__is_valid() {
            return Err(de::Error::custom(validate::check(&Self::Draft::TYPE, &to_value(&draft)).into_errors()));
        }
        Self::from_draft(draft).map_err(de::Error::custom)
    }

    #[doc(hidden)]
    fn __write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_draft().__write(serializer)
    }

    /// Whether every rule inside the value holds. When one does not, the all-errors pass says why.
    #[doc(hidden)]
    fn __is_valid(&self) -> bool {
        true
    }

    /// Whether the value passes a rule of the field that holds it.
    #[doc(hidden)]
    fn __obeys(&self, check: &Check) -> bool {
        self.to_draft().__obeys(check)
    }

    /// The value of an absent key, which is then not written either.
    #[doc(hidden)]
    fn __absent() -> Option<Self> {
        None
    }

    #[doc(hidden)]
    fn __is_absent(&self) -> bool {
        false
    }
}

fn canonical<T: FieldType>(value: &Value) -> Result<Value, Errors> {
    let draft = T::Draft::__read(value, Depth::default()).map_err(|error| error.to_string())?;
    T::from_draft(draft).map(|parsed| to_value(&parsed))
}

#[doc(hidden)]
#[inline]
pub fn obeys_all<T: FieldType>(value: &T, rules: &[Rule]) -> bool {
    rules.iter().all(|rule| match rule.check {
        Check::Validate(validate) => validate(Subject::Typed(value)).is_ok(),
        ref check => value.__obeys(check),
    })
}

/// The typed validator of one field.
#[doc(hidden)]
impl Field {
    #[inline]
    pub fn takes<T: FieldType>(&self, value: &T) -> bool {
        value.__is_valid() && (self.rules.is_empty() || obeys_all(value, self.rules))
    }

    #[inline]
    pub fn takes_some<T: FieldType>(&self, value: Option<&T>) -> bool {
        value.is_none_or(|value| self.takes(value))
    }
}

#[doc(hidden)]
pub fn is_valid_draft<T: FieldType>(draft: &T) -> bool {
    validate::check(&T::TYPE, &to_value(draft)).into_errors().is_empty()
}

/// Runs a user's validator. It is skipped for JSON that is not a whole `T` yet.
pub fn validate_as<T: FieldType, E: Into<Errors>>(
    subject: Subject<'_>,
    validate: impl Fn(&T) -> Result<(), E>,
) -> Result<(), Errors> {
    let outcome = match subject {
        Subject::Typed(value) => value.downcast_ref().map(validate),
        Subject::Json(value) => T::__read(value, Depth::default()).ok().as_ref().map(validate),
    };
    outcome.unwrap_or(Ok(())).map_err(Into::into)
}
