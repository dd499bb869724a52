//! Verdicts, messages and output against those of oarepo-model.

use model_runtime::prelude::*;
use serde_json::json;

use crate::differences::{Difference, account_for};
use crate::support::outside_json;

/// Declares `Cases`, with one field for each declaration in the data, under its [`signature`].
macro_rules! cases {
    ($($signature:literal => $name:ident: $ty:ty $([$($option:tt)*])?,)*) => {
        #[model]
        struct Cases {
            $(#[serde(rename = $signature)] $(#[field($($option)*)])? $name: $ty,)*
        }
    };
}

cases! {
    "keyword" => keyword: Option<String>,
    "keyword required=true" => required: String,
    "keyword required=false" => optional: Option<String>,
    "keyword allow_none=true" => nullable: Option<String>,
    "keyword dump_only=true" => read_only: Option<String> [read_only],
    "keyword load_only=true" => write_only: Option<String> [write_only],
    "keyword min_length=2 max_length=3" => between: Option<String> [length(min = 2, max = 3)],
    "keyword min_length=2" => at_least: Option<String> [length(min = 2)],
    "keyword max_length=1" => at_most: Option<String> [length(max = 1)],
    "keyword enum" => status: Option<Status>,
    "keyword pattern=[a-z]+" => letters: Option<String> [pattern = "[a-z]+"],
    r"keyword pattern=^\d+$" => digits: Option<String> [pattern = r"^\d+$"],
    "fulltext max_length=5" => text: Option<String> [index = text, length(max = 5)],
    "fulltext+keyword required=true" => both: String [index = text_keyword],
    "int" => int: Option<i32>,
    "int strict_validation=false" => lax: Option<i32>,
    "int min_inclusive=1 max_inclusive=10" => closed: Option<i32> [range(min = 1, max = 10)],
    "int min_exclusive=1 max_exclusive=10" => open: Option<i32> [range(exclusive_min = 1, exclusive_max = 10)],
    "long" => long: Option<i64>,
    "float" => float: Option<f32>,
    "float min_inclusive=0 max_exclusive=1" => ratio: Option<f32> [range(min = 0, exclusive_max = 1)],
    "double" => double: Option<f64>,
    "double min_exclusive=0.5" => above: Option<f64> [range(exclusive_min = 0.5)],
    "boolean" => boolean: Option<bool>,
    "date" => date: Option<Date>,
    "date min_date=2000-01-01 max_date=2030-12-31" => days: Option<Date> [range(min = "2000", max = "2030")],
    "datetime" => moment: Option<DateTime>,
    "datetime min_datetime=2000-01-01T00:00:00" => since: Option<DateTime> [range(min = "2000")],
    "time" => time: Option<Time>,
    "time min_time=08:00:00" => opens: Option<Time> [range(min = "08:00")],
    "edtf" => edtf: Option<Edtf> [edtf(date)],
    "edtf-time" => edtf_time: Option<Edtf> [edtf(date, time)],
    "edtf-interval" => interval: Option<Edtf> [edtf(interval)],
    "edtf-date-or-interval" => either: Option<Edtf> [edtf(date, interval)],
    "object {a,n}" => object: Option<Pair>,
    "object {my-key,class,a.b}" => odd_keys: Option<OddKeys>,
    "object {items,keys}" => python_keys: Option<OddKeys>,
    "object {tags[]}" => shortcut: Option<OddKeys>,
    "nested {a,n}" => nested: Option<Pair> [nested],
    "array <int>" => ints: Option<Vec<i32>>,
    "array <keyword> min_items=1 max_items=2 unique_items=true" => set: Option<Vec<String>> [items(min = 1, max = 2, unique)],
    "array <object {a,n}> unique_items=true" => pairs: Option<Vec<Pair>> [items(unique)],
    "array <array <int>>" => matrix: Option<Vec<Vec<i32>>>,
    "array <int> required=true" => required_list: Vec<i32> [required],
    "dynamic-object" => free: Option<Json>,
    "polymorphic discriminator=kind oneof" => agent: Option<Agent>,
    "polymorphic oneof" => typed: Option<Typed>,
    "i18n" => i18n: Option<LangText>,
    "multilingual" => multilingual: Option<Vec<LangText>>,
    "i18ndict" => translations: Option<Translations>,
    "i18ndict required=true" => required_translations: Translations,
    "vocabulary vocabulary-type=languages" => language: Option<Term> [vocabulary = "languages"],
    "vocabulary vocabulary-type=affiliations" => affiliation: Option<Term> [vocabulary = "affiliations"],
    "vocabulary vocabulary-type=funders" => funder: Option<Term> [vocabulary = "funders"],
    "vocabulary vocabulary-type=awards" => award: Option<Term> [vocabulary = "awards"],
    "vocabulary vocabulary-type=subjects" => subject: Option<Term> [vocabulary = "subjects"],
    "pid-relation keys" => relation: Option<Term>,
}

#[model]
#[serde(rename_all = "lowercase")]
enum Status {
    Open,
    Closed,
}

#[model]
struct Pair {
    a: String,
    n: Option<i32>,
}

#[model]
#[serde(rename_all = "kebab-case")]
struct OddKeys {
    my_key: Option<i32>,
    class: Option<i32>,
    items: Option<i32>,
    tags: Vec<String>,
}

#[model]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Agent {
    Person { family: String },
    Org { ror: Option<String> },
}

