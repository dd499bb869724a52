//! The rules of `#[field(…)]`, and `validate` on a whole type.

use std::collections::BTreeMap;

use model_runtime::prelude::*;
use serde_json::json;

use crate::support::{errors, faults, report, round_trip};

const SHORT: usize = 3;
const TENTH: f32 = 0.1;
const HUGE: f32 = 1.1e20;
const EPOCH: &str = "1970";

#[model]
struct Ruled {
    #[field(length(min = 2, max = SHORT))]
    text: Option<String>,
    #[field(range(min = -1, exclusive_max = 2 * 1024))]
    integer: Option<i32>,
    #[field(range(max = 18_446_744_073_709_551_614u64))]
    large: Option<u64>,
    #[field(range(exclusive_min = 0, max = 0.5))]
    double: Option<f64>,
    #[field(range(min = TENTH, max = HUGE))]
    single: Option<f32>,
    #[field(range(min = EPOCH, max = "2000-02"))]
    date: Option<Date>,
    #[field(range(exclusive_min = "2000-01-01", max = "2000-01-03T12:00Z"))]
    moment: Option<DateTime>,
    #[field(range(min = "08:00", exclusive_max = "18:00"))]
    time: Option<Time>,
    #[field(range(min = "1900", max = "1999"))]
    century: Option<Edtf>,
    #[field(edtf(date, interval, level = 0))]
    exact: Option<Edtf>,
    #[field(edtf(time))]
    timed: Option<Edtf>,
    #[field(pattern = r"\d\b")]
    digit: Option<String>,
    #[field(items(min = 1, max = 2))]
    list: Option<Vec<u8>>,
    #[field(items(max = 1), each(each(range(max = 9))))]
    map: Option<BTreeMap<String, Vec<u8>>>,
}

/// Each of `good` passes, and each of `bad` gets one error with this code.
#[track_caller]
fn rule(field: &str, good: &Json, code: &str, bad: &Json) {
    for value in good.as_array().unwrap() {
        round_trip::<Ruled>(&json!({field: value}));
    }
    for value in bad.as_array().unwrap() {
        assert_eq!(faults::<Ruled>(&json!({field: value})), [format!("{field} [{code}]")], "{value}");
    }
}

#[test]
fn length_counts_characters() {
    rule("text", &json!(["ab", "🐎🐎🐎", "e\u{301}"]), "length", &json!(["", "🐎", "abcd"]));
}

#[test]
fn range_of_numbers() {
    rule("integer", &json!([-1, 2047]), "range", &json!([-2, 2048]));
    rule("large", &json!([u64::MAX - 1]), "range", &json!([u64::MAX]));
    rule("double", &json!([1e-300, 0.5]), "range", &json!([0, -0.0, 0.500_001]));
    rule("single", &json!([0.1, 1.1e20]), "range", &json!([0.099_999, 1.100_001e20]));
}

#[test]
fn a_bound_of_dates_covers_its_whole_year_month_or_day() {
    rule("date", &json!(["1970-01-01", "2000-02-29"]), "range", &json!(["1969-12-31", "2000-03-01"]));
    let bad = json!(["2000-01-01T23:59:59.9", "2000-01-03T12:00-01:00"]);
    rule("moment", &json!(["2000-01-02T00:00", "2000-01-03T13:00+01:00"]), "range", &bad);
    rule("time", &json!(["08:00", "17:59:59"]), "range", &json!(["07:59", "18:00"]));
}

#[test]
fn all_that_an_edtf_value_may_mean_is_in_range() {
    rule("century", &json!(["19XX", "1950/1999-12"]), "range", &json!(["1XXX", "1990/2000", "1990/.."]));
}

#[test]
fn edtf_is_restricted_by_form_and_level() {
    rule("exact", &json!(["2020", "2020/2021"]), "edtf", &json!(["2020?", "2020-01-01T10:00:00", "[2020,2021]"]));
    rule("timed", &json!(["2020-01-01T10:00:00"]), "edtf", &json!(["2020-01-01"]));
}

#[test]
fn a_pattern_is_unanchored_and_its_classes_are_ascii() {
    rule("digit", &json!(["a 1 b", "1é"]), "pattern", &json!(["١", "1a"]));
}

#[test]
fn items_and_each_hold_for_lists_and_maps() {
    rule("list", &json!([[1], [1, 1]]), "items", &json!([[], [1, 2, 3]]));
    rule("map", &json!([{"a": [9]}]), "items", &json!([{"a": [], "b": []}]));
    assert_eq!(faults::<Ruled>(&json!({"map": {"a": [9, 10]}})), ["map.a.1 [range]"]);
}

