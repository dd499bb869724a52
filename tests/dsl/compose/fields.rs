//! A preset's fields, in records, drafts, schemas and mappings.

use model_runtime::prelude::*;
use model_runtime::serde_json::json;

/// A curator's verdict.
#[preset(provides(Curation), modifies(Components), depends_on(Permissions), apply = add_checks)]
pub struct Curation {
    #[field(facet)]
    pub reviewed: Option<bool>,
}

#[expect(clippy::unnecessary_wraps, reason = "`apply` may return a result")]
fn add_checks(model: &mut Builder<Curation>) -> Result<(), BuildError> {
    struct Checks;
    impl Component for Checks {}

    model.add_component("checks", Checks);
    Ok(())
}

#[preset(validate = is_not_test)]
#[serde(rename_all = "camelCase")]
struct GrantFunding {
    #[field(length(min = 3), index = text)]
    funder_name: String,
    awarded: Option<Date>,
}

fn is_not_test(funding: &GrantFunding) -> Result<(), FieldError> {
    if funding.funder_name == "test" { Err(FieldError::new("test", "Not a funder.")) } else { Ok(()) }
}

#[preset(key = "x-note", only_if(Files))]
struct FileNote {
    text: Option<String>,
}

#[model(name = "funded", presets(Records, Drafts, Curation, GrantFunding, FileNote))]
struct Funded {
    title: String,
}

fn envelope(funding: &Json) -> Json {
    json!({"id": "f1", "metadata": {"title": "Soil"}, "grant_funding": funding})
}

fn faults(envelope: &Json) -> Vec<String> {
    let errors = FundedRecord::from_json(envelope.to_string()).err().unwrap_or_default();
    errors.iter().map(|error| format!("{} {}", error.field(), error.code())).collect()
}

#[test]
fn a_record_reads_and_writes_them_as_types() {
    let mut record = FundedRecord::from_json(envelope(&json!({"funderName": "GACR"})).to_string()).unwrap();
    assert_eq!(record.preset(), Ok(GrantFunding { funder_name: "GACR".into(), awarded: None }));
    assert_eq!(record.preset(), Ok(Curation { reviewed: None }));

    record.set_preset(&Curation { reviewed: Some(true) });
    assert_eq!(record.to_value()["curation"], json!({"reviewed": true}));
    let again = FundedRecord::from_json(record.to_value().to_string()).unwrap();
    assert_eq!(again.preset(), Ok(Curation { reviewed: Some(true) }));
}

#[test]
fn they_obey_the_rules_of_a_models_fields() {
    assert_eq!(
        faults(&envelope(&json!({"funderName": "X", "awarded": "spring", "sum": 1}))),
        ["grant_funding.funderName length", "grant_funding.awarded format", "grant_funding.sum unknown"]
    );
    assert_eq!(faults(&envelope(&json!({"funderName": "test"}))), ["grant_funding test"]);
}

#[test]
fn an_absent_key_lacks_only_its_required_fields() {
    assert_eq!(faults(&json!({"id": "f1", "metadata": {"title": "Soil"}})), ["grant_funding.funderName required"]);
}

#[test]
fn their_draft_keeps_what_was_typed() {
    let mut record = FundedRecord::from_json(envelope(&json!({"funderName": "GACR"})).to_string()).unwrap();
    *record.section_mut("grant_funding") = json!({"awarded": "spring"});
    let draft: GrantFundingDraft = record.preset_draft::<GrantFunding>().unwrap();
    assert_eq!(draft.to_value(), json!({"awarded": "spring"}));
    assert_eq!(record.preset::<GrantFunding>().unwrap_err()[0].field(), "grant_funding.funderName");
}

#[test]
fn both_schemas_have_them() {
    let accepted = |envelope: Json| {
        [FundedSchema::record(), FundedSchema::draft()].map(|schema| jsonschema::is_valid(&schema, &envelope))
    };
    assert_eq!(accepted(envelope(&json!({"funderName": "GACR"}))), [true, true]);
    assert_eq!(accepted(envelope(&json!({"funderName": "X"}))), [false, true]);
    assert_eq!(accepted(json!({"metadata": {"title": "Soil"}})), [false, true]);
    assert_eq!(accepted(envelope(&json!({"funderName": 1}))), [false, false]);
    assert_eq!(accepted(envelope(&json!({"funderName": "GACR", "sum": 1}))), [false, false]);
}

#[test]
fn both_mappings_and_the_form_have_them() {
    for mapping in [FundedSchema::mapping(), FundedSchema::draft_mapping()] {
        let keys = &mapping["mappings"]["properties"];
        assert_eq!(keys["curation"]["properties"]["reviewed"]["type"], "boolean");
        assert_eq!(keys["grant_funding"]["properties"]["funderName"]["type"], "text");
    }
    assert!(FundedSchema::ui()["children"]["curation"]["children"]["reviewed"].is_object());
}

#[test]
fn a_preset_brings_its_key_only_where_it_runs() {
    #[model(name = "noted", presets(Records, Drafts, Files, FileNote))]
    struct Noted {}

    let record = NotedRecord::from_json(r#"{"id": "n1", "x-note": {"text": "Scans"}}"#).unwrap();
    assert_eq!(record.preset::<FileNote>().unwrap().text.as_deref(), Some("Scans"));

    let mut funded = envelope(&json!({"funderName": "GACR"}));
    funded["x-note"] = json!({});
    assert_eq!(faults(&funded), ["x-note unknown"]);
}
