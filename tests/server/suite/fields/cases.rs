//! The verdicts of InvenioRDM's own custom fields, recorded in `custom-field-cases.jsonl`.

use std::collections::BTreeSet;
use std::fmt::Write;

use model_tests::{outside_data, root};
use serde_json::{Value, json};

use super::declare;

/// Why we answer otherwise. Each is a row of `docs/differences.md`.
const DIFFERENCES: [&str; 8] = [
    "A custom field that is `null` is absent",
    "Custom text is otherwise untouched",
    "Custom dates are strict",
    "Custom EDTF is the whole standard",
    "Custom numbers and booleans are not read from other types",
    "A custom integer has 32 bits",
    "A whole float is a custom integer",
    "`required` holds on a custom list",
];

fn kind(field: &Value) -> &'static str {
    match field["class"].as_str().unwrap() {
        "TextCF" => "text",
        "KeywordCF" => "keyword",
        "ISODateStringCF" => "date",
        "EDTFDateStringCF" => "edtf",
        "IntegerCF" => "integer",
        "DoubleCF" => "double",
        "BooleanCF" | "CustomFieldsSchema" => "boolean",
        other => panic!("{other}"),
    }
}

/// The difference that explains a case, given whether we accept it.
fn difference(case: &Value, accepted: bool) -> Option<&'static str> {
    let (input, kind, was_accepted) = (&case["input"], kind(&case["field"]), case["ok"] == true);
    let position = match (accepted, was_accepted) {
        (false, true) if case["input_missing"] == true && case["field"]["multiple"] == true => 7,
        (true, false) if input.is_null() => 0,
        (true, true)
            if matches!(kind, "text" | "keyword")
                && (!input.to_string().is_ascii() || input.to_string().contains("&amp;")) =>
        {
            1
        }
        (false, true)
            if kind == "date" || (kind == "edtf" && input.as_str().is_some_and(|text| text.contains([' ', 'T']))) =>
        {
            2
        }
        (true, false) if kind == "edtf" && input.is_string() => 3,
        (false, true) if (kind == "double" && input.is_string()) || (kind == "boolean" && !input.is_boolean()) => 4,
        (false, true) if kind == "integer" && input.is_number() => 5,
        (true, false) if kind == "integer" && input.is_f64() => 6,
        _ => return None,
    };
    Some(DIFFERENCES[position])
}

/// Every message of a marshmallow error tree.
fn messages(tree: &Value) -> Vec<&str> {
    match tree {
        Value::Array(items) => items.iter().flat_map(messages).collect(),
        Value::Object(entries) => entries.values().flat_map(messages).collect(),
        other => other.as_str().into_iter().collect(),
    }
}

fn is_same(ours: &Value, theirs: &Value) -> bool {
    match (ours, theirs) {
        (Value::Array(ours), Value::Array(theirs)) => {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| is_same(a, b))
        }
        _ => ours == theirs || (theirs.is_f64() && ours.as_f64() == theirs.as_f64()),
    }
}

#[test]
fn each_case_agrees_or_is_a_listed_difference() {
    let Some(file) = outside_data("oarepo/custom-field-cases.jsonl") else { return };
    let cases: Vec<Value> =
        std::fs::read_to_string(file).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let (mut used, mut unexplained) = (BTreeSet::new(), Vec::new());
    for group in cases.chunk_by(|a, b| a["field"] == b["field"]) {
        let (site, field) = (server_tests::Site::new(env!("CARGO_BIN_EXE_samples-v1")), &group[0]["field"]);
        let (multiple, required) = (field["multiple"] == true, field["field_args"]["required"] == true);
        site.write(
            "repository.toml",
            declare(
                "lab:f",
                "samples",
                &format!("type = \"{}\"\nmultiple = {multiple}\nrequired = {required}", kind(field)),
            ),
        );
        let mut lines = String::new();
        for (number, case) in group.iter().enumerate() {
            let custom = match &case["input"] {
                _ if case["input_missing"] == true => json!({}),
                Value::Object(all) if field["class"] == "CustomFieldsSchema" => {
                    all.iter().map(|(key, value)| (format!("lab:{key}"), value.clone())).collect()
                }
                all if field["class"] == "CustomFieldsSchema" => all.clone(),
                one => json!({ "lab:f": one }),
            };
            writeln!(
                lines,
                "{}",
                json!({ "id": format!("c{number}"), "metadata": { "title": "T" }, "custom_fields": custom })
            )
            .unwrap();
        }
        site.write("cases.jsonl", lines);
        let result = site.run(&["import", "samples", "cases.jsonl", "--publish", "--json"]).json();
        let stored: Vec<Value> =
            site.ok(&["export", "samples"]).lines().map(|line| serde_json::from_str(line).unwrap()).collect();

        for (number, case) in group.iter().enumerate() {
            let record = stored.iter().find(|record| record["id"] == format!("c{number}"));
            let failure = result["failed"].as_array().unwrap().iter().find(|failure| failure["record"] == number + 1);
            let ours: Vec<_> = failure
                .into_iter()
                .flat_map(|it| it["errors"].as_array().unwrap())
                .flat_map(|it| messages(&it["messages"]))
                .collect();
            let agrees = match record {
                Some(record) => case["ok"] == true && is_same(&record["custom_fields"]["lab:f"], &case["output"]),
                None => case["ok"] == false && (case.get("crash").is_some() || ours == messages(&case["errors"])),
            };
            match difference(case, record.is_some()) {
                _ if agrees => {}
                Some(difference) => drop(used.insert(difference)),
                None => unexplained
                    .push(format!("{case}\n  ours: {ours:?} {:?}", record.map(|it| it["custom_fields"].to_string()))),
            }
        }
    }
    assert!(unexplained.is_empty(), "{}", unexplained.join("\n"));
    assert_eq!(used, DIFFERENCES.into());
    let page = std::fs::read_to_string(root().join("docs/differences.md")).unwrap();
    assert_eq!(DIFFERENCES.iter().find(|difference| !page.contains(**difference)), None);
}
