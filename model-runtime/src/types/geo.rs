//! Places.

use model_macros::model;

/// A point on Earth, in WGS 84 degrees.
#[model(__role = GeoPoint)]
#[derive(Copy)]
pub struct GeoPoint {
    /// Degrees north.
    #[field(range(min = -90, max = 90))]
    pub lat: f64,
    /// Degrees east.
    #[field(range(min = -180, max = 180))]
    pub lon: f64,
}
