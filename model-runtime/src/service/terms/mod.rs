//! The terms of vocabularies, as the repository keeps them.

mod changes;
mod lookup;

pub(crate) use lookup::{EDITION, KnownTerm, TermCache, fold};
