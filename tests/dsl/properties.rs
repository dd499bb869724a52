//! Seeded properties, over valid records with a few random changes.

use std::cell::Cell;
use std::collections::BTreeMap;

use model_runtime::prelude::*;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::json;

use crate::custom_types::{Doi, Letters};
use crate::support::oracle;

const CASES: u32 = 2000;

/// Only what a JSON Schema can express.
#[model]
struct Plain {
    #[field(required = always, length(min = 2), length(max = 8, draft_allowed))]
    title: String,
    #[serde(alias = "name")]
    #[field(length(max = 3), pattern = "a")]
    code: Code,
    #[serde(alias = "n")]
    #[field(range(min = 1, exclusive_max = 200, draft_allowed))]
    count: Option<u8>,
    #[field(range(exclusive_min = -1.5))]
    ratio: f32,
    #[serde(default)]
    flag: bool,
    date: Date,
    moment: Option<DateTime>,
    time: Option<Time>,
    #[field(length(max = 20, draft_allowed))]
    url: Option<Url>,
    #[field(items(min = 1), items(max = 3, unique, draft_allowed), each(length(min = 1)))]
    tags: Vec<String>,
    #[field(items(max = 2), each(range(max = 9, draft_allowed)))]
    map: BTreeMap<String, i64>,
    names: Option<Translations>,
    texts: Vec<LangText>,
    point: Option<GeoPoint>,
    free: Json,
    nodes: Vec<Node>,
    values: Vec<Either>,
}

#[model]
struct Code(#[field(pattern(r"^\w*$", draft_allowed), length(max = 5))] String);

#[model]
#[serde(tag = "type", rename_all = "lowercase")]
enum Node {
    #[serde(alias = "a")]
    Leaf {
        #[field(required = always)]
        value: u8,
        color: Option<Color>,
    },
    Branch {
        value: Option<Date>,
        nodes: Vec<Self>,
    },
    Point(GeoPoint),
    Empty,
}

#[model]
#[serde(rename_all = "lowercase")]
enum Color {
    #[serde(alias = "ab")]
    Red,
}

#[model]
#[serde(untagged)]
enum Either {
    Number(#[field(range(min = 0, draft_allowed))] i8),
    Color(Color),
    Date(Date),
    List(Vec<Self>),
    Object { value: Box<Self> },
}

/// Also what only the validator can check.
#[model(validate = not_both)]
struct Full {
    plain: Plain,
    #[field(range(min = "1990", max = "2030"), edtf(date, interval))]
    edtf: Edtf,
    #[field(range(max = "2024-02", draft_allowed))]
    date: Option<Date>,
    #[field(items(unique), each(length(max = 6), validate = not_first))]
    dois: Vec<Doi>,
    #[field(items(unique))]
    sets: Vec<Letters>,
    #[field(items(unique))]
    nodes: Vec<Node>,
    #[field(items(unique, draft_allowed))]
    values: Vec<Either>,
    #[field(items(unique))]
    numbers: Vec<f32>,
}

fn not_both(full: &Full) -> Result<(), &'static str> {
    if full.plain.flag && full.date.is_none() { Err("A flag needs a date.") } else { Ok(()) }
}

fn not_first(doi: &Doi) -> Result<(), &'static str> {
    if doi.to_draft() == "10.0" { Err("Reserved.") } else { Ok(()) }
}

fn plain() -> Json {
    json!({
        "title": "Soil", "code": "ab", "n": 3, "ratio": 0.1, "flag": true, "date": "2024-02-29",
        "moment": "2024-01-05T10:30:00Z", "time": "10:30", "url": "https://example.org", "tags": ["a", "b"],
        "map": {"a": 1}, "names": {"en": "a"}, "texts": [{"lang": {"id": "en"}, "value": "a"}],
        "point": {"lat": 1, "lon": 2}, "free": {"a": [null]},
        "nodes": [
            {"value": 1, "color": "red", "type": "leaf"},
            {"type": "branch", "value": "2000-01-01", "nodes": [{"type": "empty"}, {"type": "point", "lat": 0, "lon": 0}]},
        ],
        "values": [1, "red", ["2020-01-01"], {"value": {"value": 2}}],
    })
}

