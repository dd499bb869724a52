//! Broken, huge and deep input.

use std::cell::Cell;
use std::collections::BTreeMap;

use model_runtime::limits::{EDTF_BYTES, ERRORS, NESTING, RECORD_BYTES};
use model_runtime::prelude::*;
use serde_json::json;

use crate::support::{errors, faults, places};

#[model]
struct Tree {
    text: Option<String>,
    edtf: Option<Edtf>,
    free: Option<Json>,
    map: Option<BTreeMap<String, u8>>,
    names: Option<Translations>,
    child: Option<Box<Self>>,
    tagged: Option<Tagged>,
    untagged: Option<Untagged>,
    list: Vec<u8>,
}

#[model]
#[serde(tag = "type")]
enum Tagged {
    A { a: Option<Box<Self>> },
}

#[model]
#[serde(untagged)]
enum Untagged {
    A { a: Option<Box<Self>> },
}

/// The one error that the record and the draft both give.
#[track_caller]
fn refusal(json: impl AsRef<[u8]>) -> FieldError {
    let errors = Tree::from_json(&json).unwrap_err();
    assert_eq!(TreeDraft::from_json(&json).unwrap_err(), errors);
    assert_eq!(errors.len(), 1);
    errors[0].clone()
}

#[test]
fn broken_json_is_reported_with_its_path_line_and_column() {
    let error = refusal("{\"child\":\n {\"list\": [1, oops]}}");
    assert_eq!(error.to_string(), "child.list.1: Not valid JSON: expected value at line 2 column 15.");
    assert_eq!(json!(error.params()), json!({"line": 2, "column": 15}));
    let broken: [&[u8]; 7] = [
        b"",
        b"{",
        b"{} {}",
        b"{\"list\": [1,]}",
        b"{\"text\": \"\xff\"}",
        br#"{"text": "\ud800"}"#,
        br#"{"free": 1e999}"#,
    ];
    for json in broken {
        assert_eq!(refusal(json).code(), "json");
    }
}

#[test]
fn a_byte_order_mark_is_skipped() {
    assert!(Tree::from_json("\u{feff}{}").is_ok() && TreeDraft::from_json("\u{feff}{}").is_ok());
}

