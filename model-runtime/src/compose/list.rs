//! A part that is a list of named values.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use super::error::{Source, added_twice, not_there};
use super::{BuildError, Builder, Kind, Modifies, Part, Provides, Takes};

/// A finished list: in the order of the pushes, but for those that asked for a place.
pub struct List<T: ?Sized>(Vec<(String, Source, Arc<T>)>);

impl<T: ?Sized> List<T> {
    /// The values, in order.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|(.., value)| &**value)
    }

    /// Their names, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, ..)| name.as_str())
    }
}

impl<T: ?Sized> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}

#[derive(Debug, Default)]
struct Wishes {
    before: Vec<String>,
    after: Vec<String>,
    allow_duplicate: bool,
}

/// A value that was just pushed, which can still ask for a place in the list.
#[derive(Debug)]
pub struct Placement(Rc<RefCell<Wishes>>);

#[expect(clippy::return_self_not_must_use, reason = "each call takes effect by itself")]
impl Placement {
    /// Puts the value ahead of the one with this name, whenever that is pushed.
    pub fn before(self, name: &str) -> Self {
        self.0.borrow_mut().before.push(name.to_owned());
        self
    }

    /// Puts the value behind the one with this name, whenever that is pushed.
    pub fn after(self, name: &str) -> Self {
        self.0.borrow_mut().after.push(name.to_owned());
        self
    }

    /// Lets the value have the name of an earlier one.
    pub fn allow_duplicate(self) -> Self {
        self.0.borrow_mut().allow_duplicate = true;
        self
    }
}

pub struct Item<T: ?Sized> {
    name: String,
    source: Source,
    wishes: Wishes,
    value: Arc<T>,
}

impl<T: ?Sized> Item<T> {
    fn precedes(&self, other: &Self) -> bool {
        !std::ptr::eq(self, other) && (self.wishes.before.contains(&other.name) || other.follows(self))
    }

    fn follows(&self, other: &Self) -> bool {
        !std::ptr::eq(self, other) && self.wishes.after.contains(&other.name)
    }
}

#[expect(missing_debug_implementations, reason = "no user can name it")]
pub struct OpenList<T: ?Sized> {
    items: Vec<Item<T>>,
    /// A wish about one of these lapses, so that a user can remove what a preset stands next to.
    removed: Vec<String>,
}

impl<T: ?Sized> Default for OpenList<T> {
    fn default() -> Self {
        Self { items: Vec::new(), removed: Vec::new() }
    }
}

impl<T: ?Sized + Send + Sync + 'static> Kind for List<T> {
    type Item = T;
    type Open = OpenList<T>;

    fn finish(OpenList { items, removed }: OpenList<T>) -> Result<Self, BuildError> {
        for item in &items {
            let others = || items.iter().filter(|other| !std::ptr::eq(*other, item)).map(|other| other.name.as_str());
            let mut wanted = item.wishes.before.iter().chain(&item.wishes.after).filter(|it| !removed.contains(it));
            if let Some(absent) = wanted.find(|wanted| !others().any(|name| name == *wanted)) {
                return Err(not_there(absent, item.source, others()));
            }
        }
        // Those that must follow something wait for it, so that it stays where it was pushed.
        let (mut order, mut waiting) = (Vec::new(), (0..items.len()).collect::<Vec<_>>());
        while let Some(first) = waiting.first() {
            let is_ready = |it: &&usize| !waiting.iter().any(|other| items[**it].follows(&items[*other]));
            place(&items, *waiting.iter().find(is_ready).unwrap_or(first), &mut order, &mut Vec::new())?;
            waiting.retain(|it| !order.contains(it));
        }
        let entry = |item: &Item<T>| (item.name.clone(), item.source, Arc::clone(&item.value));
        Ok(Self(order.into_iter().map(|position| entry(&items[position])).collect()))
    }

    fn contents(&self) -> Vec<(String, Source)> {
        self.0.iter().map(|(name, source, _)| (name.clone(), *source)).collect()
    }
}

/// Appends an item to `order`, after everything that must precede it.
fn place<T: ?Sized>(
    items: &[Item<T>],
    item: usize,
    order: &mut Vec<usize>,
    open: &mut Vec<usize>,
) -> Result<(), BuildError> {
    if order.contains(&item) {
        return Ok(());
    }
    if let Some(start) = open.iter().position(|it| *it == item) {
        let step = |it: &usize| format!("`{}` (of {})", items[*it].name, items[*it].source);
        let circle: Vec<_> = open[start..].iter().chain([&item]).map(step).collect();
        return Err(BuildError::new(format!("no order fits: {}", circle.join(" is after "))));
    }
    open.push(item);
    for earlier in (0..items.len()).filter(|other| items[*other].precedes(&items[item])) {
        place(items, earlier, order, open)?;
    }
    open.pop();
    order.push(item);
    Ok(())
}

/// Changes to a `List`. One that a preset provides starts empty.
impl<S> Builder<S> {
    /// Provides a list with its first values. This is how `customize` adds a list of its own.
    pub fn provide_list<'a, P, T, V>(&mut self, _part: P, values: impl IntoIterator<Item = (&'a str, V)>)
    where
        S: Provides<P>,
        P: Part<Value = List<T>> + Takes<V, S>,
        T: ?Sized + Send + Sync + 'static,
    {
        self.claim::<P>();
        for (name, value) in values {
            self.add_item::<P, T>(name, P::take(value));
        }
    }

    /// Adds a value at the end of a list. A name that the list has is an error, unless allowed.
    pub fn push<P, T, V, Why>(&mut self, _part: P, name: &str, value: V) -> Placement
    where
        S: Modifies<P, Why>,
        P: Part<Value = List<T>> + Takes<V, S>,
        T: ?Sized + Send + Sync + 'static,
    {
        self.add_item::<P, T>(name, P::take(value))
    }

    /// Takes the values of this name out of a list.
    pub fn remove<P, T, Why>(&mut self, _part: P, name: &str)
    where
        S: Modifies<P, Why>,
        P: Part<Value = List<T>>,
        T: ?Sized + Send + Sync + 'static,
    {
        let name = name.to_owned();
        self.change::<P>(move |OpenList { items, removed }, source| {
            if items.extract_if(.., |item| item.name == name).count() == 0 {
                return Err(not_there(&name, source, items.iter().map(|item| item.name.as_str())));
            }
            removed.push(name);
            Ok(())
        });
    }

    fn add_item<P, T>(&mut self, name: &str, value: Arc<T>) -> Placement
    where
        P: Part<Value = List<T>>,
        T: ?Sized + Send + Sync + 'static,
    {
        let (name, wishes) = (name.to_owned(), Rc::new(RefCell::new(Wishes::default())));
        let pushed = Placement(Rc::clone(&wishes));
        self.change::<P>(move |OpenList { items, .. }, source| {
            let wishes = wishes.take();
            if let Some(first) = items.iter().find(|item| item.name == name && !wishes.allow_duplicate) {
                return Err(added_twice(&name, first.source, source, "rename one, or call `allow_duplicate`"));
            }
            items.push(Item { name, source, wishes, value });
            Ok(())
        });
        pushed
    }
}
