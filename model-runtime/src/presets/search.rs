//! Search.

use crate::search::{SearchFacets, SearchFields};
use crate::{preset, presets::Records};

/// Search and facets, on an index that follows the database. See [`search`](crate::search).
#[preset(provides(SearchFacets, SearchFields), depends_on(Records))]
#[derive(Debug, Clone, Copy)]
pub struct Search;
