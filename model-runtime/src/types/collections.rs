//! Lists, maps and boxes.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::hash::BuildHasher;
use std::marker::PhantomData;

use serde::Serializer;
use serde::de::{Deserializer, Error as _, MapAccess, SeqAccess, Visitor};

use super::read::Seed;
use super::write::Written;
use super::{FieldType, complete, obeys_all, to_value};
use crate::describe::{Check, Type};
use crate::errors::Errors;
use crate::validate::{View, has_duplicates, json::Depth};

/// Names the type that a validator inside `each(…)` takes.
#[diagnostic::on_unimplemented(message = "`each` needs a `Vec` or a map, not `{Self}`")]
#[doc(hidden)]
pub trait Collection {
    type Item;
}

#[diagnostic::do_not_recommend]
impl<T> Collection for Vec<T> {
    type Item = T;
}

fn items_obey<'a, T: FieldType>(mut items: impl ExactSizeIterator<Item = &'a T>, check: &Check) -> bool {
    match check {
        Check::Each(rules) => items.all(|item| obeys_all(item, rules)),
        Check::Unique => {
            items.len() < 2 || !has_duplicates(const { &T::TYPE }, &items.map(to_value).collect::<Vec<_>>())
        }
        _ => View::Count(items.len()).obeys(check),
    }
}

#[diagnostic::do_not_recommend]
impl<T: FieldType> FieldType for Vec<T> {
    type Draft = Vec<T::Draft>;

    const TYPE: Type = Type::List(&T::TYPE);

    fn from_draft(draft: Self::Draft) -> Result<Self, Errors> {
        complete(&draft)
    }

    fn to_draft(&self) -> Self::Draft {
        self.iter().map(T::to_draft).collect()
    }

    #[inline]
    fn __read<'de, D: Deserializer<'de>>(deserializer: D, depth: Depth) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(List(depth, PhantomData))
    }

    fn __write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Written))
    }

    #[inline]
    fn __is_valid(&self) -> bool {
        self.iter().all(T::__is_valid)
    }

    fn __obeys(&self, check: &Check) -> bool {
        items_obey(self.iter(), check)
    }

    fn __absent() -> Option<Self> {
        Some(Self::new())
    }

    fn __is_absent(&self) -> bool {
        self.is_empty()
    }
}

struct List<T>(Depth, PhantomData<T>);

impl<'de, T: FieldType> Visitor<'de> for List<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Vec<T>, A::Error> {
        let depth = self.0.deeper()?;
        let mut items = Vec::new();
        while let Some(item) = access.next_element_seed(Seed::new(depth))? {
            // `push` would take the long way to its first allocation.
            if items.is_empty() {
                items = Vec::with_capacity(if size_of::<T>() > 1024 { 1 } else { 4 });
            }
            items.push(item);
        }
        Ok(items)
    }
}

struct Entries<T>(Depth, PhantomData<T>);

impl<'de, T: FieldType> Visitor<'de> for Entries<T> {
    type Value = BTreeMap<String, T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let depth = self.0.deeper()?;
        let mut entries = BTreeMap::new();
        while let Some(key) = access.next_key()? {
            if entries.insert(key, access.next_value_seed(Seed::new(depth))?).is_some() {
                return Err(A::Error::custom("duplicate key"));
            }
        }
        Ok(entries)
    }
}

/// Both kinds of map have a `BTreeMap` as their draft, and are written in the order of their keys.
macro_rules! map {
    ($map:ty $(, $($hasher:tt)+)?) => {
        #[diagnostic::do_not_recommend]
        impl<T $(, $($hasher)+)?> Collection for $map {
            type Item = T;
        }

        #[diagnostic::do_not_recommend]
        impl<T: FieldType $(, $($hasher)+)?> FieldType for $map {
            type Draft = BTreeMap<String, T::Draft>;

            const TYPE: Type = Type::Map(&T::TYPE);

            fn from_draft(draft: Self::Draft) -> Result<Self, Errors> {
                complete(&draft)
            }

            fn to_draft(&self) -> Self::Draft {
                self.iter().map(|(key, item)| (key.clone(), item.to_draft())).collect()
            }

            fn __read<'de, D: Deserializer<'de>>(deserializer: D, depth: Depth) -> Result<Self, D::Error> {
                Ok(deserializer.deserialize_map(Entries(depth, PhantomData))?.into_iter().collect())
            }

            fn __write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.iter().map(|(key, item)| (key, Written(item))).collect::<BTreeMap<_, _>>())
            }

            fn __is_valid(&self) -> bool {
                self.values().all(T::__is_valid)
            }

            fn __obeys(&self, check: &Check) -> bool {
                items_obey(self.values(), check)
            }
        }
    };
}

map!(BTreeMap<String, T>);
map!(HashMap<String, T, H>, H: BuildHasher + Default + Clone + 'static);

#[diagnostic::do_not_recommend]
impl<T: FieldType> FieldType for Box<T> {
    type Draft = Box<T::Draft>;

    const TYPE: Type = T::TYPE;

    fn from_draft(draft: Self::Draft) -> Result<Self, Errors> {
        T::from_draft(*draft).map(Self::new)
    }

    fn to_draft(&self) -> Self::Draft {
        Box::new(T::to_draft(self))
    }

    fn __read<'de, D: Deserializer<'de>>(deserializer: D, depth: Depth) -> Result<Self, D::Error> {
        T::__read(deserializer, depth).map(Self::new)
    }

    fn __write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        T::__write(self, serializer)
    }

    fn __is_valid(&self) -> bool {
        T::__is_valid(self)
    }

    fn __obeys(&self, check: &Check) -> bool {
        T::__obeys(self, check)
    }

    fn __absent() -> Option<Self> {
        T::__absent().map(Self::new)
    }

    fn __is_absent(&self) -> bool {
        T::__is_absent(self)
    }
}
