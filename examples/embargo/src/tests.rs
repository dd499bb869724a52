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
    restrict(&mut record, Date::today()).unwrap();
    assert_eq!(record.access().map(drop), Ok(()));
    [Action::Read, Action::ReadFiles].map(|action| Policy::default().allows(&Identity::anonymous(), action, &record))
}

#[test]
fn a_record_needs_no_embargo() {
    let mut record = ThesisRecord::from_json(r#"{"id": "t1", "metadata": {}}"#).unwrap();
    let before = record.clone();
    restrict(&mut record, Date::today()).unwrap();
    assert_eq!(record, before);
    assert_eq!(record.preset::<Embargo>().unwrap().blocker(Date::today(), 1), None);
}

#[test]
fn an_embargo_closes_what_it_covers() {
    assert_eq!(open_to_all(&json!({"until": "9000-01-01"}), &json!({})), [true, false]);
    assert_eq!(open_to_all(&json!({"until": "9000-01-01", "covers": "record"}), &json!({})), [false, false]);
}

#[test]
fn a_day_in_the_past_ends_a_running_embargo_and_opens_nothing_else() {
    let ended = json!({"until": "2001-01-01"});
    let running = json!({"files": "restricted", "embargo": {"active": true, "until": "9000-01-01"}});
    assert_eq!(open_to_all(&ended, &running), [true, true]);
    assert_eq!(open_to_all(&ended, &json!({"files": "restricted"})), [true, false]);
}

#[test]
fn publishing_needs_an_end_within_the_limit() {
    let code = |embargo: Json| {
        let embargo: Embargo = thesis(&embargo, &json!({})).preset().unwrap();
        embargo.blocker(day("2030-01-01"), 30).map(|error| error.code().to_owned())
    };
    assert_eq!(code(json!({"until": "2030-01-31"})), None);
    assert_eq!(code(json!({"until": "2030-02-01"})).as_deref(), Some("embargo_too_long"));
    assert_eq!(code(json!({"reason": "A patent is pending."})).as_deref(), Some("required"));
}

#[test]
fn a_limit_of_no_days_stops_start_up() {
    #[model(name = "never", presets(Records, Drafts, Embargo(max_days = 0)))]
    struct Never {}

    let error = Never::blueprint().unwrap_err();
    assert_eq!(error.to_string(), "model `never`: preset `Embargo`: `max_days` must be above 0");
}
