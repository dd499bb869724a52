//! Field types that a user writes.

use std::collections::BTreeSet;

use model_runtime::prelude::*;
use serde_json::json;

use crate::support::{faults, oracle, places, report, round_trip};

/// Written in lower case, without its resolver.
#[derive(Debug, Clone, PartialEq)]
pub struct Doi(String);

impl FieldType for Doi {
    type Draft = String;

    const WIDGET: Option<&'static str> = Some("doi");

    fn from_draft(text: String) -> Result<Self, Errors> {
        let name = text.trim_start_matches("https://doi.org/").to_lowercase();
        if name.starts_with("10.") { Ok(Self(name)) } else { Err(FieldError::new("doi", "Not a DOI.").into()) }
    }

    fn to_draft(&self) -> String {
        self.0.clone()
    }

    fn refine_schema(schema: &mut JsonObject) {
        schema.insert("pattern".into(), r"^(https://doi\.org/)*10\.".into());
    }

    fn mapping() -> Option<Json> {
        Some(json!({"type": "keyword", "normalizer": "lowercase"}))
    }
}

/// Typed as a list in any order.
#[derive(Debug, Clone, PartialEq)]
pub struct Letters(BTreeSet<String>);

impl FieldType for Letters {
    type Draft = Vec<String>;

    fn from_draft(letters: Vec<String>) -> Result<Self, Errors> {
        Ok(Self(letters.into_iter().collect()))
    }

    fn to_draft(&self) -> Vec<String> {
        self.0.iter().cloned().collect()
    }
}

#[model]
struct Parts {
    #[field(range(min = 0))]
    top: f64,
    bottom: f64,
}

#[derive(Debug, Clone, PartialEq)]
struct Fraction(Parts);

impl FieldType for Fraction {
    type Draft = PartsDraft;

    fn from_draft(draft: PartsDraft) -> Result<Self, Errors> {
        let parts = Parts::try_from(draft)?;
        if parts.bottom == 0.0 { Err(Errors::from("Zero.").at("bottom")) } else { Ok(Self(parts)) }
    }

    fn to_draft(&self) -> PartsDraft {
        self.0.to_draft()
    }
}

#[model]
struct Article {
    #[field(length(max = 6))]
    doi: Option<Doi>,
    #[field(items(unique), each(pattern = "^[^A-Z]+$"))]
    cites: Vec<Doi>,
    #[field(items(unique))]
    sets: Vec<Letters>,
    share: Option<Fraction>,
}

#[test]
fn a_draft_keeps_what_does_not_convert() {
    let draft = ArticleDraft::from_json(r#"{"doi": "soon", "cites": ["10.1", "?"]}"#).unwrap();
    assert_eq!(draft.doi.as_deref(), Some("soon"));
    assert_eq!(places(&draft.check()), ["doi [doi]", "cites.1 [doi]"]);
    assert_eq!(places(&ArticleDraft::from_json(r#"{"doi": 10}"#).unwrap_err()), ["doi [type]"]);
}

#[test]
fn rules_and_the_record_see_the_canonical_form() {
    let typed = json!({"doi": "https://doi.org/10.1/A", "cites": ["10.1/B"]});
    assert_eq!(Article::from_value(&typed).unwrap().to_value(), json!({"doi": "10.1/a", "cites": ["10.1/b"]}));
    assert!(ArticleDraft::from_value(&typed).unwrap().check().is_empty());
    let json = json!({"doi": "10.1/ab", "cites": ["10.1/B", "10.1/b"], "sets": [["a", "b"], ["b", "a"]]});
    assert_eq!(faults::<Article>(&json), ["doi [length]", "cites [unique]", "sets [unique]"]);
}

#[test]
fn a_custom_type_may_be_typed_as_a_model() {
    round_trip::<Article>(&json!({"share": {"top": 1.0, "bottom": 2.0}}));
    assert_eq!(faults::<Article>(&json!({"share": {"top": -1}})), ["share.top [range]", "share.bottom [required]"]);
    assert_eq!(report::<Article>(&json!({"share": {"top": 1, "bottom": 0}})), "share.bottom: Zero.");
}

#[test]
fn a_custom_type_shapes_the_generated_files() {
    assert!(!oracle(&ArticleSchema::record()).is_valid(&json!({"doi": "soon"})));
    assert!(oracle(&ArticleSchema::draft()).is_valid(&json!({"doi": "soon"})));
    let mapping = &ArticleSchema::mapping()["mappings"]["properties"];
    assert_eq!(mapping["cites"]["normalizer"], "lowercase");
    assert_eq!(mapping["share"]["properties"]["top"]["type"], "double");
    assert_eq!(ArticleSchema::ui()["children"]["doi"]["input"], "doi");
}
