//! The `#[serde(…)]` options that a model honours.

use model_runtime::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::support::{faults, oracle, round_trip};

/// Declares the same types with `#[model]` and with serde's own derive, which must write the same.
macro_rules! same_as_serde {
    ($($case:literal),*) => {$({
        same_as_serde!(@module ours, $case, model_runtime::model);
        same_as_serde!(@module theirs, $case, derive(serde::Serialize));
        assert_eq!(ours::written(), theirs::written(), $case);
    })*};
    (@module $name:ident, $case:literal, $attribute:meta) => {
        mod $name {
            #[$attribute]
            #[serde(rename_all = $case)]
            struct Fields {
                two_words_2d: Variants,
                _private: Variants,
            }
            #[$attribute]
            #[serde(rename_all = $case)]
            enum Variants {
                TwoWords2D,
                HTTPSource,
            }
            pub fn written() -> serde_json::Value {
                serde_json::json!(Fields { two_words_2d: Variants::TwoWords2D, _private: Variants::HTTPSource })
            }
        }
    };
}

#[test]
fn rename_all_agrees_with_serde() {
    same_as_serde!("lowercase", "UPPERCASE", "PascalCase", "camelCase");
    same_as_serde!("snake_case", "SCREAMING_SNAKE_CASE", "kebab-case", "SCREAMING-KEBAB-CASE");
}

#[model]
#[derive(Serialize)]
#[serde(tag = "@type", rename_all = "snake_case", rename_all_fields = "camelCase", deny_unknown_fields)]
enum Place {
    #[serde(alias = "town")]
    BigCity {
        #[serde(alias = "zip", alias = "plz")]
        post_code: String,
    },
    #[serde(rename = "sea", rename_all = "UPPERCASE")]
    Ocean {
        max_depth: u32,
        #[serde(rename = "a.b", skip_serializing_if = "Option::is_none")]
        dotted: Option<bool>,
    },
}

#[test]
fn the_innermost_rename_wins() {
    round_trip::<Place>(&json!({"@type": "big_city", "postCode": "1"}));
    round_trip::<Place>(&json!({"@type": "sea", "MAX_DEPTH": 1, "a.b": false}));
    assert_eq!(
        faults::<Place>(&json!({"@type": "sea", "max_depth": 1})),
        ["MAX_DEPTH [required]", "max_depth [unknown]"]
    );
}

#[test]
fn an_alias_is_read_and_never_written() {
    let (sent, written) = (json!({"plz": "1", "@type": "town"}), json!({"@type": "big_city", "postCode": "1"}));
    assert_eq!(Place::from_value(&sent).unwrap().to_value(), written);
    assert_eq!(PlaceDraft::from_value(&sent).unwrap().to_value(), written);
    assert_eq!(faults::<Place>(&json!({"@type": "town", "zip": 1})), ["postCode [type]"]);
}

#[test]
fn a_field_under_two_names_is_refused() {
    let twice = json!({"@type": "town", "postCode": "1", "zip": "2"});
    assert_eq!(faults::<Place>(&twice), ["zip [duplicate_key]"]);
    assert!(PlaceDraft::from_value(&twice).is_err());
}

#[model]
struct Settings {
    #[serde(default)]
    public: bool,
    #[serde(default = "ten")]
    copies: u8,
    #[serde(default = "english")]
    language: Option<String>,
}

fn ten() -> u8 {
    10
}

#[expect(clippy::unnecessary_wraps, reason = "the field is an `Option`")]
fn english() -> Option<String> {
    Some("en".into())
}

#[test]
fn defaults_fill_the_record_and_not_the_draft() {
    let filled = Settings { public: false, copies: 10, language: english() };
    assert_eq!(Settings::from_json(r#"{"copies": null}"#).unwrap(), filled);
    let draft = SettingsDraft::from_json("{}").unwrap();
    assert_eq!(draft.to_json(), "{}");
    assert_eq!(Settings::try_from(draft).unwrap(), filled);
    assert_eq!(SettingsSchema::record()["properties"]["copies"]["default"], 10);
}

#[test]
fn a_struct_default_fills_each_absent_field() {
    #[model]
    #[serde(default = "usual")]
    struct Paper {
        width: u16,
        name: String,
        #[serde(default)]
        sheets: u8,
    }
    fn usual() -> Paper {
        Paper { width: 210, name: "A4".into(), sheets: 50 }
    }
    assert_eq!(Paper::from_json(r#"{"width": 1}"#).unwrap(), Paper { width: 1, name: "A4".into(), sheets: 0 });
}

#[test]
fn a_default_that_breaks_a_rule_is_reported_and_the_schema_agrees() {
    #[model]
    struct Work {
        #[serde(default)]
        #[field(items(min = 1, draft_allowed))]
        authors: Vec<String>,
    }
    assert_eq!(faults::<Work>(&json!({})), ["authors [items]"]);
    assert!(!oracle(&WorkSchema::record()).is_valid(&json!({})));
    assert!(WorkDraft::from_json("{}").is_ok() && oracle(&WorkSchema::draft()).is_valid(&json!({})));
}
