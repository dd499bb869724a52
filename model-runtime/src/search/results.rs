//! What a search finds.

use crate::types::Translations;

/// One page of hits, and the counts for all pages.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Results<T> {
    /// The page. It ends early at [`PAGE_BYTES`](crate::limits::PAGE_BYTES), so only `next` tells whether more follow.
    pub hits: Vec<T>,
    /// The number of hits on all pages.
    pub total: u64,
    /// Each facet that the reader may see. Choosing a bucket does not change these counts.
    pub facets: Vec<Counts>,
    /// If there are more hits, the cursor for [`Request::after`](super::Request::after).
    pub next: Option<String>,
}

/// The buckets of one facet.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The facet's name, which is also its parameter in a URL.
    pub name: String,
    /// What to call it.
    pub label: Translations,
    /// The fullest first; years in their own order.
    pub buckets: Vec<Bucket>,
}

/// The records that have one value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bucket {
    /// The value. An inner bucket is selected as `outer::inner`.
    pub key: String,
    /// What to call it.
    pub label: Translations,
    /// The number of records.
    pub count: u64,
    /// Whether the request chose it.
    pub is_selected: bool,
    /// The second level, in a facet that has two.
    pub inner: Option<Vec<Bucket>>,
}

impl<T> Results<T> {
    /// The buckets of the facet with this name; none if there is no such facet.
    pub fn buckets(&self, facet: &str) -> &[Bucket] {
        self.facets.iter().find(|counts| counts.name == facet).map_or(&[], |counts| &counts.buckets)
    }

    pub(crate) fn try_map<U, E>(self, convert: impl FnMut(T) -> Result<U, E>) -> Result<Results<U>, E> {
        let Self { hits, total, facets, next } = self;
        Ok(Results { hits: hits.into_iter().map(convert).collect::<Result<_, _>>()?, total, facets, next })
    }
}
