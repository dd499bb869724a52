//! What a part is, and who may touch it.

use std::any::Any;
use std::sync::Arc;

use super::BuildError;
use super::error::Source;

/// A type that names one piece of a model. Declare one with [`part!`](crate::part).
///
/// Every preset is a part too, with no value, so that others can depend on it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a part",
    note = "declare a part with `part!`, or name a `#[preset]`"
)]
pub trait Part: 'static {
    /// The finished part: a [`Slot`](super::Slot), a [`List`](super::List) or a [`Table`](super::Table).
    type Value: Kind;

    #[doc(hidden)]
    const INFO: PartInfo;
}

/// A shape that a part can have.
pub trait Kind: Send + Sync + Sized + 'static {
    /// The type of the values in it.
    type Item: ?Sized + Send + Sync;
    /// The part while it can still be changed.
    type Open: Default + 'static;

    fn finish(open: Self::Open) -> Result<Self, BuildError>;

    /// The names in it, each with who put it there.
    fn contents(&self) -> Vec<(String, Source)>;
}

impl Kind for () {
    type Item = ();
    type Open = ();

    fn finish((): ()) -> Result<(), BuildError> {
        Ok(())
    }

    fn contents(&self) -> Vec<(String, Source)> {
        Vec::new()
    }
}

pub(super) type Finished = Arc<dyn Any + Send + Sync>;
pub(super) type Change = Box<dyn FnOnce(&mut dyn Any) -> Result<(), BuildError>>;
type Make = fn(Vec<Change>) -> Result<(Finished, Vec<(String, Source)>), BuildError>;

#[derive(Debug, Clone, Copy)]
#[doc(hidden)]
pub struct PartInfo {
    pub(crate) name: &'static str,
    /// A hash of where the part is declared, since `TypeId`s cannot be compared in a `const fn`.
    pub(crate) id: u64,
    pub(super) make: Make,
}

#[doc(hidden)]
impl PartInfo {
    pub const fn new<K: Kind>(name: &'static str, place: &str) -> Self {
        Self { name, id: fnv(fnv(0xcbf2_9ce4_8422_2325, place.as_bytes()), name.as_bytes()), make: make::<K> }
    }
}

const fn fnv(mut hash: u64, mut bytes: &[u8]) -> u64 {
    while let [byte, rest @ ..] = bytes {
        hash = (hash ^ *byte as u64).wrapping_mul(0x0100_0000_01b3);
        bytes = rest;
    }
    hash
}

fn make<K: Kind>(changes: Vec<Change>) -> Result<(Finished, Vec<(String, Source)>), BuildError> {
    let mut open = K::Open::default();
    changes.into_iter().try_for_each(|change| change(&mut open))?;
    let finished = K::finish(open)?;
    let contents = finished.contents();
    Ok((Arc::new(finished), contents))
}

/// `Self` is a part that takes a `V` as a value. [`part!`](crate::part) implements it.
///
/// `S` is only there to be named in the error.
#[diagnostic::on_unimplemented(
    message = "`{S}` gives the part `{Self}` a value of the wrong type, `{V}`",
    label = "not what `{Self}` holds"
)]
pub trait Takes<V, S>: Part {
    #[doc(hidden)]
    fn take(value: V) -> Arc<<Self::Value as Kind>::Item>;
}

/// `Self` may provide the part `P`. `#[preset(provides(P))]` implements it, and a model may provide any.
#[diagnostic::on_unimplemented(
    message = "preset `{Self}` provides the part `{P}` without declaring it",
    label = "not declared",
    note = "add `provides({P})` to its `#[preset]`"
)]
pub trait Provides<P> {}

/// `Self` may change the part `P`: it is a preset that declares so, or a model whose presets provide `P`.
///
/// `Why` is inferred. A function that changes a part for any caller passes it on:
///
/// ```
/// use model_runtime::{compose::Modifies, prelude::*};
///
/// fn close<S: Modifies<Permissions, Why>, Why>(model: &mut Builder<S>) {
///     model.permit(Action::Create, Who::Nobody);
/// }
///
/// #[model(name = "archive", presets(Records), customize = close)]
/// pub struct Archive {}
/// # assert_eq!(Archive::blueprint().unwrap().get(Permissions).unwrap().who(Action::Create), &Who::Nobody);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` may not change the part `{P}`",
    label = "not declared",
    note = "a preset declares it with `modifies({P})`; a model lists a preset that provides `{P}`"
)]
pub trait Modifies<P, Why> {}

