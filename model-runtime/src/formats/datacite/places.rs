//! A place, from a name, a `GeoPoint` or a GeoJSON geometry.

use serde_json::{Value, json};

use crate::formats::Declared;

pub(super) fn of(value: Declared) -> Option<Value> {
    let shape = value.part("geometry").unwrap_or(value).json();
    let coordinates = &shape["coordinates"];
    let point = match shape["type"].as_str() {
        Some("Point") => point(&coordinates[0], &coordinates[1]),
        _ => point(&shape["lon"], &shape["lat"]),
    };
    let polygon =
        coordinates[0].as_array().filter(|ring| shape["type"] == "Polygon" && ring.len() >= 4).and_then(|ring| {
            ring.iter()
                .map(|corner| Some(json!({ "polygonPoint": self::point(&corner[0], &corner[1])? })))
                .collect::<Option<Value>>()
        });
    let name = if value.json().is_object() && !value.is_term() { value.text_of("text") } else { value.text() };
    (name.is_some() || point.is_some() || polygon.is_some())
        .then(|| json!({ "geoLocationPlace": name, "geoLocationPoint": point, "geoLocationPolygon": polygon }))
}

fn point(longitude: &Value, latitude: &Value) -> Option<Value> {
    let is_within = |degrees: &Value, most: f64| degrees.as_f64().is_some_and(|degrees| degrees.abs() <= most);
    (is_within(longitude, 180.0) && is_within(latitude, 90.0))
        .then(|| json!({ "pointLongitude": longitude, "pointLatitude": latitude }))
}
