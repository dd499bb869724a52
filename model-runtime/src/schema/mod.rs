//! JSON Schemas, OpenSearch mappings, TypeScript types and the UI description, each a function of a description.

mod constraints;
pub(crate) mod json_schema;
mod mapping;
pub(crate) mod typescript;
mod ui;

use serde_json::{Map, Value};

use crate::describe::Type;

/// Whether a value is a draft or is published.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Stage {
    /// Work in progress, which may be incomplete.
    Draft,
    /// Published, and valid when it was.
    Record,
}

/// The generated files of a model. `#[model]` implements this for `XSchema`.
///
/// For a model with a `name`, they describe the whole record, with the struct under `metadata`
/// and all that presets add or patch. For any other type, they describe that type.
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[model]
/// pub struct Note {
///     #[field(length(max = 50), index = text)]
///     pub title: String,
/// }
///
/// assert_eq!(NoteSchema::record()["properties"]["title"]["maxLength"], 50);
/// assert_eq!(NoteSchema::mapping()["mappings"]["properties"]["title"]["type"], "text");
/// ```
///
/// # Panics
///
/// If the `apply` function of one of the model's presets fails, which stops start-up too.
/// [`NamedModel::blueprint`](crate::NamedModel::blueprint) returns that error instead.
pub trait Schemas {
    #[doc(hidden)]
    fn __document(document: Document) -> Value;

    /// The JSON Schema of a published value.
    fn record() -> Value {
        Self::__document(Document::Schema(Stage::Record))
    }

    /// The JSON Schema of a draft.
    fn draft() -> Value {
        Self::__document(Document::Schema(Stage::Draft))
    }

    /// The OpenSearch mapping of published values.
    fn mapping() -> Value {
        Self::__document(Document::Mapping(Stage::Record))
    }

    /// The OpenSearch mapping of drafts.
    fn draft_mapping() -> Value {
        Self::__document(Document::Mapping(Stage::Draft))
    }

    /// The labels, help and widgets that a form is made from.
    fn ui() -> Value {
        Self::__document(Document::Ui)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Document {
    Schema(Stage),
    Mapping(Stage),
    Ui,
}

impl Document {
    pub(crate) const ALL: [Self; 5] = [
        Self::Schema(Stage::Record),
        Self::Schema(Stage::Draft),
        Self::Mapping(Stage::Record),
        Self::Mapping(Stage::Draft),
        Self::Ui,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Schema(Stage::Record) => "record",
            Self::Schema(Stage::Draft) => "draft",
            Self::Mapping(Stage::Record) => "mapping",
            Self::Mapping(Stage::Draft) => "draft-mapping",
            Self::Ui => "ui",
        }
    }

    #[doc(hidden)]
    pub fn of_type(self, ty: &Type) -> Value {
        match self {
            Self::Schema(stage) => json_schema::of_type(ty, stage),
            Self::Mapping(stage) => mapping::of_type(ty, stage),
            Self::Ui => ui::of_type(ty),
        }
    }

    /// The document of an envelope with these fields.
    pub(crate) fn of_fields(self, title: &str, fields: &[crate::describe::Field]) -> Value {
        match self {
            Self::Schema(stage) => json_schema::of_fields(title, fields, stage),
            Self::Mapping(stage) => mapping::of_fields(fields, stage),
            Self::Ui => ui::of_fields(fields),
        }
    }
}

/// The entries of a `json!({…})`.
pub(crate) fn entries(object: Value) -> Map<String, Value> {
    match object {
        Value::Object(entries) => entries,
        _ => Map::new(),
    }
}