/// `Self` runs after the part `P` is finished. `depends_on(P)` implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` reads the part `{P}` without depending on it",
    label = "not declared",
    note = "add `depends_on({P})` to its `#[preset]` or its `customize(…)`, or take it later with `late({P})`"
)]
pub trait DependsOn<P> {}

/// Two parts that nobody can name, and that every preset may touch.
///
/// Were there one impl for a preset, the compiler would take its part for the argument's type, and
/// were there none it would not look at the argument. Either way its error would name the wrong part.
#[derive(Debug)]
pub struct Decoy<const SECOND: bool>;

macro_rules! decoys {
    ($($second:literal),*) => {$(
        #[doc(hidden)]
        #[diagnostic::do_not_recommend]
        impl<S: super::Preset> Provides<Decoy<$second>> for S {}

        #[doc(hidden)]
        #[diagnostic::do_not_recommend]
        impl<S> Modifies<Decoy<$second>, ()> for S {}

        #[doc(hidden)]
        #[diagnostic::do_not_recommend]
        impl<S> DependsOn<Decoy<$second>> for S {}
    )*};
}

decoys!(false, true);

/// A value of any type, in a `Group`.
pub trait AnyValue: Any + Send + Sync {}

impl<T: Any + Send + Sync> AnyValue for T {}

/// Declares parts.
///
/// | Kind | Holds | Is changed with |
/// |---|---|---|
/// | `Slot<T>` | one value, inside any layers | `provide`, `replace`, `update`, `wrap`, `wrap_innermost`, `remove_layer` |
/// | `List<T>` | named values, in order | `push`, `remove` |
/// | `Table<T>` | values by key, sorted | `insert`, `merge`, `set`, `unset`, `patch`, `copy` |
/// | `Group` | named values of any types | the same as a table |
///
/// `T` may be a trait object, whose trait has `Send + Sync` as supertraits.
///
/// ```
/// pub trait Greet: Send + Sync {}
///
/// model_runtime::part! {
///     /// Says hello.
///     pub Greeter: Slot<dyn Greet>;
///     /// Quotas by role.
///     pub Quotas: Table<u64>;
///     /// Whatever presets want to share.
///     pub Extras: Group;
/// }
/// ```
#[macro_export]
macro_rules! part {
    () => {};
    ($(#[$meta:meta])* $vis:vis $name:ident: Group $(; $($rest:tt)*)?) => {
        $crate::part!($(#[$meta])* $vis $name: Table<dyn $crate::compose::AnyValue> $(; $($rest)*)?);
    };
    ($(#[$meta:meta])* $vis:vis $name:ident: $kind:ident<dyn $bound:path> $(; $($rest:tt)*)?) => {
        $crate::part!(@declare $(#[$meta])* $vis $name, $crate::compose::$kind<dyn $bound>);

        #[diagnostic::do_not_recommend]
        impl<V: $bound + 'static, S> $crate::compose::Takes<V, S> for $name {
            fn take(value: V) -> ::std::sync::Arc<dyn $bound> {
                ::std::sync::Arc::new(value)
            }
        }

        $crate::part!($($($rest)*)?);
    };
    ($(#[$meta:meta])* $vis:vis $name:ident: $kind:ident<$item:ty> $(; $($rest:tt)*)?) => {
        $crate::part!(@declare $(#[$meta])* $vis $name, $crate::compose::$kind<$item>);

        #[diagnostic::do_not_recommend]
        impl<S> $crate::compose::Takes<$item, S> for $name {
            fn take(value: $item) -> ::std::sync::Arc<$item> {
                ::std::sync::Arc::new(value)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<S> $crate::compose::Takes<::std::sync::Arc<$item>, S> for $name {
            fn take(value: ::std::sync::Arc<$item>) -> ::std::sync::Arc<$item> {
                value
            }
        }

        $crate::part!($($($rest)*)?);
    };
    (@declare $(#[$meta:meta])* $vis:vis $name:ident, $value:ty) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy)]
        $vis struct $name;

        #[diagnostic::do_not_recommend]
        impl $crate::compose::Part for $name {
            type Value = $value;

            const INFO: $crate::__private::PartInfo =
                $crate::__private::PartInfo::new::<$value>(::core::stringify!($name), $crate::__here!());
        }
    };
}

/// Tells apart two items of one name, in two modules or in two functions.
#[doc(hidden)]
#[macro_export]
macro_rules! __here {
    () => {
        ::core::concat!(::core::module_path!(), ":", ::core::line!(), ":")
    };
}
