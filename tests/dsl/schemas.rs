//! JSON Schemas, mappings and the UI description. `properties` shows that the schemas are right.

use std::collections::BTreeMap;

use model_runtime::prelude::*;
use model_runtime::schemars::{generate::SchemaSettings, schema_for};
use serde_json::json;

use crate::support::oracle;

/// A sample,
/// in two lines.
///
/// # For programmers only
#[model(label(cs = "Vzorek", en = "Sample"))]
struct Sample {
    /// What it is called.
    #[field(required = always, index = text_keyword, facet, length(min = 2), length(max = 9, draft_allowed))]
    #[field(label(en = "Name", pt_BR = "Nome"), hint = "Soil")]
    name: String,
    /// Replaced by `help`.
    #[field(help(en = "When"), range(min = "2000"), widget = "calendar")]
    taken: Date,
    #[field(edtf(date))]
    era: Option<Edtf>,
    #[field(read_only)]
    views: Option<u64>,
    #[field(write_only)]
    secret: Option<String>,
    code: Option<Code>,
    #[field(nested, items(max = 3, unique))]
    parts: Vec<Part>,
    #[field(vocabulary = "languages")]
    languages: Vec<Term>,
    #[field(index = none)]
    raw: Option<String>,
    place: Option<GeoPoint>,
    extra: Option<BTreeMap<String, u8>>,
}