#[test]
fn a_duplicate_key_is_refused_anywhere() {
    let cases = [
        (r#"{"text": null, "text": "b"}"#, "text"),
        (r#"{"text": "a", "t\u0065xt": "a"}"#, "text"),
        (r#"{"free": [{"a": 1, "a": 1}]}"#, "free.0.a"),
        (r#"{"map": {"a": 1, "a": 1}}"#, "map.a"),
        (r#"{"names": {"en": "a", "en": "a"}}"#, "names.en"),
        (r#"{"tagged": {"type": "A", "type": "A"}}"#, "tagged.type"),
        (r#"{"tagged": {"a": null, "type": "A", "a": null}}"#, "tagged.a"),
        (r#"{"tagged": {"a": {"type": "A", "type": "A"}, "type": "A"}}"#, "tagged.a.type"),
        (r#"{"untagged": {"a": null, "a": null}}"#, "untagged.a"),
    ];
    for (json, path) in cases {
        let error = refusal(json);
        assert_eq!((error.field(), error.code()), (path, "duplicate_key"));
    }
}

#[test]
fn nesting_stops_after_64_levels() {
    let kinds = [
        ("child", r#"{"child":"#, "}"),
        ("free", "[", "]"),
        ("tagged", r#"{"type":"A","a":"#, "}"),
        ("tagged", r#"{"a":"#, r#","type":"A"}"#),
        ("untagged", r#"{"a":"#, "}"),
    ];
    for (key, open, close) in kinds {
        let nested =
            |levels: usize| format!(r#"{{"{key}":{}null{}}}"#, open.repeat(levels - 1), close.repeat(levels - 1));
        assert!(Tree::from_json(nested(NESTING)).is_ok() && TreeDraft::from_json(nested(NESTING)).is_ok(), "{key}");
        for levels in [NESTING + 1, 100_000] {
            let error = refusal(nested(levels));
            assert_eq!((error.code(), error.field().split('.').count()), ("too_deep", NESTING));
        }
        let parsed: Json = nested(NESTING + 1).parse().unwrap();
        assert_eq!(Tree::from_value(&parsed).unwrap_err()[0].code(), "too_deep");
        assert_eq!(TreeDraft::from_value(&parsed).unwrap_err()[0].code(), "too_deep");
    }
}

#[test]
fn a_record_stops_after_16_mib() {
    let of_size = |bytes: usize| format!(r#"{{"text":"{}"}}"#, "a".repeat(bytes - 11));
    assert!(Tree::from_json(of_size(RECORD_BYTES)).is_ok());
    assert_eq!(refusal(of_size(RECORD_BYTES + 1)).to_string(), "The record is larger than 16 MiB.");
}

#[test]
fn a_report_counts_what_it_has_no_room_for() {
    let errors = errors::<Tree>(&json!({"list": vec!["x"; ERRORS + 5]}));
    assert_eq!(
        (errors.len(), errors[ERRORS].code(), errors[ERRORS].message()),
        (ERRORS + 1, "too_many_errors", "And 5 more.")
    );
}

#[test]
fn a_refusal_is_not_crowded_out_by_what_a_draft_could_keep() {
    let json = json!({"list": vec![256; ERRORS + 5], "extra": 1});
    assert_eq!(places(&TreeDraft::from_value(&json).unwrap_err()), ["extra [unknown]"]);
}

#[test]
fn an_edtf_value_has_a_greatest_size() {
    let set = |years: usize| json!({"edtf": format!("[{}]", vec!["2000"; years].join(","))});
    assert!(errors::<Tree>(&set(EDTF_BYTES / 5)).is_empty());
    assert_eq!(faults::<Tree>(&set(EDTF_BYTES / 5 + 1)), ["edtf [format]"]);
}

thread_local!(static LOOKS: Cell<usize> = const { Cell::new(0) });

/// Counts how often the innermost value is looked at, and stops a run that would not end.
#[derive(Debug, Clone, PartialEq)]
struct Counted(String);

impl FieldType for Counted {
    type Draft = String;

    fn from_draft(text: String) -> Result<Self, Errors> {
        LOOKS.set(LOOKS.get() + 1);
        assert!(LOOKS.get() < 10 * NESTING * NESTING, "the work is more than quadratic in the depth");
        Ok(Self(text))
    }

    fn to_draft(&self) -> String {
        self.0.clone()
    }
}

#[model(validate = anything)]
#[serde(untagged)]
enum Loose {
    Leaf(Counted),
    Short {
        #[field(items(max = 1, unique), each(validate = anything))]
        items: Vec<Self>,
    },
    Long {
        #[field(items(unique), each(validate = anything), validate = anything)]
        items: Vec<Self>,
    },
}

#[model(validate = anything)]
#[serde(tag = "type")]
enum Strict {
    Leaf {
        text: Counted,
    },
    A {
        #[field(items(unique), each(validate = anything))]
        items: Vec<Self>,
    },
    B {
        #[field(items(unique, draft_allowed), each(validate(anything, draft_allowed)))]
        items: Vec<Self>,
    },
}

#[expect(clippy::unnecessary_wraps, reason = "the signature of a validator")]
fn anything<T>(_: &T) -> Result<(), Errors> {
    Ok(())
}

/// Whether a chain of 30 nodes is a record, and whether it is a draft.
fn chain<T: Model<Draft: Draft>>(leaf: Json, node: impl Fn(Json) -> Json) -> (bool, bool) {
    let json = (0..30).fold(leaf, |inner, _| node(inner));
    LOOKS.set(0);
    let is_record = T::from_value(&json).is_ok();
    LOOKS.set(0);
    (is_record, T::Draft::from_value(&json).is_ok())
}

#[test]
fn deep_enums_with_unique_and_validators_take_no_exponential_time() {
    let loose = |inner| json!({"items": [inner, {"items": []}]});
    assert_eq!(chain::<Loose>(json!("a"), loose), (true, true));
    assert_eq!(chain::<Loose>(json!({"items": ["a", 1]}), loose), (false, false));

    let leaf = || json!({"type": "Leaf", "text": "a"});
    let strict = |tag: Json| move |inner| json!({"items": [inner, {"type": "A"}], "type": tag});
    assert_eq!(chain::<Strict>(leaf(), strict(json!("B"))), (true, true));
    assert_eq!(chain::<Strict>(leaf(), strict(json!(null))), (false, true));
    assert_eq!(chain::<Strict>(json!({"text": "a", "extra": 1}), strict(json!(null))), (false, false));
}
