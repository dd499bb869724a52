//! A part that is values by key.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::error::{Source, added_twice, not_there};
use super::{AnyValue, BuildError, Builder, Kind, Modifies, Part, Provides, Takes, registered};

/// A finished table, sorted by key.
pub struct Table<T: ?Sized>(BTreeMap<String, (Source, Arc<T>)>);

impl<T: ?Sized> Table<T> {
    /// The value of a key.
    pub fn get(&self, key: &str) -> Option<&T> {
        self.0.get(key).map(|(_, value)| &**value)
    }

    /// Each key with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.0.iter().map(|(key, (_, value))| (key.as_str(), &**value))
    }

    pub(crate) fn into_entries(self) -> impl Iterator<Item = (String, Arc<T>)> {
        self.0.into_iter().map(|(key, (_, value))| (key, value))
    }

    pub(crate) fn add(&mut self, key: String, value: Arc<T>, source: Source) -> Result<(), BuildError> {
        if let Some((first, _)) = self.0.get(&key) {
            return Err(added_twice(&key, *first, source, "rename one, or overwrite it with `set`"));
        }
        self.0.insert(key, (source, value));
        Ok(())
    }

    fn existing(&mut self, key: &str, source: Source) -> Result<&mut Arc<T>, BuildError> {
        let absent = not_there(key, source, self.0.keys().map(String::as_str));
        self.0.get_mut(key).map(|(_, value)| value).ok_or(absent)
    }
}

impl Table<dyn AnyValue> {
    /// The value of a key in a `Group`, if it is a `T`.
    pub fn get_as<T: Any>(&self, key: &str) -> Option<&T> {
        (self.get(key)? as &dyn Any).downcast_ref()
    }
}

impl<T: ?Sized> Default for Table<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: ?Sized> fmt::Debug for Table<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}

impl<T: ?Sized + Send + Sync + 'static> Kind for Table<T> {
    type Item = T;
    type Open = Self;

    fn finish(open: Self) -> Result<Self, BuildError> {
        Ok(open)
    }

    fn contents(&self) -> Vec<(String, Source)> {
        self.0.iter().map(|(key, (source, _))| (key.clone(), *source)).collect()
    }
}

/// Changes to a `Table` or a `Group`. One that a preset provides starts empty.
impl<S> Builder<S> {
    /// Provides a table with its first entries. This is how `customize` adds a table of its own.
    pub fn provide_table<'a, P, T, V>(&mut self, _part: P, entries: impl IntoIterator<Item = (&'a str, V)>)
    where
        S: Provides<P>,
        P: Part<Value = Table<T>> + Takes<V, S>,
        T: ?Sized + Send + Sync + 'static,
    {
        self.claim::<P>();
        for (key, value) in entries {
            let (key, value) = (key.to_owned(), P::take(value));
            self.change::<P>(move |table, source| table.add(key, value, source));
        }
    }

    /// Adds an entry. A key that the table has is an error, which names both sources.
    pub fn insert<P, T, V, Why>(&mut self, _part: P, key: &str, value: V)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Table<T>> + Takes<V, S>,
        T: ?Sized + Send + Sync + 'static,
    {
        let (key, value) = (key.to_owned(), P::take(value));
        self.change::<P>(move |table, source| table.add(key, value, source));
    }

    /// Adds several entries, each as [`insert`](Self::insert) does.
    pub fn merge<'a, P, T, V, Why>(&mut self, part: P, entries: impl IntoIterator<Item = (&'a str, V)>)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Table<T>> + Takes<V, S> + Copy,
        T: ?Sized + Send + Sync + 'static,
    {
        for (key, value) in entries {
            self.insert(part, key, value);
        }
    }

    /// Adds every entry that a linked crate has given the table with [`register!`](crate::register).
    pub fn merge_registered<P, T, Why>(&mut self, part: P)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Table<T>>,
        T: ?Sized + Send + Sync + 'static,
    {
        self.change::<P>(move |table, _| {
            registered(part)?.0.into_iter().try_for_each(|(key, (source, value))| table.add(key, value, source))
        });
    }

    /// Adds an entry, or overwrites it.
    pub fn set<P, T, V, Why>(&mut self, _part: P, key: &str, value: V)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Table<T>> + Takes<V, S>,
        T: ?Sized + Send + Sync + 'static,
    {
        let (key, value) = (key.to_owned(), P::take(value));
        self.change::<P>(move |table, source| {
            table.0.insert(key, (source, value));
            Ok(())
        });
    }

    /// Takes an entry out.
    pub fn unset<P, T, Why>(&mut self, _part: P, key: &str)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Table<T>>,
        T: ?Sized + Send + Sync + 'static,
    {
        let key = key.to_owned();
        self.change::<P>(move |table, source| {
            table.existing(&key, source)?;
            table.0.remove(&key);
            Ok(())
        });
    }

    /// Changes an entry in place, such as a generated schema.
    pub fn patch<P, T, Why>(&mut self, _part: P, key: &str, patch: impl FnOnce(&mut T) + 'static)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Table<T>>,
        T: Clone + Send + Sync + 'static,
    {
        let key = key.to_owned();
        self.change::<P>(move |table, source| table.existing(&key, source).map(Arc::make_mut).map(patch));
    }

    /// Adds an entry as a copy of another, as that is at this point.
    pub fn copy<P, T, Why>(&mut self, _part: P, from: &str, to: &str)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Table<T>>,
        T: ?Sized + Send + Sync + 'static,
    {
        let (from, to) = (from.to_owned(), to.to_owned());
        self.change::<P>(move |table, source| {
            let value = Arc::clone(table.existing(&from, source)?);
            table.add(to, value, source)
        });
    }
}
