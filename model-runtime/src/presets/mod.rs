//! The presets that come with the library. They use only what your own presets can use.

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