fn full() -> Json {
    json!({
        "plain": plain(), "edtf": "2020/2021", "date": "2024-02-29", "dois": ["10.1/A", "10.2"],
        "sets": [["b", "a"], ["a"]], "nodes": [{"type": "a", "value": 1}, {"type": "leaf", "value": 2}],
        "values": [1, 2, "ab", ["red"]], "numbers": [0.1, 1],
    })
}

fn keys() -> impl Strategy<Value = &'static str> {
    select(vec!["type", "value", "nodes", "color", "name", "code", "n", "count", "lat", "id", "en", "EN", "a", "b", ""])
}

/// Values on and beside the edges of the rules and grammars above.
fn values() -> impl Strategy<Value = Json> {
    let fixed = json!([
        null, true, false, -2, -1.5, -1, 0, 0.1, 0.100_000_000_1, 1, 1.0, 2, 9, 10, 91, 128, 199, 200, 256, 4e15, u64::MAX,
        "", "a", "b", "ab", "abcd", "aé", "a b", "🐎🐎", "123456789", "red", "leaf", "branch", "point", "empty",
        "10.0", "10.1/a", "https://doi.org/10.2", "2020", "199X", "2020/..", "ftp://a", "http://", "mailto:a@example.org",
        "https://example.org/long", [], ["a", "b"], [1], {}, {"type": "empty"}, {"value": 1},
    ]);
    let date = "(0000|1900|2000|2023|2024)-(0[0-4]|1[23])-(0[01]|2[89]|3[01])";
    let time = r"(00|2[34]):(00|59|60)(:(00|60)(\.5?)?)?(Z|z|[+-](02|24)(:?30)?)?";
    let texts = |pattern: &str| proptest::string::string_regex(pattern).unwrap().prop_map(Json::from);
    prop_oneof![12 => select(fixed.as_array().unwrap().clone()), 1 => texts(date), 1 => texts(time), 1 => texts(&format!("{date}[T ]{time}"))]
}

fn pointers(json: &Json, here: &str, all: &mut Vec<String>) {
    let steps: Vec<(String, &Json)> = match json {
        Json::Array(items) => items.iter().enumerate().map(|(index, item)| (index.to_string(), item)).collect(),
        Json::Object(entries) => entries.iter().map(|(key, item)| (key.clone(), item)).collect(),
        _ => Vec::new(),
    };
    all.push(here.to_owned());
    for (step, inner) in steps {
        pointers(inner, &format!("{here}/{step}"), all);
    }
}

/// `valid`, with one to three values replaced, added, removed or repeated.
fn mutants(valid: Json) -> impl Strategy<Value = Json> {
    let change = (any::<Index>(), any::<Index>(), 0..4, keys(), values());
    proptest::collection::vec(change, 1..4).prop_map(move |changes| {
        let mut json = valid.clone();
        for (place, item, kind, key, value) in changes {
            let mut all = Vec::new();
            pointers(&json, "", &mut all);
            match (kind, json.pointer_mut(place.get::<String>(&all)).unwrap()) {
                (0, Json::Object(entries)) => drop(entries.insert(key.into(), value)),
                (0, Json::Array(items)) => items.push(value),
                (1 | 2, Json::Object(entries)) if !entries.is_empty() => {
                    let key = entries.keys().nth(item.index(entries.len())).unwrap().clone();
                    entries.shift_remove(&key);
                }
                (1, Json::Array(items)) if !items.is_empty() => drop(items.remove(item.index(items.len()))),
                (2, Json::Array(items)) if !items.is_empty() => items.push(item.get(items).clone()),
                (_, target) => *target = value,
            }
        }
        json
    })
}

