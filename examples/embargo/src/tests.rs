use model_runtime::serde_json::json;

use super::*;

#[model(name = "theses", presets(Records, Drafts, Embargo))]
struct Thesis {}

fn day(text: &str) -> Date {
    text.parse().unwrap()
}

fn thesis(embargo: &Json, access: &Json) -> ThesisRecord {
    ThesisRecord::from_json(json!({"id": "t1", "metadata": {}, "embargo": embargo, "access": access}).to_string())
        .unwrap()
}

/// Whether anyone may read the record, and its files, once it is published.
fn open_to_all(embargo: &Json, access: &Json) -> [bool; 2] {
    let mut record = thesis(embargo, access);
    section::synchronize(&mut record, None, Date::today()).unwrap();
    assert_eq!(record.access().map(drop), Ok(()));
    [Action::Read, Action::ReadFiles].map(|action| Policy::default().allows(&Identity::anonymous(), action, &record))
}

#[test]
fn a_record_needs_no_embargo() {
    let mut record = ThesisRecord::from_json(r#"{"id": "t1", "metadata": {}}"#).unwrap();
    let before = record.clone();
    section::synchronize(&mut record, Some(&before), Date::today()).unwrap();
    assert_eq!(record, before);
    assert_eq!(blocker(&record, Date::today(), 1), None);
}

#[test]
fn an_embargo_closes_what_it_covers() {
    assert_eq!(open_to_all(&json!({"until": "9000-01-01"}), &json!({})), [true, false]);
    assert_eq!(open_to_all(&json!({"until": "9000-01-01", "covers": "record"}), &json!({})), [false, false]);
}

#[test]
fn an_embargo_that_has_ended_opens_nothing_that_was_closed_since() {
    let closed_since = json!({"files": "restricted", "embargo": {"active": false, "until": "2001-01-01"}});
    assert_eq!(open_to_all(&json!({"until": "2001-01-01"}), &closed_since), [true, false]);
}

#[test]
fn publishing_needs_a_day_to_come_within_the_limit() {
    let code = |embargo: Json, access: Json| {
        blocker(&thesis(&embargo, &access), day("2030-01-01"), 30).map(|error| error.code().to_owned())
    };
    assert_eq!(code(json!({"until": "2030-01-31"}), json!({})), None);
    assert_eq!(code(json!({"until": "2030-02-01"}), json!({})).as_deref(), Some("embargo_too_long"));
    assert_eq!(code(json!({"until": "2030-01-01"}), json!({})).as_deref(), Some("embargo"));
    assert_eq!(code(json!({"reason": "A patent is pending."}), json!({})).as_deref(), Some("required"));
    let until = |day| json!({"files": "restricted", "embargo": {"active": true, "until": day, "covers": "files"}});
    assert_eq!(code(json!({}), until("2030-02-01")).as_deref(), Some("embargo_too_long"));
    assert_eq!(code(json!({"until": "2030-01-20"}), until("2030-01-10")).as_deref(), Some("embargo"));
}

#[test]
fn a_limit_of_no_days_stops_start_up() {
    #[model(name = "never", presets(Records, Drafts, Embargo(max_days = 0)))]
    struct Never {}

    let error = Never::blueprint().unwrap_err();
    assert_eq!(error.to_string(), "model `never`: preset `Embargo`: `max_days` must be above 0");
}
