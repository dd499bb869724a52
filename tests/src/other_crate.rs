//! Types that the test binaries nest in their own, across the crate boundary.

use model_runtime::prelude::*;

/// A body that pays for research.
#[model]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Funder {
    /// Its name.
    pub legal_name: String,
    /// Where it is.
    pub country: Option<Country>,
    internal_code: Option<u8>,
}

/// A two-letter country code.
#[model]
pub struct Country(#[field(pattern = "^[A-Z]{2}$")] String);