#[model]
#[serde(tag = "type", rename_all = "lowercase")]
enum Typed {
    A { x: Option<i32> },
}

/// A declaration in one line: its type, then its options.
fn signature(field: &Json) -> String {
    let part = |(key, value): (&String, &Json)| match (key.as_str(), value) {
        ("record_cls", _) => None,
        ("type", Json::String(name)) => Some(name.clone()),
        ("items", item) => Some(format!("<{}>", signature(item))),
        (_, Json::Object(fields)) => Some(format!("{{{}}}", fields.keys().cloned().collect::<Vec<_>>().join(","))),
        (_, Json::Array(_)) => Some(key.clone()),
        (_, Json::String(text)) => Some(format!("{key}={text}")),
        _ => Some(format!("{key}={value}")),
    };
    field.as_object().unwrap().iter().filter_map(part).collect::<Vec<_>>().join(" ")
}

/// The value that is written back, or the sorted errors as `.path: message`.
type Outcome = Result<Json, Vec<String>>;

fn ours(field: &str, case: &Json) -> Outcome {
    let mut json = json!({
        "keyword required=true": "a", "fulltext+keyword required=true": "a",
        "array <int> required=true": [], "i18ndict required=true": {},
    });
    json[field] = case["input"].clone();
    if case["input_missing"] == true {
        json.as_object_mut().unwrap().shift_remove(field);
    }
    Cases::from_json(json.to_string()).map(|read| read.to_value()[field].take()).map_err(|errors| {
        assert!(!errors.iter().any(|error| error.code() == "unknown" && error.field() == field), "declare `{field}`");
        sorted(errors.iter().map(|error| format!("{}: {}", &error.field()[field.len()..], error.message())).collect())
    })
}

fn theirs(case: &Json) -> Outcome {
    fn flatten(path: &str, errors: &Json) -> Vec<String> {
        let below = |key: &str| if key == "_schema" { path.to_owned() } else { format!("{path}.{key}") };
        match errors {
            Json::Object(fields) => fields.iter().flat_map(|(key, inner)| flatten(&below(key), inner)).collect(),
            Json::Array(messages) => messages.iter().flat_map(|message| flatten(path, message)).collect(),
            message => message.as_str().map(|message| format!("{path}: {message}")).into_iter().collect(),
        }
    }
    if case["ok"] == true {
        Ok(case.get("loaded").unwrap_or(&case["output"]).clone())
    } else {
        Err(sorted(flatten("", &case["errors"])))
    }
}

fn sorted(mut lines: Vec<String>) -> Vec<String> {
    lines.sort();
    lines
}

