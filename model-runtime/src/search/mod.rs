//! Queries, facets and results. A model gets them with the preset [`Search`](crate::presets::Search).
//!
//! A [`Query`] comes from what a person typed, or from the fields that [`field!`](crate::field) names.

// A query is a tree of `query::Node`s. `bind` fits it to one model's `catalog` and to one reader,
// which gives the `Condition` that each `backend` translates.

mod facet;
mod operand;
mod parts;
pub(crate) mod path;
pub(crate) mod query;
mod request;
mod results;

#[cfg(feature = "server")]
pub(crate) mod backend;
#[cfg(feature = "server")]
pub(crate) mod bind;
#[cfg(feature = "server")]
pub(crate) mod catalog;
#[cfg(feature = "server")]
pub(crate) mod condition;
#[cfg(feature = "server")]
pub(crate) mod embedded;
#[cfg(feature = "server")]
mod identifiers;
#[cfg(feature = "opensearch")]
pub(crate) mod opensearch;
#[cfg(feature = "server")]
pub(crate) mod ordinal;
#[cfg(feature = "server")]
mod parse;
#[cfg(feature = "server")]
pub(crate) mod source;
#[cfg(feature = "server")]
pub(crate) mod text;

pub use facet::Facet;
pub(crate) use facet::Levels;
pub use operand::{Operand, Textual};
pub use parts::{SearchFacets, SearchFields};
pub use path::{FieldPath, HasFields};
pub use query::{AnyModel, Query};
pub(crate) use request::{Options, SortKey};
pub use request::{Request, Sort};
pub use results::{Bucket, Counts, Results};
