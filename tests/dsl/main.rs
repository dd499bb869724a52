//! The DSL and composition, with no server.

mod compose;
