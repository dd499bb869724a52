//! The compile-time check that reading an untagged enum comes to an end.
//!
//! A newtype, a box and a variant of an untagged enum each hand their whole value to the type inside.
//! If those lead in a circle, no input is ever used up. A macro cannot see other types, and a constant
//! cannot depend on itself, so the compiler follows them for a fixed number of steps.

use std::marker::PhantomData;

/// A type that hands its whole value to others. `#[model]` implements it for drafts, since a field
/// type of the user's is read as its draft.
pub trait Unwraps<S: Steps> {
    /// Whether each of those uses up some input within the steps `S`.
    const ENDS: bool;
}

impl<S: Steps, T: Unwraps<S>> Unwraps<S> for Box<T> {
    const ENDS: bool = T::ENDS;
}

/// How many steps are left.
pub trait Steps {
    type Fewer: Steps;
    /// `T`, if there is a step left to ask it with.
    type Ask<T: Unwraps<Self::Fewer>>: Unwraps<Self::Fewer>;
}

#[derive(Debug)]
pub struct Spent;

impl Steps for Spent {
    type Fewer = Self;
    type Ask<T: Unwraps<Self>> = Self;
}

impl Unwraps<Self> for Spent {
    const ENDS: bool = false;
}

#[derive(Debug)]
pub struct OneMore<S>(PhantomData<S>);

impl<S: Steps> Steps for OneMore<S> {
    type Fewer = S;
    type Ask<T: Unwraps<S>> = T;
}

type FourMore<S> = OneMore<OneMore<OneMore<OneMore<S>>>>;
type Sixteen = FourMore<FourMore<FourMore<FourMore<Spent>>>>;

/// Gives any type an `ENDS`: the compiler takes the inherent one where it applies, and else that of [`Consumes`].
#[derive(Debug)]
pub struct Inside<T, S = Sixteen>(PhantomData<(T, S)>);

impl<S: Steps, T: Unwraps<S::Fewer>> Inside<T, S> {
    pub const ENDS: bool = <S::Ask<T>>::ENDS;
}

pub trait Consumes {
    const ENDS: bool = true;
}

impl<T, S> Consumes for Inside<T, S> {}

pub const fn loop_misfit(ends: bool) -> Option<&'static str> {
    if ends {
        return None;
    }
    Some(
        "this variant leads through untagged enums in a circle, or through more than 16, \
         with no key or list between them; give its field a name",
    )
}
