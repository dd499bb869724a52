//! The pages of the manual whose Rust examples need the server.

#[doc = include_str!("../../../docs/life-cycle.md")]
mod life_cycle {}

#[doc = include_str!("../../../docs/command-line.md")]
mod command_line {}

#[doc = include_str!("../../../docs/notifications.md")]
mod notifications {}
#[doc = include_str!("../../../docs/stores.md")]
mod stores {}
#[doc = include_str!("../../../docs/search.md")]
mod search {}

#[doc = include_str!("../../../README.md")]
mod readme {}

#[doc = include_str!("../../../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../../../docs/moving.md")]
mod moving {}
