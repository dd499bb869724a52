//! The same fields and rules, twice.

pub mod ours;
pub mod rival;
