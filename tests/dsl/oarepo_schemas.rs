//! Mappings, the UI description and JSON types against what oarepo-model generates for each data type.

use model_runtime::prelude::*;

use crate::differences::{Difference, account_for};
use crate::support::outside_json;

/// The fields of oarepo-model's sample that this library has a way to declare.
#[model]
struct Metadata {
    plain_keyword: Option<String>,
    #[field(index = text)]
    plain_fulltext: Option<String>,
    #[field(index = text_keyword)]
    plain_fulltext_keyword: Option<String>,
    plain_int: Option<i32>,
    plain_long: Option<i64>,
    plain_float: Option<f32>,
    plain_double: Option<f64>,
    plain_boolean: Option<bool>,
    plain_date: Option<Date>,
    plain_datetime: Option<DateTime>,
    plain_time: Option<Time>,
    #[field(edtf(date))]
    plain_edtf: Option<Edtf>,
    #[field(edtf(date, time))]
    plain_edtf_time: Option<Edtf>,
    #[field(edtf(interval))]
    plain_edtf_interval: Option<Edtf>,
    #[field(edtf(date, interval))]
    plain_edtf_date_or_interval: Option<Edtf>,
    plain_dynamic_object: Option<JsonObject>,
    plain_i18n: Option<LangText>,
    plain_i18ndict: Option<Translations>,
    plain_multilingual: Vec<LangText>,
    #[field(length(min = 2, max = 8), pattern = "^[A-Z]+$", label(en = "Code", cs = "Kód"))]
    #[field(help(en = "Upper case", cs = "Velká písmena"), hint(en = "ABC", cs = "ABC"))]
    code: String,
    status: Option<Status>,
    #[field(read_only)]
    computed: Option<String>,
    #[field(write_only)]
    write_only: Option<String>,
    #[field(index = text, length(min = 3, max = 5000))]
    r#abstract: Option<String>,
    #[field(range(min = 1, max = 9999))]
    pages: Option<i32>,
    #[field(range(exclusive_min = 0, exclusive_max = 1_000_000_000_000))]
    size: Option<i64>,
    #[field(range(min = 0, exclusive_max = 1))]
    ratio: Option<f32>,
    #[field(range(exclusive_min = 0.0, max = 1e100))]
    mass: Option<f64>,
    reviewed: bool,
    #[field(label(en = "Address", cs = "Adresa"))]
    address: Address,
    #[field(nested, items(min = 1))]
    authors: Vec<Author>,
    #[field(items(min = 1, max = 5, unique), each(length(max = 20)), label(en = "Tags", cs = "Štítky"))]
    tags: Option<Vec<String>>,
    matrix: Vec<Vec<f64>>,
    agent: Option<Agent>,
    #[field(length(max = 10))]
    named_override: Identifier,
    #[field(vocabulary = "languages", label(en = "Language", cs = "Jazyk"))]
    language: Option<Term>,
}

#[model]
enum Status {
    Open,
}

#[model]
struct Identifier(#[field(pattern = "^[a-z0-9]+$", length(max = 64))] String);

#[model]
struct Address {
    city: String,
    zip: Option<i32>,
}

#[model]
struct Author {
    #[field(index = text_keyword)]
    name: String,
    #[field(nested)]
    org: Option<Org>,
}

#[model]
struct Org {
    ror: Option<String>,
}

#[model]
#[serde(tag = "kind")]
enum Agent {
    Person { family: String, born: Option<Edtf> },
    Org(Org),
}

/// A fact of theirs that we lack or state otherwise. We may state more.
#[derive(Debug)]
struct Disagreement {
    path: String,
    ours: Json,
    theirs: Json,
}

impl Disagreement {
    fn is_language_text(&self) -> bool {
        self.path.contains("/plain_i18n/") || self.path.contains("/plain_multilingual/")
    }
}

fn compare(path: &str, ours: &Json, theirs: &Json, found: &mut Vec<Disagreement>) {
    match (ours, theirs) {
        (Json::Object(_), Json::Object(facts)) => {
            for (key, fact) in facts {
                compare(&format!("{path}/{key}"), &ours[key], fact, found);
            }
        }
        _ if ours == theirs || theirs.as_object().is_some_and(JsonObject::is_empty) => {}
        _ => found.push(Disagreement { path: path.into(), ours: ours.clone(), theirs: theirs.clone() }),
    }
}

const DIFFERENCES: &[Difference<Disagreement>] = &[
    ("edtf-is-keyword-and-range", |it| it.path.starts_with("mapping/plain_edtf") || it.path.contains("/born/")),
    ("date-formats", |it| it.path.starts_with("mapping/") && it.path.ends_with("/format") && it.ours.is_string()),
    ("flat-free-objects", |it| it.path.starts_with("mapping/plain_dynamic_object/")),
    ("write-only-is-not-indexed", |it| it.path == "mapping/write_only"),
    ("language-text-is-searchable", |it| {
        it.is_language_text() && it.path.contains("/value/") && !it.path.contains("/help/")
    }),
    ("one-widget-a-type", |it| {
        it.path.ends_with("/input") && ["edtf", "object", "array", "i18n"].iter().any(|widget| it.ours == *widget)
    }),
    ("term-is-one-input", |it| it.path.ends_with("/children") && it.theirs.get("@v").is_some()),
    ("language-text-has-help", |it| it.is_language_text() && it.path.ends_with("/help/und")),
];

#[test]
fn each_data_type_agrees_or_is_a_listed_difference() {
    let read = |name: &str| Some(outside_json(&format!("oarepo/{name}.json"))?.remove(0));
    let [Some(types), Some(per_type), Some(mapping), Some(ui)] =
        ["types", "per-type", "record-mapping", "ui-model"].map(read)
    else {
        return;
    };
    let (our_schema, our_mapping, our_ui) = (MetadataSchema::record(), MetadataSchema::mapping(), MetadataSchema::ui());
    let our_fields = our_ui["children"].as_object().unwrap();
    let mut found = Vec::new();
    for (name, node) in our_fields {
        let theirs = &mapping["mappings"]["properties"]["metadata"]["properties"][name];
        assert!(theirs.is_object(), "{name}");
        compare(&format!("mapping/{name}"), &our_mapping["mappings"]["properties"][name], theirs, &mut found);
        compare(&format!("ui/{name}"), node, &ui["children"]["metadata"]["children"][name], &mut found);
        if let Some(ours) = our_schema["properties"][name].get("type") {
            assert_eq!(*ours.get(0).unwrap_or(ours), per_type[name]["json_schema"]["type"], "{name}");
        }
    }
    account_for(&found, DIFFERENCES);

    // A relation to another record is no data type here.
    let declared = types["Metadata"]["properties"].as_object().unwrap();
    let covered: Vec<_> = our_fields.keys().map(|name| &declared[name]["type"]).collect();
    let left: Vec<_> =
        declared.values().filter_map(|field| field.get("type")).filter(|ty| !covered.contains(ty)).collect();
    assert_eq!(left, ["Person", "pid-relation"]);
}
