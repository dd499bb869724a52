//! Each page of the manual, so that its Rust examples run as doctests.
