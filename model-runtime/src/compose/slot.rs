//! A part that is one value inside layers.

use std::fmt;
use std::sync::Arc;

use super::error::{Source, added_twice, not_there};
use super::{BuildError, Builder, Kind, Modifies, Part, Provides, Takes};

/// A finished part of one value. It dereferences to the outermost layer.
pub struct Slot<T: ?Sized> {
    value: Arc<T>,
    /// Outermost first.
    layers: Vec<(String, Source)>,
}

impl<T: ?Sized> Slot<T> {
    /// The value, to keep inside another part.
    pub fn shared(&self) -> Arc<T> {
        Arc::clone(&self.value)
    }
}

impl<T: ?Sized> std::ops::Deref for Slot<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: ?Sized> fmt::Debug for Slot<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.layers.iter().map(|(name, _)| name)).finish()
    }
}

struct Layer<T: ?Sized> {
    name: String,
    source: Source,
    wrap: Box<dyn FnOnce(Arc<T>) -> Arc<T>>,
}

#[expect(missing_debug_implementations, reason = "no user can name it")]
pub struct OpenSlot<T: ?Sized> {
    base: Option<(Arc<T>, Source)>,
    /// Innermost first.
    layers: Vec<Layer<T>>,
}

impl<T: ?Sized> Default for OpenSlot<T> {
    fn default() -> Self {
        Self { base: None, layers: Vec::new() }
    }
}

impl<T: ?Sized + Send + Sync + 'static> Kind for Slot<T> {
    type Item = T;
    type Open = OpenSlot<T>;

    fn finish(open: OpenSlot<T>) -> Result<Self, BuildError> {
        let (mut value, source) = open.base.ok_or_else(never_given)?;
        let mut layers = vec![("(base)".to_owned(), source)];
        for layer in open.layers {
            value = (layer.wrap)(value);
            layers.insert(0, (layer.name, layer.source));
        }
        Ok(Self { value, layers })
    }

    fn contents(&self) -> Vec<(String, Source)> {
        self.layers.clone()
    }
}

fn never_given() -> BuildError {
    BuildError::new("its provider declares it, but never calls `provide`")
}

/// Changes to a `Slot`.
impl<S> Builder<S> {
    /// Gives a slot its base value.
    pub fn provide<P, T, V>(&mut self, _part: P, value: V)
    where
        S: Provides<P>,
        P: Part<Value = Slot<T>> + Takes<V, S>,
        T: ?Sized + Send + Sync + 'static,
    {
        let value = P::take(value);
        self.claim::<P>();
        self.change::<P>(move |slot, source| match slot.base.replace((value, source)) {
            Some((_, first)) => Err(added_twice("(base)", first, source, "change it with `replace`")),
            None => Ok(()),
        });
    }

    /// Replaces a slot's base value, and keeps its layers.
    pub fn replace<P, T, V, Why>(&mut self, _part: P, value: V)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Slot<T>> + Takes<V, S>,
        T: ?Sized + Send + Sync + 'static,
    {
        let value = P::take(value);
        self.change::<P>(move |slot, source| {
            slot.base = Some((value, source));
            Ok(())
        });
    }

    /// Changes a slot's base value in place, and keeps its layers.
    pub fn update<P, T, Why>(&mut self, _part: P, update: impl FnOnce(&mut T) + 'static)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Slot<T>>,
        T: Clone + Send + Sync + 'static,
    {
        self.change::<P>(move |slot, _| {
            let (base, _) = slot.base.as_mut().ok_or_else(never_given)?;
            update(Arc::make_mut(base));
            Ok(())
        });
    }

    /// Wraps a slot in a layer outside those it has. `layer` gets the next value, and may call it.
    pub fn wrap<P, T, V, Why>(&mut self, _part: P, name: &str, layer: impl FnOnce(Arc<T>) -> V + 'static)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Slot<T>> + Takes<V, S>,
        T: ?Sized + Send + Sync + 'static,
    {
        self.add_layer::<P, T>(name, Box::new(|next| P::take(layer(next))), Vec::len);
    }

    /// Like [`wrap`](Self::wrap), but inside the other layers, next to the base.
    pub fn wrap_innermost<P, T, V, Why>(&mut self, _part: P, name: &str, layer: impl FnOnce(Arc<T>) -> V + 'static)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Slot<T>> + Takes<V, S>,
        T: ?Sized + Send + Sync + 'static,
    {
        self.add_layer::<P, T>(name, Box::new(|next| P::take(layer(next))), |_| 0);
    }

    /// Takes a layer off a slot.
    pub fn remove_layer<P, T, Why>(&mut self, _part: P, name: &str)
    where
        S: Modifies<P, Why>,
        P: Part<Value = Slot<T>>,
        T: ?Sized + Send + Sync + 'static,
    {
        let name = name.to_owned();
        self.change::<P>(move |slot, source| {
            let position = slot.layers.iter().position(|layer| layer.name == name);
            let known = slot.layers.iter().map(|layer| layer.name.as_str());
            let position = position.ok_or_else(|| not_there(&name, source, known))?;
            slot.layers.remove(position);
            Ok(())
        });
    }

    fn add_layer<P, T>(
        &mut self,
        name: &str,
        wrap: Box<dyn FnOnce(Arc<T>) -> Arc<T>>,
        place: fn(&Vec<Layer<T>>) -> usize,
    ) where
        P: Part<Value = Slot<T>>,
        T: ?Sized + Send + Sync + 'static,
    {
        let name = name.to_owned();
        self.change::<P>(move |slot, source| {
            if let Some(first) = slot.layers.iter().find(|layer| layer.name == name) {
                return Err(added_twice(&name, first.source, source, "rename one layer, or call `remove_layer` first"));
            }
            slot.layers.insert(place(&slot.layers), Layer { name, source, wrap });
            Ok(())
        });
    }
}
