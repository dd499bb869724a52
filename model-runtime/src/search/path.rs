//! Fields as Rust values, so that the compiler checks a query.

use std::fmt;
use std::marker::PhantomData;
use std::ops::RangeBounds;

use super::operand::{Operand, Textual};
use super::query::{Node, Query};
use super::request::Sort;
use crate::compose::{Has, Preset};

/// Names a field of a model, for a query: `field!(Dataset.creators.family_name)`.
///
/// The names are those in Rust. A path goes through options and lists, and into the variants of
/// an enum. `field!(Dataset.custom::<Journal>().title)` and `field!(Dataset.preset::<Curation>().reviewed)`
/// reach the other parts of a record, and `.0` the value of a newtype. A field that is not indexed has no path.
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[model(name = "datasets", presets(Records, Search))]
/// pub struct Dataset {
///     #[serde(rename = "pageCount")]
///     pub pages: Option<u32>,
///     pub tags: Vec<String>,
/// }
///
/// let query = field!(Dataset.pages).within(10..=20).and(!field!(Dataset.tags).is("draft"));
/// assert_eq!(field!(Dataset.pages).as_str(), "metadata.pageCount");
/// ```
#[macro_export]
macro_rules! field {
    ($($model:ident)::+ . custom::<$field:ty>() $(. $step:tt)*) => {
        $crate::search::FieldPath::<$($model)::+, $field>::__custom() $(.__step(|it| it.$step))*
    };
    ($($model:ident)::+ . preset::<$preset:ty>() $(. $step:tt)+) => {
        $crate::search::FieldPath::<$($model)::+, $preset>::__preset() $(.__step(|it| it.$step))+
    };
    ($($model:ident)::+ $(. $step:tt)+) => {
        $crate::search::FieldPath::<$($model)::+, $($model)::+>::__at("metadata") $(.__step(|it| it.$step))+
    };
}

/// A type whose fields [`field!`](crate::field) can name. `#[model]` implements it.
#[diagnostic::on_unimplemented(message = "`{Self}` has no fields to search by", label = "the path ends before this")]
pub trait HasFields {
    #[doc(hidden)]
    type Fields;

    #[doc(hidden)]
    const __FIELDS: Self::Fields;
}

#[diagnostic::do_not_recommend]
impl<T: HasFields> HasFields for Vec<T> {
    type Fields = T::Fields;

    const __FIELDS: T::Fields = T::__FIELDS;
}

#[diagnostic::do_not_recommend]
impl<T: HasFields> HasFields for Box<T> {
    type Fields = T::Fields;

    const __FIELDS: T::Fields = T::__FIELDS;
}

/// The wire name of a field of the type `T`.
#[doc(hidden)]
#[derive(Debug)]
pub struct Key<T>(&'static str, PhantomData<fn() -> T>);

impl<T> Key<T> {
    pub const fn new(name: &'static str) -> Self {
        Self(name, PhantomData)
    }
}

/// A field of the type `T` in the model `M`. [`field!`](crate::field) makes one.
///
/// A condition on a list holds if it does for any item. Case and accents never matter.
pub struct FieldPath<M, T> {
    path: String,
    types: PhantomData<fn() -> (M, T)>,
}

impl<M, T> FieldPath<M, T> {
    /// The path as a query string or a [`Facet`](super::Facet) has it.
    pub fn as_str(&self) -> &str {
        &self.path
    }

    /// The field has this value. A date is a range, and is any other that it overlaps.
    pub fn is(&self, value: impl Operand<T>) -> Query<M> {
        Query::new(Node::Equals { field: self.path.clone(), text: value.into_text(), is_prefix: false })
    }

    /// The field has a value in this range, such as `10..=20` or `date..`.
    pub fn within<V: Operand<T> + Clone>(&self, range: impl RangeBounds<V>) -> Query<M> {
        let [from, to] = [range.start_bound(), range.end_bound()].map(|bound| bound.cloned().map(V::into_text));
        Query::new(Node::Range { field: self.path.clone(), from, to })
    }

    /// The field has these words in a row, as in `field:"some words"`. A keyword must have no others.
    pub fn matches(&self, words: impl Into<String>) -> Query<M>
    where
        T: Textual,
    {
        Query::new(Node::Text { field: Some(self.path.clone()), text: words.into(), is_prefix: false })
    }

    /// The field has a word that starts so, as in `field:start*`. A keyword must start so itself.
    pub fn starts_with(&self, start: impl Into<String>) -> Query<M>
    where
        T: Textual,
    {
        Query::new(Node::Text { field: Some(self.path.clone()), text: start.into(), is_prefix: true })
    }

    /// The field has a value.
    pub fn exists(&self) -> Query<M> {
        Query::new(Node::Exists(self.path.clone()))
    }

    /// The lowest value first.
    pub fn ascending(&self) -> Sort {
        Sort::by(&self.path)
    }

    /// The highest value first.
    pub fn descending(&self) -> Sort {
        self.ascending().reversed()
    }

    #[doc(hidden)]
    pub fn __at(path: impl Into<String>) -> Self {
        Self { path: path.into(), types: PhantomData }
    }

    #[doc(hidden)]
    pub fn __step<U>(self, pick: fn(T::Fields) -> Key<U>) -> FieldPath<M, U>
    where
        T: HasFields,
    {
        match pick(T::__FIELDS).0 {
            "" => FieldPath::__at(self.path),
            name => FieldPath::__at(format!("{}.{name}", self.path)),
        }
    }
}

impl<M, T: HasFields> FieldPath<M, Vec<T>> {
    /// One item of this `nested` list matches all of `query`. Two of these may be met by two items.
    pub fn any(&self, query: Query<M>) -> Query<M> {
        Query::new(Node::Within(self.path.clone(), Box::new(query.node)))
    }
}

impl<M: Has<P>, P: Preset> FieldPath<M, P> {
    #[doc(hidden)]
    pub fn __preset() -> Self {
        Self::__at(P::DECLARED.section.map_or("", |section| section.name))
    }
}

impl<M, T> Clone for FieldPath<M, T> {
    fn clone(&self) -> Self {
        Self::__at(&self.path)
    }
}

impl<M, T> fmt::Debug for FieldPath<M, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.path)
    }
}
