//! Each built-in field type.

use std::collections::{BTreeMap, HashMap};

use model_runtime::prelude::*;
use serde_json::json;

use crate::support::{faults, oracle, places, round_trip};

#[model]
struct All {
    text: Option<String>,
    html: Option<Html>,
    url: Option<Url>,
    flag: Option<bool>,
    i8: Option<i8>,
    i16: Option<i16>,
    i32: Option<i32>,
    i64: Option<i64>,
    u8: Option<u8>,
    u16: Option<u16>,
    u32: Option<u32>,
    u64: Option<u64>,
    usize: Option<usize>,
    f32: Option<f32>,
    f64: Option<f64>,
    date: Option<Date>,
    moment: Option<DateTime>,
    time: Option<Time>,
    edtf: Option<Edtf>,
    point: Option<GeoPoint>,
    term: Option<Term>,
    translations: Option<Translations>,
    multilingual: Vec<LangText>,
    matrix: Vec<Vec<u8>>,
    sorted: Option<BTreeMap<String, Date>>,
    hashed: Option<HashMap<String, u8>>,
    json: Option<Json>,
    object: Option<JsonObject>,
}

/// Each of `good` is kept as it is; each of `bad` gets one error with this code. The schema agrees.
#[track_caller]
fn takes(field: &str, good: &Json, code: &str, bad: &Json) {
    let schema = oracle(&AllSchema::record());
    for value in good.as_array().unwrap() {
        round_trip::<All>(&json!({field: value}));
        assert!(schema.is_valid(&json!({field: value})), "the schema refuses {value}");
    }
    for value in bad.as_array().unwrap() {
        let found = faults::<All>(&json!({field: value}));
        assert!(matches!(&found[..], [one] if one.ends_with(&format!("[{code}]"))), "{value}: {found:?}");
        assert!(field == "edtf" || !schema.is_valid(&json!({field: value})), "the schema takes {value}");
    }
}

#[test]
fn text_is_never_rewritten() {
    let texts = json!(["", " padded ", "“a” &amp; b\u{0}\u{200b}", "<script>alert(1)</script>"]);
    takes("text", &texts, "type", &json!([1, true, ["a"], {}]));
    takes("html", &texts, "type", &json!([1]));
}

#[test]
fn an_address_is_absolute_and_of_the_web() {
    let good = json!(["https://example.org", "HTTP://u@example.org:80/é?q#f", "ftp://[::1]/a"]);
    let bad =
        json!(["", "example.org", "/a", "javascript:alert(1)", "https://", "https://a b", " https://example.org"]);
    takes("url", &good, "format", &bad);
}

#[test]
fn a_bool_is_only_true_or_false() {
    takes("flag", &json!([true, false]), "type", &json!([0, 1, "true"]));
}

