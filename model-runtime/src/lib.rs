//! Typed records, drafts, schemas and a whole research-data repository, from one annotated struct.
//!
//! ```
//! use model_runtime::prelude::*;
//!
//! /// A research dataset.
//! #[model(name = "datasets", version = "1.0.0", presets(Records, Drafts))]
//! pub struct Dataset {
//!     #[field(required = always, length(max = 50))]
//!     pub title: String,
//!     pub issued: Edtf,
//! }
//!
//! let draft = DatasetDraft::from_json(r#"{"title": "Soil", "issued": "spring"}"#)?;
//! assert_eq!(draft.check().to_string(), "issued: Please provide a valid date or interval.");
//! assert!(Dataset::try_from(draft).is_err());
//! # Ok::<(), Errors>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | declare types | [`macro@model`], [`Model`], [`Draft`], [`Schemas`], [`FieldType`] |
//! | change a repository | [`macro@preset`], [`presets`], [`compose`], [`records::Component`] |
//! | run one | `cli::run` and `Repository`, with the feature `server` |

// Without the server, much that is private has no caller. The build with it still finds dead code.
#![cfg_attr(not(feature = "server"), allow(dead_code, unused_imports))]

extern crate self as model_runtime;

// Floor 0: types and their description.
#[allow(missing_docs, reason = "public only through `__private`")]
mod describe;
mod errors;
pub mod limits;
mod schema;
mod types;
mod validate;

// Floor 1: parts and presets.
pub mod compose;

// Floor 2: back ends.
#[cfg(feature = "server")]
mod blocking;
#[cfg(feature = "server")]
mod files;
pub mod search;
#[cfg(feature = "server")]
mod storage;

// Floor 3: the rules of a repository.
#[cfg(feature = "server")]
mod communities;
pub mod custom_fields;
pub mod evolution;
pub mod formats;
#[cfg(feature = "server")]
pub mod notifications;
pub mod records;
#[cfg(feature = "server")]
pub mod service;
pub mod stores;
pub mod vocabularies;

// Floor 4: the floors below, wired into parts.
pub mod presets;

// Floor 5: ways in.
#[cfg(feature = "server")]
pub mod cli;
#[cfg(feature = "server")]
mod http;
#[cfg(feature = "server")]
mod typed;
#[cfg(feature = "server")]
mod web;

#[doc(hidden)]
#[path = "macro_support.rs"]
pub mod __private;

