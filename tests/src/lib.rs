//! What the test binaries share.

pub mod awkward;
#[cfg(doctest)]
mod docs;
pub mod other_crate;
pub mod plugin;

use std::path::{Path, PathBuf};

/// The root of the workspace.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A file of the outside test data, which is not part of the project.
///
/// `None` where that data is absent; `tests/run` then says which suites were left out.
pub fn outside_data(path: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("MODEL_TEST_DATA").map_or_else(|| root().join("../shared/data"), PathBuf::from);
    folder.is_dir().then(|| folder.join(path))
}
