//! A query that has been fitted to one model and one reader: what a back end translates.

use std::ops::Bound;

use super::catalog::Target;
use crate::describe::calendar::Span;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Condition {
    /// Folded words in a row, in any of the fields, at any depth. Each field has its weight.
    Words {
        fields: Vec<(Target, u32)>,
        words: Vec<String>,
        is_prefix: bool,
    },
    /// A whole folded value between two others.
    Between(Target, Bound<String>, Bound<String>),
    /// A whole folded value that starts so.
    Prefix(Target, String),
    /// A number, a flag or a date with some part inside the span.
    Overlaps(Target, Span),
    Exists(Target),
    /// One of the document's marks.
    Mark(String),
    /// A key of the facet with this number.
    Bucket(usize, String),
    /// Holds for one item of a nested list. An open one is joined by its neighbours on that list.
    Item {
        nest: usize,
        is_open: bool,
        inner: Box<Condition>,
    },
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
}

impl Condition {
    pub(crate) const EVERYTHING: Self = Self::All(Vec::new());
    pub(crate) const NOTHING: Self = Self::Any(Vec::new());

    pub(crate) fn negated(self) -> Self {
        if let Self::Not(inner) = self { *inner } else { Self::Not(Box::new(self)) }
    }

    /// All of them. Those on one nested list, negated or not, must hold within one item.
    pub(crate) fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        let mut rest: Vec<_> =
            conditions.into_iter().flat_map(|it| if let Self::All(inner) = it { inner } else { vec![it] }).collect();
        let mut joined = Vec::new();
        while let Some(nest) = rest.iter().find_map(Self::open_nest) {
            let is_on_it = |condition: &mut Self| match condition {
                Self::Not(inner) => inner.open_nest() == Some(nest),
                other => other.open_nest() == Some(nest),
            };
            joined.push(
                Self::all(rest.extract_if(.., is_on_it).map(Self::inside).collect::<Vec<_>>()).in_item(nest, true),
            );
        }
        rest.extend(joined);
        <[Self; 1]>::try_from(rest).map_or_else(Self::All, |[only]| only)
    }

    pub(crate) fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        let any: Vec<_> =
            conditions.into_iter().flat_map(|it| if let Self::Any(inner) = it { inner } else { vec![it] }).collect();
        match any.first().and_then(Self::open_nest) {
            Some(nest) if any.iter().all(|it| it.open_nest() == Some(nest)) => {
                Self::any(any.into_iter().map(Self::inside).collect::<Vec<_>>()).in_item(nest, true)
            }
            _ => <[Self; 1]>::try_from(any).map_or_else(Self::Any, |[only]| only),
        }
    }

    pub(super) fn in_item(self, nest: usize, is_open: bool) -> Self {
        Self::Item { nest, is_open, inner: Box::new(self) }
    }

    fn open_nest(&self) -> Option<usize> {
        if let Self::Item { nest, is_open: true, .. } = self { Some(*nest) } else { None }
    }

    fn inside(self) -> Self {
        match self {
            Self::Item { inner, .. } => *inner,
            Self::Not(item) => item.inside().negated(),
            other => other,
        }
    }
}
