//! The parts of `Search`, and the common changes to them.

use super::Facet;
use crate::compose::{Builder, Modifies};

crate::part! {
    /// The facets that have a name of their own. Provided by `Search`.
    pub SearchFacets: Table<Facet>;
    /// The fields that words are looked for in, by path, each with its weight. If it is empty,
    /// they are all fields of the content, and the identifiers. Provided by `Search`.
    pub SearchFields: Table<u32>;
}

/// Ready-made changes to the parts of `Search`.
impl<S> Builder<S> {
    /// Adds a facet. It takes the place of the plain one on the same field.
    pub fn add_facet<Why>(&mut self, name: &str, facet: Facet)
    where
        S: Modifies<SearchFacets, Why>,
    {
        self.insert(SearchFacets, name, facet);
    }

    /// Looks for words only in these fields, and in those below them. A word in one of weight 3
    /// counts three times as much as in one of weight 1.
    pub fn set_search_fields<'a, Why>(&mut self, fields: impl IntoIterator<Item = (&'a str, u32)>)
    where
        S: Modifies<SearchFields, Why>,
    {
        fields.into_iter().for_each(|(path, weight)| self.set(SearchFields, path, weight));
    }
}