pub use compose::{BuildError, Builder, NamedModel};
pub use custom_fields::CustomField;
pub use errors::{Errors, FieldError};
/// Declares a field of one or more models, from any crate. See [`custom_fields`].
pub use model_macros::custom_field;
/// Beside `X` it declares `XDraft`, which keeps unfinished input (see [`Draft`]), and `XSchema` (see
/// [`Schemas`]). With a `name` it also declares `XRecord`, and registers the model. It implements
/// [`Model`], [`FieldType`], `Debug`, `Clone`, `PartialEq`, serde's two traits and `JsonSchema`.
/// Write any `#[derive]` below it, where it can see which of these you have.
///
/// A field of type `T` is required to publish, an `Option<T>` is not, and an absent `Vec<T>` is empty.
///
/// ```
/// use model_runtime::prelude::*;
///
/// /// A soil sample.
/// #[model]
/// #[serde(rename_all = "camelCase")]
/// pub struct Sample {
///     /// Doc comments become help text.
///     #[field(required = always, length(max = 50, draft_allowed))]
///     pub site_name: String,
///     #[field(range(min = "2000"))]
///     pub taken_on: Date,
///     #[field(items(unique), each(pattern = "^[a-z]+$"))]
///     pub tags: Vec<String>,
/// }
///
/// let mut draft = SampleDraft::from_json(r#"{"siteName": "Moor", "takenOn": "May"}"#)?;
/// assert_eq!(draft.check().to_string(), "takenOn: Not a valid date.");
///
/// draft.taken_on = Some("2024-05-01".into());
/// assert_eq!(Sample::try_from(draft)?.taken_on.year(), 2024);
/// assert_eq!(SampleSchema::record()["properties"]["siteName"]["maxLength"], 50);
/// # Ok::<(), Errors>(())
/// ```
///
/// | Where | Options |
/// |---|---|
/// | `#[model(…)]` | `name`, `version`, `presets(…)`, `customize`, `validate`, `label`, `help`, `widget` |
/// | `#[field(…)]`, rules | `required`, `length(…)`, `range(…)`, `items(…)`, `pattern`, `edtf(…)`, `validate`, `each(…)` |
/// | inside a rule | `draft_allowed`, which holds drafts to it too; `message = "…"` |
/// | `#[field(…)]`, search | `index`, `nested`, `facet`, `vocabulary` |
/// | `#[field(…)]`, display | `label`, `help`, `hint`, `widget`, `section`, `export(…)` |
/// | `#[field(…)]`, access | `read_only`, `write_only`, `retired` |
/// | `#[serde(…)]` | `rename`, `rename_all`, `rename_all_fields`, `alias`, `default`, `tag`, `untagged` |
///
/// `docs/models.md` in the repository describes each of them.
pub use model_macros::model;
/// Fields, if it has any, join the record, the draft, the schemas and the mappings of each model
/// that lists it. They take the same `#[field]` options as a model's.
///
/// | Option | Meaning |
/// |---|---|
/// | `provides(A, B)` | The [parts](compose) that it brings. A preset is a part too, and provides itself. |
/// | `modifies(A)` | The parts that it changes: after their provider, and in list order. |
/// | `depends_on(A)` | The parts that must be finished first. [`Builder::get`] reads one. |
/// | `only_if(A)` | It is left out unless presets that run provide all of these. |
/// | `apply = path` | A function of `&mut` [`Builder<Self>`], which returns `()` or `Result<(), BuildError>`. |
/// | `settings = Type` | A `Default` struct, whose fields a model sets where it lists the preset. |
/// | `key = "…"` | The record's key for its fields. By default, its name in snake case. |
///
/// A part with no provider or with two, a cycle, and touching an undeclared part are compile errors.
///
/// ```
/// use model_runtime::prelude::*;
///
/// /// A curator's verdict.
/// #[preset(modifies(Permissions), settings = Curators, apply = curate)]
/// pub struct Curation {
///     #[field(facet)]
///     pub reviewed: Option<bool>,
/// }
///
/// #[derive(Default)]
/// pub struct Curators {
///     pub role: Option<&'static str>,
/// }
///
/// fn curate(model: &mut Builder<Curation>) {
///     let role = model.settings().role.unwrap_or("curator");
///     model.permit(Action::Publish, Who::role(role));
/// }
///
/// #[model(name = "reports", presets(Records, Drafts, Curation(role = Some("editor"))))]
/// pub struct Report {}
///
/// let policy = Report::blueprint()?.get(Permissions).unwrap();
/// assert_eq!(policy.who(Action::Publish), &Who::role("editor"));
///
/// let record = ReportRecord::from_json(r#"{"id": "r1", "curation": {"reviewed": true}}"#)?;
/// assert_eq!(record.preset::<Curation>()?.reviewed, Some(true));
/// # Ok::<(), model_runtime::Error>(())
/// ```
///
pub use model_macros::preset;
pub use records::{Envelope, Error, Record, RecordLink};
pub use schema::{Schemas, Stage};
#[cfg(feature = "server")]
pub use service::{BackupSize, Repository, Settings};
#[cfg(feature = "server")]
pub use typed::Service;
pub use types::{
    Date, DateTime, Draft, DraftOf, Edtf, EdtfDay, FieldType, GeoPoint, GeoPointDraft, Html, LangText, LangTextDraft,
    Model, Term, TermDraft, Time, Translations, Url,
};
pub use {schemars, serde, serde_json};

/// Any JSON value.
pub type Json = serde_json::Value;

/// Any JSON object.
pub type JsonObject = serde_json::Map<String, Json>;

/// What a file with models or presets needs: `use model_runtime::prelude::*;`
pub mod prelude {
    pub use crate::compose::Late;
    pub use crate::formats::{Exports, Imports};
    pub use crate::presets::{
        ClassicApi, Communities, CustomFields, Drafts, Files, OaiPmh, RdmApi, Records, Review, Search, StoreLayout, Ui,
    };
    pub use crate::records::{
        Action, Component, Components, ComputedFields, Context, GeneratedFiles, IdMinter, Identity, Links, Permissions,
        Policy, Who,
    };
    pub use crate::search::{Facet, Query};
    pub use crate::{
        BuildError, Builder, Date, DateTime, Draft, Edtf, Envelope, Errors, FieldError, FieldType, GeoPoint, Html,
        Json, JsonObject, LangText, Model, NamedModel, Record, RecordLink, Schemas, Term, Time, Translations, Url,
        custom_field, field, model, part, preset, serde_json,
    };
}