#[test]
fn an_integer_holds_what_its_type_does() {
    macro_rules! ends {
        ($($ty:ident),*) => {$(
            let outside = json!([i64::from($ty::MIN) - 1, i64::from($ty::MAX) + 1]);
            takes(stringify!($ty), &json!([$ty::MIN, 0, $ty::MAX]), "range", &outside);
        )*};
    }
    ends!(i8, i16, i32, u8, u16, u32);
    takes("i64", &json!([i64::MIN, i64::MAX]), "range", &json!([u64::MAX]));
    takes("u64", &json!([u64::MAX]), "range", &json!([-1]));
    takes("usize", &json!([0]), "type", &json!([1.5, "1", true, 1e30]));
    assert_eq!(All::from_json(r#"{"u8": 2.0e1}"#).unwrap().u8, Some(20));
}

#[test]
fn floats_keep_their_shortest_decimal() {
    takes("f32", &json!([0.1, -2.5, 3.4e38]), "range", &json!([3.5e38, -1e300]));
    takes("f64", &json!([0.1, f64::MAX, 5e-324]), "type", &json!(["1.5", "NaN"]));
}

#[test]
fn a_float_that_json_cannot_hold_is_an_error_and_is_not_dropped() {
    let all = All { f32: Some(f32::NAN), f64: Some(f64::INFINITY), ..All::from_json("{}").unwrap() };
    assert_eq!(places(&all.check()), ["f32 [type]", "f64 [type]"]);
    assert!(All::try_from(AllDraft::from(all)).is_err());
}

#[test]
fn dates_and_times_are_strict_iso_8601() {
    let bad = json!(["1900-02-29", "2024-04-31", "0000-01-01", "2024-1-5", "2024-01-05\n", "٢٠٢٤-٠١-٠٥", "2024"]);
    takes("date", &json!(["2000-02-29", "0001-01-01", "9999-12-31"]), "format", &bad);
    let good = json!(["2024-01-05T10:30:00.123456789012Z", "2024-01-05 10:30", "2024-01-05T10:30:00-0230"]);
    takes("moment", &good, "format", &json!(["2024-01-05", "2024-01-05T24:00", "2023-02-29T10:30"]));
    takes("time", &json!(["00:00", "23:59:59.5+02"]), "format", &json!(["10", "10:60", "10:30 sharp", "10:30:00."]));
}

#[test]
fn moments_are_ordered_by_when_they_are() {
    let moment = |text: &str| text.parse::<DateTime>().unwrap();
    assert!(moment("2024-01-05T12:00+03:00") < moment("2024-01-05T10:00Z"));
    assert_eq!(moment("1970-01-02T01:00:01+01").unix_nanoseconds(), 86_401_000_000_000);
    assert_eq!(Date::new(2025, 3, 1).unwrap().days_since(Date::new(2024, 2, 28).unwrap()), 367);
}

#[test]
fn edtf_has_a_level_and_bounds() {
    let cases = [
        ("2024-02", 0, Some("2024-02-01"), Some("2024-02-29")),
        ("2019/2021-06", 0, Some("2019-01-01"), Some("2021-06-30")),
        ("2024-03-01T10:00:00Z", 0, Some("2024-03-01"), Some("2024-03-01")),
        ("2024-03-01T23:00:00.250-0330", 0, Some("2024-03-01"), Some("2024-03-01")),
        ("{1801, 1803-02}", 2, Some("1801-01-01"), Some("1803-02-28")),
        ("18XX", 1, Some("1800-01-01"), Some("1899-12-31")),
        ("../-0043", 1, None, Some("-0043-12-31")),
        ("[1701,1712..1714]", 2, Some("1701-01-01"), Some("1714-12-31")),
    ];
    for (text, level, earliest, latest) in cases {
        let edtf = round_trip::<All>(&json!({"edtf": text})).edtf.unwrap();
        let ends = [edtf.earliest(), edtf.latest()].map(|day| day.map(|day| day.to_string()));
        assert_eq!((edtf.level(), ends[0].as_deref(), ends[1].as_deref()), (level, earliest, latest), "{text}");
    }
    takes(
        "edtf",
        &json!([]),
        "format",
        &json!(["", "spring", "2023-02-29", "2024/2020", " 2024", "2024-13", "2024-03-01T23:00:00.", "[2024] "]),
    );
}

#[test]
fn a_point_is_on_earth() {
    takes("point", &json!([{"lat": -90.0, "lon": 180.0}]), "range", &json!([{"lat": 90.1, "lon": 0}]));
}

#[test]
fn a_term_takes_back_its_output() {
    let output = json!({"id": "mit", "title": {"en": "MIT"}, "props": {"url": "u"}, "links": {"self": "s"}, "@v": "1"});
    takes("term", &json!([{"id": "mit"}, output]), "required", &json!([{}, {"title": {"en": "MIT"}}]));
    assert_eq!(round_trip::<Term>(&output).prop("url"), Some("u"));
}

#[test]
fn text_by_language_has_two_shapes() {
    takes("translations", &json!([{}, {"en": "a", "pt-BR": "b", "ces": "c"}]), "format", &json!([{"English": "a"}]));
    takes("multilingual", &json!([[{"lang": {"id": "en"}, "value": "a"}]]), "required", &json!([[{"value": "a"}]]));
}

#[test]
fn lists_and_maps_check_each_item() {
    takes("matrix", &json!([[[1], []]]), "type", &json!([[1], [[null]], {}]));
    takes("sorted", &json!([{}, {"a": "2024-01-05"}]), "format", &json!([{"a": "soon"}]));
    let hashed = All::from_json(r#"{"hashed": {"c": 1, "a": 2, "b": 3}}"#).unwrap();
    assert_eq!(hashed.to_json(), r#"{"hashed":{"a":2,"b":3,"c":1}}"#);
}

#[test]
fn free_json_is_kept_whole() {
    takes("json", &json!([0, "", [null], {"a": {"b": null}}]), "type", &json!([]));
    takes("object", &json!([{"a": [1.5, null]}]), "type", &json!([[], "a"]));
}

#[test]
fn a_term_is_small() {
    assert!(size_of::<Term>() <= 152, "{}", size_of::<Term>());
}
