//! The presets that come with the library. They use only what your own presets can use.

mod api;
mod life_cycle;

pub use api::{Api, ApiStyle, ClassicApi, RdmApi};
pub use life_cycle::{Drafts, Files, Records};