#[derive(Debug)]
struct Disagreement {
    field: String,
    input: Json,
    crashed: bool,
    ours: Outcome,
    theirs: Outcome,
}

impl Disagreement {
    fn is(&self, prefixes: &[&str]) -> bool {
        prefixes.iter().any(|prefix| self.field.starts_with(prefix))
    }

    fn we_take(&self) -> bool {
        self.ours.as_ref() == Ok(&self.input)
    }

    fn we_say(&self, part: &str) -> bool {
        self.ours.as_ref().is_err_and(|errors| errors.iter().any(|error| error.contains(part)))
    }

    /// Whether we refuse, with this in a message, what they take.
    fn only_we_say(&self, part: &str) -> bool {
        self.theirs.is_ok() && self.we_say(part)
    }

    /// Whether both refuse, and one of our messages has this in it.
    fn reworded(&self, part: &str) -> bool {
        self.theirs.is_err() && self.we_say(part)
    }
}

const DIFFERENCES: &[Difference<Disagreement>] = &[
    ("no-crash", |it| it.crashed && (it.we_take() || it.we_say("Missing data") || it.we_say("Must be greater"))),
    ("null-is-absent", |it| it.input.is_null() && it.we_take()),
    ("empty-text-is-a-value", |it| it.input == "" && it.field.ends_with("required=true") && it.we_take()),
    ("output-is-input", |it| {
        it.we_take() && (it.is(&["keyword dump_only"]) || it.input.get("title").or(it.input.get("@v")).is_some())
    }),
    ("schema-patterns", |it| it.is(&["keyword pattern"]) && it.ours.is_ok() != it.theirs.is_ok()),
    ("no-coercion", |it| {
        ["integer", "number", "boolean", "string"].iter().any(|ty| it.only_we_say(&format!("Not a valid {ty}.")))
    }),
    ("strict-dates", |it| {
        let is_loose = |text: &str| text.contains([' ', '\n']) || text.contains("-1-") || text.contains("T24");
        it.input.as_str().is_some_and(is_loose) && it.only_we_say("valid date")
    }),
    ("all-of-edtf", |it| it.is(&["edtf"]) && it.we_take()),
    ("required-is-required", |it| it.is(&["i18n"]) && it.only_we_say("Missing data")),
    ("term-needs-id", |it| it.is(&["vocabulary", "pid-relation"]) && it.we_say(".id: Missing data")),
    ("tag-is-not-a-field", |it| it.is(&["polymorphic"]) && it.we_take()),
    ("language-tags", |it| it.is(&["i18ndict"]) && it.theirs.is_err() && it.we_take()),
    ("text-is-kept", |it| it.is(&["i18ndict"]) && it.theirs.is_ok() && it.we_take()),
    ("edtf-wording", |it| it.is(&["edtf"]) && it.reworded("Please provide a valid")),
    ("tag-wording", |it| it.is(&["polymorphic"]) && (it.reworded(".kind: ") || it.reworded("Invalid input type."))),
    ("number-and-json-wording", |it| it.reworded("Array contains duplicates: ") || it.reworded("3.4028235e+38")),
];

#[test]
fn each_case_agrees_or_is_a_listed_difference() {
    let Some(cases) = outside_json("oarepo/validation-cases.jsonl") else { return };
    let compare = |case: &Json| {
        let field = signature(&case["field"]);
        let (ours, theirs) = (ours(&field, case), theirs(case));
        let same_number = matches!((&ours, &theirs), (Ok(a), Ok(b)) if a.is_f64() && a.as_f64() == b.as_f64());
        let (input, crashed) = (case["input"].clone(), case.get("crash").is_some());
        (ours != theirs && !same_number).then_some(Disagreement { field, input, crashed, ours, theirs })
    };
    let disagreements: Vec<_> = cases.iter().filter_map(compare).collect();
    println!("{} cases, {} disagreements", cases.len(), disagreements.len());
    account_for(&disagreements, DIFFERENCES);
}
