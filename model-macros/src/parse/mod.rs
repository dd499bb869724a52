//! From tokens to the AST. A parser records a mistake and goes on without the bad piece.

mod case;
mod custom_field;
mod derives;
mod display;
mod field;
mod item;
mod named;
mod options;
mod preset;
mod rules;
mod serde;

pub use custom_field::custom_field;
pub use derives::take_derives;
pub use item::model;
pub use preset::preset;