/// A shelf mark.
#[model(label = "Shelf")]
struct Code(#[field(pattern = "^[A-Z]$", index = text, hint = "A")] String);

#[model]
#[serde(tag = "type")]
enum Part {
    #[field(label(en = "A solid"))]
    Solid {
        size: u8,
        state: State,
    },
    Mixture {
        size: String,
        of: Vec<Self>,
    },
}

#[model]
enum State {
    /// With no water.
    #[field(label(cs = "Suchý"))]
    Dry,
}

#[test]
fn the_record_schema_has_every_constraint() {
    let schema = SampleSchema::record();
    oracle(&schema);
    assert_eq!([&schema["title"], &schema["description"]], ["Sample", "A sample, in two lines."]);
    assert_eq!(schema["required"], json!(["name", "taken"]));
    let field = |name: &str| &schema["properties"][name];
    assert_eq!(
        *field("name"),
        json!({"title": "Name", "description": "What it is called.", "type": "string", "minLength": 2, "maxLength": 9})
    );
    assert_eq!(
        *field("parts"),
        json!({"type": ["array", "null"], "items": {"$ref": "#/$defs/Part"}, "maxItems": 3, "uniqueItems": true})
    );
    assert_eq!(
        *field("code"),
        json!({"title": "Shelf", "description": "A shelf mark.", "type": ["string", "null"], "pattern": "^[A-Z]$"})
    );
    assert_eq!(field("taken")["formatMinimum"], "2000");
    assert_eq!(field("era")["x-edtf"], json!({"forms": ["date"], "level": 2}));
}

#[test]
fn the_draft_schema_has_only_what_refuses_a_draft() {
    let schema = SampleSchema::draft();
    assert_eq!(schema["required"], json!(["name"]));
    let name = &schema["properties"]["name"];
    assert_eq!((name.get("minLength"), &name["maxLength"]), (None, &json!(9)));
    assert_eq!(schema["properties"]["taken"], json!({"description": "When", "type": ["string", "null"]}));
}

#[test]
fn read_only_and_write_only_fields_are_marked_and_secrets_are_not_indexed() {
    for schema in [SampleSchema::record(), SampleSchema::draft()] {
        assert_eq!(
            [&schema["properties"]["views"]["readOnly"], &schema["properties"]["secret"]["writeOnly"]],
            [true; 2]
        );
    }
    let ui = &SampleSchema::ui()["children"];
    assert_eq!([&ui["views"]["read_only"], &ui["secret"]["write_only"]], [true; 2]);
    assert_eq!(SampleSchema::mapping()["mappings"]["properties"].get("secret"), None);
    // The typed value is the owner's view: it holds both.
    crate::support::round_trip::<Sample>(&json!({"name": "ab", "taken": "2000-01-01", "views": 1, "secret": "s"}));
}

#[test]
fn schemars_gives_the_same_schema_and_follows_its_settings() {
    assert_eq!(schema_for!(Sample).to_value(), SampleSchema::record());
    assert_eq!(schema_for!(SampleDraft).to_value(), SampleSchema::draft());
    let older = oracle(SchemaSettings::draft07().into_generator().into_root_schema_for::<Vec<Part>>().as_value());
    let parts = |state| json!([{"type": "Mixture", "size": "", "of": [{"type": "Solid", "size": 1, "state": state}]}]);
    assert!(older.is_valid(&parts("Dry")) && !older.is_valid(&parts("Wet")));
}

#[test]
fn two_types_with_one_name_get_a_definition_each() {
    mod other {
        #[model_runtime::model]
        pub enum State {
            Ohio,
        }
    }
    #[model]
    struct Both {
        a: State,
        b: other::State,
    }
    let schema = oracle(&BothSchema::record());
    assert!(schema.is_valid(&json!({"a": "Dry", "b": "Ohio"})) && !schema.is_valid(&json!({"a": "Dry", "b": "Dry"})));
}

#[test]
fn the_mapping_follows_types_and_options() {
    let mapping = &SampleSchema::mapping()["mappings"]["properties"];
    let (keyword, unindexed) =
        (json!({"type": "keyword", "ignore_above": 256}), json!({"type": "object", "enabled": false}));
    assert_eq!(mapping["name"], json!({"type": "text", "fields": {"keyword": keyword}}));
    assert_eq!(mapping["raw"], unindexed);
    let types =
        ["taken", "era", "era_range", "views", "code", "place", "extra"].map(|name| mapping[name]["type"].clone());
    assert_eq!(types, ["date", "keyword", "date_range", "unsigned_long", "text", "geo_point", "flat_object"]);
    // Variants share one object: a key with two types is a keyword, and recursion ends unindexed.
    let properties = json!({"type": keyword, "size": keyword, "state": keyword, "of": unindexed});
    assert_eq!(mapping["parts"], json!({"type": "nested", "dynamic": "strict", "properties": properties}));
}

#[test]
fn the_draft_mapping_takes_what_does_not_parse() {
    let taken = |mapping: Json| mapping["mappings"]["properties"]["taken"].get("ignore_malformed").cloned();
    assert_eq!((taken(SampleSchema::mapping()), taken(SampleSchema::draft_mapping())), (None, Some(json!(true))));
}

#[test]
fn the_ui_has_texts_by_language_and_a_widget_for_each_field() {
    let ui = SampleSchema::ui();
    assert_eq!(ui["label"], json!({"cs": "Vzorek", "en": "Sample"}));
    let fields = &ui["children"];
    assert_eq!(
        fields["name"],
        json!({
            "label": {"en": "Name", "pt-BR": "Nome"}, "help": {"und": "What it is called."}, "hint": {"und": "Soil"},
            "input": "fulltext+keyword", "required": true, "facet": true, "min_length": 2, "max_length": 9,
        })
    );
    assert_eq!(
        fields["code"],
        json!({
            "label": {"und": "Shelf"}, "help": {"und": "A shelf mark."}, "hint": {"und": "A"},
            "input": "fulltext", "pattern": "^[A-Z]$",
        })
    );
    assert_eq!(fields["taken"]["input"], "calendar");
    assert_eq!(fields["languages"]["child"]["vocabulary"], "languages");
    let variants = &fields["parts"]["child"]["variants"];
    assert_eq!(variants[0]["label"], json!({"en": "A solid"}));
    assert_eq!(
        variants[0]["children"]["state"]["options"],
        json!([{"value": "Dry", "label": {"cs": "Suchý"}, "help": {"und": "With no water."}}])
    );
    assert_eq!(variants[1]["children"]["of"]["child"]["input"], "recursive");
}
