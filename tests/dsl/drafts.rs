//! What a draft keeps, and what refuses one.

use model_runtime::prelude::*;
use serde_json::json;

use crate::support::places;

#[model]
struct Deposit {
    #[field(required = always, length(min = 3), length(max = 5, draft_allowed))]
    title: String,
    issued: Edtf,
    status: Status,
    #[field(range(max = 100, draft_allowed))]
    share: Option<u8>,
    #[field(length(max = 12, draft_allowed))]
    link: Option<Url>,
    #[field(items(max = 2, unique, draft_allowed), each(pattern("^[a-z]", draft_allowed)))]
    tags: Vec<String>,
    #[field(validate(not_future, draft_allowed))]
    seen: Option<Date>,
    makers: Vec<Maker>,
}

#[model]
enum Status {
    Open,
}

#[model]
#[serde(tag = "type")]
enum Maker {
    Person { family: String, born: Option<Date> },
    Body { name: String },
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "a validator takes a reference")]
fn not_future(day: &Date) -> Result<(), &'static str> {
    if day.year() < 3000 { Ok(()) } else { Err("In the future.") }
}

#[track_caller]
fn refusal(json: &Json) -> Vec<String> {
    places(&DepositDraft::from_json(json.to_string()).unwrap_err())
}

#[test]
fn a_draft_keeps_and_reports_what_cannot_be_published() {
    let typed = json!({
        "title": "A", "issued": "spring", "status": "Ajar", "share": -1, "link": "soon", "tags": [], "seen": "today",
        "makers": [{"type": "Person", "born": "?"}, {"name": "Lab"}, {"type": "Robot", "family": "R"}],
    });
    let draft = DepositDraft::from_value(&typed).unwrap();
    assert_eq!(draft.to_value(), typed);
    assert_eq!(draft.status, Some(StatusDraft::Unrecognized("Ajar".into())));
    assert_eq!(
        places(&draft.check()),
        [
            "title [length]",
            "issued [format]",
            "status [one_of]",
            "share [range]",
            "link [format]",
            "seen [format]",
            "makers.0.family [required]",
            "makers.0.born [format]",
            "makers.1.type [required]",
            "makers.2.type [one_of]",
        ]
    );
    assert_eq!(Deposit::try_from(draft.clone()).unwrap_err(), draft.check());
    assert_eq!(Deposit::from_value(&typed).unwrap_err(), draft.check());
}

#[test]
fn a_refusal_lists_every_cause_and_nothing_that_could_be_kept() {
    let json = json!({"issued": 2020, "status": "Ajar", "makers": [{"name": 1, "age": 2}], "extra": null});
    let causes =
        ["title [required]", "issued [type]", "makers.0.name [type]", "makers.0.age [unknown]", "extra [unknown]"];
    assert_eq!(refusal(&json), causes);
}

#[test]
fn each_draft_allowed_rule_refuses() {
    let json = json!({"title": "Too long", "share": 101, "tags": ["a", "a", "1"], "seen": "3000-01-01"});
    let causes =
        ["title [length]", "share [range]", "tags [items]", "tags [unique]", "tags.2 [pattern]", "seen [invalid]"];
    assert_eq!(refusal(&json), causes);
}

#[test]
fn a_draft_allowed_rule_holds_for_a_value_that_its_type_cannot() {
    assert_eq!(
        refusal(&json!({"title": "", "share": 256, "link": "no address, and long"})),
        ["share [range]", "link [length]"]
    );
}

#[test]
fn a_draft_is_finished_in_rust() {
    let mut draft = DepositDraft::from_json(r#"{"title": "Soil"}"#).unwrap();
    assert_eq!(places(&draft.check()), ["issued [required]", "status [required]"]);
    draft.issued = Some("2024".into());
    draft.status = Some(StatusDraft::Open);
    draft.makers = Some(vec![MakerDraft::Body { name: Some("Lab".into()) }]);
    let deposit = Deposit::try_from(draft.clone()).unwrap();
    assert_eq!(deposit.makers, [Maker::Body { name: "Lab".into() }]);
    assert_eq!(DepositDraft::from(deposit), draft);
}
