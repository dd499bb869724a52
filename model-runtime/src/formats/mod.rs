//! Records in and out of files.

pub(crate) mod input;
