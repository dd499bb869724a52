//! A record's values, as the generated mapping can hold them. What it cannot hold is left out.

use jiff::Timestamp;
use jiff::tz::Offset;
use serde_json::{Map, Value, json};

use crate::describe::Format;
use crate::describe::calendar::Span;
use crate::describe::edtf::Facts;
use crate::search::text::cut;

/// Lucene refuses a term of more than 32,766 bytes, and a `flat_object` puts the path in it too.
const KEYWORD_BYTES: usize = 8192;
const DAY: i128 = Span::day(1970, 1, 2).first;

/// The fields of `source` that an object's mapping has.
pub(super) fn object(mapping: &Value, source: &Map<String, Value>) -> Map<String, Value> {
    let (fields, mut fitted) = (&mapping["properties"], Map::new());
    let is_dynamic = mapping["dynamic"] == true || mapping["dynamic"] == "true";
    for (name, value) in source {
        let kept = match fields.get(name) {
            Some(field) => each(value, &|value| single(field, value)),
            // Each new key is a field for good, so only a translation gets one.
            None => (is_dynamic && value.is_string() && is_language(name)).then(|| value.clone()),
        };
        fitted.extend(kept.map(|kept| (name.clone(), kept)));
        let range = format!("{name}_range");
        if fields[&range]["type"] == "date_range" && !source.contains_key(&range) {
            fitted.extend(each(value, &days).map(|days| (range, days)));
        }
    }
    fitted
}

fn is_language(key: &str) -> bool {
    key.len() == 2 && key.bytes().all(|byte| byte.is_ascii_lowercase())
}

fn each(value: &Value, fit: &dyn Fn(&Value) -> Option<Value>) -> Option<Value> {
    match value {
        Value::Null => None,
        Value::Array(items) => Some(items.iter().filter_map(|item| each(item, fit)).collect()),
        single => fit(single),
    }
}

fn single(mapping: &Value, value: &Value) -> Option<Value> {
    let is_within = |key: &str, most: f64| value[key].as_f64().is_some_and(|degrees| degrees.abs() <= most);
    let fits = match mapping["type"].as_str().unwrap_or("object") {
        _ if mapping["enabled"] == false => true,
        "object" | "nested" => return Some(object(mapping, value.as_object()?).into()),
        "date" => return moment(value.as_str()?).map(Value::from),
        "keyword" => return (!value.is_object()).then(|| shortened(value)),
        "flat_object" => return value.is_object().then(|| shortened(value)),
        "text" => !value.is_object(),
        "boolean" => value.is_boolean(),
        "integer" => value.as_i64().is_some_and(|number| i32::try_from(number).is_ok()),
        "long" => value.is_i64(),
        "unsigned_long" => value.is_u64(),
        "float" => value.as_f64().is_some_and(|number| number.abs() <= f64::from(f32::MAX)),
        "double" => value.is_number(),
        "geo_point" if value.is_object() => is_within("lat", 90.0) && is_within("lon", 180.0),
        _ => true,
    };
    fits.then(|| value.clone())
}

fn shortened(value: &Value) -> Value {
    match value {
        Value::String(text) => cut(text, KEYWORD_BYTES).into(),
        Value::Array(items) => items.iter().map(shortened).collect(),
        Value::Object(entries) => entries.iter().map(|(key, value)| (key.clone(), shortened(value))).collect(),
        other => other.clone(),
    }
}

/// A date, a date-time or a time, in UTC and in the strict form.
fn moment(text: &str) -> Option<String> {
    let first = |format| Span::of_value(format, text).map(|span| span.first);
    if first(Format::Date).is_some() {
        Some(text.to_owned())
    } else if let Some(instant) = first(Format::DateTime) {
        Some(clamped(instant).to_string())
    } else {
        first(Format::Time).map(|time| clamped(time.rem_euclid(DAY)).strftime("%H:%M:%S").to_string())
    }
}

/// The days of an EDTF value.
fn days(value: &Value) -> Option<Value> {
    let span = Facts::of(value.as_str()?)?.span();
    let day = |instant| Offset::UTC.to_datetime(clamped(instant)).date().to_string();
    (span.first <= span.last).then(|| json!({ "gte": day(span.first), "lte": day(span.last) }))
}

/// The nearest instant whose year has four digits and no sign.
fn clamped(nanoseconds: i128) -> Timestamp {
    let nanoseconds = nanoseconds.clamp(Span::day(0, 1, 1).first, Timestamp::MAX.as_nanosecond());
    Timestamp::from_nanosecond(nanoseconds).unwrap_or(Timestamp::MAX)
}
