//! A query, with the order and the page that are wanted.

use std::fmt;
use std::marker::PhantomData;

use super::query::{AnyModel, Node, Query};

/// An order of hits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sort {
    pub(crate) key: SortKey,
    pub(crate) is_descending: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum SortKey {
    Score,
    Created,
    Updated,
    Version,
    Field(String),
}

impl Sort {
    /// The best match first.
    pub const BEST_MATCH: Self = Self { key: SortKey::Score, is_descending: true };
    /// The last to be created first.
    pub const NEWEST: Self = Self { key: SortKey::Created, is_descending: true };
    /// The last to be changed first.
    pub const LAST_UPDATED: Self = Self { key: SortKey::Updated, is_descending: true };
    /// The highest version first.
    pub const HIGHEST_VERSION: Self = Self { key: SortKey::Version, is_descending: true };

    /// The lowest value of a field first, such as `metadata.title`. Records with no value come last.
    pub fn by(field: impl Into<String>) -> Self {
        Self { key: SortKey::Field(field.into()), is_descending: false }
    }

    /// The other way round. Records with no value still come last.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { is_descending: !self.is_descending, ..self }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Options {
    pub(crate) query: Node,
    pub(crate) sort: Sort,
    /// Pairs of a facet's name and a bucket's key.
    pub(crate) selected: Vec<(String, String)>,
    pub(crate) all_versions: bool,
    pub(crate) offset: usize,
    pub(crate) size: usize,
    pub(crate) after: Option<String>,
}

impl Options {
    pub(crate) const SIZE: usize = 25;
}

/// One search of the model `M`. A [`Query`] alone converts into one: its 25 best matches.
///
/// ```
/// use model_runtime::search::{Query, Request, Sort};
///
/// let request: Request = Request::new(Query::parse("soil OR peat")).sort(Sort::NEWEST).size(10);
/// ```
pub struct Request<M = AnyModel> {
    pub(crate) options: Options,
    model: PhantomData<fn() -> M>,
}

impl<M> Request<M> {
    /// The 25 best matches of a query, among the latest versions.
    pub fn new(query: Query<M>) -> Self {
        let options = Options {
            query: query.node,
            sort: Sort::BEST_MATCH,
            selected: Vec::new(),
            all_versions: false,
            offset: 0,
            size: Options::SIZE,
            after: None,
        };
        Self { options, model: PhantomData }
    }

    /// Sets the order.
    #[must_use]
    pub fn sort(mut self, sort: Sort) -> Self {
        self.options.sort = sort;
        self
    }

    /// Keeps the hits in a facet's bucket, or in any other chosen bucket of that facet.
    #[must_use]
    pub fn select(mut self, facet: impl Into<String>, key: impl Into<String>) -> Self {
        self.options.selected.push((facet.into(), key.into()));
        self
    }

    /// Finds earlier versions too.
    #[must_use]
    pub fn all_versions(mut self) -> Self {
        self.options.all_versions = true;
        self
    }

    /// Sets the most hits in the answer, up to [`PAGE_SIZE`](crate::limits::PAGE_SIZE).
    #[must_use]
    pub fn size(mut self, size: usize) -> Self {
        self.options.size = size;
        self
    }

    /// Goes on from the [`next`](super::Results::next) of an earlier answer.
    #[must_use]
    pub fn after(mut self, cursor: impl Into<String>) -> Self {
        self.options.after = Some(cursor.into());
        self
    }

    pub(crate) fn of_any_model(self) -> Request {
        Request { options: self.options, model: PhantomData }
    }
}

impl<M> From<Query<M>> for Request<M> {
    fn from(query: Query<M>) -> Self {
        Self::new(query)
    }
}

impl<M> Clone for Request<M> {
    fn clone(&self) -> Self {
        Self { options: self.options.clone(), model: PhantomData }
    }
}

impl<M> fmt::Debug for Request<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.options.fmt(f)
    }
}
