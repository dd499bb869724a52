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
//! | add a field to a model of another crate | [`macro@custom_field`] |
//! | change a repository | [`presets`], [`macro@preset`], [`Builder`], [`records::Component`] |
//! | change a model that has records | [`evolution`] |
//! | run a repository | `cli::run`; from Rust, `Repository` and `Service` |
//! | find records | [`search`], [`field!`] |
//! | move records in and out | [`formats`], [`stores`] |
//!
//! # Features
//!
//! With none, there are types, schemas and presets, and no async runtime, database or C code.
//!
//! | Feature | Adds |
//! |---|---|
//! | `server` | `cli`, `Repository` and the pages, on SQLite, an embedded index and local files |
//! | `postgres`, `opensearch`, `s3` | Another database, index or file store, chosen in the settings |
//! | `smtp` | Mail over SMTP |
//! | `gitlab` | `stores::GitLabStore` |
//!
//! # Stability
//!
//! The API is what this documentation shows. The only other crates in it are [`serde`], [`serde_json`]
//! and [`schemars`], which are re-exported. These may change in a compatible release:
//!
//! - hidden items, and so any impl by hand of a trait that our macros implement, but for [`FieldType`];
//! - the wording of messages, though not an error's [`code`](FieldError::code);
//! - how a generated schema is laid out, though not what it accepts;
//! - the [`limits`], upward.

// Without the server, much that is private has no caller. The build with it still finds dead code.
#![cfg_attr(not(feature = "server"), allow(dead_code, unused_imports))]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_debug_implementations)]

extern crate self as model_runtime;

// Floor 0: types and their description.
#[allow(missing_docs, reason = "public only through `__private`")]
mod describe;
mod errors;
mod html;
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
#[cfg(feature = "server")]
mod owner_only;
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
#[cfg(feature = "server")]
mod oai;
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

#[cfg(all(feature = "server", any(fuzzing, clippy)))]
#[doc(hidden)]
#[path = "fuzzing.rs"]
pub mod __fuzzing;

pub use compose::{blueprint::NamedModel, builder::Builder, error::BuildError};
pub use custom_fields::declaration::CustomField;
pub use errors::{Errors, FieldError};
/// The type is a newtype, a struct or an enum, and becomes a [`macro@model`]. Its value is stored under
/// `custom_fields`, in each model that is named and lists [`CustomFields`](presets::CustomFields).
/// The generated trait `XExt` gives records a method that reads it.
///
/// | Option | Meaning |
/// |---|---|
/// | `name = "prefix:name"`, `namespace = "URI"` | Its key, and what the prefix stands for. |
/// | `models("a", "b")` | The models that get it. |
/// | `read = Who::…`, `write = Who::…`, `internal` | Who sees it, and who changes it. |
/// | `order`, `placeholder`, `icon`, `props(…)` | Its place and its look in the form. |
/// | any option of `#[field]` | As there, but that the field is optional unless it is `required`. |
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[model(name = "cores", presets(Records, CustomFields))]
/// pub struct Core {}
///
/// /// How deep the core was taken, in metres.
/// #[custom_field(name = "ice:depth", namespace = "https://example.org/ice", models("cores"), range(min = 0.0))]
/// pub struct Depth(pub f64);
///
/// let mut record = CoreRecord::from_json(r#"{"id": "c1"}"#)?;
/// record.set_custom(&Depth(12.5));
/// assert_eq!(record.ice_depth(), Some(Depth(12.5)));
/// # Ok::<(), Errors>(())
/// ```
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
pub use model_macros::preset;
pub use records::{envelope::Envelope, error::Error, link::RecordLink, typed::Record};
pub use schema::{Schemas, Stage};
#[cfg(feature = "server")]
pub use service::{repository::Repository, settings::Settings};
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
