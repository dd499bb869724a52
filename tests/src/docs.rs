//! Each page of the manual, so that its Rust examples run as doctests.

#[doc = include_str!("../../docs/presets.md")]
mod presets {}
