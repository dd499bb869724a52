//! The parts of a record.

mod citation;
mod codes;
mod extent;
mod quality;
mod resource;

pub use citation::*;
pub use codes::*;
pub use extent::*;
pub use quality::*;
pub use resource::*;