#[test]
fn unique_compares_meaning() {
    #[model]
    struct Item {
        #[serde(alias = "n")]
        number: Option<u8>,
        #[serde(default)]
        flag: bool,
    }
    #[model]
    struct Lists {
        #[field(items(unique))]
        items: Vec<Item>,
        #[field(items(unique))]
        singles: Vec<f32>,
        #[field(items(unique))]
        terms: Vec<Term>,
    }
    let distinct = json!({"items": [{"n": 1}, {"n": 2}], "singles": [1, 2], "terms": [{"id": "a"}, {"id": "b"}]});
    assert_eq!(report::<Lists>(&distinct), "");
    let same = json!({
        "items": [{"n": 1}, {"flag": false, "number": 1.0}],
        "singles": [0.1, 0.100_000_000_1],
        "terms": [{"id": "a"}, {"id": "a", "title": {"en": "A"}}],
    });
    assert_eq!(faults::<Lists>(&same), ["items [unique]", "singles [unique]", "terms [unique]"]);
}

#[test]
fn required_makes_a_list_need_its_key() {
    #[model]
    struct Tagged {
        #[field(required)]
        tags: Vec<String>,
        #[field(items(min = 1))]
        authors: Vec<String>,
    }
    round_trip::<Tagged>(&json!({"tags": [], "authors": ["a"]}));
    assert_eq!(faults::<Tagged>(&json!({})), ["tags [required]", "authors [required]"]);
    assert_eq!(faults::<Tagged>(&json!({"tags": [], "authors": []})), ["authors [items]"]);
}

#[model(validate = Self::in_order)]
struct Period {
    start: Date,
    end: Date,
    #[field(validate = trimmed, validate(ascii, message = "Plain letters only."))]
    name: Option<String>,
    #[field(each(validate = trimmed))]
    notes: Vec<String>,
}

impl Period {
    fn in_order(&self) -> Result<(), FieldError> {
        if self.start <= self.end { Ok(()) } else { Err(FieldError::new("order", "Ends too early.").at("end")) }
    }
}

fn trimmed(text: &str) -> Result<(), String> {
    if text == text.trim() { Ok(()) } else { Err(format!("Write `{}`.", text.trim())) }
}

fn ascii(text: &str) -> Result<(), Errors> {
    if text.is_ascii() { Ok(()) } else { Err(Errors::new()) }
}

#[test]
fn validators_of_a_field_all_run() {
    let period = json!({"name": " é", "notes": ["a", "b "]});
    assert_eq!(
        errors::<Period>(&period)[2..].iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["name: Write `é`.", "name: Plain letters only.", "notes.1: Write `b`."]
    );
}

#[test]
fn a_validator_of_a_type_runs_once_its_fields_hold() {
    #[model]
    #[serde(tag = "type")]
    enum Event {
        Period(Period),
    }
    let mut json = json!({"type": "Period", "start": "2021-01-01", "end": "2020-01-01"});
    assert_eq!(faults::<Event>(&json), ["end [order]"]);
    json["name"] = " a".into();
    assert_eq!(faults::<Event>(&json), ["name [invalid]"]);
}

#[test]
fn a_value_changed_in_rust_can_be_checked() {
    let mut period = round_trip::<Period>(&json!({"start": "2020-01-01", "end": "2020-01-01"}));
    assert!(period.check().is_empty());
    period.start = Date::new(2020, 1, 2).unwrap();
    assert_eq!(period.check().to_string(), "end: Ends too early.");
}

#[test]
fn each_rule_takes_a_message_with_its_parameters() {
    #[model]
    struct Worded {
        #[field(required(message = "Say which."))]
        a: u8,
        #[field(length(min = 2, message = "At least {min}."), pattern("^x", message = "Like {pattern}."))]
        b: String,
        #[field(range(max = "2000", message = "Until {max}."), edtf(interval, message = "A span."))]
        c: Edtf,
        #[field(items(min = 1, message = "Name {min} or more."))]
        d: Vec<u8>,
        #[field(items(unique, message = "Item {index} repeats."))]
        e: Vec<u8>,
    }
    assert_eq!(
        report::<Worded>(&json!({"b": "a", "c": "2001", "e": [1, 2, 1]})),
        "a: Say which.\nb: At least 2.\nb: Like ^x.\nc: Until 2000.\nc: A span.\nd: Name 1 or more.\ne: Item 2 repeats."
    );
}
