//! The presets that come with the library. A model lists those that it wants, in any order.
//!
//! | Preset | Needs | Gives |
//! |---|---|---|
//! | [`Records`] | | stored records, with ids, revisions and permissions |
//! | [`Drafts`] | `Records` | drafts, publishing and new versions |
//! | [`Files`] | `Drafts` | uploads |
//! | [`CustomFields`] | `Records` | fields from other crates, and from the settings |
//! | [`Search`] | `Records` | queries and facets |
//! | [`RdmApi`] or [`ClassicApi`] | `Records` | a REST API |
//! | [`Ui`] | one of those two | web pages |
//! | [`OaiPmh`] | `Records` | harvesting |
//! | [`Communities`] | `Records` | members, for the one model whose records are communities |
//! | [`Review`] | `Drafts` | submission to a community |
//! | [`StoreLayout`] | | another layout of the files in a [store](crate::stores) |
//!
//! ```
//! use model_runtime::prelude::*;
//!
//! #[model(name = "datasets", presets(Records, Drafts, Files(max_files = 500), Search, RdmApi, Ui))]
//! pub struct Dataset {
//!     pub title: String,
//! }
//!
//! assert!(Dataset::blueprint()?.has::<Files>());
//! # Ok::<(), BuildError>(())
//! ```

mod api;
mod communities;
mod custom_fields;
mod life_cycle;
mod oai;
mod search;
mod store_layout;
mod ui;

pub use api::{Api, ApiStyle, ClassicApi, RdmApi};
pub use communities::{Communities, CommunitiesDraft, Review};
pub use custom_fields::CustomFields;
pub use life_cycle::{Drafts, Files, Records};
pub use oai::OaiPmh;
pub use search::Search;
pub use store_layout::StoreLayout;
pub use ui::{PageFiles, Pages, Ui, UiSettings};
