//! The query tree.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Bound, Not};

/// A query, with fields as dotted paths and values as text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Node {
    /// A query string, which only the model's fields give a meaning to.
    Unparsed(String),
    /// These words in a row; or the whole value, in a field that has no words.
    Text {
        field: Option<String>,
        text: String,
        is_prefix: bool,
    },
    Equals {
        field: String,
        text: String,
        is_prefix: bool,
    },
    Range {
        field: String,
        from: Bound<String>,
        to: Bound<String>,
    },
    Exists(String),
    /// Holds within one item of a nested list.
    Within(String, Box<Node>),
    All(Vec<Node>),
    Any(Vec<Node>),
    Not(Box<Node>),
}

impl Node {
    pub(crate) const EVERYTHING: Self = Self::All(Vec::new());
    pub(crate) const NOTHING: Self = Self::Any(Vec::new());
}

/// Stands for the model in a query that names no field in Rust.
#[derive(Debug, Clone, Copy)]
pub enum AnyModel {}

/// Which records of the model `M` to find. `!query` is its opposite.
pub struct Query<M = AnyModel> {
    pub(crate) node: Node,
    model: PhantomData<fn() -> M>,
}

impl<M> Query<M> {
    pub(crate) fn new(node: Node) -> Self {
        Self { node, model: PhantomData }
    }

    /// Every record.
    pub fn everything() -> Self {
        Self::new(Node::EVERYTHING)
    }

    /// What a person typed into a search box. Text that does not parse is searched as words.
    pub fn parse(text: impl Into<String>) -> Self {
        Self::new(Node::Unparsed(text.into()))
    }

    /// These words in a row, in any default field. No character has a special meaning.
    pub fn phrase(text: impl Into<String>) -> Self {
        Self::new(Node::Text { field: None, text: text.into(), is_prefix: false })
    }

    /// The records that match both.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let mut all = if let Node::All(all) = self.node { all } else { vec![self.node] };
        all.push(other.node);
        Self::new(Node::All(all))
    }

    /// The records that match either.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        let mut any = if let Node::Any(any) = self.node { any } else { vec![self.node] };
        any.push(other.node);
        Self::new(Node::Any(any))
    }
}

impl<M> Not for Query<M> {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(Node::Not(Box::new(self.node)))
    }
}

impl<M> Clone for Query<M> {
    fn clone(&self) -> Self {
        Self::new(self.node.clone())
    }
}

impl<M> fmt::Debug for Query<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node.fmt(f)
    }
}
