//! Each page of the manual, so that its Rust examples run as doctests.

#[doc = include_str!("../../docs/presets.md")]
mod presets {}

#[doc = include_str!("../../docs/models.md")]
mod models {}

#[doc = include_str!("../../docs/schemas.md")]
mod schemas {}

#[doc = include_str!("../../docs/custom-fields.md")]
mod custom_fields {}

#[doc = include_str!("../../docs/vocabularies.md")]
mod vocabularies {}

#[doc = include_str!("../../docs/changing-models.md")]
mod changing_models {}

#[doc = include_str!("../../docs/formats.md")]
mod formats {}
#[doc = include_str!("../../docs/pages.md")]
mod pages {}
#[doc = include_str!("../../docs/communities.md")]
mod communities {}
