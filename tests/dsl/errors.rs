//! Paths, codes, parameters and messages.

use model_runtime::prelude::*;
use serde_json::json;

use crate::support::{errors, report};

#[model]
#[serde(rename_all = "camelCase")]
struct Form {
    first_name: String,
    last_name: String,
    is_open: bool,
    born_on: Date,
    level: Level,
    #[field(length(min = 2, max = 4), pattern = "^x")]
    code: String,
    #[field(range(exclusive_min = 0, max = 9))]
    rank: u8,
    #[field(items(max = 1, unique))]
    tags: Vec<String>,
    #[field(edtf(date, time, level = 1))]
    when: Edtf,
}

#[model]
enum Level {
    Low,
    High,
}

#[test]
fn one_report_has_every_kind_of_error_in_the_order_of_the_fields() {
    let json = json!({
        "zzz": 1, "when": "2020/2021", "tags": ["a", "a"], "rank": 0, "code": "a", "level": "Mid", "bornOn": "?",
        "isOpen": 1, "lastName": null,
    });
    let error =
        |field, code, message, params| json!({"field": field, "code": code, "message": message, "params": params});
    assert_eq!(
        json!(errors::<Form>(&json)),
        json!([
            {"field": "firstName", "code": "required", "message": "Missing data for required field."},
            {"field": "lastName", "code": "required", "message": "Field may not be null."},
            error("isOpen", "type", "Not a valid boolean.", json!({"expected": "boolean"})),
            error("bornOn", "format", "Not a valid date.", json!({"format": "date"})),
            error("level", "one_of", "Must be one of: Low, High.", json!({"choices": ["Low", "High"]})),
            error("code", "length", "Length must be between 2 and 4.", json!({"min": 2, "max": 4})),
            error("code", "pattern", "String does not match expected pattern.", json!({"pattern": "^x"})),
            error("rank", "range", "Must be greater than 0 and less than or equal to 9.", json!({"exclusive_min": 0, "max": 9})),
            error("tags", "items", "Longer than maximum length 1.", json!({"max": 1})),
            error("tags", "unique", "Array contains duplicates: \"a\"", json!({"index": 1})),
            error(
                "when",
                "edtf",
                "Please provide a valid date or date with a time (EDTF level 1).",
                json!({"forms": ["date", "time"], "level": 1})
            ),
            {"field": "zzz", "code": "unknown", "message": "Unknown field."},
        ])
    );
}

#[model]
struct Account {
    #[field(write_only, items(unique))]
    codes: Vec<String>,
    #[field(items(unique))]
    logins: Vec<Login>,
}

#[model]
struct Login {
    #[field(write_only)]
    password: String,
}

#[test]
fn no_message_repeats_a_write_only_value() {
    let json = json!({"codes": ["x", "x"], "logins": [{"password": "x"}, {"password": "x"}]});
    assert_eq!(report::<Account>(&json), "codes: Array contains duplicates.\nlogins: Array contains duplicates.");
}

#[test]
fn a_key_from_the_input_is_shortened_and_printed_as_text() {
    assert_eq!(report::<Account>(&json!({"a\n\u{1b}[2J": 1})), r"a\n\u{1b}[2J: Unknown field.");
    assert_eq!(errors::<Account>(&json!({"é".repeat(5000): 1}))[0].field(), format!("{}…", "é".repeat(200)));
}