/// Runs a property that says whether its input was accepted. Both answers must be common.
#[track_caller]
fn holds<S: Strategy>(inputs: &S, property: impl Fn(&S::Value) -> bool) {
    let config = Config { cases: CASES, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let accepted = Cell::new(0);
    let outcome = TestRunner::new(config).run(inputs, |input| {
        accepted.set(accepted.get() + u32::from(property(&input)));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!((CASES / 50..CASES - CASES / 50).contains(&accepted.get()), "{} accepted", accepted.get());
}

#[test]
fn the_record_schema_and_the_validator_agree() {
    let schema = oracle(&PlainSchema::record());
    holds(&mutants(plain()), |json| {
        let read = Plain::from_value(json);
        assert_eq!(read.is_ok(), schema.is_valid(json), "{:?}", read.err());
        read.is_ok()
    });
}

#[test]
fn the_draft_schema_and_the_validator_agree() {
    let schema = oracle(&PlainSchema::draft());
    holds(&mutants(plain()), |json| {
        let read = PlainDraft::from_value(json);
        assert_eq!(read.is_ok(), schema.is_valid(json), "{:?}", read.err());
        read.is_ok()
    });
}

#[test]
fn the_typed_path_and_the_all_errors_pass_agree() {
    holds(&mutants(full()), |json| {
        // `from_json` falls back on the all-errors pass, which would hide a typed path that is too strict.
        let typed = serde_json::from_str::<Full>(&json.to_string()).ok().filter(FieldType::__is_valid);
        assert_eq!(typed, FullDraft::from_value(json).and_then(Full::try_from).ok());
        assert_eq!(typed, Full::from_json(json.to_string()).ok());
        typed.is_some()
    });
}

#[test]
fn a_record_stays_the_same_through_its_draft_and_through_json() {
    holds(&mutants(full()), |json| {
        let Ok(record) = Full::from_value(json) else { return false };
        let draft = FullDraft::from(record.clone());
        assert_eq!(draft.to_json(), record.to_json());
        assert_eq!(Full::try_from(draft).as_ref(), Ok(&record));
        assert_eq!(Full::from_json(record.to_json()), Ok(record));
        true
    });
}

#[test]
fn check_is_empty_exactly_when_try_from_succeeds() {
    holds(&mutants(full()), |json| {
        let Ok(draft) = FullDraft::from_value(json) else { return false };
        assert_eq!(FullDraft::from_json(draft.to_json()).unwrap().to_value(), draft.to_value());
        let (blockers, outcome) = (draft.check(), Full::try_from(draft));
        assert_eq!(blockers.is_empty(), outcome.is_ok());
        assert_eq!(blockers, outcome.err().unwrap_or_default());
        blockers.is_empty()
    });
}

#[test]
fn no_bytes_cause_a_panic_or_a_refusal_with_no_cause() {
    let byte = prop_oneof![any::<u8>(), select(br#"{}[]",:\-.e0129"#.to_vec())];
    let damaged = proptest::collection::vec((any::<Index>(), byte), 1..3).prop_map(|changes| {
        let mut bytes = full().to_string().into_bytes();
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes
    });
    holds(&damaged, |bytes| {
        let (record, draft) = (Full::from_json(bytes).err(), FullDraft::from_json(bytes).err());
        assert!(record.iter().chain(&draft).all(|errors| !errors.is_empty()));
        assert!(record.is_some() || draft.is_none());
        draft.is_none()
    });
}

#[test]
fn edtf_never_panics_and_its_bounds_are_in_order() {
    let date = "(Y-?[0-9]{1,20}(E[0-9]{1,11})?(S[0-9]{1,11})?|[?~]?-?[0129X]{4}(S[0-9])?(-[?~]?[0-4X][0-9X](-[0-3X][019X])?)?[?~%]?)";
    let texts = format!(r"{date}|({date}|\.\.)?/({date}|\.\.)?|\[(\.\.)?{date}((,|\.\.){date})?\]");
    holds(&proptest::string::string_regex(&texts).unwrap(), |text| {
        let Ok(edtf) = text.parse::<Edtf>() else { return false };
        assert!(edtf.earliest().zip(edtf.latest()).is_none_or(|(first, last)| first <= last));
        let mut json = full();
        json["edtf"] = text.as_str().into();
        assert_eq!(Full::from_value(&json).is_ok(), FullDraft::from_value(&json).unwrap().check().is_empty());
        true
    });
}
